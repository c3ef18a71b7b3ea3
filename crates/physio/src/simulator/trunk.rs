//! A seated driver's shoulder muscle, and what a motion sensor on the chest reads.

use std::f64::consts::TAU;

use super::noise::{Noise, Stream, Wander};

const RELAXED_MV: f64 = 0.008;
const TENSE_MV: f64 = 0.04;
const FIDGETING_MV: f64 = 0.1;
const HUM: (f64, f64) = (50.0, 0.01);
const OFFSET_MV: f64 = 0.4;
/// The road's vibration on each axis, and a fidget's sway.
const ROAD_G: f64 = 0.012;
const SWAY_G: f64 = 0.22;
const ROAD_DEG_S: f64 = 1.5;
const SWAY_DEG_S: f64 = 45.0;
const SWAY_HZ: [f64; 3] = [1.1, 1.7, 0.8];

/// What the sensors on the trunk read at one instant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrunkSample {
    /// The trapezius, with an electrode's offset and mains hum.
    pub emg_mv: f64,
    /// Three axes, with gravity on the second.
    pub acceleration_g: [f64; 3],
    /// Three axes.
    pub rotation_deg_s: [f64; 3],
}

/// A simulated EMG, accelerometer and gyroscope.
#[derive(Clone, Debug)]
pub struct Trunk {
    rate_hz: f64,
    samples: u64,
    noise: Noise,
    tone: Wander,
}

impl Trunk {
    /// Sampled at a positive `rate_hz`.
    pub fn new(seed: u64, rate_hz: f64) -> Self {
        Self {
            rate_hz,
            samples: 0,
            noise: Noise::new(seed, Stream::Trunk),
            tone: Wander::default(),
        }
    }

    /// The next sample. `tension` and `fidgeting` run from 0 to 1.
    pub fn sample(&mut self, tension: f64, fidgeting: f64) -> TrunkSample {
        let time_s = self.samples as f64 / self.rate_hz;
        self.samples += 1;
        let wave = |hz: f64| (TAU * hz * time_s).sin();
        let tone = (0.25 * self.tone.step(1.0 / self.rate_hz, 15.0, &mut self.noise)).exp();
        let muscle_mv = tone * (RELAXED_MV + TENSE_MV * tension) + FIDGETING_MV * fidgeting;
        let mut axes = |road: f64, sway: f64| {
            SWAY_HZ.map(|hz| road * self.noise.normal() + sway * fidgeting * wave(hz))
        };
        let (mut acceleration_g, rotation_deg_s) =
            (axes(ROAD_G, SWAY_G), axes(ROAD_DEG_S, SWAY_DEG_S));
        acceleration_g[1] += 1.0;
        TrunkSample {
            emg_mv: OFFSET_MV + HUM.1 * wave(HUM.0) + muscle_mv * self.noise.normal(),
            acceleration_g,
            rotation_deg_s,
        }
    }
}
