//! The samples in one signal file.

use std::ops::Range;

use super::hea::Signal;
use crate::{Block, Blocks, Limit, Problem, Result, files::File, limits, recording::blocks_from};

/// Frames are read in multiples of this, so that no group of two or three samples is split.
const FRAME_MULTIPLE: u64 = 6;
/// Few enough that each buffer stays in the cache, and is reused instead of asked of the system.
const READ_VALUES: u64 = 1 << 13;
/// The format that stores each sample as its difference from the last.
const DIFFERENCES: u32 = 8;

/// Up to this many bits, looking a value up is faster than scaling it.
const LISTED_BITS: u32 = 12;

/// How a format packs `samples` values of `bits` bits into `bytes` bytes.
#[derive(Clone, Copy)]
struct Packing {
    bytes: usize,
    samples: usize,
    bits: u32,
    /// One signal's samples in some bytes.
    read: fn(&[u8], &Pick) -> Vec<f64>,
}

/// Where a signal lies among the others, and what its codes stand for.
struct Pick {
    frame_samples: usize,
    /// Its places in each frame.
    places: Range<usize>,
    /// The value of each code from the lowest up. Without it, the codes are given as they are.
    list: Option<Vec<f64>>,
}

/// A packing with a loop of its own, which is several times faster than a shared one.
macro_rules! packed {
    ($bytes:literal, $samples:literal, $bits:literal, $unpack:expr) => {
        Packing {
            bytes: $bytes,
            samples: $samples,
            bits: $bits,
            read: |bytes, pick| unpacked::<$bytes, $samples, $bits>(bytes, pick, $unpack),
        }
    };
}

fn packing(format: u32) -> Option<Packing> {
    Some(match format {
        DIFFERENCES => packed!(1, 1, 8, |group, _| group),
        80 => packed!(1, 1, 8, |group, _| group ^ 0x80),
        16 => packed!(2, 1, 16, |group, _| group),
        61 => packed!(2, 1, 16, |group, _| group.swap_bytes() >> 16),
        160 => packed!(2, 1, 16, |group, _| group ^ 0x8000),
        24 => packed!(3, 1, 24, |group, _| group),
        32 => packed!(4, 1, 32, |group, _| group),
        212 => packed!(3, 2, 12, |group, n| match n {
            0 => group,
            _ => group >> 16 | (group >> 4) & 0xf00,
        }),
        310 => packed!(4, 3, 10, |group, n| match n {
            0 => group >> 1,
            1 => group >> 17,
            _ => (group >> 11) & 0x1f | (group >> 27) << 5,
        }),
        311 => packed!(4, 3, 10, |group, n| group >> (10 * n)),
        _ => return None,
    })
}

/// `unpack` gives, from a group's bytes as a little-endian number, the bits of its n-th sample.
fn unpacked<const BYTES: usize, const SAMPLES: usize, const BITS: u32>(
    bytes: &[u8],
    pick: &Pick,
    unpack: impl Fn(u32, usize) -> u32,
) -> Vec<f64> {
    // The layout repeats every `SAMPLES` frames, so each place in such a period is one tight loop.
    let periods = bytes
        .as_chunks::<BYTES>()
        .0
        .chunks_exact(pick.frame_samples);
    let own = SAMPLES * pick.places.len();
    let mut values = vec![0.0; periods.len() * own];
    let starts = (0..SAMPLES).map(|frame| frame * pick.frame_samples);
    let in_period = starts.flat_map(|start| start + pick.places.start..start + pick.places.end);
    let list = pick
        .list
        .as_ref()
        .map(|list| &list[..1 << BITS.min(LISTED_BITS)]);
    for (to, from) in in_period.enumerate() {
        for (values, groups) in values.chunks_exact_mut(own).zip(periods.clone()) {
            let mut word = [0; 4];
            word[..BYTES].copy_from_slice(&groups[from / SAMPLES]);
            let bits = unpack(u32::from_le_bytes(word), from % SAMPLES) << (32 - BITS);
            values[to] = match list {
                Some(list) => list[((bits ^ 1 << 31) >> (32 - BITS)) as usize],
                None => f64::from(bits as i32 >> (32 - BITS)),
            };
        }
    }
    values
}

/// A signal file and the signals that are interleaved in it.
#[derive(Clone)]
pub(super) struct Dat {
    pub(super) file: File,
    pub(super) signals: Vec<Signal>,
    packing: Packing,
    frame_samples: u64,
}

impl Dat {
    /// `signals` are at least one.
    pub(super) fn new(file: File, signals: &[Signal]) -> Result<Self> {
        let format = signals[0].format;
        let unknown = || file.error(Problem::unsupported(format!("WFDB signal format {format}")));
        let packing = packing(format).ok_or_else(unknown)?;
        let frame_samples: u64 = signals.iter().map(|signal| signal.per_frame).sum();
        let smallest_read = frame_samples * FRAME_MULTIPLE * size_of::<f64>() as u64;
        file.check(Limit::Part.require(smallest_read <= limits::PART_BYTES))?;
        Ok(Self {
            file,
            signals: signals.to_vec(),
            packing,
            frame_samples,
        })
    }

    /// The whole frames that the file holds.
    pub(super) fn frames(&self) -> u64 {
        let bytes = self.file.size().saturating_sub(self.signals[0].offset);
        bytes * self.packing.samples as u64 / self.packing.bytes as u64 / self.frame_samples
    }

    /// The first `frames` frames. A skewed signal starts later in the file, and may end short.
    pub(super) fn blocks(self, frames: u64, wanted: Vec<bool>) -> Blocks {
        let skew = self
            .signals
            .iter()
            .map(|signal| signal.skew)
            .max()
            .unwrap_or(0);
        let end = frames.saturating_add(skew).min(self.frames());
        let step = (READ_VALUES / self.frame_samples)
            .max(1)
            .next_multiple_of(FRAME_MULTIPLE);
        let mut sums: Vec<f64> = self
            .signals
            .iter()
            .map(|signal| signal.initial as f64)
            .collect();
        let mut place = 0;
        let pick = |(signal, wanted): (&Signal, bool)| {
            let places = place..place + signal.per_frame as usize;
            place = places.end;
            wanted.then(|| self.pick(signal, places))
        };
        let picks: Vec<_> = self.signals.iter().zip(wanted).map(pick).collect();
        let mut first = 0;
        blocks_from(move || {
            if first >= end {
                return Ok(None);
            }
            let count = step.min(end - first);
            let stored = self.stored(first, count)?;
            let mut block = Block::default();
            for ((signal, pick), sum) in self.signals.iter().zip(&picks).zip(&mut sums) {
                let Some(pick) = pick else {
                    block.samples.push(Vec::new());
                    continue;
                };
                let mut values = (self.packing.read)(&stored, pick);
                values.truncate(count as usize * pick.places.len());
                if pick.list.is_none() {
                    self.make_physical(signal, &mut values, sum);
                }
                let before =
                    |frame: u64| frame.saturating_sub(first).min(step) as usize * pick.places.len();
                values.truncate(before(frames.saturating_add(signal.skew)));
                values.drain(..before(signal.skew).min(values.len()));
                block.samples.push(values);
            }
            first += step;
            Ok(Some(block))
        })
    }

    fn pick(&self, signal: &Signal, places: Range<usize>) -> Pick {
        let is_listed = self.packing.bits <= LISTED_BITS && signal.format != DIFFERENCES;
        let list = is_listed.then(|| {
            let lowest = self.lowest_code();
            let mut list: Vec<f64> = (lowest..-lowest).map(f64::from).collect();
            self.make_physical(signal, &mut list, &mut 0.0);
            list
        });
        Pick {
            frame_samples: self.frame_samples as usize,
            places,
            list,
        }
    }

    /// The bytes of some frames, with zeros up to a whole multiple of frames.
    fn stored(&self, first: u64, frames: u64) -> Result<Vec<u8>> {
        let Packing { bytes, samples, .. } = self.packing;
        let size = |frames: u64| frames * self.frame_samples / samples as u64 * bytes as u64;
        let length = size(frames.next_multiple_of(FRAME_MULTIPLE));
        let mut stored = self
            .file
            .read(self.signals[0].offset + size(first), length)?;
        stored.resize(length as usize, 0);
        Ok(stored)
    }

    /// It marks an invalid sample.
    fn lowest_code(&self) -> i32 {
        i32::MIN >> (32 - self.packing.bits)
    }

    fn make_physical(&self, signal: &Signal, codes: &mut [f64], sum: &mut f64) {
        let (baseline, gain) = (signal.baseline, signal.gain);
        if signal.format == DIFFERENCES {
            for code in codes {
                *sum += *code;
                *code = (*sum - baseline) / gain;
            }
        } else {
            let invalid = f64::from(self.lowest_code());
            for code in codes {
                let value = (*code - baseline) / gain;
                *code = if *code == invalid { f64::NAN } else { value };
            }
        }
    }
}
