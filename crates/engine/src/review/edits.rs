//! What a person changed, as a list that is stored beside the recording.
//!
//! Edits name marks by their time, not their number, so they still hold when a later release finds
//! a beat more or less.

use serde::{Deserialize, Serialize};

use crate::monitor::Span;

const FORMAT: &str = "sosiego-edits";
/// Version 2 adds the edits of skin responses, and is written only when there are some.
const VERSION: u32 = 2;

/// What can be added, moved or removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Mark {
    /// A heartbeat.
    Beat,
    /// The end of a breath in.
    Breath,
}

/// One change. Times are seconds from the recording's start.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields' names say it all")]
pub enum Edit {
    /// Places a mark, in place of any that is already there.
    Add { mark: Mark, time_s: f64 },
    /// Takes a mark away.
    Remove { mark: Mark, time_s: f64 },
    /// Takes a mark away and places it elsewhere.
    Move { mark: Mark, from_s: f64, to_s: f64 },
    /// Leaves a stretch out of every result.
    Exclude { start_s: f64, end_s: f64 },
    /// Brings back what was left out of a stretch.
    Include { start_s: f64, end_s: f64 },
    /// Places a skin response, in place of those that begin within it.
    AddResponse { onset_s: f64, end_s: f64 },
    /// Takes a skin response away.
    RemoveResponse { onset_s: f64 },
    /// Gives the skin response that begins at `from_s` another onset and end.
    AdjustResponse {
        from_s: f64,
        onset_s: f64,
        end_s: f64,
    },
}

impl Edit {
    /// Where it acts.
    pub fn time_s(&self) -> f64 {
        match *self {
            Self::Add { time_s, .. }
            | Self::Remove { time_s, .. }
            | Self::Move { to_s: time_s, .. }
            | Self::AddResponse {
                onset_s: time_s, ..
            }
            | Self::RemoveResponse { onset_s: time_s }
            | Self::AdjustResponse {
                onset_s: time_s, ..
            } => time_s,
            Self::Exclude { start_s, end_s } | Self::Include { start_s, end_s } => {
                (start_s + end_s) / 2.0
            }
        }
    }

    /// Whether it changes a skin response.
    pub fn is_of_skin(&self) -> bool {
        matches!(
            self,
            Self::AddResponse { .. } | Self::RemoveResponse { .. } | Self::AdjustResponse { .. }
        )
    }

    pub(super) fn is_within(&self, duration_s: f64) -> bool {
        let inside = |time_s: f64| (0.0..=duration_s).contains(&time_s);
        match *self {
            Self::Move { from_s, to_s, .. } => inside(from_s) && inside(to_s),
            Self::Exclude { start_s, end_s } | Self::Include { start_s, end_s } => {
                (end_s - start_s).is_finite() && start_s.max(0.0) < end_s.min(duration_s)
            }
            _ => inside(self.time_s()),
        }
    }
}

/// Why a file of edits cannot be used.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EditsError {
    /// It is something else, or it is damaged.
    #[error(
        "this is not a whole file of Sosiego's edits ({0}); export the edits again from the review screen"
    )]
    Unreadable(String),
    /// A later release wrote it.
    #[error("these edits are in format {0}, from a later Sosiego; update Sosiego to use them")]
    TooNew(u32),
}

#[derive(Serialize, Deserialize)]
struct Stored<T> {
    format: String,
    version: u32,
    edits: T,
}

/// The changes to one recording, in the order in which they were made.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Edits(Vec<Edit>);

impl Edits {
    /// The changes.
    pub fn list(&self) -> &[Edit] {
        &self.0
    }

    /// Adds a change.
    pub fn push(&mut self, edit: Edit) {
        self.0.push(edit);
    }

    /// Takes back the last change of some kind.
    pub fn take_last(&mut self, wanted: impl Fn(&Edit) -> bool) -> Option<Edit> {
        Some(self.0.remove(self.0.iter().rposition(wanted)?))
    }

    /// The stretches that the changes leave out, in order and apart from each other.
    pub fn excluded(&self) -> Vec<Span> {
        excluded(&self.0)
    }

    /// Without the changes that lie outside a recording of this length.
    pub(crate) fn within(&self, duration_s: f64) -> Self {
        Self(
            self.0
                .iter()
                .filter(|edit| edit.is_within(duration_s))
                .copied()
                .collect(),
        )
    }

    /// Only the changes that leave stretches out or bring them back.
    pub(crate) fn exclusions(&self) -> Self {
        let wanted = |edit: &&Edit| matches!(edit, Edit::Exclude { .. } | Edit::Include { .. });
        Self(self.0.iter().filter(wanted).copied().collect())
    }

    /// The text to store.
    pub fn to_json(&self) -> String {
        let stored = Stored {
            format: FORMAT.to_owned(),
            version: if self.0.iter().any(Edit::is_of_skin) {
                VERSION
            } else {
                1
            },
            edits: &self.0,
        };
        serde_json::to_string_pretty(&stored).expect("numbers and names can be written")
    }

    /// Reads what [`Edits::to_json`] wrote, in this release or an earlier one.
    pub fn from_json(bytes: &[u8]) -> Result<Self, EditsError> {
        let unreadable = |error: serde_json::Error| EditsError::Unreadable(error.to_string());
        let stored: Stored<serde_json::Value> =
            serde_json::from_str(&formats::read_text(bytes)).map_err(unreadable)?;
        if stored.format != FORMAT {
            return Err(EditsError::Unreadable(format!(
                "its format is not {FORMAT}"
            )));
        }
        if stored.version > VERSION {
            return Err(EditsError::TooNew(stored.version));
        }
        serde_json::from_value(stored.edits)
            .map(Self)
            .map_err(unreadable)
    }
}

fn excluded(edits: &[Edit]) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    for edit in edits {
        let (Edit::Exclude { start_s, end_s } | Edit::Include { start_s, end_s }) = *edit else {
            continue;
        };
        if start_s >= end_s {
            continue;
        }
        let outside = |span: &Span| {
            [
                Span::new(span.start_s, span.end_s.min(start_s)),
                Span::new(span.start_s.max(end_s), span.end_s),
            ]
        };
        spans = spans
            .iter()
            .flat_map(outside)
            .filter(|span| span.length_s() > 0.0)
            .collect();
        if matches!(edit, Edit::Exclude { .. }) {
            spans.insert(
                spans.partition_point(|span| span.start_s < start_s),
                Span::new(start_s, end_s),
            );
        }
    }
    spans.dedup_by(|next, kept| {
        let touches = next.start_s <= kept.end_s;
        if touches {
            kept.end_s = next.end_s;
        }
        touches
    });
    spans
}
