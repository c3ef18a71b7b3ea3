//! What a series needs before its spectrum is taken, and how to read that spectrum.

use std::ops::Range;

use dsp::mvdr::BINS;
use serde::{Deserialize, Serialize};

use super::RATE_HZ;

/// The distance between the bins of a spectrum; the first is at zero.
pub const STEP_HZ: f64 = RATE_HZ / 2.0 / (BINS - 1) as f64;

/// From 4 to 60 breaths a minute.
const BREATHING_HZ: Range<f64> = 4.0 / 60.0..1.0;

/// The series less the least-squares line through its known points, with zero at the others.
/// A zero adds nothing to a correlation, so no spectrum rests on an invented sample.
pub fn centred(series: &[f64]) -> Vec<f64> {
    let points = || (0u32..).map(f64::from).zip(series.iter().copied());
    let known = || points().filter(|(_, y)| !y.is_nan());
    let count = known().count() as f64;
    let (sum_x, sum_y) = known().fold((0.0, 0.0), |(a, b), (x, y)| (a + x, b + y));
    let (mean_x, mean_y) = (sum_x / count, sum_y / count);
    let (xx, xy) = known().fold((0.0, 0.0), |(xx, xy), (x, y)| {
        (xx + (x - mean_x).powi(2), xy + (x - mean_x) * (y - mean_y))
    });
    let slope = if xx > 0.0 { xy / xx } else { 0.0 };
    // What rounding leaves of a constant must not pass for a signal.
    let dust = 1e-12 * mean_y.abs();
    points()
        .map(|(x, y)| y - mean_y - slope * (x - mean_x))
        .map(|rest| if rest.abs() > dust { rest } else { 0.0 })
        .collect()
}

/// The bin at which airflow's spectrum peaks, among the rates at which people breathe.
pub fn breathing_peak(flow_psd: &[f64; BINS]) -> usize {
    let bin = |hz: f64| (hz / STEP_HZ).ceil() as usize;
    highest(flow_psd, bin(BREATHING_HZ.start)..bin(BREATHING_HZ.end))
}

/// The first of the highest bins.
pub(super) fn highest(spectrum: &[f64], bins: Range<usize>) -> usize {
    let first = bins.start;
    bins.fold(first, |best, bin| {
        if spectrum[bin] > spectrum[best] {
            bin
        } else {
            best
        }
    })
}

/// The MVDR coherence that two independent white noises show by chance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct NoiseFloor {
    /// Its mean.
    pub mean: f64,
    /// The value that one bin in twenty passes.
    pub one_in_twenty: f64,
}

/// Points in a window, and the floor there, each from 150 pairs of noises.
const FLOORS: [(f64, [f64; 2]); 7] = [
    (80.0, [0.29, 0.66]),
    (120.0, [0.217, 0.53]),
    (160.0, [0.168, 0.44]),
    (240.0, [0.12, 0.32]),
    (480.0, [0.063, 0.18]),
    (960.0, [0.0313, 0.092]),
    (2400.0, [0.0128, 0.038]),
];

impl NoiseFloor {
    /// The floor in a window of this many points, which falls as the window grows.
    pub fn of(points: usize) -> Self {
        let points = (points as f64).max(FLOORS[0].0);
        let upper = FLOORS.partition_point(|(size, _)| *size <= points);
        let upper = upper.min(FLOORS.len() - 1);
        let ((short, high), (long, low)) = (FLOORS[upper - 1], FLOORS[upper]);
        let way = (points / short).ln() / (long / short).ln();
        let [mean, one_in_twenty] = [0, 1].map(|i| high[i] * (low[i] / high[i]).powf(way));
        Self {
            mean,
            one_in_twenty,
        }
    }
}
