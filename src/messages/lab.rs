//! The jobs behind the fatigue and the blocks panels. Each reads its recording only if it has not yet.

use engine::{
    blocks::{self, MarkingError, Naming, Outcome, Schedule},
    fatigue::{self, Log},
    review::Edits,
};
use formats::Event;
use serde::{Deserialize, Serialize};
use web_sys::Blob;

use super::{Js, Origin, job::jobs};

jobs!(Lab:
    Fatigue => Log,
    Mark => Result<Schedule, MarkingError>,
    ReadLabels => Result<Vec<Event>, MarkingError>,
    Compare => Outcome,
    Write => Js<Blob>,
);

/// A drive's rows.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fatigue {
    pub(crate) origin: Origin,
    pub(crate) inputs: fatigue::Inputs,
    pub(crate) edits: Edits,
    pub(crate) window_s: f64,
}

/// The blocks that some events mark.
#[derive(Serialize, Deserialize)]
pub(crate) struct Mark {
    pub(crate) events: Vec<Event>,
    pub(crate) header: formats::Header,
    pub(crate) naming: Naming,
}

/// A labels table's rows about a recording.
#[derive(Serialize, Deserialize)]
pub(crate) struct ReadLabels {
    pub(crate) origin: Origin,
    pub(crate) title: String,
    pub(crate) name: String,
    pub(crate) table: Js<Blob>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Compare {
    pub(crate) origin: Origin,
    pub(crate) inputs: blocks::Inputs,
    pub(crate) edits: Edits,
    pub(crate) schedule: Schedule,
    pub(crate) settings: blocks::Settings,
}

/// Writes results: the table of this name as CSV or, without a name, all of them as xlsx.
#[derive(Serialize, Deserialize)]
pub(crate) struct Write(pub(crate) Results, pub(crate) Option<String>);

#[derive(Serialize, Deserialize)]
pub(crate) enum Results {
    Fatigue(Log),
    Blocks(Box<Outcome>),
}
