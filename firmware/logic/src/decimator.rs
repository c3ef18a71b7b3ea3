//! The anti-alias filter that the front end lacks, from 6400 scans to 256 samples a second.
//!
//! A Blackman-windowed sinc cut at 128 Hz: flat to 64 Hz, and 70 dB down from 192 Hz, which is where
//! aliases would begin to land under 64 Hz. Its phase is linear, so the QRS keeps its slopes.

use core::f32::consts::TAU;

use libm::{cosf, sinf};
use wire::native::CHANNELS;

use crate::{OVERSAMPLING, SCAN_HZ, Scan};

const TAPS: usize = 11 * OVERSAMPLING as usize;
const CENTRE: usize = TAPS / 2;
/// From a sample's instant to its last scan.
pub(crate) const DELAY_US: u16 = (CENTRE as u32 * 1_000_000 / SCAN_HZ) as u16;
/// Averaging gains resolution, so samples go out with more bits than scans have.
pub(crate) const BITS: u8 = 16;
pub(crate) const HIGHEST_SCAN: f32 = 4095.0;
/// Scans that were under way while the potentiometer moved, and are of no known gain.
const UNSETTLED_SCANS: u8 = 3;

/// What one more scan gives.
pub(crate) enum Outcome {
    Nothing,
    Sample([u16; CHANNELS]),
    /// A sampling instant whose window lacks some scans.
    Lost,
}

pub(crate) struct Decimator {
    taps: [f32; TAPS],
    history: [[f32; CHANNELS]; TAPS],
    /// Where the oldest scan is.
    oldest: usize,
    unbroken: usize,
    since_sample: u32,
    unsettled: u8,
}

impl Decimator {
    pub(crate) fn new() -> Self {
        let taps: [f32; TAPS] = core::array::from_fn(|i| {
            let offset = i as f32 - CENTRE as f32;
            let (x, turn) = (
                TAU * offset / (2 * OVERSAMPLING) as f32,
                TAU * offset / (TAPS + 1) as f32,
            );
            let window = 0.42 + 0.5 * cosf(turn) + 0.08 * cosf(2.0 * turn);
            if i == CENTRE {
                1.0
            } else {
                window * sinf(x) / x
            }
        });
        let scale = f32::from(u16::MAX) / HIGHEST_SCAN / taps.iter().sum::<f32>();
        Self {
            taps: taps.map(|tap| tap * scale),
            history: [[0.0; CHANNELS]; TAPS],
            oldest: 0,
            unbroken: 0,
            since_sample: 0,
            unsettled: 0,
        }
    }

    pub(crate) fn push(&mut self, scan: Scan) -> Outcome {
        let mut scan = scan.map(f32::from);
        if self.unsettled > 0 {
            self.unsettled -= 1;
            scan[0] = self.history[(self.oldest + TAPS - 1) % TAPS][0];
        }
        self.history[self.oldest] = scan;
        self.oldest = (self.oldest + 1) % TAPS;
        self.unbroken = TAPS.min(self.unbroken + 1);
        self.since_sample = (self.since_sample + 1) % OVERSAMPLING;
        match (self.since_sample, self.unbroken) {
            (0, TAPS) => Outcome::Sample(self.sample()),
            (0, _) => Outcome::Lost,
            _ => Outcome::Nothing,
        }
    }

    /// Passes over lost scans, and gives the number of sampling instants among them.
    pub(crate) fn skip(&mut self, scans: u64) -> u32 {
        let scans = scans + u64::from(self.since_sample);
        (self.unbroken, self.since_sample) = (0, (scans % u64::from(OVERSAMPLING)) as u32);
        (scans / u64::from(OVERSAMPLING)) as u32
    }

    /// Makes the ECG's past what it would have been at a new gain, so that no sample mixes two.
    pub(crate) fn rescale_ecg(&mut self, zero: f32, ratio: f32) {
        for [ecg, ..] in &mut self.history {
            if !is_railed(*ecg) {
                *ecg = (zero + ratio * (*ecg - zero)).clamp(0.0, HIGHEST_SCAN);
            }
        }
        self.unsettled = UNSETTLED_SCANS;
    }

    fn sample(&self) -> [u16; CHANNELS] {
        let (newer, older) = self.history.split_at(self.oldest);
        let mut sums = [0.0; CHANNELS];
        for (scan, tap) in older.iter().chain(newer).zip(&self.taps) {
            for (sum, code) in sums.iter_mut().zip(scan) {
                *sum += tap * code;
            }
        }
        // Filtering would round off the flat top by which clipping is recognised.
        let centre = self.history[(self.oldest + CENTRE) % TAPS];
        core::array::from_fn(|channel| match centre[channel] {
            code if is_railed(code) => u16::MAX * u16::from(code > 0.0),
            _ => (sums[channel] + 0.5) as u16,
        })
    }
}

fn is_railed(code: f32) -> bool {
    code <= 0.0 || code >= HIGHEST_SCAN
}
