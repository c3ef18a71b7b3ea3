//! The moving mean and variance of a slow signal, such as skin conductance.

use std::collections::VecDeque;

use dsp::{Filter, Moments};

use crate::seconds::{Mending, Seconds};

const LOW_PASS_HZ: f64 = 4.0;
const WINDOW_S: f64 = 0.39;
/// After the low-pass nothing is lost by thinning to about this rate.
const THINNED_HZ: f64 = 128.0;

/// Low-passes a signal at 4 Hz, and follows its mean and variance over 390 ms.
#[derive(Clone, Debug)]
pub struct Level {
    filter: Mending,
    /// One sample in this many is kept.
    stride: usize,
    passed: usize,
    window: VecDeque<f64>,
    width: usize,
    means: Seconds,
    variances: Seconds,
}

impl Level {
    /// For a signal sampled at a positive `rate_hz`.
    pub fn new(rate_hz: f64) -> Self {
        let stride = ((rate_hz / THINNED_HZ) as usize).max(1);
        let kept_hz = rate_hz / stride as f64;
        Self {
            filter: Mending::new(Filter::low_pass(2, LOW_PASS_HZ, rate_hz).unwrap_or_default()),
            stride,
            passed: 0,
            window: VecDeque::new(),
            width: ((WINDOW_S * kept_hz).round() as usize).max(2),
            means: Seconds::new(kept_hz),
            variances: Seconds::new(kept_hz),
        }
    }

    /// Takes the next sample.
    pub fn push(&mut self, sample: f64) {
        let smooth = self.filter.step(sample);
        self.passed = (self.passed + 1) % self.stride;
        if self.passed > 0 {
            return;
        }
        if self.window.len() == self.width {
            self.window.pop_front();
        }
        self.window.push_back(smooth);
        let window: Moments = self.window.iter().copied().collect();
        let variance = window
            .variance()
            .filter(|_| smooth.is_finite())
            .unwrap_or(f64::NAN);
        self.variances.push(variance);
        self.means.push(
            window
                .mean()
                .filter(|_| variance.is_finite())
                .unwrap_or(f64::NAN),
        );
    }

    /// The average moving mean and moving variance in each second, unless it lost a sample.
    pub fn seconds(&self) -> impl Iterator<Item = Option<(f64, f64)>> {
        let seconds = self.means.all().iter().zip(self.variances.all());
        seconds.map(|(means, variances)| means.mean().zip(variances.mean()))
    }
}
