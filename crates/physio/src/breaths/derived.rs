//! Breaths read from the beats of an ECG.
//!
//! Breathing turns the heart's axis and changes the chest's impedance, which modulates the height and
//! the slopes of the QRS complex; and it speeds and slows the heart. The frequency on which those
//! series agree is followed through time, and they are filtered around it and added up.

use std::f64::consts::TAU;

use dsp::{
    Filter, Spline, stats,
    welch::{Taper, Welch},
};

use super::Breath;
use crate::{beats::Beat, intervals};

const RATE_HZ: f64 = 4.0;
/// Beats further apart than this leave room for an unseen breath.
const LONGEST_HOLE_S: f64 = 4.0;
const SHORTEST_RUN_S: f64 = 12.0;
/// Points in a spectrum's window, between two windows, and in its transform.
const WINDOW: usize = 128;
const HOP: usize = 16;
const FFT_LEN: usize = 256;
const STEP_HZ: f64 = RATE_HZ / FFT_LEN as f64;
/// The bins searched: 4 to 60 breaths a minute.
const LOWEST: usize = 4;
const BINS: usize = 65;
/// Slower waves than this are more often blood pressure's than breathing's, so they count less.
const SLOW_HZ: f64 = 0.14;
/// A value further than this from the median, in robust deviations, is cut back.
const OUTLIER: f64 = 3.0;
/// Cost, in log-odds, of the frequency moving one bin between windows, and the most any move costs.
const PER_BIN: f64 = 0.35;
const JUMP: f64 = 4.0;
/// The standard deviation of the band-pass's Gaussian window, in cycles.
const CYCLES: f64 = 0.7;

/// A sound beat, and the heart rate up to it in Hz; NaN if that is not sound.
type Sound = (Beat, f64);
/// A time and a value.
type Point = (f64, f64);

/// The breaths that the beats show. Their depth has no unit.
///
/// Breathing faster than half the heart rate cannot be seen. From beat times alone, only the
/// heart's speeding and slowing is used.
pub fn from_beats(beats: &[Beat]) -> Vec<Breath> {
    let corrected = intervals::correct(beats);

    let mut sound: Vec<Sound> = Vec::with_capacity(beats.len());
    for two in corrected.beats.windows(2) {
        if let (Some(source), None) = (two[1].source, two[1].fix) {
            let is_sound = !two[1].after_gap && two[0].fix.is_none();
            sound.push((
                beats[source],
                if is_sound {
                    1.0 / (two[1].time_s - two[0].time_s)
                } else {
                    f64::NAN
                },
            ));
        }
    }
    let runs = sound.chunk_by(|a, b| b.0.time_s - a.0.time_s < LONGEST_HOLE_S);
    runs.flat_map(from_run).collect()
}

fn from_run(run: &[Sound]) -> Vec<Breath> {
    let start_s = run[0].0.time_s;
    let length_s = run[run.len() - 1].0.time_s - start_s;
    if length_s < SHORTEST_RUN_S {
        return Vec::new();
    }
    // The heart rate comes first, since it says which way is in.
    let readings: [fn(&Sound) -> Point; 4] = [
        |(beat, rate)| (beat.time_s - 0.5 / rate, *rate),
        |(beat, _)| (beat.time_s, -beat.amplitude),
        |(beat, _)| (beat.time_s, -beat.up_slope),
        |(beat, _)| (beat.time_s, beat.down_slope),
    ];
    let len = (length_s * RATE_HZ) as usize;
    let series: Vec<_> = readings
        .iter()
        .filter_map(|read| even(run.iter().map(read), start_s, len))
        .collect();
    if series.is_empty() {
        return Vec::new();
    }
    let track = follow(&series, run.len() as f64 / length_s / 2.0);
    let wave = blend(
        &series
            .iter()
            .map(|series| narrow(series, &track))
            .collect::<Vec<_>>(),
    );
    peaks(&wave, start_s)
}

/// A series of one value a beat, without outliers or drift, at [`RATE_HZ`].
fn even(points: impl Iterator<Item = Point>, start_s: f64, len: usize) -> Option<Vec<f64>> {
    let (times_s, mut values): (Vec<f64>, Vec<f64>) =
        points.filter(|(_, value)| value.is_finite()).unzip();
    let given = values.clone();
    let mut near = Vec::new();
    for (index, value) in values.iter_mut().enumerate() {
        near.clear();
        near.extend(&given[index.saturating_sub(8)..(index + 9).min(given.len())]);
        let median = stats::median(&mut near);
        near.iter_mut().for_each(|x| *x = (*x - median).abs());
        let limit = OUTLIER * 1.4826 * stats::median(&mut near);
        *value = value.clamp(median - limit, median + limit);
    }
    let mut series: Vec<f64> = Spline::new(&times_s, &values)?
        .sample(start_s, RATE_HZ)
        .take(len)
        .collect();
    let level = stats::mean(&series);
    series.iter_mut().for_each(|x| *x -= level);
    Filter::high_pass(2, 0.05, RATE_HZ)
        .ok()?
        .zero_phase(&mut series, WINDOW);
    // What varies by no more than rounding says nothing.
    (stats::sd(&series) > 1e-6 * level.abs()).then_some(series)
}

/// For each window, the log of the series' summed spectra. Squaring lets a sharp peak outvote a broad one.
fn votes(series: &[Vec<f64>], highest_hz: f64) -> Vec<[f64; BINS]> {
    let (len, window) = (series[0].len(), WINDOW.min(series[0].len()));
    let welch = Welch::new(RATE_HZ, window, FFT_LEN, Taper::Hann);
    let weights: [f64; BINS] = std::array::from_fn(|bin| {
        let hz = bin as f64 * STEP_HZ;
        if bin < LOWEST || hz > highest_hz {
            0.0
        } else {
            (hz / SLOW_HZ).min(1.0).powi(3)
        }
    });
    let vote = |centre: usize| {
        let start = centre.saturating_sub(window / 2).min(len - window);
        let mut sum = [1e-3; BINS];
        for psd in series
            .iter()
            .filter_map(|series| welch.psd(&series[start..start + window]))
        {
            let total = stats::dot(&psd, &weights).max(f64::MIN_POSITIVE);
            (0..BINS).for_each(|bin| sum[bin] += (psd[bin] * weights[bin] / total).powi(2));
        }
        sum.map(|vote| vote.ln() / 2.0)
    };
    (0..len.div_ceil(HOP))
        .map(|hop| vote(hop * HOP + HOP / 2))
        .collect()
}

/// The likeliest breathing frequency for each hop, by Viterbi's algorithm.
fn follow(series: &[Vec<f64>], highest_hz: f64) -> Vec<f64> {
    let mut scores = votes(series, highest_hz);
    let best_before = |before: &[f64; BINS], bin: usize| {
        let arrivals = (LOWEST..BINS).map(|from| {
            (
                before[from] - (PER_BIN * from.abs_diff(bin) as f64).min(JUMP),
                from,
            )
        });
        arrivals.fold((f64::NEG_INFINITY, bin), |best, next| {
            if next.0 > best.0 { next } else { best }
        })
    };
    for hop in 1..scores.len() {
        let before = scores[hop - 1];
        (LOWEST..BINS).for_each(|bin| scores[hop][bin] += best_before(&before, bin).0);
    }
    let last = scores[scores.len() - 1];
    let mut bin = (LOWEST..BINS)
        .max_by(|&a, &b| last[a].total_cmp(&last[b]))
        .unwrap_or(LOWEST);
    let mut track = vec![0.0; scores.len()];
    for (hz, scores) in track.iter_mut().zip(&scores).rev() {
        bin = best_before(scores, bin).1;
        *hz = bin as f64 * STEP_HZ;
    }
    track
}

/// The series band-passed around the tracked frequency, and scaled by the whole series' local size,
/// so that a series counts by how much of it is breathing.
fn narrow(series: &[f64], track: &[f64]) -> Vec<f64> {
    let mut wave = Vec::with_capacity(series.len());
    let mut taps = Vec::new();
    for (hop, hz) in track.iter().enumerate() {
        let period = RATE_HZ / hz;
        let reach = (2.5 * CYCLES * period) as usize;
        taps.clear();
        taps.extend((0..=2 * reach).map(|k| {
            let cycles = (k as f64 - reach as f64) / period;
            (TAU * cycles).cos() * (-0.5 * (cycles / CYCLES).powi(2)).exp() / period
        }));
        let size = stats::sd(&series[around(hop, series.len())]).max(f64::MIN_POSITIVE);
        wave.extend((hop * HOP..((hop + 1) * HOP).min(series.len())).map(|at| {
            let skipped = reach.saturating_sub(at);
            stats::dot(&series[at + skipped - reach..], &taps[skipped..]) / size
        }));
    }
    wave
}

/// The points within a window of a hop.
fn around(hop: usize, len: usize) -> std::ops::Range<usize> {
    (hop * HOP).saturating_sub(WINDOW)..(hop * HOP + WINDOW).min(len)
}

/// The waves' first principal component, hop by hop, turned to rise with the first wave.
fn blend(waves: &[Vec<f64>]) -> Vec<f64> {
    let len = waves[0].len();
    let mut weights = vec![1.0; waves.len()];
    let mut sum = Vec::with_capacity(len);
    for hop in 0..len.div_ceil(HOP) {
        let span = around(hop, len);
        let product = |a: &Vec<f64>, b: &Vec<f64>| stats::dot(&a[span.clone()], &b[span.clone()]);
        let covariance: Vec<Vec<f64>> = waves
            .iter()
            .map(|a| waves.iter().map(|b| product(a, b)).collect())
            .collect();
        // Power iteration from the last hop's weights, which also keeps their sign.
        for _ in 0..if hop == 0 { 20 } else { 2 } {
            weights = covariance
                .iter()
                .map(|row| stats::dot(row, &weights))
                .collect();
            let size = stats::dot(&weights, &weights).sqrt();
            weights
                .iter_mut()
                .for_each(|weight| *weight = if size > 0.0 { *weight / size } else { 1.0 });
        }
        let points = hop * HOP..((hop + 1) * HOP).min(len);
        sum.extend(points.map(|at| {
            waves
                .iter()
                .zip(&weights)
                .map(|(wave, weight)| wave[at] * weight)
                .sum::<f64>()
        }));
    }
    let sign = stats::dot(&sum, &waves[0]).signum();
    sum.iter().map(|x| sign * x).collect()
}

/// One breath for each stretch above zero.
fn peaks(wave: &[f64], start_s: f64) -> Vec<Breath> {
    let mut breaths: Vec<Breath> = Vec::new();
    let (mut at, mut trough) = (0, 0);
    for lobe in wave.chunk_by(|a, b| (*a > 0.0) == (*b > 0.0)) {
        let extreme = (at..at + lobe.len())
            .max_by(|&a, &b| wave[a].abs().total_cmp(&wave[b].abs()))
            .unwrap_or(at);
        at += lobe.len();
        if wave[extreme] <= 0.0 {
            trough = extreme;
        } else if extreme > 0 && extreme + 1 < wave.len() {
            let (offset, top) =
                crate::quality::vertex([extreme - 1, extreme, extreme + 1].map(|k| wave[k]));
            breaths.push(Breath {
                time_s: start_s + (extreme as f64 + offset) / RATE_HZ,
                onset_s: start_s + trough as f64 / RATE_HZ,
                depth: top - wave[trough],
                smoothed_depth: top - wave[trough],
                after_gap: breaths.is_empty(),
            });
        }
    }
    breaths
}
