//! Muscle activity: the rectified EMG, second by second.

use dsp::{Filter, Moments};

use crate::seconds::{Mending, Seconds};

/// A channel slower than this cannot hold an EMG, only an envelope that the device has made of one.
const SLOWEST_RAW_HZ: f64 = 40.0;
/// A raw EMG that repeats one value for this long has lost its electrode.
const FLAT_S: f64 = 0.5;

/// Filters and rectifies an EMG as it streams in: a 0.5 Hz high-pass and notches at 50 and 60 Hz.
#[derive(Clone, Debug)]
pub struct Muscle {
    /// Absent for an envelope, which is taken as it is.
    filter: Option<Mending>,
    last: f64,
    repeats: usize,
    most_repeats: usize,
    seconds: Seconds,
}

impl Muscle {
    /// For an EMG sampled at a positive `rate_hz`.
    pub fn new(rate_hz: f64) -> Self {
        Self {
            filter: (rate_hz >= SLOWEST_RAW_HZ)
                .then(|| Mending::without_drift_and_hum(rate_hz, Filter::default())),
            last: f64::NAN,
            repeats: 0,
            most_repeats: (FLAT_S * rate_hz) as usize,
            seconds: Seconds::new(rate_hz),
        }
    }

    /// Takes the next samples.
    pub fn push(&mut self, samples: &[f64]) {
        for &sample in samples {
            self.repeats = if sample == self.last {
                self.repeats + 1
            } else {
                0
            };
            self.last = sample;
            self.seconds.push(match &mut self.filter {
                Some(filter) if self.repeats >= self.most_repeats => filter.step(f64::NAN),
                Some(filter) => filter.step(sample).abs(),
                None => sample,
            });
        }
    }

    /// Each second of the rectified signal, in its own unit. A flat or broken one is empty.
    pub fn seconds(&self) -> &[Moments] {
        self.seconds.all()
    }
}
