//! A signal summed up second by second, which is how muscle, movement and levels are measured.

use dsp::{Filter, Moments};

/// Notches this narrow take out about 2 Hz.
const NOTCH_Q: f64 = 25.0;

/// The mean and the spread of each whole second of a stream.
#[derive(Clone, Debug)]
pub struct Seconds {
    rate_hz: f64,
    samples: u64,
    current: Moments,
    lost: bool,
    done: Vec<Moments>,
}

impl Seconds {
    /// For a signal sampled at a positive `rate_hz`.
    pub fn new(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            samples: 0,
            current: Moments::default(),
            lost: false,
            done: Vec::new(),
        }
    }

    /// Takes the next sample.
    pub fn push(&mut self, sample: f64) {
        self.current.push(sample);
        self.lost |= !sample.is_finite();
        self.samples += 1;
        while (self.done.len() + 1) as f64 * self.rate_hz <= self.samples as f64 + 1e-6 {
            let (second, lost) = (
                std::mem::take(&mut self.current),
                std::mem::take(&mut self.lost),
            );
            self.done
                .push(if lost { Moments::default() } else { second });
        }
    }

    /// Each second so far. One that lost a sample is empty.
    pub fn all(&self) -> &[Moments] {
        &self.done
    }
}

/// A filter that passes lost samples on, and starts afresh after them.
#[derive(Clone, Debug)]
pub(crate) struct Mending {
    filter: Filter,
    running: bool,
}

impl Mending {
    pub(crate) fn new(filter: Filter) -> Self {
        Self {
            filter,
            running: false,
        }
    }

    /// A 0.5 Hz high-pass and a notch at each mains frequency that the rate can hold, then `more`.
    pub(crate) fn without_drift_and_hum(rate_hz: f64, more: Filter) -> Self {
        let notches = [50.0, 60.0].map(|hz| Filter::notch(hz, NOTCH_Q, rate_hz));
        let stages = notches
            .into_iter()
            .chain([Filter::high_pass(2, 0.5, rate_hz)]);
        Self::new(stages.flatten().fold(more, Filter::then))
    }

    pub(crate) fn step(&mut self, sample: f64) -> f64 {
        if !std::mem::replace(&mut self.running, sample.is_finite()) {
            self.filter.settle(sample);
        }
        self.filter.step(sample)
    }
}
