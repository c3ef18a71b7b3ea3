//! A breathing signal at 16 to 32 Hz (or its own rate, if lower), raw and smoothed.

use std::ops::Range;

use crate::quality::{Extent, Tape};

const LEAST_RATE_HZ: f64 = 16.0;
/// Seconds kept: two of the slowest breaths.
pub(super) const MEMORY_S: f64 = 32.0;
/// The smoothing reaches this far either way at most, and so lags the samples by as much.
const REACH_S: f64 = 1.0;
/// The Gaussian's standard deviation, as a part of the breath's period, and its limits.
const WIDTH_OF_PERIOD: f64 = 0.08;
const WIDTH_S: (f64, f64) = (0.22, 0.4);

#[derive(Clone, Debug)]
pub(super) struct Trace {
    pub(super) rate_hz: f64,
    /// Means of `stride` samples; NaN when all of them were lost.
    pub(super) raw: Tape<f64>,
    pub(super) smooth: Tape<f64>,
    stride: usize,
    /// Sum and count of the samples present in the mean being taken, and the count of all.
    partial: (f64, usize, usize),
    width_s: f64,
    taps: Vec<f64>,
}

impl Trace {
    pub(super) fn new(signal_rate_hz: f64) -> Self {
        let stride = ((signal_rate_hz / LEAST_RATE_HZ) as usize).max(1);
        let rate_hz = signal_rate_hz / stride as f64;
        let tape = Tape::new(((MEMORY_S + 4.0) * rate_hz) as usize, f64::NAN);
        Self {
            rate_hz,
            raw: tape.clone(),
            smooth: tape,
            stride,
            partial: (0.0, 0, 0),
            width_s: WIDTH_S.0,
            taps: Vec::new(),
        }
    }

    pub(super) fn time_s(&self, index: f64) -> f64 {
        (index + 0.5 - 0.5 / self.stride as f64) / self.rate_hz
    }

    pub(super) fn index(&self, time_s: f64) -> i64 {
        (time_s * self.rate_hz).floor() as i64
    }

    /// Takes samples, and smooths what it can for breaths of the given period.
    pub(super) fn advance(&mut self, samples: &[f64], period_s: f64) {
        for &x in samples {
            let (sum, present, all) = &mut self.partial;
            if x.is_finite() {
                (*sum, *present) = (*sum + x, *present + 1);
            }
            *all += 1;
            if *all == self.stride {
                self.raw.extend([*sum / *present as f64]);
                self.partial = (0.0, 0, 0);
            }
        }
        // By degrees, so that a change of width puts no step in the smoothed signal.
        self.width_s +=
            0.2 * ((WIDTH_OF_PERIOD * period_s).clamp(WIDTH_S.0, WIDTH_S.1) - self.width_s);
        let (reach, width) = (self.index(REACH_S), self.width_s * self.rate_hz);
        self.taps.clear();
        self.taps
            .extend((-reach..=reach).map(|k| (-0.5 * (k as f64 / width).powi(2)).exp()));
        for at in self.smooth.end()..self.raw.end() - reach {
            let around = self.raw[at - reach..at + reach + 1].iter().zip(&self.taps);
            let (sum, weight) = around
                .filter(|(x, _)| x.is_finite())
                .fold((0.0, 0.0), |(sum, weight), (x, tap)| {
                    (sum + tap * (x - self.raw[at]), weight + tap)
                });
            self.smooth.extend([self.raw[at] + sum / weight]);
        }
    }

    /// The last seconds of the smoothed signal, as indices.
    pub(super) fn last(&self, seconds: f64) -> Range<i64> {
        self.smooth.end() - self.index(seconds.min(MEMORY_S))..self.smooth.end()
    }

    pub(super) fn range(&self, span: Range<i64>) -> f64 {
        Extent::of(&self.smooth[span]).range()
    }

    /// The standard deviation that white noise has after smoothing, judged by the raw signal's
    /// sixth difference, which even the fastest breathing barely reaches.
    pub(super) fn noise(&self, span: Range<i64>) -> f64 {
        const SIXTH: [f64; 7] = [1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0];
        /// The mean size of that difference for noise of unit deviation: √(924 · 2/π).
        const UNIT: f64 = 24.25;
        let sizes = self.raw[span]
            .windows(SIXTH.len())
            .map(|seven| dsp::stats::dot(seven, &SIXTH).abs());
        let (sum, count) = sizes
            .filter(|size| size.is_finite())
            .fold((0.0, 0.0), |(sum, n), size| (sum + size, n + 1.0));
        let gain = dsp::stats::dot(&self.taps, &self.taps).sqrt() / self.taps.iter().sum::<f64>();
        if count > 0.0 {
            gain * sum / count / UNIT
        } else {
            0.0
        }
    }

    /// The largest second difference of the raw signal: a jolt that breathing is too smooth to give.
    pub(super) fn jolt(&self, span: Range<i64>) -> f64 {
        let bends = self.raw[span.start - 1..span.end + 1].windows(3);
        bends
            .map(|three| (three[0] - 2.0 * three[1] + three[2]).abs())
            .fold(0.0, f64::max)
    }
}
