//! What happened in one trial of a block.

use formats::{Cell, Event};
use serde::{Deserialize, Serialize};

use super::{Onset, Rated, TrialRow, is_default, key_name};

/// A trial as it was run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TrialRun {
    /// What was planned.
    pub row: TrialRow,
    /// When its stimulus began.
    pub onset: Onset,
    /// When that ended; until then, when it is meant to.
    pub end_s: f64,
    /// The first key that counted.
    #[serde(default, skip_serializing_if = "is_default")]
    pub key: Option<String>,
    /// From the onset to that key.
    #[serde(default, skip_serializing_if = "is_default")]
    pub reaction_ms: Option<f64>,
    /// The ratings given.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ratings: Vec<Rated>,
}

impl TrialRun {
    /// A trial that is due at `planned_s`.
    pub fn new(row: TrialRow, planned_s: f64, length_s: f64) -> Self {
        Self {
            row,
            onset: Onset::planned(planned_s),
            end_s: planned_s + length_s,
            key: None,
            reaction_ms: None,
            ratings: Vec::new(),
        }
    }

    /// When its stimulus began: a sound when it was heard, and anything else when it was seen.
    pub fn onset_s(&self) -> f64 {
        self.onset.heard_s.unwrap_or(self.onset.real_s())
    }

    /// Whether the right key came; absent for a trial that has none.
    pub fn correct(&self) -> Option<bool> {
        let expected = key_name(&self.row.answer);
        (!expected.is_empty()).then(|| self.key == Some(expected))
    }

    /// Whether its stimulus never reached the participant.
    pub fn was_missed(&self) -> bool {
        use super::Flag::{Hidden, MediaFailed, SoundFailed};
        let flags = &self.onset.flags;
        self.onset.shown_s.is_none()
            || [Hidden, MediaFailed, SoundFailed]
                .iter()
                .any(|it| flags.contains(it))
    }

    /// Its stimulus, labelled with its condition if it has one. Practice never passes for a condition.
    pub(crate) fn event(&self) -> Event {
        let label = match &self.row {
            row if row.practice => "practice",
            row if row.condition.is_empty() => row.label(),
            row => &row.condition,
        };
        Event {
            onset_s: self.onset_s(),
            duration_s: (self.end_s - self.onset_s()).max(0.0),
            label: label.into(),
        }
    }

    /// Its ratings and the lab's own columns, under their names in tables.
    pub(crate) fn columns(&self) -> Vec<(String, Cell)> {
        let own = (self.row.columns.iter()).map(|(name, text)| (name.clone(), cell_of(text)));
        self.ratings.iter().map(Rated::column).chain(own).collect()
    }
}

impl Rated {
    pub(crate) fn column(&self) -> (String, Cell) {
        (
            format!("rating_{}", self.name),
            f64::from(self.value).into(),
        )
    }
}

/// A number stays a number, so that a negative one is not guarded as a formula; `007` stays text.
pub(crate) fn cell_of(text: &str) -> Cell {
    let digits = text.trim_start_matches('-').as_bytes();
    let is_code =
        matches!(digits, [b'0', b'0'..=b'9', ..]) || digits.len() > 15 && !text.contains('.');
    let is_plain = digits.iter().all(|it| it.is_ascii_digit() || *it == b'.');
    match text.parse::<f64>() {
        Ok(number) if is_plain && !is_code => number.into(),
        _ => text.into(),
    }
}
