//! Reads and writes recordings, one module a format. Bytes in, samples out: it analyses nothing.

mod recording;

pub use recording::{Block, Channel, Event, Kind};
