//! Olimex and ModularEEG: `A5 5A 02`, a counter, six big-endian 10-bit words, the switches.

use alloc::vec::Vec;

use super::fixed::{Format, code, words};

const HEADER: [u8; 3] = [0xA5, 0x5A, 0x02];
const BITS: u8 = 10;

#[derive(Debug)]
pub(super) struct Olimex;

impl Format for Olimex {
    fn length(&self) -> usize {
        17
    }

    fn channels(&self) -> usize {
        6
    }

    fn is_sound(&self, frame: &[u8]) -> bool {
        frame.starts_with(&HEADER) && words(&frame[4..16]).all(|code| code >> BITS == 0)
    }

    fn counter(&self, frame: &[u8]) -> (u64, u64) {
        (frame[3].into(), 256)
    }

    fn read(&self, frame: &[u8], values: &mut Vec<f64>) {
        values.extend(words(&frame[4..16]).map(f64::from));
    }

    fn write(&self, number: u64, values: &[f64], out: &mut Vec<u8>) {
        out.extend(HEADER);
        out.push(number as u8);
        out.extend(values.iter().flat_map(|&v| code(v, BITS).to_be_bytes()));
        out.push(0x01);
    }
}
