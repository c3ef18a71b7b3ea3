//! A whole recording's beats and breaths, a person's edits to them, and what follows from both.
//!
//! [`Findings`] are worked out once, by the same finders that run live. [`Edits`] are a list kept
//! apart from the samples. A [`Review`] lays one over the other, and every result is read from it.

mod edits;
mod findings;
pub(crate) mod marks;
mod report;
mod shape;
mod wave;

use std::sync::OnceLock;

use physio::{
    beats::Beat,
    breaths::Breath,
    intervals::{self, Corrected},
};
use serde::{Deserialize, Serialize};

use crate::monitor::Span;
pub use edits::{Edit, Edits, EditsError, Mark};
pub use findings::{Findings, Sources};
pub use report::{Report, ReportSettings};
pub use shape::MeanShape;
pub use wave::Wave;

/// A beat whose wave is less convincing than this is worth a look.
const DOUBTFUL_CONFIDENCE: f64 = 0.8;

/// Why a beat is worth a look.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Doubt {
    /// A beat seems to be missing here.
    Missed,
    /// This one seems to be no beat.
    Extra,
    /// It is early or late.
    OutOfStep,
    /// Its wave is unconvincing.
    Faint,
}

/// Findings with edits laid over them.
#[derive(Clone, Debug)]
pub struct Review {
    findings: Findings,
    edits: Edits,
    undone: Vec<Edit>,
    beats: Vec<Beat>,
    breaths: Vec<Breath>,
    excluded: Vec<Span>,
    /// Worked out when first asked for.
    corrected: OnceLock<Corrected>,
}

impl Review {
    /// Lays `edits` over `findings`. An edit of a mark that is no longer found does nothing.
    pub fn new(findings: Findings, edits: Edits) -> Self {
        let mut review = Self {
            findings,
            edits,
            undone: Vec::new(),
            beats: Vec::new(),
            breaths: Vec::new(),
            excluded: Vec::new(),
            corrected: OnceLock::new(),
        };
        review.refresh();
        review
    }

    fn refresh(&mut self) {
        let (findings, edits) = (&self.findings, self.edits.list());
        self.excluded = self.edits.excluded();
        self.beats = marks::edited(
            &findings.beats,
            edits,
            &findings.heart_quality,
            &self.excluded,
        );
        self.breaths = marks::edited(
            &findings.breaths,
            edits,
            &findings.breath_quality,
            &self.excluded,
        );
        self.corrected = OnceLock::new();
    }

    /// What was found before any edit.
    pub fn findings(&self) -> &Findings {
        &self.findings
    }

    /// The edits in force, to be stored beside the recording.
    pub fn edits(&self) -> &Edits {
        &self.edits
    }

    /// The beats after the edits and before correction.
    pub fn beats(&self) -> &[Beat] {
        &self.beats
    }

    /// The same beats after correction.
    pub fn corrected(&self) -> &Corrected {
        self.corrected
            .get_or_init(|| intervals::correct(&self.beats))
    }

    /// The breaths after the edits.
    pub fn breaths(&self) -> &[Breath] {
        &self.breaths
    }

    /// The stretches that are left out, in order and apart from each other.
    pub fn excluded(&self) -> &[Span] {
        &self.excluded
    }

    /// Makes an edit, unless its times lie outside the recording.
    pub fn apply(&mut self, edit: Edit) {
        if edit.is_within(self.findings.duration_s) {
            self.edits.push(edit);
            self.undone.clear();
            self.refresh();
        }
    }

    /// Puts other edits in the place of those in force.
    pub fn replace(&mut self, edits: Edits) {
        self.edits = edits;
        self.undone.clear();
        self.refresh();
    }

    /// Takes back the last edit that is not of a skin response, and gives it.
    pub fn undo(&mut self) -> Option<Edit> {
        let edit = self.edits.take_last(|edit| !edit.is_of_skin())?;
        self.undone.push(edit);
        self.refresh();
        Some(edit)
    }

    /// Makes again the edit that was last taken back, and gives it.
    pub fn redo(&mut self) -> Option<Edit> {
        let edit = self.undone.pop()?;
        self.edits.push(edit);
        self.refresh();
        Some(edit)
    }

    /// Whether there is an edit to make again.
    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    /// Every place worth a look, in order.
    pub fn doubts(&self) -> Vec<(f64, Doubt)> {
        let mut doubts: Vec<_> = self
            .corrected()
            .removed_s
            .iter()
            .map(|&time_s| (time_s, Doubt::Extra))
            .collect();
        doubts.extend(self.corrected().beats.iter().filter_map(|beat| {
            let Some(source) = beat.source.map(|index| &self.beats[index]) else {
                return Some((beat.time_s, Doubt::Missed));
            };
            match beat.fix {
                Some(_) => Some((source.time_s, Doubt::OutOfStep)),
                None => (source.confidence < DOUBTFUL_CONFIDENCE)
                    .then_some((source.time_s, Doubt::Faint)),
            }
        }));
        doubts.sort_by(|a, b| a.0.total_cmp(&b.0));
        doubts
    }

    /// The peak nearest to a time or, in a pulse wave, the steepest point: where a mark placed by hand belongs.
    pub fn snap(&self, mark: Mark, time_s: f64) -> f64 {
        const BEAT_WITHIN_S: f64 = 0.06;
        const PULSE_WITHIN_S: f64 = 0.15;
        const BREATH_WITHIN_S: f64 = 0.5;
        let peak_s = match mark {
            Mark::Beat if self.findings.from_pulse => (self.findings.ecg.as_ref())
                .and_then(|pulse| pulse.steepest_near(time_s, PULSE_WITHIN_S)),
            Mark::Beat => self
                .findings
                .ecg
                .as_ref()
                .and_then(|ecg| ecg.extreme_near(time_s, BEAT_WITHIN_S, true)),
            Mark::Breath => self
                .findings
                .flow
                .as_ref()
                .and_then(|flow| flow.extreme_near(time_s, BREATH_WITHIN_S, false)),
        };
        peak_s.unwrap_or(time_s)
    }
}

/// Whether a time lies in one of some spans, which are in order and apart.
pub(crate) fn is_inside(spans: &[Span], time_s: f64) -> bool {
    let next = spans.partition_point(|span| span.end_s <= time_s);
    spans.get(next).is_some_and(|span| span.start_s <= time_s)
}
