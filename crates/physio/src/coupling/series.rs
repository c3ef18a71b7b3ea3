//! From beats and airflow to evenly spaced series.

use dsp::{Filter, Spline, stats};

use super::RATE_HZ;

/// The rate at which [`Grid::flow`] takes airflow: room for the 2 Hz filter to work.
pub const FLOW_RATE_HZ: f64 = 2.0 * RATE_HZ;

const FLOW_BAND_HZ: (f64, f64) = (0.1, 2.0);
/// The high-pass has rung out after two of its periods.
const FLOW_PAD: usize = (20.0 * FLOW_RATE_HZ) as usize;
/// A shorter stretch of airflow holds too little of a breath to be filtered.
const SHORTEST_FLOW: usize = (3.0 * FLOW_RATE_HZ) as usize;
/// At a window's edge the nearest beat's value is held for up to one slow beat.
const HOLD_S: f64 = 2.0;

/// The times of a window's points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    start_s: f64,
    points: usize,
}

impl Grid {
    /// The grid of a window. It starts on the sample of airflow nearest to `start_s`.
    pub fn new(start_s: f64, length_s: f64) -> Self {
        Self {
            start_s: (start_s * FLOW_RATE_HZ).round() / FLOW_RATE_HZ,
            points: (length_s * RATE_HZ).round() as usize,
        }
    }

    /// The time of the first point.
    pub fn start_s(self) -> f64 {
        self.start_s
    }

    /// How many points there are.
    pub fn points(self) -> usize {
        self.points
    }

    /// Every point's time.
    pub fn times_s(self) -> impl Iterator<Item = f64> {
        (0..self.points).map(move |point| self.start_s + point as f64 / RATE_HZ)
    }

    /// A series from values at beats, by a cubic spline through each unbroken run of
    /// `(time_s, value)`. Between runs it is NaN.
    pub fn spline(self, runs: &[Vec<(f64, f64)>]) -> Vec<f64> {
        let mut series = vec![f64::NAN; self.points];
        let end_s = self.start_s + self.points as f64 / RATE_HZ;
        for run in runs {
            let (times, values): (Vec<f64>, Vec<f64>) = run.iter().copied().unzip();
            let Some(spline) = Spline::new(&times, &values) else {
                continue;
            };
            let (mut from_s, mut to_s) = (times[0], times[times.len() - 1]);
            if (0.0..=HOLD_S).contains(&(from_s - self.start_s)) {
                from_s = self.start_s;
            }
            if (0.0..=HOLD_S).contains(&(end_s - to_s)) {
                to_s = end_s;
            }
            for (point, time_s) in series.iter_mut().zip(self.times_s()) {
                if (from_s..=to_s).contains(&time_s) {
                    *point = spline.at(time_s);
                }
            }
        }
        series
    }

    /// The airflow series: 0.1 to 2 Hz without phase shift, each unbroken stretch on its own.
    ///
    /// `samples` are at [`FLOW_RATE_HZ`] and end with the window. Any that come before it let the
    /// filter settle.
    pub fn flow(self, mut samples: Vec<f64>) -> Vec<f64> {
        let mut band = Filter::high_pass(2, FLOW_BAND_HZ.0, FLOW_RATE_HZ)
            .and_then(|high| Ok(high.then(Filter::low_pass(4, FLOW_BAND_HZ.1, FLOW_RATE_HZ)?)))
            .expect("the band lies below half the rate");
        for stretch in samples.split_mut(|sample| sample.is_nan()) {
            if stretch.len() < SHORTEST_FLOW {
                stretch.fill(f64::NAN);
            } else {
                filter_mirrored(&mut band, stretch);
            }
        }
        let lead = samples.len().saturating_sub(2 * self.points);
        let mut series: Vec<f64> = samples[lead..].iter().copied().step_by(2).collect();
        series.resize(self.points, f64::NAN);
        series
    }
}

/// Pads with the mirror image. Turning the signal about its end point instead would shift its
/// level by up to a whole breath, and the high-pass would ring.
fn filter_mirrored(filter: &mut Filter, stretch: &mut [f64]) {
    stats::detrend(stretch);
    let (length, pad) = (stretch.len(), FLOW_PAD.min(stretch.len() - 1));
    let mut padded = Vec::with_capacity(length + 2 * pad);
    padded.extend(stretch[1..=pad].iter().rev());
    padded.extend_from_slice(stretch);
    padded.extend(stretch.iter().rev().skip(1).take(pad));
    filter.zero_phase(&mut padded, 0);
    stretch.copy_from_slice(&padded[pad..pad + length]);
}

/// The share of a series' points that are known, 0 to 1.
pub fn known_share(series: &[f64]) -> f64 {
    let known = series.iter().filter(|point| !point.is_nan()).count();
    known as f64 / series.len().max(1) as f64
}
