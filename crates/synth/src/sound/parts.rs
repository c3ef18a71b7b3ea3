//! Oscillators, filters, a room and the limiter.

use std::{
    f64::consts::{PI, TAU},
    ops::{Add, AddAssign, Mul},
};

use super::Soundtrack;

pub(super) const STEP_S: f64 = 1.0 / Soundtrack::RATE_HZ;

#[derive(Clone, Copy, Default)]
pub(super) struct Stereo(f64, f64);

impl Stereo {
    /// A sound placed from the left (-1) to the right (1).
    pub(super) fn at(pan: f64, sample: f64) -> Self {
        Self(
            sample * (0.5 - 0.5 * pan).sqrt(),
            sample * (0.5 + 0.5 * pan).sqrt(),
        )
    }
}

impl Add for Stereo {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl AddAssign for Stereo {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul<f64> for Stereo {
    type Output = Self;
    fn mul(self, gain: f64) -> Self {
        Self(self.0 * gain, self.1 * gain)
    }
}

/// 0 at `from`, rising straight to 1 at `to`.
pub(super) fn ramp(from: f64, to: f64, value: f64) -> f64 {
    ((value - from) / (to - from)).clamp(0.0, 1.0)
}

/// 1 between `from` and `to`, with slopes of `edge` just inside both.
pub(super) fn gate(from: f64, to: f64, edge: f64, value: f64) -> f64 {
    ramp(from, from + edge, value) * ramp(to, to - edge, value)
}

#[derive(Clone, Copy, Default)]
pub(super) struct Oscillator {
    cycle: f64,
}

impl Oscillator {
    fn advance(&mut self, hz: f64) -> f64 {
        self.cycle = (self.cycle + hz * STEP_S).fract();
        self.cycle
    }

    pub(super) fn sine(&mut self, hz: f64) -> f64 {
        (TAU * self.advance(hz)).sin()
    }

    /// A sawtooth whose jump is rounded over two samples, against aliasing (polyBLEP).
    pub(super) fn saw(&mut self, hz: f64) -> f64 {
        let (cycle, step) = (self.advance(hz), hz * STEP_S);
        let (after, before) = (
            (1.0 - cycle / step).max(0.0),
            (1.0 - (1.0 - cycle) / step).max(0.0),
        );
        2.0 * cycle - 1.0 + after * after - before * before
    }
}

/// A state-variable filter, which stays stable while its frequency moves.
#[derive(Clone, Copy, Default)]
pub(super) struct Filter(f64, f64);

impl Filter {
    fn pass(&mut self, sample: f64, hz: f64, q: f64) -> (f64, f64) {
        // The tangent's series is close enough under 5 kHz, and much quicker.
        let angle = PI * hz * STEP_S;
        let gain = angle + angle.powi(3) / 3.0;
        let band = (self.0 + gain * (sample - self.1)) / (1.0 + gain * (gain + 1.0 / q));
        let low = self.1 + gain * band;
        *self = Self(2.0 * band - self.0, 2.0 * low - self.1);
        (low, band / q)
    }

    pub(super) fn low(&mut self, sample: f64, hz: f64) -> f64 {
        self.pass(sample, hz, 0.7).0
    }

    pub(super) fn band(&mut self, sample: f64, hz: f64, q: f64) -> f64 {
        self.pass(sample, hz, q).1
    }
}

/// Reverberation: eight delays that feed each other through a Householder matrix.
pub(super) struct Room {
    delays: [Delay; 8],
    wet: f64,
}

struct Delay {
    samples: Vec<f64>,
    at: usize,
    gain: f64,
    dulled: f64,
}

impl Room {
    /// An echo dies by 60 dB in `decay_s`; `wet` is its level beside the direct sound.
    pub(super) fn new(decay_s: f64, wet: f64) -> Self {
        // Prime lengths, so that the echoes never fall together.
        let delays = [1327, 1669, 2039, 2417, 2851, 3313, 3821, 4349].map(|length| Delay {
            samples: vec![0.0; length],
            at: 0,
            gain: 0.001_f64.powf(length as f64 * STEP_S / decay_s),
            dulled: 0.0,
        });
        Self { delays, wet }
    }

    pub(super) fn pass(&mut self, dry: Stereo) -> Stereo {
        let (mut sum, mut ears) = (0.0, [0.0; 2]);
        for (index, delay) in self.delays.iter_mut().enumerate() {
            delay.dulled += 0.48 * (delay.samples[delay.at] * delay.gain - delay.dulled);
            sum += delay.dulled;
            ears[index % 2] += if index % 4 < 2 {
                delay.dulled
            } else {
                -delay.dulled
            };
        }
        for (index, delay) in self.delays.iter_mut().enumerate() {
            delay.samples[delay.at] =
                delay.dulled - sum / 4.0 + if index < 4 { dry.0 } else { dry.1 };
            delay.at = (delay.at + 1) % delay.samples.len();
        }
        dry + Stereo(ears[0], ears[1]) * self.wet
    }
}

/// Turns both ears down at once for a peak over the ceiling, and recovers in a tenth of a second.
#[derive(Default)]
pub(super) struct Limiter {
    peak: f64,
}

impl Limiter {
    pub(super) fn pass(&mut self, Stereo(left, right): Stereo) -> [f32; 2] {
        const RELEASE: f64 = 1.0 - STEP_S / 0.1;
        let ceiling = f64::from(Soundtrack::CEILING);
        self.peak = (self.peak * RELEASE)
            .max(left.abs())
            .max(right.abs())
            .max(ceiling);
        [left, right].map(|sample| (sample * ceiling / self.peak) as f32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limiter_holds_a_loud_tone_at_the_ceiling_and_leaves_a_soft_one_alone() {
        for (level, expected) in [(20.0, 0.7), (0.3, 0.3)] {
            let (mut limiter, mut tone) = (Limiter::default(), Oscillator::default());
            let samples = (0..9600).map(|_| limiter.pass(Stereo(level * tone.sine(500.0), 0.0))[0]);
            let peak = samples.fold(0.0, |peak, sample| sample.abs().max(peak));
            assert!(
                (peak - expected).abs() < 1e-6,
                "{peak} for a level of {level}"
            );
        }
    }
}
