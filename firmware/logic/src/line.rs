//! One way to the computer, with frames waiting to go and a command arriving.

use heapless::Deque;
use wire::native::{Command, Decoder, Message};

/// More than a second of samples.
const WAITING_BYTES: usize = 4096;
/// So that a flood of bytes cannot keep the firmware from its samples.
const MOST_BYTES_A_TURN: usize = 64;

/// USB or a UART. Neither call may wait.
pub trait Port {
    /// The next byte from the computer, if one has come.
    fn read(&mut self) -> Option<u8>;

    /// Takes as many of these bytes as it has room for, and says how many.
    fn write(&mut self, bytes: &[u8]) -> usize;
}

#[derive(Default)]
pub(crate) struct Line {
    waiting: Deque<u8, WAITING_BYTES>,
    decoder: Decoder,
}

impl Line {
    /// When nobody reads, the old frames go: whoever comes later wants the present.
    pub(crate) fn queue(&mut self, frame: &[u8]) {
        if self.waiting.len() + frame.len() > WAITING_BYTES {
            self.waiting.clear();
        }
        self.waiting.extend(frame);
    }

    /// Whether any bytes went.
    pub(crate) fn send(&mut self, port: &mut dyn Port) -> bool {
        let sent = port.write(self.waiting.as_slices().0);
        for _ in 0..sent {
            self.waiting.pop_front();
        }
        sent > 0
    }

    pub(crate) fn command(&mut self, port: &mut dyn Port) -> Option<Command> {
        let mut bytes = core::iter::from_fn(|| port.read()).take(MOST_BYTES_A_TURN);
        bytes.find_map(|byte| match self.decoder.push(byte) {
            Some(Ok(Message::Command(command))) => Some(command),
            _ => None,
        })
    }
}
