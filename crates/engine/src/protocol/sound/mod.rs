//! The stimuli's sound, synthesised a piece at a time.

mod dread;
mod music;
mod parts;
mod piano;
mod traffic;
mod voice;

use self::parts::{Limiter, STEP_S, Stereo, ramp};
use super::Stimulus;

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

    /// The stimulus's own sound, if it has one.
    pub fn new(stimulus: &Stimulus, duration_s: f64, seed: u64) -> Option<Self> {
        let source: Box<dyn Source> = match stimulus {
            Stimulus::Traffic => Box::new(traffic::Traffic::new(seed)),
            Stimulus::Nature => Box::new(music::Andante::new()),
            Stimulus::Fear => Box::new(dread::Dread::new(seed)),
            _ => return None,
        };
        Some(Self {
            source,
            limiter: Limiter::default(),
            duration_s,
            sample: 0,
        })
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
