//! The jobs behind the editing of beats and breaths, and their variability.

use std::ops::Range;

use engine::{
    analysis::{Course, Doubt, MeanShape, Report},
    core::{Edit, Edits, EditsError, Mark, Span},
};
use physio::quality::Quality;
use serde::{Deserialize, Serialize};

use super::{Subject, job::jobs};

jobs!(Hrv:
    Apply => (Selection, Option<Edit>),
    Look => Strip,
    Measure => Results,
Follow => Course,
    ReadEdits => (Result<Edits, EditsError>, Option<String>),
    WriteEdits => String,
);

pub(crate) type Point = (f64, f64);

/// Where an act leaves the selection, and the edit that it comes to.
#[derive(Serialize, Deserialize)]
pub(crate) struct Apply(pub(crate) Subject, pub(crate) Selection, pub(crate) Act);

/// What the user does.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum Act {
    Point(Mark, f64),
    /// To the next mark, or the one before.
    Step {
        forward: bool,
    },
    Doubt {
        forward: bool,
    },
    /// To the nearest mark of this kind.
    Switch(Mark),
    /// On the peak nearest to this time.
    Add(Mark, f64),
    /// Where the cursor is or, if a mark is there, halfway to the next.
    Insert,
    /// The mark under the cursor, to the peak nearest to this time.
    Move(f64),
    Nudge {
        forward: bool,
    },
    Remove,
    Exclude(Span),
    /// Starts a stretch to exclude at the cursor, ends it there, or brings back the one it is in.
    Bracket,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cursor {
    pub(crate) mark: Mark,
    pub(crate) time_s: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Selection {
    pub(crate) cursor: Option<Cursor>,
    /// Where a stretch to exclude has been started.
    pub(crate) bracket_s: Option<f64>,
}

/// What is at a selection, and how the editing stands.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Standing {
    pub(crate) selection: Selection,
    pub(crate) on_mark: bool,
    pub(crate) doubt: Option<Doubt>,
    pub(crate) doubts: usize,
    pub(crate) excluded: Vec<Span>,
}

/// A few seconds of both signals, with their marks.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Look(
    pub(crate) Subject,
    pub(crate) Selection,
    pub(crate) Range<f64>,
);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Lane {
    pub(crate) signal: Vec<Point>,
    pub(crate) marks: Vec<Point>,
    pub(crate) faults: Vec<(Range<f64>, Quality)>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Strip {
    pub(crate) standing: Standing,
    pub(crate) beats: Lane,
    pub(crate) breaths: Lane,
    pub(crate) doubts: Vec<Point>,
    /// Where correction has put a beat.
    pub(crate) corrected_s: Vec<f64>,
}

/// The variability of a span, or of the whole recording.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Measure(pub(crate) Subject, pub(crate) Option<Span>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Results {
    pub(crate) report: Report,
    /// The report as the command line prints it.
    pub(crate) csv: String,
    /// Intervals by time, with NaN at each gap; then those that rest on a corrected beat.
    pub(crate) tachogram: Vec<Point>,
    pub(crate) corrected: Vec<Point>,
    /// Each interval, and the next.
    pub(crate) poincare: Vec<Point>,
    pub(crate) mean_beat: Option<MeanShape>,
    pub(crate) mean_breath: Option<MeanShape>,
}

/// The same in windows that slide along it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Follow(pub(crate) Measure);

/// Reads the text of an edits file.
#[derive(Serialize, Deserialize)]
pub(crate) struct ReadEdits(pub(crate) String);

/// Gives the text of an edits file, for the recording with this fingerprint.
#[derive(Serialize, Deserialize)]
pub(crate) struct WriteEdits(pub(crate) Edits, pub(crate) String);
