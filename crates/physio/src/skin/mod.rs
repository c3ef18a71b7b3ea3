//! Skin conductance: its slow (tonic) level, and the responses that make its fast (phasic) part.
//!
//! A [`Tracer`] turns a sensor's samples into a [`Trace`] in µS, as they stream in. [`Skin`] holds
//! what follows from a trace, be it a whole recording's or a window's.
//!
//! ```
//! use sosiego_physio::skin::{Scoring, Skin, Trace, Unit};
//!
//! let kilohms = vec![500.0; 600];
//! let trace = Trace::of(&kilohms, 10.0, Unit::named("kΩ").unwrap()).unwrap();
//! assert_eq!(trace.values_us[0], 2.0);
//! assert!(Skin::new(trace, Scoring::default()).responses().is_empty());
//! ```

mod artefacts;
mod onsets;
mod response;
mod smooth;
mod trace;
mod unit;

use std::ops::{Range, RangeInclusive};

use serde::{Deserialize, Serialize};

use crate::means::bridge;
pub use response::{Bounds, Response};
pub use trace::{Trace, Tracer};
pub use unit::Unit;

/// What counts as a response.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Scoring {
    /// The smallest amplitude.
    pub threshold_us: f64,
    /// The window that rejects responses that are too short: the least time from onset to peak.
    pub shortest_rise_s: f64,
    /// Whether a response that begins during another is told apart, and measured from where the
    /// earlier one was heading. Otherwise every rise is one response, from its trough to its peak.
    pub separate: bool,
}

impl Scoring {
    /// The thresholds that make sense.
    pub const THRESHOLDS_US: RangeInclusive<f64> = 0.001..=10.0;
    /// The windows that make sense.
    pub const SHORTEST_RISES_S: RangeInclusive<f64> = 0.0..=5.0;
}

impl Default for Scoring {
    fn default() -> Self {
        Self {
            threshold_us: 0.05,
            shortest_rise_s: 0.5,
            separate: true,
        }
    }
}

/// A trace with its tonic level and its artefacts, from which responses are read.
#[derive(Clone, Debug)]
pub struct Skin {
    trace: Trace,
    scoring: Scoring,
    /// The trace with its gaps bridged, smoothed no more than its noise demands.
    smooth_us: Vec<f64>,
    /// The width, in samples, of the smoothing that its slope demands.
    width: f64,
    noise: smooth::Noise,
    artefacts: artefacts::Artefacts,
}

impl Skin {
    /// Prepares a trace for scoring.
    pub fn new(trace: Trace, scoring: Scoring) -> Self {
        let noise = smooth::Noise::of(&trace);
        let [finding, measuring] = noise.widths(trace.rate_hz, scoring.threshold_us);
        let mut bridged = trace.values_us.clone();
        bridge(&mut bridged);
        Self {
            smooth_us: smooth::gaussian(&bridged, measuring),
            artefacts: artefacts::Artefacts::of(&trace, &bridged, &noise),
            width: finding,
            noise,
            trace,
            scoring,
        }
    }

    /// The signal.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    /// Whether the sample with this index is there, and free of artefact.
    pub fn is_sound(&self, index: usize) -> bool {
        self.artefacts.spoilt.get(index) == Some(&false)
    }

    /// The stretches, in seconds, in which the signal is lost, the electrodes are off or they move.
    pub fn artefacts_s(&self) -> Vec<Range<f64>> {
        let (mut spans, mut start) = (Vec::new(), 0);
        for run in self.artefacts.spoilt.chunk_by(|a, b| a == b) {
            if run[0] {
                spans.push(self.trace.time_s(start)..self.trace.time_s(start + run.len()));
            }
            start += run.len();
        }
        spans
    }

    /// The tonic level at each sample: the signal's floor, without whatever rises from it and comes
    /// back within 20 s. The phasic part is the signal less this. NaN where the signal is lost.
    pub fn tonic_us(&self) -> Vec<f64> {
        let sound = |(index, &x): (usize, &f64)| if self.is_sound(index) { x } else { f64::NAN };
        let mut level: Vec<f64> = self.smooth_us.iter().enumerate().map(sound).collect();
        bridge(&mut level);
        let floor = smooth::floor(&level, self.trace.rate_hz);
        let known = |index: usize| match self.trace.values_us[index].is_nan() {
            true => f64::NAN,
            false => floor[index].min(level[index]),
        };
        (0..floor.len()).map(known).collect()
    }

    /// Every response that passes the threshold and the window, in order.
    pub fn responses(&self) -> Vec<Response> {
        self.measure(&self.find())
    }
}
