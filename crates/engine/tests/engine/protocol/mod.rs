//! Protocols, tasks and the pace sweep.

mod align;
pub(crate) mod design;
pub(crate) mod files;
mod lists;
mod sweep;
mod tasks;
