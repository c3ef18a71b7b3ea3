//! Published methods, each of which reads an [`Analysis`](crate::analysis::Analysis).
//!
//! Uses: `analysis`, `core`, `live`, `models`, `session`.

pub mod blocks;
pub mod fatigue;
pub mod people;
pub mod phases;
mod sound;
pub mod study;
