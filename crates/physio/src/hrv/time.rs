//! Indices of the time domain and of the histogram.

use dsp::stats;

use super::{
    index::{Index, Need, Value, enough, finite},
    series::{lengths_ms, longest_run, runs},
};
use crate::intervals::Interval;

/// Intervals come from differences of times, whose rounding must not decide a tie.
const TIE_MS: f64 = 1e-5;
/// Beats over which the lowest and the highest rate are averaged.
const RATE_BEATS: usize = 5;
/// The stretch of SDANN and of the SDNN index, and how many of them these need.
const STRETCH_S: f64 = 300.0;
const FEWEST_STRETCHES: usize = 3;
/// A histogram of fewer intervals has no shape.
const FEWEST_IN_HISTOGRAM: usize = 50;
/// The Task Force's bin.
const BIN_MS: f64 = 1000.0 / 128.0;

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0_u32), |(sum, count), x| (sum + x, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

/// Each two intervals that share a beat, in ms.
pub(super) fn pairs_ms(intervals: &[Interval]) -> impl Iterator<Item = (f64, f64)> {
    intervals
        .windows(2)
        .filter(|two| two[1].follows)
        .map(|two| (two[0].ms, two[1].ms))
}

/// The mean interval; `None` when there is none.
pub fn mean_rr_ms(intervals: &[Interval]) -> Option<f64> {
    mean(intervals.iter().map(|interval| interval.ms))
}

/// RMSSD = √mean((RRᵢ₊₁ − RRᵢ)²), over pairs that share a beat; `None` when there is none.
pub fn rmssd_ms(intervals: &[Interval]) -> Option<f64> {
    mean(pairs_ms(intervals).map(|(a, b)| (b - a).powi(2))).map(f64::sqrt)
}

/// Whether there are `least` intervals in a row.
pub(super) fn in_a_row(intervals: &[Interval], least: usize) -> Result<(), Need> {
    let have = longest_run(intervals);
    (have >= least)
        .then_some(())
        .ok_or(Need::Unbroken { least, have })
}

/// Levels are read from `raw`, and spreads from `detrended`.
pub(super) fn readings(raw: &[Interval], detrended: &[Interval]) -> Vec<(Index, Value)> {
    let lengths = lengths_ms(detrended);
    let differences: Vec<f64> = pairs_ms(detrended).map(|(a, b)| b - a).collect();
    let nn50 = differences
        .iter()
        .filter(|ms| ms.abs() > 50.0 + TIE_MS)
        .count() as f64;
    let mean_ms = mean_rr_ms(raw).ok_or(Need::Intervals { least: 1, have: 0 });
    let paired = in_a_row(raw, 2);
    let rates = runs(raw)
        .flat_map(|run| run.windows(RATE_BEATS))
        .filter_map(mean_rr_ms)
        .map(|ms| 60_000.0 / ms);
    let rates = in_a_row(raw, RATE_BEATS).map(|()| rates);
    let binned = enough(lengths.len(), FEWEST_IN_HISTOGRAM);
    let stretches = stretches(raw);
    let stretches = stretches.as_ref().map_err(|need| *need);
    vec![
        (Index::MeanRr, mean_ms),
        (
            Index::Sdnn,
            enough(lengths.len(), 2).map(|()| stats::sd(&lengths)),
        ),
        (
            Index::Rmssd,
            paired.and(rmssd_ms(detrended).ok_or(Need::Variation)),
        ),
        (
            Index::Sdsd,
            in_a_row(raw, 3).map(|()| stats::sd(&differences)),
        ),
        (Index::Nn50, paired.map(|()| nn50)),
        (
            Index::Pnn50,
            // As if the pairs were one run: an interval after a gap has no difference to count.
            paired.map(|()| 100.0 * nn50 / (differences.len() + 1) as f64),
        ),
        (Index::MeanHr, mean_ms.map(|ms| 60_000.0 / ms)),
        (
            Index::MinHr,
            rates
                .clone()
                .map(|rates| rates.fold(f64::INFINITY, f64::min)),
        ),
        (Index::MaxHr, rates.map(|rates| rates.fold(0.0, f64::max))),
        (Index::Sdann, stretches.map(|(means, _)| stats::sd(means))),
        (Index::SdnnIndex, stretches.map(|(_, sds)| stats::mean(sds))),
        (
            Index::Triangular,
            binned.map(|()| 1.0 / fullest_bin(&lengths, BIN_MS)),
        ),
        (Index::Tinn, binned.and_then(|()| tinn(&lengths))),
        (Index::Baevsky, binned.and_then(|()| baevsky(lengths))),
    ]
}

/// The mean and the deviation of each five minutes that are at least half covered.
fn stretches(intervals: &[Interval]) -> Result<(Vec<f64>, Vec<f64>), Need> {
    let stretch = |interval: &Interval| ((interval.end_s - intervals[0].end_s) / STRETCH_S) as u64;
    let (means, sds): (Vec<f64>, Vec<f64>) = intervals
        .chunk_by(|a, b| stretch(a) == stretch(b))
        .map(lengths_ms)
        .filter(|lengths| lengths.iter().sum::<f64>() / 1000.0 >= STRETCH_S / 2.0)
        .map(|lengths| (stats::mean(&lengths), stats::sd(&lengths)))
        .unzip();
    if means.len() >= FEWEST_STRETCHES {
        return Ok((means, sds));
    }
    let have = intervals
        .iter()
        .fold(0.0, |sum, interval| sum + interval.ms / 1000.0);
    Err(Need::Seconds {
        least: FEWEST_STRETCHES as f64 * STRETCH_S,
        have,
    })
}

/// The part of the intervals that lies in the fullest bin. Bins start from zero.
fn fullest_bin(lengths: &[f64], width_ms: f64) -> f64 {
    let mut bins: Vec<i64> = lengths
        .iter()
        .map(|ms| ((ms + TIE_MS) / width_ms) as i64)
        .collect();
    bins.sort_unstable();
    bins.chunk_by(|a, b| a == b)
        .map(<[_]>::len)
        .max()
        .unwrap_or(0) as f64
        / lengths.len() as f64
}

/// The base of the triangle that has its tip on the fullest bin, and differs least from the whole
/// histogram in the sum of squares.
fn tinn(lengths: &[f64]) -> Value {
    /// No interval that counts is longer than eight seconds.
    const BINS: usize = 1024;
    let mut counts = vec![0.0; BINS];
    for ms in lengths {
        counts[(((ms + TIE_MS) / BIN_MS) as usize).min(BINS - 1)] += 1.0;
    }
    let tip = (0..BINS)
        .rev()
        .max_by(|&a, &b| f64::total_cmp(&counts[a], &counts[b]))
        .unwrap_or(0);
    // The two sides do not bear on each other. Each is listed from the tip outwards.
    let foot = |mut side: Vec<f64>| {
        side.truncate(
            side.iter()
                .rposition(|&it| it > 0.0)
                .map_or(0, |last| last + 1),
        );
        let error = |foot: usize| {
            let line = |away: usize| side[0] * foot.saturating_sub(away) as f64 / foot as f64;
            (0..side.len())
                .map(|away| (side[away] - line(away)).powi(2))
                .sum::<f64>()
        };
        (1..=side.len())
            .min_by(|&a, &b| error(a).total_cmp(&error(b)))
            .unwrap_or(1)
    };
    if counts[tip] == lengths.len() as f64 {
        return Err(Need::Variation);
    }
    let bins = foot(counts[..=tip].iter().rev().copied().collect()) + foot(counts[tip..].to_vec());
    Ok(bins as f64 * BIN_MS)
}

/// AMo / (2·Mo·MxDMn): the fullest 50 ms bin in per cent, the median and the range in seconds.
fn baevsky(mut lengths: Vec<f64>) -> Value {
    let range_ms = stats::quantile(&mut lengths, 1.0) - stats::quantile(&mut lengths, 0.0);
    if range_ms < TIE_MS {
        return Err(Need::Variation);
    }
    let mode_s = stats::median(&mut lengths) / 1000.0;
    finite(100.0 * fullest_bin(&lengths, 50.0) / (2.0 * mode_s * range_ms / 1000.0))
}
