//! A trace's noise, the smoothing that it demands, and the trace's floor.

use std::{collections::VecDeque, f64::consts::PI};

use dsp::stats;

use super::Trace;

/// Noise is judged apart in stretches of this length, since it grows with the level.
const STRETCH_S: f64 = 30.0;
/// The standard deviations that the smoothing Gaussian may have.
const WIDTHS_S: (f64, f64) = (0.1, 0.5);
/// Smoothing aims to leave the slope with noise of this many thresholds a second.
const SLOPE_NOISE: f64 = 0.14;
/// For measuring, it aims to leave the level with noise of this many thresholds.
const LEVEL_NOISE: f64 = 0.12;
/// What comes back within this time is not tonic.
const FLOOR_S: f64 = 20.0;
const FLOOR_SMOOTHING_S: f64 = 1.5;

/// The standard deviation of a trace's white noise, in µS.
#[derive(Clone, Debug)]
pub(super) struct Noise {
    stretch: usize,
    by_stretch: Vec<f64>,
}

impl Noise {
    pub(super) fn of(trace: &Trace) -> Self {
        let (stretch, x) = (trace.count(STRETCH_S), &trace.values_us);
        // The last stretch reaches back, so as not to be judged by a few values.
        let from = |start: usize| &x[start.min(x.len().saturating_sub(stretch))..];
        let starts = (0..x.len()).step_by(stretch);
        Self {
            stretch,
            by_stretch: starts
                .map(|start| noise_of(&from(start)[..stretch.min(x.len())]))
                .collect(),
        }
    }

    pub(super) fn at(&self, index: usize) -> f64 {
        self.by_stretch[index / self.stretch]
    }

    /// The Gaussian's standard deviations in samples, for finding responses and for measuring them.
    pub(super) fn widths(&self, rate_hz: f64, threshold_us: f64) -> [f64; 2] {
        let mut known: Vec<f64> = (self.by_stretch.iter().copied())
            .filter(|&noise| noise > 0.0)
            .collect();
        let noise = stats::median(&mut known) / threshold_us;
        let finding = (slope_gain(1.0) * noise * rate_hz / SLOPE_NOISE).powf(2.0 / 3.0);
        let measuring = (noise / LEVEL_NOISE).powi(2) / (2.0 * PI.sqrt());
        [finding, measuring.min(finding)]
            .map(|it| it.max(WIDTHS_S.0 * rate_hz).min(WIDTHS_S.1 * rate_hz))
    }
}

/// From third differences, which hold next to nothing of a response and √20 times the noise. A
/// coarse converter that rests on one value has the noise of its steps.
fn noise_of(x: &[f64]) -> f64 {
    /// The median size of a standard normal value.
    const MEDIAN_SIZE: f64 = 0.6745;
    let mut sizes: Vec<f64> = (x.windows(4))
        .map(|x| (x[3] - x[0] - 3.0 * (x[2] - x[1])).abs())
        .filter(|size| size.is_finite())
        .collect();
    let steps = || x.windows(2).map(|x| (x[1] - x[0]).abs());
    let rests = 2 * steps().filter(|&step| step == 0.0).count() > x.len();
    let step = steps().filter(|&step| rests && step > 0.0).reduce(f64::min);
    (stats::median(&mut sizes) / (MEDIAN_SIZE * 20.0_f64.sqrt()))
        .max(step.unwrap_or(0.0) / 12.0_f64.sqrt())
}

/// The noise of the slope, a sample, that white noise of 1 leaves after a Gaussian of this width.
pub(super) fn slope_gain(width: f64) -> f64 {
    (4.0 * PI.sqrt() * width.powi(3)).powf(-0.5).min(0.7)
}

/// Smooths with a Gaussian whose standard deviation is `width` samples. The ends are held.
pub(super) fn gaussian(x: &[f64], width: f64) -> Vec<f64> {
    let (Some(&first), Some(&last)) = (x.first(), x.last()) else {
        return Vec::new();
    };
    let reach = (3.0 * width).ceil() as usize;
    let mut kernel: Vec<f64> = (0..=2 * reach)
        .map(|at| (-0.5 * ((at as f64 - reach as f64) / width).powi(2)).exp())
        .collect();
    let sum: f64 = kernel.iter().sum();
    kernel.iter_mut().for_each(|weight| *weight /= sum);
    let padded = [&vec![first; reach], x, &vec![last; reach]].concat();
    let around = padded.windows(kernel.len());
    around.map(|x| stats::dot(x, &kernel)).collect()
}

/// A morphological opening, smoothed. It follows a steady drift exactly.
pub(super) fn floor(x: &[f64], rate_hz: f64) -> Vec<f64> {
    let reach = (FLOOR_S / 2.0 * rate_hz) as usize;
    let negated = |x: Vec<f64>| x.into_iter().map(|x| -x).collect::<Vec<_>>();
    let opened = negated(lowest(&negated(lowest(x, reach)), reach));
    gaussian(&opened, FLOOR_SMOOTHING_S * rate_hz)
}

/// The lowest value within `reach` samples of each.
fn lowest(x: &[f64], reach: usize) -> Vec<f64> {
    let (mut rising, mut next) = (VecDeque::<usize>::new(), 0);
    let around = |index: usize| {
        while next < x.len().min(index + reach + 1) {
            while rising.back().is_some_and(|&at| x[at] >= x[next]) {
                rising.pop_back();
            }
            rising.push_back(next);
            next += 1;
        }
        while rising.front().is_some_and(|&at| at + reach < index) {
            rising.pop_front();
        }
        x[rising[0]]
    };
    (0..x.len()).map(around).collect()
}
