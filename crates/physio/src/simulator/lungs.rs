//! Breaths, each with its own length and depth.

use std::f64::consts::PI;

use super::noise::{Noise, Stream};

/// The share of a breath spent breathing in.
const INHALE_SHARE: f64 = 0.43;
/// A breath of this length has depth 1; slower ones are deeper.
const USUAL_BREATH_S: f64 = 4.2;
const DEPTH_EXPONENT: f64 = 0.35;

/// How the next breath is to be drawn.
pub(super) struct Drive {
    pub(super) rate_bpm: f64,
    /// The standard deviation of the logarithm of a breath's length.
    pub(super) irregularity: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Lungs {
    noise: Noise,
    start_s: f64,
    length_s: f64,
    depth: f64,
    pub(super) breaths_s: Vec<f64>,
}

impl Lungs {
    pub(super) fn new(seed: u64) -> Self {
        Self {
            noise: Noise::new(seed, Stream::Lungs),
            start_s: 0.0,
            length_s: 0.0,
            depth: 1.0,
            breaths_s: Vec::new(),
        }
    }

    /// The volume at a time that never goes back, and the middle of this breath's swing.
    pub(super) fn volume(&mut self, time_s: f64, drive: &Drive) -> (f64, f64) {
        if time_s >= self.start_s + self.length_s {
            self.begin_breath(drive);
        }
        let phase = (time_s - self.start_s) / self.length_s;
        let fullness = if phase < INHALE_SHARE {
            phase / INHALE_SHARE
        } else {
            (1.0 - phase) / (1.0 - INHALE_SHARE)
        };
        let middle = self.depth / 2.0;
        (middle * (1.0 - (PI * fullness).cos()), middle)
    }

    fn begin_breath(&mut self, drive: &Drive) {
        self.start_s += self.length_s;
        self.length_s = 60.0 / drive.rate_bpm * self.noise.factor(drive.irregularity);
        self.depth = (self.length_s / USUAL_BREATH_S).powf(DEPTH_EXPONENT)
            * self.noise.factor(1.3 * drive.irregularity);
        self.breaths_s
            .push(self.start_s + INHALE_SHARE * self.length_s);
    }
}
