//! The intervals as runs without gaps, detrended if asked, and evenly sampled.

use dsp::{Spline, smoothness, stats};

use crate::intervals::Interval;

/// The rate of the evenly sampled series.
pub const RESAMPLING_HZ: f64 = 4.0;

/// The intervals between one gap and the next.
pub(super) fn runs(intervals: &[Interval]) -> impl Iterator<Item = &[Interval]> + Clone {
    intervals.chunk_by(|_, next| next.follows)
}

pub(super) fn longest_run(intervals: &[Interval]) -> usize {
    runs(intervals).map(<[_]>::len).max().unwrap_or(0)
}

pub(super) fn lengths_ms(intervals: &[Interval]) -> Vec<f64> {
    intervals.iter().map(|interval| interval.ms).collect()
}

/// Cuts a slice into the fewest pieces of one length that are no longer than `most`.
pub(super) fn even_pieces<T>(values: &[T], most: usize) -> std::slice::Chunks<'_, T> {
    values.chunks(
        values
            .len()
            .div_ceil(values.len().div_ceil(most).max(1))
            .max(1),
    )
}

/// One run on a cubic spline at [`RESAMPLING_HZ`], each interval placed at its end.
pub(super) struct Even {
    pub(super) start_s: f64,
    pub(super) ms: Vec<f64>,
}

impl Even {
    pub(super) fn time_s(&self, index: usize) -> f64 {
        self.start_s + index as f64 / RESAMPLING_HZ
    }

    /// Takes the trend out of the samples and of the run that they came from.
    fn detrend(&mut self, run: &mut [Interval], lambda: f64, level_ms: f64) {
        let trend = smoothness::trend(&self.ms, lambda);
        self.ms
            .iter_mut()
            .zip(&trend)
            .for_each(|(ms, trend)| *ms += level_ms - trend);
        for interval in run {
            let at = (interval.end_s - self.start_s) * RESAMPLING_HZ;
            let [before, after] =
                [0, 1].map(|step| trend[(at as usize + step).min(trend.len() - 1)]);
            interval.ms += level_ms - (before + at.fract() * (after - before));
        }
    }
}

pub(super) struct Series {
    /// Detrended if that was asked, about their own mean.
    pub(super) intervals: Vec<Interval>,
    pub(super) even: Vec<Even>,
}

impl Series {
    pub(super) fn new(intervals: &[Interval], lambda: Option<f64>) -> Self {
        let level_ms = stats::mean(&lengths_ms(intervals));
        let mut series = Self {
            intervals: intervals.to_vec(),
            even: Vec::new(),
        };
        for run in series.intervals.chunk_by_mut(|_, next| next.follows) {
            let ends_s: Vec<f64> = run.iter().map(|interval| interval.end_s).collect();
            let (start_s, lengths) = (ends_s[0], lengths_ms(run));
            let count = ((ends_s[ends_s.len() - 1] - start_s) * RESAMPLING_HZ) as usize + 1;
            let spline = Spline::new(&ends_s, &lengths);
            let ms = spline.map_or(vec![lengths[0]], |spline| {
                spline.sample(start_s, RESAMPLING_HZ).take(count).collect()
            });
            let mut even = Even { start_s, ms };
            if let Some(lambda) = lambda {
                even.detrend(run, lambda, level_ms);
            }
            series.even.push(even);
        }
        series
    }
}
