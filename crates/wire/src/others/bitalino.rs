//! BITalino: one little-endian integer that holds, from its top bit down, a sequence number, a CRC
//! and the digital pins, of four bits each, then the analogue inputs. There is no marker.

use alloc::vec::Vec;

use super::fixed::{Format, code};

const INPUT_BITS: [u8; 6] = [10, 10, 10, 10, 6, 6];
const LEADING_BITS: usize = 12;

#[derive(Debug)]
pub(super) struct Bitalino {
    inputs: &'static [u8],
}

impl Bitalino {
    pub(super) fn new(channels: u8) -> Self {
        let inputs = &INPUT_BITS[..usize::from(channels).clamp(1, INPUT_BITS.len())];
        Self { inputs }
    }

    /// Each input's width, and how far its lowest bit lies above the frame's.
    fn places(&self) -> impl Iterator<Item = (u8, usize)> {
        let top = 8 * self.length() - LEADING_BITS;
        self.inputs.iter().scan(top, |shift, &bits| {
            *shift -= usize::from(bits);
            Some((bits, *shift))
        })
    }
}

/// The frame's bits in wire order, its CRC taken as zero, modulo x⁴ + x + 1.
fn crc(frame: &[u8]) -> u8 {
    let mut remainder = 0;
    for (index, &byte) in frame.iter().enumerate() {
        let mask = if index + 1 == frame.len() { 0xF0 } else { 0xFF };
        for bit in (0..8).rev() {
            remainder = remainder << 1 | (byte & mask) >> bit & 1;
            if remainder & 0x10 != 0 {
                remainder ^= 0x13;
            }
        }
    }
    remainder
}

impl Format for Bitalino {
    fn length(&self) -> usize {
        (LEADING_BITS + usize::from(self.inputs.iter().sum::<u8>())).div_ceil(8)
    }

    fn channels(&self) -> usize {
        self.inputs.len()
    }

    fn is_sound(&self, frame: &[u8]) -> bool {
        frame[frame.len() - 1] & 0x0F == crc(frame)
    }

    fn counter(&self, frame: &[u8]) -> (u64, u64) {
        ((frame[frame.len() - 1] >> 4).into(), 16)
    }

    fn read(&self, frame: &[u8], values: &mut Vec<f64>) {
        let whole = frame
            .iter()
            .rfold(0, |whole, &byte| whole << 8 | u64::from(byte));
        let input = |(bits, shift)| (whole >> shift & ((1u64 << bits) - 1)) as f64;
        values.extend(self.places().map(input));
    }

    fn write(&self, number: u64, values: &[f64], out: &mut Vec<u8>) {
        let length = self.length();
        let mut whole = (number % 16) << (8 * length - 4);
        for ((bits, shift), &value) in self.places().zip(values) {
            whole |= u64::from(code(value, bits)) << shift;
        }
        let frame = &mut whole.to_le_bytes()[..length];
        frame[length - 1] |= crc(frame);
        out.extend_from_slice(frame);
    }

    /// Eight bits of evidence a frame call for a longer run.
    fn run_to_join(&self) -> usize {
        5
    }
}
