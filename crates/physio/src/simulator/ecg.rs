//! Lead II as a sum of Gaussian waves, with what a real lead picks up on the way.

use std::{collections::VecDeque, f64::consts::TAU};

use super::{
    Traits,
    body::{Beat, Moment},
    noise::{Noise, Stream},
};

/// Beyond this many widths a wave is under a ten-thousandth of its height.
const REACH: f64 = 4.5;
/// A full breath turns the heart's axis: R shrinks and S deepens by these shares.
const R_SWAY: f64 = -0.14;
const S_SWAY: f64 = 0.22;
/// The share of the baseline's drift that follows the chest.
const CHEST_DRIFT: f64 = 0.8;

#[derive(Clone, Debug)]
struct Wave {
    centre_s: f64,
    width_s: f64,
    height_mv: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Lead {
    traits: Traits,
    noise: Noise,
    /// This person's P, Q, S and T heights as shares of R.
    shape: [f64; 4],
    waves: VecDeque<Wave>,
}

impl Lead {
    pub(super) fn new(traits: &Traits, seed: u64) -> Self {
        let mut noise = Noise::new(seed, Stream::Lead);
        Self {
            traits: traits.clone(),
            shape: [0.11, -0.1, -0.24, 0.22].map(|share| share * noise.factor(0.15)),
            noise,
            waves: VecDeque::new(),
        }
    }

    pub(super) fn add(&mut self, beat: Beat) {
        // Under stress the QRS follows the breath less, and varies more for other reasons.
        let coupled = beat.inflation * (1.0 - 0.5 * beat.stress);
        let spread = 0.012 + 0.025 * beat.stress;
        let r = (1.0 + R_SWAY * coupled) * self.noise.factor(spread);
        let [p, q, s, t] = self.shape;
        let s = s * (1.0 + S_SWAY * coupled) * self.noise.factor(spread);
        // Bazett: repolarisation scales with the root of the interval.
        let stretch = beat.interval_s.sqrt();
        let waves = [
            (-0.16, 0.022, p),
            (-0.03, 0.008, q),
            (0.0, 0.0105, r),
            (0.031, 0.009, s),
            // A T wave rises more slowly than it falls, which takes two Gaussians.
            (0.23 * stretch, 0.05 * stretch, 0.5 * t),
            (0.28 * stretch, 0.034 * stretch, 0.8 * t),
        ];
        self.waves
            .extend(waves.map(|(offset_s, width_s, share)| Wave {
                centre_s: beat.time_s + offset_s,
                width_s,
                height_mv: share * self.traits.r_wave_mv,
            }));
    }

    /// The voltage at a time that never goes back, given one standard normal draw.
    pub(super) fn at(&mut self, time_s: f64, moment: &Moment, normal: f64) -> f64 {
        let distance = |wave: &Wave| (time_s - wave.centre_s) / wave.width_s;
        while self.waves.front().is_some_and(|w| distance(w) > REACH) {
            self.waves.pop_front();
        }
        let heart_mv: f64 = self
            .waves
            .iter()
            .map(|wave| (wave.height_mv, distance(wave)))
            .filter(|(_, distance)| distance.abs() < REACH)
            .map(|(height_mv, distance)| height_mv * (-0.5 * distance * distance).exp())
            .sum();
        let traits = &self.traits;
        heart_mv
            + traits.hum_mv * (TAU * (traits.mains_hz * time_s).fract()).sin()
            + traits.drift_mv * (moment.drift + CHEST_DRIFT * (moment.volume - 0.5))
            + traits.noise_mv * (1.0 + 0.7 * moment.stress) * normal
    }
}
