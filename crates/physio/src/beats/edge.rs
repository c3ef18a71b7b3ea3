//! Tells a beat from the step that a lead makes when it comes on or off.

use super::Beat;
use crate::quality::Tape;

/// The step is sought this far either side of the beat.
const NEAR_S: f64 = 0.1;
/// A lead is off when it holds one value this far from the beat. Later samples are not yet known.
const OFF_S: f64 = 1.5;

/// Whether the beat lies on a dead level, or at a leap between one and a live signal. A pulse
/// drawn on a still line is neither, for it returns to the line.
pub(super) fn is_edge(beat: &Beat, ecg: &Tape<f64>, rate_hz: f64) -> bool {
    let [at, near, off] =
        [beat.time_s, NEAR_S, OFF_S].map(|time_s| (time_s * rate_hz + 0.5) as i64);
    [-1, 1].into_iter().any(|side| {
        let sample = |distance: i64| ecg[at + side * distance];
        let level = sample(near);
        let is_live = |distance: &i64| sample(*distance).is_finite() && sample(*distance) != level;
        let leaps = |distance: i64| (sample(distance) - level).abs() > beat.amplitude / 2.0;
        level.is_finite()
            && !(near..off).any(|distance| is_live(&distance))
            && is_live(&-near)
            && (-near..near)
                .rfind(is_live)
                .is_some_and(|first| first < 0 || leaps(first))
    })
}
