//! From a sensor's samples to conductance at a rate that suits it.

use std::ops::{Range, RangeInclusive};

use super::Unit;
use crate::{means::Means, quality::BadRate};

const RATES_HZ: RangeInclusive<f64> = 2.0..=1e5;
/// Skin holds nothing above 2 Hz or so.
const WORKING_HZ: f64 = 10.0;

/// Skin conductance at under 20 Hz: a faster sensor's samples are averaged to 10 Hz or more.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trace {
    /// Values a second.
    pub rate_hz: f64,
    /// The time of the first value.
    pub start_s: f64,
    /// The conductance; NaN where samples were lost.
    pub values_us: Vec<f64>,
    /// False when the sensor has removed the tonic level, so that zero does not mean no contact.
    pub has_level: bool,
}

impl Trace {
    /// The trace of a whole signal.
    pub fn of(samples: &[f64], rate_hz: f64, unit: Unit) -> Result<Self, BadRate> {
        let mut tracer = Tracer::new(rate_hz, unit)?;
        let mut trace = tracer.trace();
        tracer.push(samples, &mut trace.values_us);
        Ok(trace)
    }

    /// The time of the value with this index.
    pub fn time_s(&self, index: usize) -> f64 {
        self.start_s + index as f64 / self.rate_hz
    }

    /// The indices of the values from one time to just before another.
    pub fn indices(&self, from_s: f64, to_s: f64) -> Range<usize> {
        let [from, to] = [from_s, to_s].map(|time_s| {
            (((time_s - self.start_s) * self.rate_hz - 1e-6).ceil() as usize)
                .min(self.values_us.len())
        });
        from..to.max(from)
    }

    /// The index of the value nearest to a time.
    pub(super) fn nearest(&self, time_s: f64) -> usize {
        (((time_s - self.start_s) * self.rate_hz).round() as usize)
            .min(self.values_us.len().saturating_sub(1))
    }

    /// How many values make so many seconds; at least one.
    pub(super) fn count(&self, seconds: f64) -> usize {
        ((seconds * self.rate_hz).round() as usize).max(1)
    }
}

/// Makes a [`Trace`]'s values as samples stream in.
#[derive(Clone, Debug)]
pub struct Tracer {
    unit: Unit,
    means: Means,
}

impl Tracer {
    /// For a sensor sampled at 2 Hz or more.
    pub fn new(rate_hz: f64, unit: Unit) -> Result<Self, BadRate> {
        BadRate::check(rate_hz, RATES_HZ)?;
        let means = Means::new(rate_hz, WORKING_HZ);
        Ok(Self { unit, means })
    }

    /// An empty trace with the rate and the start of the values to come.
    pub fn trace(&self) -> Trace {
        Trace {
            rate_hz: self.means.rate_hz,
            start_s: self.means.first_s,
            values_us: Vec::new(),
            has_level: true,
        }
    }

    /// Takes the next samples, and appends the values that they complete.
    pub fn push(&mut self, samples: &[f64], values_us: &mut Vec<f64>) {
        let conductances = samples.iter().map(|&x| self.unit.to_us(x));
        values_us.extend(conductances.filter_map(|x| self.means.step(x)));
    }
}
