//! Finds frames of a fixed length in protocols whose checks are weak or absent.
//!
//! The stream is joined only at a run of sound frames whose counters follow one another, and a frame
//! is believed only if a sound frame begins right after it: that catches dropped and added bytes.

use alloc::{boxed::Box, vec::Vec};
use core::fmt::Debug;

use super::{Decode, Item};

pub(super) trait Format: Debug {
    fn length(&self) -> usize;

    fn channels(&self) -> usize;

    /// Whether the markers, ranges and checksum of `length` bytes are right.
    fn is_sound(&self, frame: &[u8]) -> bool;

    /// The frame's counter and the number at which it wraps; `(0, 1)` where there is none.
    fn counter(&self, frame: &[u8]) -> (u64, u64);

    fn read(&self, frame: &[u8], values: &mut Vec<f64>);

    fn write(&self, number: u64, values: &[f64], out: &mut Vec<u8>);

    /// How many sound frames in a row chance would hardly give.
    fn run_to_join(&self) -> usize {
        3
    }
}

#[derive(Debug)]
pub(super) struct Synchroniser {
    format: Box<dyn Format>,
    bytes: Vec<u8>,
    /// Whether `bytes` begins with a sound frame that continues a run.
    joined: bool,
    skipped_bytes: u64,
    last_counter: Option<u64>,
    values: Vec<f64>,
}

impl Synchroniser {
    pub(super) fn new(format: Box<dyn Format>) -> Self {
        Self {
            format,
            bytes: Vec::new(),
            joined: false,
            skipped_bytes: 0,
            last_counter: None,
            values: Vec::new(),
        }
    }

    fn is_run(&self, bytes: &[u8]) -> bool {
        let frames = || bytes.chunks_exact(self.format.length());
        let follows = |(before, after)| {
            let (counter, modulus) = self.format.counter(before);
            self.format.counter(after).0 == (counter + 1) % modulus
        };
        frames().all(|frame| self.format.is_sound(frame))
            && frames().zip(frames().skip(1)).all(follows)
    }

    fn give(&mut self, frame: &[u8], found: &mut dyn FnMut(Item)) {
        let (counter, modulus) = self.format.counter(frame);
        let skipped = core::mem::take(&mut self.skipped_bytes);
        if let Some(last) = self.last_counter.replace(counter) {
            if skipped > 0 {
                found(Item::Damage);
            }
            let length = frame.len() as u64;
            let by_counter = (counter + modulus - last - 1) % modulus;
            // The counter cannot show its own whole turns, but the bytes that were skipped can.
            let by_bytes = (skipped + length / 2) / length;
            let turns = (by_bytes.saturating_sub(by_counter) + modulus / 2) / modulus;
            let samples = by_counter + turns * modulus;
            if samples > 0 {
                let counted = turns == 0;
                found(Item::Loss { samples, counted });
            }
        }
        self.values.clear();
        self.format.read(frame, &mut self.values);
        found(Item::Sample(&self.values));
    }
}

impl Decode for Synchroniser {
    fn push(&mut self, bytes: &[u8], found: &mut dyn FnMut(Item)) {
        let length = self.format.length();
        if length == 0 {
            return;
        }
        let mut held = core::mem::take(&mut self.bytes);
        held.extend_from_slice(bytes);
        let mut at = 0;
        loop {
            let frames = match self.joined {
                true => 2,
                false => self.format.run_to_join(),
            };
            let Some(window) = held.get(at..at + frames * length) else {
                break;
            };
            if !self.joined && self.is_run(window) {
                self.joined = true;
            } else if self.joined && self.format.is_sound(&window[length..]) {
                self.give(&window[..length], found);
                self.joined = self.is_run(window);
                at += length;
            } else {
                self.joined = false;
                self.skipped_bytes += 1;
                at += 1;
            }
        }
        held.drain(..at);
        self.bytes = held;
    }
}

/// The big-endian 16-bit words of Chords and Olimex.
pub(super) fn words(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes.as_chunks().0.iter().copied().map(u16::from_be_bytes)
}

/// The nearest code to a value, held within so many bits.
pub(super) fn code(value: f64, bits: u8) -> u16 {
    ((value + 0.5) as u16).min(u16::MAX >> (16 - bits))
}
