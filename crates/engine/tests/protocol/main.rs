//! Protocols, tasks, sound and the pace sweep.

mod files;
mod sound;
mod sweep;
mod tasks;
