//! The samples in one signal file.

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
    /// Every sample of some bytes.
    codes: fn(&[u8]) -> Vec<i32>,
}

/// A packing with a loop of its own, which is several times faster than a shared one.
macro_rules! packed {
    ($bytes:literal, $samples:literal, $bits:literal, $unpack:expr) => {
        Packing {
            bytes: $bytes,
            samples: $samples,
            bits: $bits,
            codes: |bytes| unpacked::<$bytes, $samples, $bits>(bytes, $unpack),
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
    unpack: impl Fn(u32, usize) -> u32,
) -> Vec<i32> {
    let codes = |group: &[u8]| -> [i32; SAMPLES] {
        let mut word = [0; 4];
        word[..group.len()].copy_from_slice(group);
        let group = u32::from_le_bytes(word);
        std::array::from_fn(|n| (unpack(group, n) << (32 - BITS)) as i32 >> (32 - BITS))
    };
    let (groups, rest) = bytes.as_chunks::<BYTES>();
    let mut all: Vec<_> = groups.iter().map(|group| codes(group)).collect();
    all.extend((!rest.is_empty()).then(|| codes(rest)));
    all.into_flattened()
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
        let mut sums: Vec<i64> = self.signals.iter().map(|signal| signal.initial).collect();
        let lowest = self.lowest_code();
        let list = |(signal, &wanted): (&Signal, &bool)| {
            (wanted && self.packing.bits <= LISTED_BITS && signal.format != DIFFERENCES)
                .then(|| self.physical(signal, lowest..-lowest, &mut 0))
        };
        let lists: Vec<_> = self.signals.iter().zip(&wanted).map(list).collect();
        let mut first = 0;
        blocks_from(move || {
            if first >= end {
                return Ok(None);
            }
            let codes = self.codes(first, step.min(end - first))?;
            let mut block = Block::default();
            let mut place = 0;
            for (index, (signal, sum)) in self.signals.iter().zip(&mut sums).enumerate() {
                let own = place..place + signal.per_frame as usize;
                place = own.end;
                let rows = codes.chunks_exact(self.frame_samples as usize);
                let mut values = match (own.len(), &lists[index]) {
                    _ if !wanted[index] => Vec::new(),
                    (1, Some(list)) => rows
                        .map(|row| list[(row[own.start] - lowest) as usize])
                        .collect(),
                    (1, None) => self.physical(signal, rows.map(|row| row[own.start]), sum),
                    _ => {
                        self.physical(signal, rows.flat_map(|row| &row[own.clone()]).copied(), sum)
                    }
                };
                let before =
                    |frame: u64| frame.saturating_sub(first).min(step) as usize * own.len();
                values.truncate(before(frames.saturating_add(signal.skew)));
                values.drain(..before(signal.skew).min(values.len()));
                block.samples.push(values);
            }
            first += step;
            Ok(Some(block))
        })
    }

    fn codes(&self, first: u64, frames: u64) -> Result<Vec<i32>> {
        let Packing { bytes, samples, .. } = self.packing;
        let size =
            |frames: u64| (frames * self.frame_samples).div_ceil(samples as u64) * bytes as u64;
        let stored = self
            .file
            .read(self.signals[0].offset + size(first), size(frames))?;
        let mut codes = (self.packing.codes)(&stored);
        codes.truncate((frames * self.frame_samples) as usize);
        Ok(codes)
    }

    /// It marks an invalid sample.
    fn lowest_code(&self) -> i32 {
        i32::MIN >> (32 - self.packing.bits)
    }

    fn physical(
        &self,
        signal: &Signal,
        codes: impl Iterator<Item = i32>,
        sum: &mut i64,
    ) -> Vec<f64> {
        let (baseline, gain, invalid) = (signal.baseline, signal.gain, self.lowest_code());
        let mut values: Vec<f64> = if signal.format == DIFFERENCES {
            let add = |code: i32| {
                *sum += i64::from(code);
                *sum as f64
            };
            codes.map(add).collect()
        } else {
            codes
                .map(|code| {
                    if code == invalid {
                        f64::NAN
                    } else {
                        f64::from(code)
                    }
                })
                .collect()
        };
        values
            .iter_mut()
            .for_each(|value| *value = (*value - baseline) / gain);
        values
    }
}
