//! The Poincaré plot and detrended fluctuation.

use std::{f64::consts::SQRT_2, ops::RangeInclusive};

use dsp::stats;

use super::{
    index::{Index, Need, Value, enough, finite},
    series::runs,
    time::{in_a_row, pairs_ms},
};
use crate::intervals::Interval;

/// A spread below this, in ms, is rounding.
const STILL_MS: f64 = 1e-5;
/// Detrended fluctuation needs this many of its largest boxes.
const FEWEST_BOXES: usize = 4;

pub(super) fn readings(intervals: &[Interval]) -> Vec<(Index, Value)> {
    let spread = |sign: f64| {
        let along: Vec<f64> = pairs_ms(intervals)
            .map(|(a, b)| (b + sign * a) / SQRT_2)
            .collect();
        in_a_row(intervals, 3).map(|()| stats::sd(&along))
    };
    let (sd1, sd2) = (spread(-1.0), spread(1.0));
    vec![
        (Index::Sd1, sd1),
        (Index::Sd2, sd2),
        (
            Index::Sd2Sd1,
            sd1.and_then(varied).and_then(|sd1| Ok(sd2? / sd1)),
        ),
        (Index::DfaAlpha1, fluctuation_slope(intervals, 4..=12)),
        (Index::DfaAlpha2, fluctuation_slope(intervals, 13..=64)),
    ]
}

pub(super) fn varied(spread_ms: f64) -> Value {
    (spread_ms > STILL_MS)
        .then_some(spread_ms)
        .ok_or(Need::Variation)
}

/// The slope of log F(n) on log n, where F is the RMS of the summed series about a line in boxes of n beats.
///
/// Reference: Peng CK et al., Chaos 5(1):82-87 (1995).
fn fluctuation_slope(intervals: &[Interval], sizes: RangeInclusive<usize>) -> Value {
    enough(intervals.len(), FEWEST_BOXES * sizes.end())?;
    in_a_row(intervals, *sizes.end())?;
    let mut profile = Vec::new();
    let mut points = (Vec::new(), Vec::new());
    for size in sizes {
        let (mut squares, mut count) = (0.0, 0);
        for beats in runs(intervals).flat_map(|run| run.chunks_exact(size)) {
            profile.clear();
            profile.extend(beats.iter().scan(0.0, |sum, interval| {
                *sum += interval.ms - beats[0].ms;
                Some(*sum)
            }));
            stats::detrend(&mut profile);
            (squares, count) = (squares + stats::dot(&profile, &profile), count + size);
        }
        points.0.push((size as f64).ln());
        points.1.push(varied((squares / count as f64).sqrt())?.ln());
    }
    let (x, y) = points;
    let centre = stats::mean(&x);
    let x: Vec<f64> = x.iter().map(|x| x - centre).collect();
    finite(stats::dot(&x, &y) / stats::dot(&x, &x))
}
