//! Indices of the time domain.

use crate::intervals::Interval;

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0_u32), |(sum, count), x| (sum + x, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

/// Each interval less the one before it, where they share a beat.
pub(super) fn differences_ms(intervals: &[Interval]) -> impl Iterator<Item = f64> {
    intervals
        .windows(2)
        .filter(|two| two[1].follows)
        .map(|two| two[1].ms - two[0].ms)
}

/// The mean interval; `None` when there is none.
pub fn mean_rr_ms(intervals: &[Interval]) -> Option<f64> {
    mean(intervals.iter().map(|interval| interval.ms))
}

/// RMSSD = √mean((RR[i+1] − RR[i])²), over pairs that share a beat; `None` when there is none.
pub fn rmssd_ms(intervals: &[Interval]) -> Option<f64> {
    mean(differences_ms(intervals).map(|ms| ms * ms)).map(f64::sqrt)
}
