//! The stimuli's sound, synthesised a piece at a time.

mod dread;
mod music;
mod parts;
mod piano;
mod traffic;
mod voice;

use self::parts::{Limiter, STEP_S, Stereo, ramp};

const FADE_IN_S: f64 = 0.05;
const FADE_OUT_S: f64 = 1.5;

trait Source {
    /// The next sample, which lies at `time_s`.
    fn next(&mut self, time_s: f64) -> Stereo;
}

/// The sound of one phase. It is the same however it is cut into pieces.
pub struct Soundtrack {
    source: Box<dyn Source>,
    limiter: Limiter,
    duration_s: f64,
    sample: u64,
}

impl Soundtrack {
    /// Samples a second.
    pub const RATE_HZ: f64 = 48_000.0;
    /// No sample is larger than this: 3 dB under full scale.
    pub const CEILING: f32 = 0.7;

    /// Engine, rain, tyres, horns, a siren and a crying baby, following [`crate::Road`].
    pub fn traffic(duration_s: f64, seed: u64) -> Self {
        Self::new(traffic::Traffic::new(seed), duration_s)
    }

    /// The Andante of Mozart's quartet K. 155, tuned to 432 Hz.
    pub fn andante(duration_s: f64) -> Self {
        Self::new(music::Andante::new(), duration_s)
    }

    /// Atonal music and screams.
    pub fn dread(duration_s: f64, seed: u64) -> Self {
        Self::new(dread::Dread::new(seed), duration_s)
    }

    fn new(source: impl Source + 'static, duration_s: f64) -> Self {
        Self {
            source: Box::new(source),
            limiter: Limiter::default(),
            duration_s,
            sample: 0,
        }
    }

    /// Writes the next samples for each ear; silence once the phase is over.
    pub fn fill(&mut self, left: &mut [f32], right: &mut [f32]) {
        for (left, right) in left.iter_mut().zip(right) {
            let time_s = self.sample as f64 * STEP_S;
            let fade =
                ramp(0.0, FADE_IN_S, time_s) * ramp(0.0, FADE_OUT_S, self.duration_s - time_s);
            [*left, *right] = self.limiter.pass(self.source.next(time_s) * fade);
            self.sample += 1;
        }
    }
}
