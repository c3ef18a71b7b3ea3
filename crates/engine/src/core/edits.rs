//! What a person changed, as a list that is stored beside the recording.
//!
//! Edits name marks by their time, not their number, so they still hold when a later release finds
//! a beat more or less.

use serde::{Deserialize, Serialize};

use super::Span;

const FORMAT: &str = "sosiego-edits";
/// Version 2 adds the edits of skin responses, and version 3 the channel that each was made on.
/// The earliest version that holds the edits is written.
const VERSION: u32 = 3;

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

    /// Whether it lies in a recording of this length. One that does not has no effect.
    pub fn is_within(&self, duration_s: f64) -> bool {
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
#[cfg_attr(not(sosiego_app), non_exhaustive)]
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
    /// The fingerprint of the recording that they were made on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    recording: Option<String>,
    edits: T,
}

/// An edit as it is stored.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
struct OnChannel {
    #[serde(flatten)]
    edit: Edit,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    channel: Option<usize>,
}

/// The changes to one recording, in the order in which they were made.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<OnChannel>", into = "Vec<OnChannel>")]
pub struct Edits {
    list: Vec<Edit>,
    /// For each, the skin channel that it was made on. Without one it holds for any.
    channels: Vec<Option<usize>>,
}

impl From<Vec<OnChannel>> for Edits {
    fn from(stored: Vec<OnChannel>) -> Self {
        let (list, channels) = stored.into_iter().map(|it| (it.edit, it.channel)).unzip();
        Self { list, channels }
    }
}

impl From<Edits> for Vec<OnChannel> {
    fn from(edits: Edits) -> Self {
        edits.entries().collect()
    }
}

impl Edits {
    fn entries(&self) -> impl Iterator<Item = OnChannel> {
        let both = self.list.iter().zip(&self.channels);
        both.map(|(&edit, &channel)| OnChannel { edit, channel })
    }

    fn only(&self, wanted: impl Fn(&OnChannel) -> bool) -> Self {
        Vec::from_iter(self.entries().filter(wanted)).into()
    }

    /// The changes.
    pub fn list(&self) -> &[Edit] {
        &self.list
    }

    /// Adds a change.
    pub fn push(&mut self, edit: Edit) {
        self.list.push(edit);
        self.channels.push(None);
    }

    /// Adds the changes of `later` that go beyond what both begin with.
    pub fn merge(&mut self, later: &Self) {
        let both = self.list.iter().zip(&later.list);
        let known = both.take_while(|(own, other)| own == other).count();
        self.list.extend(&later.list[known..]);
        self.channels.extend(&later.channels[known..]);
    }

    /// How many changes both begin with, and those of `later` that follow them.
    pub(crate) fn fork(&self, later: &Self) -> (usize, Self) {
        let both = self.entries().zip(later.entries());
        let shared = both.take_while(|(own, other)| own == other).count();
        (shared, Vec::from_iter(later.entries().skip(shared)).into())
    }

    /// Puts `then` in place of all but the first `keep` changes.
    pub(crate) fn replace_after(&mut self, keep: usize, then: Self) {
        let keep = keep.min(self.list.len());
        self.list.splice(keep.., then.list);
        self.channels.splice(keep.., then.channels);
    }

    /// Takes back what `after` has lost since `before`, and adds what it has gained.
    pub(crate) fn follow(&mut self, before: &Self, after: &Self) {
        if self == before {
            return self.clone_from(after);
        }
        let (shared, gained) = before.fork(after);
        let (mut own, mut gained) = (Vec::from_iter(self.entries()), Vec::from(gained));
        for old in before.entries().skip(shared) {
            if let Some(index) = gained.iter().position(|it: &OnChannel| *it == old) {
                gained.remove(index);
            } else if let Some(index) = own.iter().rposition(|it| *it == old) {
                own.remove(index);
            }
        }
        *self = [own, gained].concat().into();
    }

    /// Ties to a skin channel the edits of responses that have none yet, so that they are not laid
    /// over another.
    pub fn tie_to_skin(&mut self, channel: usize) {
        for (edit, own) in self.list.iter().zip(&mut self.channels) {
            *own = own.or(edit.is_of_skin().then_some(channel));
        }
    }

    /// Without the edits of responses that were made on another skin channel.
    pub fn on_skin(&self, channel: usize) -> Self {
        self.only(|it| it.channel.is_none_or(|own| own == channel))
    }

    /// Takes back the last change of some kind.
    pub fn take_last(&mut self, wanted: impl Fn(&Edit) -> bool) -> Option<Edit> {
        Some(self.take(self.list.iter().rposition(wanted)?))
    }

    /// Takes back the last edit of a response that holds for this skin channel.
    pub fn take_last_on_skin(&mut self, channel: usize) -> Option<Edit> {
        let holds = |&index: &usize| {
            self.list[index].is_of_skin() && self.channels[index].is_none_or(|own| own == channel)
        };
        Some(self.take((0..self.list.len()).rfind(holds)?))
    }

    fn take(&mut self, index: usize) -> Edit {
        self.channels.remove(index);
        self.list.remove(index)
    }

    /// The stretches that the changes leave out, in order and apart from each other.
    pub fn excluded(&self) -> Vec<Span> {
        excluded(&self.list)
    }

    /// Without the changes that lie outside a recording of this length.
    pub(crate) fn within(&self, duration_s: f64) -> Self {
        self.only(|it| it.edit.is_within(duration_s))
    }

    /// Only the changes that leave stretches out or bring them back.
    pub(crate) fn exclusions(&self) -> Self {
        self.only(|it| matches!(it.edit, Edit::Exclude { .. } | Edit::Include { .. }))
    }

    /// The text to store.
    pub fn to_json(&self) -> String {
        self.to_json_for(None)
    }

    /// The same for a file of its own, with the [fingerprint](crate::session::store::Fingerprint) of
    /// the recording that they were made on.
    pub fn to_json_for(&self, recording: Option<String>) -> String {
        let stored = Stored {
            recording,
            format: FORMAT.to_owned(),
            version: match self.list.iter().any(Edit::is_of_skin) {
                true if self.channels.iter().any(Option::is_some) => 3,
                true => 2,
                false => 1,
            },
            edits: self,
        };
        serde_json::to_string_pretty(&stored).expect("numbers and names can be written")
    }

    /// The fingerprint that a file of edits was written with, if any.
    pub fn made_on(bytes: &[u8]) -> Option<String> {
        let stored: Stored<serde::de::IgnoredAny> =
            serde_json::from_str(&formats::read_text(bytes)).ok()?;
        stored.recording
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
        serde_json::from_value(stored.edits).map_err(unreadable)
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
