//! The detectors that compare the ECG with levels set once, at its start.
//!
//! Their sources expect an upright lead, or have a switch. Here the first second sets it.

use std::collections::VecDeque;

use crate::{
    beats::rhythm::REFRACTORY_S,
    quality::{Extent, Tape},
};

/// Amplitude: a beat rises by this part of the mean range of a second, within `RISE_S`.
const RISE: f64 = 0.3;
const RISE_S: f64 = 0.01;
/// Triangle: R passes this part of the maximum, and then S this part of the minimum within `S_WITHIN_S`.
const R_LEVEL: f64 = 0.5;
const S_LEVEL: f64 = 0.3;
const S_WITHIN_S: f64 = 0.12;
/// Threshold: R lies midway between the two crossings of this part of its height.
const CROSSING: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rule {
    Amplitude,
    Triangle,
    Threshold,
}

impl Rule {
    /// The seconds from which it takes its levels.
    fn learning_s(self) -> f64 {
        if self == Self::Triangle { 1.0 } else { 15.0 }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Levels {
    rule: Rule,
    rate_hz: f64,
    sign: f64,
    /// Seconds learnt from, and their mean maximum and minimum.
    learnt_s: f64,
    high: f64,
    low: f64,
    upright: Tape<f64>,
    /// Where the wave being followed crossed its level.
    crossed: Option<i64>,
    last_s: f64,
}

impl Levels {
    pub(super) fn new(rule: Rule, rate_hz: f64) -> Self {
        Self {
            rule,
            rate_hz,
            sign: 1.0,
            learnt_s: 0.0,
            high: 0.0,
            low: 0.0,
            upright: Tape::new(2 * rate_hz as usize, 0.0),
            crossed: None,
            last_s: f64::NEG_INFINITY,
        }
    }

    /// Takes a second of high-passed samples that begins at index `first`.
    pub(super) fn take(&mut self, first: i64, samples: &[f64], times_s: &mut VecDeque<f64>) {
        if self.learnt_s < self.rule.learning_s() {
            self.learn(Extent::of(samples));
        }
        let sign = self.sign;
        self.upright.extend(samples.iter().map(|x| sign * x));
        for at in first..self.upright.end() {
            let time_s = self.beat_seen_at(at).map(|index| index / self.rate_hz);
            if let Some(time_s) =
                time_s.filter(|time_s| time_s - self.last_s > f64::from(REFRACTORY_S))
            {
                times_s.push_back(time_s);
                self.last_s = time_s;
            }
        }
    }

    fn learn(&mut self, extent: Extent) {
        if extent.range() == 0.0 {
            return;
        }
        if self.learnt_s == 0.0 {
            self.sign = (extent.high + extent.low).signum();
        }
        let (a, b) = (self.sign * extent.high, self.sign * extent.low);
        self.learnt_s += 1.0;
        self.high += (a.max(b) - self.high) / self.learnt_s;
        self.low += (a.min(b) - self.low) / self.learnt_s;
    }

    /// The index of the beat that sample `at` completes, if any.
    fn beat_seen_at(&mut self, at: i64) -> Option<f64> {
        let x = self.upright[at];
        match self.rule {
            Rule::Amplitude => {
                let before = self.upright[at - (RISE_S * self.rate_hz).round() as i64];
                (x - before > RISE * (self.high - self.low)).then_some(at as f64)
            }
            Rule::Triangle => {
                if x > R_LEVEL * self.high {
                    self.crossed = Some(at);
                }
                let r = self.crossed.take_if(|_| x < S_LEVEL * self.low)?;
                ((at - r) as f64 <= S_WITHIN_S * self.rate_hz).then_some(r as f64)
            }
            Rule::Threshold => {
                if x > CROSSING * self.high {
                    self.crossed.get_or_insert(at);
                    return None;
                }
                self.crossed.take().map(|up| (up + at - 1) as f64 / 2.0)
            }
        }
    }
}
