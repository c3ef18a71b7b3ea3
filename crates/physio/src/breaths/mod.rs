//! Breaths, from a signal that rises on breathing in or from the beats of an ECG.
//!
//! Results do not depend on how the samples are cut into chunks, nor on gain or offset. A sample
//! that is not finite is a lost sample.

mod derived;
mod drift;
mod finder;
mod swings;
mod trace;

use serde::{Deserialize, Serialize};

use crate::quality::{BadRate, Quality};
pub use derived::from_beats;
pub use drift::is_drift;
pub use finder::BreathFinder;

/// One breath.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Breath {
    /// The end of the breath in, in seconds from the first sample.
    pub time_s: f64,
    /// The lowest point before it.
    pub onset_s: f64,
    /// The rise from one to the other, in the signal's unit.
    pub depth: f64,
    /// The same rise in the smoothed signal: less noisy, but smaller the quicker the breath.
    pub smoothed_depth: f64,
    /// Whether a breath could have gone unseen since the previous one. True for the first.
    pub after_gap: bool,
}

impl Breath {
    /// A breath of which only the time is known. Its onset and depth are NaN.
    pub fn at(time_s: f64) -> Self {
        Self {
            time_s,
            onset_s: f64::NAN,
            depth: f64::NAN,
            smoothed_depth: f64::NAN,
            after_gap: false,
        }
    }
}

/// What a [`BreathFinder`] has found. It only appends, so the lists may be drained at any time.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Breaths {
    /// The breaths, in order. One appears when the breath out has shown it, which in slow
    /// breathing can be after `final_s` has passed it.
    pub breaths: Vec<Breath>,
    /// A verdict for each second, in order.
    pub quality: Vec<Quality>,
    /// Every second before this time has its verdict. It is at most 3 s behind the samples.
    pub final_s: f64,
}

/// Finds the breaths of a whole signal.
pub fn find(samples: &[f64], rate_hz: f64) -> Result<Breaths, BadRate> {
    let mut finder = BreathFinder::new(rate_hz)?;
    let mut found = Breaths::default();
    finder.push(samples, &mut found);
    finder.finish(&mut found);
    Ok(found)
}

/// Breaths a minute between two times: the cycles, whole or in part, over the time that they cover.
///
/// Cycles across a gap are left out. `None` when the rest cover under a third of the span.
pub fn rate_bpm(breaths: &[Breath], from_s: f64, to_s: f64) -> Option<f64> {
    let first = breaths
        .partition_point(|breath| breath.time_s < from_s)
        .saturating_sub(1);
    let pairs = breaths[first..]
        .windows(2)
        .take_while(|two| two[0].time_s < to_s);
    let (mut cycles, mut covered_s) = (0.0, 0.0);
    for two in pairs.filter(|two| !two[1].after_gap) {
        let inside_s = two[1].time_s.min(to_s) - two[0].time_s.max(from_s);
        if inside_s > 0.0 {
            cycles += inside_s / (two[1].time_s - two[0].time_s);
            covered_s += inside_s;
        }
    }
    (cycles > 0.0 && covered_s >= (to_s - from_s) / 3.0).then(|| 60.0 * cycles / covered_s)
}
