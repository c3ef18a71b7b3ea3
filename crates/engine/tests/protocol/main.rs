//! Protocols, tasks and the pace sweep.

mod files;
mod sweep;
mod tasks;
