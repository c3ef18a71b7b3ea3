//! The study's jobs. The page keeps the measured study and hands it over with each job, so that
//! cancelling one loses nothing.

use engine::{
    methods::study::{
        Candidate, Checks, Comparison, Contrast, Family, Note, Outcome, StudyError, Tally,
    },
    models::Model,
};
use learn::PermutationTest;
use serde::{Deserialize, Serialize};
use web_sys::Blob;

use super::{Js, files::Given, job::jobs};

jobs!(Study:
    Gather => Answer<Gathered>,
    Store => (),
    Recall => Recalled,
    Compare => Comparison,
    Plan => Answer<Vec<Candidate>>,
    Assess => Answer<Outcome>,
    Permute => Answer<PermutationTest>,
    Train => Answer<Trained>,
    Load => Trained,
    Test => Answer<Vec<Outcome>>,
    Export => Answer<Js<js_sys::Uint8Array>>,
);

pub(crate) type Answer<T> = Result<T, StudyError>;

/// An [`engine::methods::study::Study`] as JSON, which only the worker reads.
pub(crate) type Measured = Js<Blob>;

/// A study's recordings.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sources {
    /// The identifiers of stored ones.
    pub(crate) stored: Vec<String>,
    /// Archives, or recordings with their tables and logs, each with its path.
    pub(crate) files: Given,
    /// How many simulated people to make.
    pub(crate) simulated: u32,
}

/// What outlasts a reload of them. A browser lets go of files.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Kept {
    pub(crate) stored: Vec<String>,
    /// The number of the files and their bytes, by which they are known when they are given again.
    pub(crate) files: (usize, f64),
    pub(crate) simulated: u32,
}

/// Labels everyone and measures their windows.
#[derive(Serialize, Deserialize)]
pub(crate) struct Gather {
    pub(crate) sources: Sources,
    pub(crate) window_s: f64,
    /// For files that state no rate.
    pub(crate) rate_hz: Option<f64>,
    /// The state that the others are set against, if it is not `baseline`.
    pub(crate) reference: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Gathered {
    pub(crate) study: Measured,
    pub(crate) overview: Overview,
}

/// What the page shows of a study.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Overview {
    pub(crate) states: Vec<String>,
    /// Each person's code, and their number of windows in each state.
    pub(crate) people: Vec<(String, Vec<usize>)>,
    pub(crate) contrasts: Vec<Contrast>,
    /// The feature spaces that the signals allow.
    pub(crate) spaces: Vec<String>,
    pub(crate) survey: Vec<Tally>,
    pub(crate) notes: Vec<Note>,
    pub(crate) simulated: bool,
    #[serde(default)]
    pub(crate) reference: Option<String>,
}

/// A study, and what has been made of it.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredStudy {
    /// New with each measuring.
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) window_s: f64,
    pub(crate) study: Measured,
    pub(crate) overview: Overview,
    pub(crate) comparison: Option<Comparison>,
    pub(crate) choice: Choice,
    pub(crate) checks: Checks,
    /// Each model's outcome and seed, and whether it was a saved one.
    pub(crate) rows: Vec<(Outcome, u64, bool)>,
    pub(crate) failures: Vec<(Candidate, StudyError)>,
    pub(crate) held: Option<Trained>,
    #[serde(default)]
    pub(crate) kept: Kept,
}

/// Keeps the study in the browser, or deletes the one with this identifier.
#[derive(Serialize, Deserialize)]
pub(crate) enum Store {
    New(StoredStudy),
    Changed(StoredStudy),
    Closed(String),
}

/// Reads the study that is kept.
#[derive(Serialize, Deserialize)]
pub(crate) struct Recall;

#[derive(Serialize, Deserialize)]
pub(crate) enum Recalled {
    Nothing,
    Study(Box<StoredStudy>),
    Unreadable,
}

/// Compares every feature between two states.
#[derive(Serialize, Deserialize)]
pub(crate) struct Compare(pub(crate) Measured, pub(crate) [String; 2]);

/// The models that the user has ticked.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Choice {
    pub(crate) contrasts: Vec<Contrast>,
    pub(crate) by_minute: bool,
    pub(crate) live: bool,
    pub(crate) spaces: Vec<String>,
    pub(crate) families: Vec<Family>,
}

/// Lists the models of a choice, with the model to beat first in each contrast.
#[derive(Serialize, Deserialize)]
pub(crate) struct Plan(pub(crate) Measured, pub(crate) Choice);

/// Scores one model by person.
#[derive(Serialize, Deserialize)]
pub(crate) struct Assess(pub(crate) Measured, pub(crate) Candidate, pub(crate) Checks);

/// Tests one model against shuffled labels.
#[derive(Serialize, Deserialize)]
pub(crate) struct Permute(pub(crate) Measured, pub(crate) Candidate, pub(crate) Checks);

/// Trains a model on everyone.
#[derive(Serialize, Deserialize)]
pub(crate) struct Train {
    pub(crate) study: Measured,
    pub(crate) candidate: Candidate,
    /// Absent when there are too few people for a score.
    pub(crate) outcome: Option<Outcome>,
    /// The data's name.
    pub(crate) data: String,
    pub(crate) seed: u64,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Trained {
    pub(crate) model: Model,
    pub(crate) file: String,
}

/// Reads a model file.
#[derive(Serialize, Deserialize)]
pub(crate) struct Load(pub(crate) Js<Blob>);

/// Scores a model as it is, and then the model to beat, with this seed.
#[derive(Serialize, Deserialize)]
pub(crate) struct Test(pub(crate) Measured, pub(crate) Model, pub(crate) u64);

/// Writes tables: all of them as xlsx, or the first as CSV.
#[derive(Serialize, Deserialize)]
pub(crate) struct Export {
    pub(crate) study: Measured,
    pub(crate) tables: Tables,
    pub(crate) xlsx: bool,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Tables {
    Features,
    Survey(Vec<Tally>),
    Models(Vec<Outcome>),
}
