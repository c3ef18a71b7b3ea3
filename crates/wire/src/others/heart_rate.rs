//! Bluetooth's Heart Rate Measurement characteristic, `0x2A37`.

use alloc::vec::Vec;

const WIDE_RATE: u8 = 1;
const CONTACT: u8 = 1 << 1;
const SENSES_CONTACT: u8 = 1 << 2;
const HAS_ENERGY: u8 = 1 << 3;
const HAS_INTERVALS: u8 = 1 << 4;
const TICKS_A_SECOND: f64 = 1024.0;

/// One notification from a strap.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// The strap's own, smoothed heart rate.
    pub rate_bpm: u16,
    /// Whether it touches the skin, if it can tell.
    pub contact: Option<bool>,
    /// The intervals between beats since the last notification, oldest first.
    pub intervals_s: Vec<f64>,
}

impl Measurement {
    /// `None` if the bytes end in the middle of a field.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let (&flags, rest) = bytes.split_first()?;
        let has = |flag| flags & flag != 0;
        let (rate_bpm, rest) = match (has(WIDE_RATE), rest) {
            (true, [low, high, rest @ ..]) => (u16::from_le_bytes([*low, *high]), rest),
            (false, [rate, rest @ ..]) => (u16::from(*rate), rest),
            _ => return None,
        };
        let rest = rest.get(if has(HAS_ENERGY) { 2 } else { 0 }..)?;
        let (intervals, odd) = if has(HAS_INTERVALS) { rest } else { &[] }.as_chunks();
        let seconds = |&ticks| f64::from(u16::from_le_bytes(ticks)) / TICKS_A_SECOND;
        odd.is_empty().then(|| Self {
            rate_bpm,
            contact: has(SENSES_CONTACT).then_some(has(CONTACT)),
            intervals_s: intervals.iter().map(seconds).collect(),
        })
    }
}
