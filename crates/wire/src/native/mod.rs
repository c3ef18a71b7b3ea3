//! Sosiego's own protocol, described byte by byte in `docs/wire-protocol.md`. Needs no allocator.

mod board;
mod frame;
pub mod front_end;
mod message;
mod test_signal;

pub use board::{Board, Identity, Sink};
pub use frame::{Decoder, Frame, FrameError};
pub use message::{Command, Flags, Greeting, Message, Samples};

/// The protocol's version, the first byte of every packet.
pub const VERSION: u8 = 1;
/// The speed of the UART. USB ignores it.
pub const BAUD: u32 = 115_200;
/// Our board's samples a second.
pub const RATE_HZ: u32 = 256;
/// Our board's channels: ECG, then the right, left and ambient thermistors.
pub const CHANNELS: usize = 4;
