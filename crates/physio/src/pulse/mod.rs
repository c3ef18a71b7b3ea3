//! Heartbeats from a pulse wave (PPG), found as its samples stream in.
//!
//! A beat's `time_s` is the steepest point of its upstroke, which the wave's reflections move
//! least; `q_s` is the upstroke's foot, `s_s` its top and `amplitude` the rise between them. A pulse
//! has no QRS complex, so the slopes are NaN. Results do not depend on how the samples are cut into
//! chunks, nor on the sensor's sign, gain or offset.

mod dicrotic;
mod finder;
mod rhythm;
mod spectral;
mod trust;
mod view;

use crate::{beats::Beats, quality::BadRate};
pub use finder::PulseFinder;
pub use spectral::{RateTracker, Tracked};
pub use trust::Trust;

/// Finds the beats of a whole pulse wave.
pub fn find(samples: &[f64], rate_hz: f64) -> Result<Beats, BadRate> {
    let mut finder = PulseFinder::new(rate_hz)?;
    let mut found = Beats::default();
    finder.push(samples, &mut found);
    finder.finish(&mut found);
    Ok(found)
}
