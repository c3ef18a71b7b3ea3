//! Records a simulated board without a port between it and the link.

use formats::{Block, Channel};

use super::SimulatedBoard;
use crate::board::{GainMode, Link, Output, native};

/// The board runs a second at a time.
const STRIDE: u64 = wire::native::RATE_HZ as u64;

/// The blocks that the app would get from a simulated board at its highest or its fixed gain.
#[derive(Debug)]
pub struct Capture {
    board: SimulatedBoard,
    link: Link,
    elapsed: u64,
    length: u64,
}

impl Capture {
    /// Records for so many seconds, or to the end of a replay if that comes sooner.
    pub fn new(mut board: SimulatedBoard, duration_s: f64) -> Self {
        let mut link = Link::default();
        link.set_gain(GainMode::Step(u8::MAX));
        link.opened(0.0);
        // One exchange to greet the board, and one to start it.
        for _ in 0..2 {
            board.receive(&link.poll(0.0));
            link.receive(&board.advance(0), 0.0);
        }
        Self {
            board,
            link,
            elapsed: 0,
            length: (duration_s * SimulatedBoard::RATE_HZ).round() as u64,
        }
    }

    /// The channels of the blocks.
    pub fn channels(&self) -> Vec<Channel> {
        native::channels(self.board.board.greeting())
    }

    fn run(&mut self) {
        let samples = STRIDE.min(self.length - self.elapsed);
        self.elapsed += samples;
        let mut bytes = self.board.advance(samples as usize);
        let mut sink = |frame: &[u8]| bytes.extend_from_slice(frame);
        self.board.board.flush(&mut sink);
        let now_ms = 1000.0 * self.elapsed as f64 / SimulatedBoard::RATE_HZ;
        self.link.receive(&bytes, now_ms);
    }
}

impl Iterator for Capture {
    type Item = Block;

    fn next(&mut self) -> Option<Block> {
        loop {
            match self.link.next_output() {
                Some(Output::Block(block)) => return Some(block),
                Some(_) => {}
                None if self.elapsed == self.length || self.board.finished() => return None,
                None => self.run(),
            }
        }
    }
}
