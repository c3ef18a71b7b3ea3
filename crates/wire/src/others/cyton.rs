//! OpenBCI Cyton: `A0`, a counter, eight big-endian 24-bit values, six other bytes, `C0` to `CF`.
//!
//! With a Daisy, an odd packet of the main board's and the even one after it make one frame.

use alloc::vec::Vec;

use super::fixed::Format;

const PACKET: usize = 33;
const START: u8 = 0xA0;
const END: u8 = 0xC0;
const CHANNELS: usize = 8;
const LARGEST: f64 = 8_388_607.0;

#[derive(Debug)]
pub(super) struct Cyton {
    pub(super) daisy: bool,
}

impl Cyton {
    fn packets(&self) -> usize {
        1 + usize::from(self.daisy)
    }
}

impl Format for Cyton {
    fn length(&self) -> usize {
        PACKET * self.packets()
    }

    fn channels(&self) -> usize {
        CHANNELS * self.packets()
    }

    fn is_sound(&self, frame: &[u8]) -> bool {
        let marked = |packet: &[u8]| packet[0] == START && packet[PACKET - 1] & 0xF0 == END;
        let paired = || frame[1] % 2 == 1 && frame[PACKET + 1] == frame[1].wrapping_add(1);
        frame.chunks(PACKET).all(marked) && (!self.daisy || paired())
    }

    fn counter(&self, frame: &[u8]) -> (u64, u64) {
        let packets = self.packets() as u64;
        (u64::from(frame[1]) / packets, 256 / packets)
    }

    fn read(&self, frame: &[u8], values: &mut Vec<f64>) {
        for packet in frame.chunks(PACKET) {
            let triples = packet[2..][..3 * CHANNELS].as_chunks().0.iter();
            values
                .extend(triples.map(|&[a, b, c]| f64::from(i32::from_be_bytes([a, b, c, 0]) >> 8)));
        }
    }

    fn write(&self, number: u64, values: &[f64], out: &mut Vec<u8>) {
        let first = if self.daisy { 2 * number + 1 } else { number };
        for (counter, values) in (first..).zip(values.chunks(CHANNELS)) {
            out.extend([START, counter as u8]);
            for value in values {
                out.extend(&(value.clamp(-LARGEST, LARGEST) as i32).to_be_bytes()[1..]);
            }
            out.extend([0; 6]);
            out.push(END);
        }
    }
}
