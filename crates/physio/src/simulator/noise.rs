//! Seeded randomness.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// Each part draws from its own stream, so that the sampling rate cannot change the body.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    Traits,
    Body,
    Lungs,
    Nose,
    Lead,
    Sensors,
    Glands,
    Finger,
    Brain,
    Trunk,
}

impl Stream {
    pub(super) fn generator(self, seed: u64) -> ChaCha8Rng {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(self as u64);
        generator
    }
}

#[derive(Clone, Debug)]
pub(super) struct Noise(ChaCha8Rng);

impl Noise {
    pub(super) fn new(seed: u64, stream: Stream) -> Self {
        Self(stream.generator(seed))
    }

    pub(super) fn normal(&mut self) -> f64 {
        self.0.sample(StandardNormal)
    }

    pub(super) fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    /// A log-normal factor around 1.
    pub(super) fn factor(&mut self, spread: f64) -> f64 {
        (spread * self.normal().clamp(-2.5, 2.5)).exp()
    }
}

/// A smooth wander of about unit variance: an Ornstein-Uhlenbeck process behind a short lag.
#[derive(Clone, Debug, Default)]
pub(super) struct Wander {
    rough: f64,
    smooth: f64,
}

impl Wander {
    pub(super) fn step(&mut self, step_s: f64, memory_s: f64, noise: &mut Noise) -> f64 {
        let share = step_s / memory_s;
        self.rough += (2.0 * share).sqrt() * noise.normal() - share * self.rough;
        self.smooth += 5.0 * share * (self.rough - self.smooth);
        self.smooth
    }
}
