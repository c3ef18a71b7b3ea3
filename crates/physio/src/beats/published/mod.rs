//! Five published detectors, kept so that work which used them can be repeated.
//!
//! Each only says roughly where the beats are. Measuring them and judging quality is shared.

mod energy;
mod levels;

use std::collections::VecDeque;

use dsp::Filter;

use super::{Detector, LATENCY_S};
use crate::quality::Tape;
use energy::Energy;
use levels::{Levels, Rule};

/// The log-odds given to their beats, since these detectors have no degrees of belief.
const SURE: f32 = 10.0;

#[derive(Clone, Debug)]
enum Method {
    Energy(Energy),
    Levels(Levels),
}

#[derive(Clone, Debug)]
pub(super) struct Published {
    method: Method,
    filter: Filter,
    /// The next sample to read, and whether the one before it was lost.
    next: i64,
    lost: bool,
    filtered: Vec<f64>,
    times_s: VecDeque<f64>,
}

impl Published {
    /// `None` for our own detector.
    pub(super) fn new(detector: Detector, rate_hz: f64) -> Option<Self> {
        let low_pass = |hz: f64| Filter::low_pass(2, hz.min(0.45 * rate_hz), rate_hz).ok();
        let high_pass = |hz| Filter::high_pass(2, hz, rate_hz).ok();
        let levels = |rule| Some((high_pass(0.5)?, Method::Levels(Levels::new(rule, rate_hz))));
        let (filter, method) = match detector {
            Detector::Sosiego => return None,
            Detector::PanTompkins => (
                high_pass(5.0)?.then(low_pass(15.0)?),
                Method::Energy(Energy::pan_tompkins(rate_hz)),
            ),
            Detector::Ecglab => (
                low_pass(30.0)?.then(Filter::peak(17.0, 3.0, rate_hz).ok()?),
                Method::Energy(Energy::ecglab(rate_hz)),
            ),
            Detector::Amplitude => levels(Rule::Amplitude)?,
            Detector::Triangle => levels(Rule::Triangle)?,
            Detector::Threshold => levels(Rule::Threshold)?,
        };
        Some(Self {
            method,
            filter,
            next: 0,
            lost: true,
            filtered: Vec::new(),
            times_s: VecDeque::new(),
        })
    }

    /// Takes in one more second, and hands over the beats before `until_s`.
    pub(super) fn advance(&mut self, ecg: &Tape<f64>, until_s: f64, found: &mut Vec<(f64, f32)>) {
        self.filtered.clear();
        for &x in &ecg[self.next..ecg.end()] {
            if std::mem::replace(&mut self.lost, !x.is_finite()) && x.is_finite() {
                self.filter.settle(x);
            }
            self.filtered
                .push(if self.lost { 0.0 } else { self.filter.step(x) });
        }
        match &mut self.method {
            Method::Energy(energy) => energy.take(self.next, &self.filtered, &mut self.times_s),
            Method::Levels(levels) => levels.take(self.next, &self.filtered, &mut self.times_s),
        }
        self.next = ecg.end();
        let due = self
            .times_s
            .iter()
            .take_while(|&&time_s| time_s < until_s)
            .count();
        // A search back after a long silence can reach into seconds that are already final.
        let since_s = (until_s - (LATENCY_S - 2.0)).max(0.0);
        found.extend(
            self.times_s
                .drain(..due)
                .filter(|&time_s| time_s >= since_s)
                .map(|time_s| (time_s, SURE)),
        );
    }
}
