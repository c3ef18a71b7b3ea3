//! Chords: `C7 7C`, a counter, big-endian words, `01`.

use alloc::vec::Vec;

use super::fixed::{Format, code, words};

const HEADER: [u8; 2] = [0xC7, 0x7C];
const END: u8 = 0x01;

#[derive(Debug)]
pub(super) struct Chords {
    channels: usize,
    bits: u8,
}

impl Chords {
    pub(super) fn new(channels: u8, bits: u8) -> Self {
        Self {
            channels: channels.into(),
            bits: bits.clamp(1, 16),
        }
    }

    fn codes(&self, frame: &[u8]) -> impl Iterator<Item = u16> {
        words(&frame[3..][..2 * self.channels])
    }
}

impl Format for Chords {
    fn length(&self) -> usize {
        2 * self.channels + 4
    }

    fn channels(&self) -> usize {
        self.channels
    }

    fn is_sound(&self, frame: &[u8]) -> bool {
        frame.starts_with(&HEADER)
            && frame.ends_with(&[END])
            && self.codes(frame).all(|c| u32::from(c) >> self.bits == 0)
    }

    fn counter(&self, frame: &[u8]) -> (u64, u64) {
        (frame[2].into(), 256)
    }

    fn read(&self, frame: &[u8], values: &mut Vec<f64>) {
        values.extend(self.codes(frame).map(f64::from));
    }

    fn write(&self, number: u64, values: &[f64], out: &mut Vec<u8>) {
        out.extend(HEADER);
        out.push(number as u8);
        out.extend(
            values
                .iter()
                .flat_map(|&v| code(v, self.bits).to_be_bytes()),
        );
        out.push(END);
    }
}
