//! A whole recording's beats and breaths as a person has left them, and their HRV.
//!
//! Uses: `tracks`.

mod course;
mod findings;
mod pieces;
mod report;
mod shape;

use std::sync::{Arc, OnceLock};

use physio::{beats::Beat, breaths::Breath, intervals::Corrected};
use serde::{Deserialize, Serialize};

use self::pieces::Tachogram;
pub use self::{course::Course, findings::Findings, report::Report, shape::MeanShape};
use super::tracks::{BeatList, marks};
use crate::core::{Edit, Edits, Mark, Span};

/// A beat whose wave is less convincing than this is worth a look.
const DOUBTFUL_CONFIDENCE: f64 = 0.8;

/// Why a beat is worth a look.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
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
    findings: Arc<Findings>,
    edits: Edits,
    /// What the released `undo` has taken back.
    pub(crate) undone: Vec<Edit>,
    beats: Arc<BeatList>,
    excluded: Vec<Span>,
    /// These three are worked out when first asked for.
    breaths: OnceLock<Vec<Breath>>,
    corrected: OnceLock<Corrected>,
    tachogram: OnceLock<Tachogram>,
}

impl Review {
    /// `beats` are those of `findings` after `edits`.
    pub(crate) fn of(findings: Arc<Findings>, edits: Edits, beats: Arc<BeatList>) -> Self {
        let excluded = edits.within(findings.duration_s).excluded();
        Self {
            breaths: OnceLock::new(),
            findings,
            edits,
            undone: Vec::new(),
            beats,
            excluded,
            corrected: OnceLock::new(),
            tachogram: OnceLock::new(),
        }
    }

    /// The same without some more stretches.
    pub(crate) fn leaving_out(&self, spans: impl Iterator<Item = Span>) -> Self {
        let mut edits = self.edits.clone();
        spans.for_each(|Span { start_s, end_s }| edits.push(Edit::Exclude { start_s, end_s }));
        let beats = marks::edited(self.beats(), &[], &[], &edits.excluded());
        Self::of(
            self.findings.clone(),
            edits,
            Arc::new(BeatList::Shaped(beats)),
        )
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
        self.beats.all()
    }

    /// The same beats after correction.
    pub fn corrected(&self) -> &Corrected {
        self.corrected
            .get_or_init(|| pieces::corrected(&self.beats))
    }

    pub(crate) fn tachogram(&self) -> &Tachogram {
        self.tachogram.get_or_init(|| Tachogram::of(&self.beats))
    }

    /// The breaths after the edits.
    pub fn breaths(&self) -> &[Breath] {
        self.breaths.get_or_init(|| {
            let (found, in_force) = (&self.findings, self.edits.within(self.findings.duration_s));
            marks::edited(
                found.breaths(),
                in_force.list(),
                &found.breath_quality,
                &self.excluded,
            )
        })
    }

    /// The stretches that are left out, in order and apart from each other.
    pub fn excluded(&self) -> &[Span] {
        &self.excluded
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
            let Some(source) = beat.source.and_then(|index| self.beats.get(index)) else {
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
