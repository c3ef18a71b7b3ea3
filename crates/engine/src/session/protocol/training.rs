//! One visit of a course of biofeedback, scored by how far the heart rate swings at the pace.

use std::ops::{Range, RangeInclusive};

use formats::Event;
use serde::{Deserialize, Serialize};

use super::{Sweep, sweep};
use crate::core::Reason;

/// A practice is scored a minute at a time, which forgives a slow drift against the pacer.
const MINUTE_S: f64 = 60.0;
/// The score of the moment rests on this many breaths.
const RECENT_BREATHS: f64 = 3.0;

/// A practice at one pace, or a sweep through several. Times are seconds in its recording.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Training {
    /// The version of this record's layout.
    pub version: u32,
    /// Breaths a minute; absent for a sweep.
    pub pace_bpm: Option<f64>,
    /// How many times as long as the breath in the breath out is.
    pub out_ratio: f64,
    /// When it began.
    pub start_s: f64,
    /// How many minutes or steps it is meant to have.
    pub parts: usize,
    /// The swing of each that has ended, from trough to crest in beats a minute.
    pub swings_bpm: Vec<Result<f64, Reason>>,
}

impl Training {
    /// The minutes that a practice may last.
    pub const MINUTES: RangeInclusive<f64> = 1.0..=60.0;

    /// A practice of some minutes.
    pub fn practice(pace_bpm: f64, out_ratio: f64, minutes: usize) -> Self {
        Self {
            pace_bpm: Some(pace_bpm),
            parts: minutes,
            ..Self::sweep(out_ratio)
        }
    }

    /// A sweep.
    pub fn sweep(out_ratio: f64) -> Self {
        Self {
            version: 1,
            pace_bpm: None,
            out_ratio,
            start_s: 0.0,
            parts: Sweep::PACES_BPM.len(),
            swings_bpm: Vec::new(),
        }
    }

    fn part_s(&self) -> f64 {
        self.pace_bpm.map_or(Sweep::STEP_S, |_| MINUTE_S)
    }

    /// The span of the part in progress; none once all have ended.
    pub fn present_s(&self) -> Option<Range<f64>> {
        let from_s = self.start_s + self.swings_bpm.len() as f64 * self.part_s();
        (self.swings_bpm.len() < self.parts).then(|| from_s..from_s + self.part_s())
    }

    /// When it is meant to end.
    pub fn end_s(&self) -> f64 {
        self.start_s + self.parts as f64 * self.part_s()
    }

    /// The pace to breathe at now.
    pub fn present_bpm(&self) -> Option<f64> {
        self.pace_bpm.or_else(|| self.as_sweep()?.pace_bpm())
    }

    /// Its steps, if it is a sweep.
    pub fn as_sweep(&self) -> Option<Sweep> {
        self.pace_bpm.is_none().then(|| Sweep {
            swings_bpm: self.swings_bpm.clone(),
        })
    }

    /// Scores the part in progress, and moves to the next.
    pub fn finish_part(&mut self, beats_s: &[f64]) {
        let Some(span_s) = self.present_s() else {
            return;
        };
        if let Some(mut sweep) = self.as_sweep() {
            sweep.finish_step(span_s.start, beats_s);
            self.swings_bpm = sweep.swings_bpm;
        }
        let fitted = self
            .pace_bpm
            .map(|pace_bpm| sweep::fit(beats_s, span_s, pace_bpm));
        self.swings_bpm.extend(fitted.map(|it| Ok(it?.swing_bpm)));
    }

    /// The swing at a pace over the last three breaths.
    pub fn recent_swing_bpm(beats_s: &[f64], now_s: f64, pace_bpm: f64) -> Result<f64, Reason> {
        let span_s = now_s - RECENT_BREATHS * 60.0 / pace_bpm..now_s;
        Ok(sweep::fit(beats_s, span_s, pace_bpm)?.swing_bpm)
    }

    /// The pace and the score: a practice's mean swing if most of its minutes have one, or the best
    /// step of a whole sweep.
    pub fn outcome(&self) -> Option<(f64, f64)> {
        let scored = Vec::from_iter(self.swings_bpm.iter().flatten().copied());
        match self.pace_bpm {
            Some(pace_bpm) => (2 * scored.len() > self.swings_bpm.len())
                .then(|| (pace_bpm, scored.iter().sum::<f64>() / scored.len() as f64)),
            None => Some((
                self.as_sweep()?.best_bpm()?,
                scored.into_iter().reduce(f64::max)?,
            )),
        }
    }

    /// The practice so far, or each finished step of the sweep, so that tables have them as phases.
    pub(crate) fn events(&self) -> Vec<Event> {
        let event = |label, first: usize, count: usize| Event {
            onset_s: self.start_s + first as f64 * self.part_s(),
            duration_s: count as f64 * self.part_s(),
            label,
        };
        let done = self.swings_bpm.len();
        match self.pace_bpm {
            Some(_) => Vec::from_iter((done > 0).then(|| event("training".into(), 0, done))),
            None => (Sweep::PACES_BPM.iter().take(done).enumerate())
                .map(|(step, pace_bpm)| event(format!("pace {pace_bpm}"), step, 1))
                .collect(),
        }
    }
}
