//! Lipponen and Tarvainen's decision on each interval.

use super::Interval;

/// Intervals, centred, over which a threshold is worked out.
const THRESHOLD_SPAN: usize = 91;
/// Intervals, centred, in the local median.
const MEDIAN_SPAN: usize = 11;
/// Quartile deviations in a threshold.
const ALPHA: f64 = 5.2;
/// Slope and offset of the boundary of ectopic beats.
const C1: f64 = 0.13;
const C2: f64 = 0.17;
/// A jump's threshold is at least `ALPHA` medians of the jumps' sizes, and a distance's this many.
/// For jumps that is the quartile deviation of their signed values, which covers the 99.95 % of
/// normal ones that the paper intends; that of their sizes covers 97 %.
const DISTANCE_MEDIANS: f64 = 2.5;
/// No threshold is lower. The published ones shrink to nothing on a paced or very steady heart, and
/// then take the jitter of sampling for faults.
const LEAST_THRESHOLD_MS: f64 = 20.0;
/// With fewer intervals than this, nothing can be called unusual.
const FEWEST: usize = 5;

/// What is wrong with the beat that ends an interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fault {
    /// This many beats are missing before it.
    Missed(u8),
    Extra,
    Ectopic,
    Misplaced,
}

/// A statistic of the sorted values around each value. Near an end, the window stays whole.
fn sliding(values: &[f64], span: usize, statistic: impl Fn(&[f64]) -> f64) -> Vec<f64> {
    let span = span.min(values.len());
    let mut sorted = values[..span].to_vec();
    sorted.sort_by(f64::total_cmp);
    let mut results = vec![statistic(&sorted); span / 2 + 1];
    for (old, new) in values.iter().zip(&values[span..]) {
        sorted.remove(sorted.partition_point(|x| x.total_cmp(old).is_lt()));
        sorted.insert(sorted.partition_point(|x| x.total_cmp(new).is_lt()), *new);
        results.push(statistic(&sorted));
    }
    results.resize(values.len(), statistic(&sorted));
    results
}

fn quantile(sorted: &[f64], part: f64) -> f64 {
    let at = part * (sorted.len() - 1) as f64;
    let below = at as usize;
    sorted[below]
        + (at - below as f64) * (sorted[(below + 1).min(sorted.len() - 1)] - sorted[below])
}

fn thresholds(values: &[f64], least_medians: f64) -> Vec<f64> {
    let sizes: Vec<f64> = values.iter().map(|value| value.abs()).collect();
    sliding(&sizes, THRESHOLD_SPAN, |sorted| {
        (ALPHA * (quantile(sorted, 0.75) - quantile(sorted, 0.25)) / 2.0)
            .max(least_medians * quantile(sorted, 0.5))
            .max(LEAST_THRESHOLD_MS)
    })
}

/// The series that the decision reads, each with one value an interval.
struct Series<'a> {
    intervals: &'a [Interval],
    median_ms: Vec<f64>,
    /// Successive differences over their threshold; zero after a gap.
    jump: Vec<f64>,
    /// Distances from the median over `tolerance_ms`, the negative ones doubled.
    distance: Vec<f64>,
    tolerance_ms: Vec<f64>,
}

impl<'a> Series<'a> {
    fn new(intervals: &'a [Interval]) -> Self {
        let lengths: Vec<f64> = intervals.iter().map(|interval| interval.ms).collect();
        let median_ms = sliding(&lengths, MEDIAN_SPAN, |sorted| quantile(sorted, 0.5));
        let jump: Vec<f64> = (0..lengths.len())
            .map(|j| {
                if intervals[j].follows {
                    lengths[j] - lengths[j - 1]
                } else {
                    0.0
                }
            })
            .collect();
        let distance: Vec<f64> = lengths
            .iter()
            .zip(&median_ms)
            .map(|(ms, median)| {
                if ms < median {
                    2.0 * (ms - median)
                } else {
                    ms - median
                }
            })
            .collect();
        let tolerance_ms = thresholds(&distance, DISTANCE_MEDIANS);
        let over = |values: &[f64], limits: &[f64]| {
            values
                .iter()
                .zip(limits)
                .map(|(x, limit)| x / limit)
                .collect()
        };
        Self {
            intervals,
            median_ms,
            jump: over(&jump, &thresholds(&jump, ALPHA)),
            distance: over(&distance, &tolerance_ms),
            tolerance_ms,
        }
    }

    /// The jump `ahead` intervals after `j`, or zero if a gap or the end comes first.
    fn jump_after(&self, j: usize, ahead: usize) -> f64 {
        let joined =
            (j + 1..=j + ahead).all(|k| self.intervals.get(k).is_some_and(|next| next.follows));
        if joined { self.jump[j + ahead] } else { 0.0 }
    }

    /// Whether the jump into interval `j` has opposite jumps beside it, as around a premature beat.
    fn is_ectopic(&self, j: usize) -> bool {
        if !self.intervals[j].follows {
            return false;
        }
        let (jump, before, after) = (self.jump[j], self.jump[j - 1], self.jump_after(j, 1));
        // The jumps on either side can fit the rule too, and would then move sound beats as well.
        let is_centre = jump.abs() >= before.abs().max(after.abs());
        is_centre
            && ((jump > 1.0 && before.max(after) < -C1 * jump - C2)
                || (jump < -1.0 && before.min(after) > -C1 * jump + C2))
    }

    fn length_fault(&self, j: usize) -> Option<Fault> {
        let (next, later) = (self.jump_after(j, 1), self.jump_after(j, 2));
        let long = self.jump[j] > 1.0 && next.min(later) < -1.0;
        let short = self.jump[j] < -1.0 && next.max(later) > 1.0;
        if !(long || short || self.distance[j].abs() > 3.0) {
            return None;
        }
        let is_usual = |ms: f64| (ms - self.median_ms[j]).abs() < self.tolerance_ms[j];
        let (ms, following) = (
            self.intervals[j].ms,
            self.intervals.get(j + 1).filter(|next| next.follows),
        );
        let spans = (ms / self.median_ms[j]).round();
        Some(
            if self.distance[j] < 0.0 && following.is_some_and(|next| is_usual(ms + next.ms)) {
                Fault::Extra
            } else if spans >= 2.0 && is_usual(ms / spans) {
                Fault::Missed((spans - 1.0) as u8)
            } else {
                Fault::Misplaced
            },
        )
    }
}

/// The fault, if any, of the beat that ends each interval.
pub(super) fn classify(intervals: &[Interval]) -> Vec<Option<Fault>> {
    let mut faults = vec![None; intervals.len()];
    if intervals.len() < FEWEST {
        return faults;
    }
    let series = Series::new(intervals);
    let mut j = 0;
    while j < intervals.len() {
        if series.is_ectopic(j) {
            // The beat between the short interval and the long one is the one out of place.
            if matches!(faults[j - 1], None | Some(Fault::Misplaced)) {
                faults[j - 1] = Some(Fault::Ectopic);
            }
        } else if series.jump[j].abs() > 1.0
            || !intervals[j].follows
            || j > 0 && faults[j - 1].is_some()
        {
            faults[j] = series.length_fault(j);
            // The interval after an extra beat is the rest of the same one.
            j += usize::from(faults[j] == Some(Fault::Extra));
        }
        j += 1;
    }
    faults
}
