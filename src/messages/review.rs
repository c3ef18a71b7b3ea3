//! The jobs that open a recording for review, outline and analyse it, and write its tabs' tables.

use std::ops::Range;

use engine::{
    analysis::{PhaseResult, Work},
    core::{Note, Phase, Reason, Roles, Schedule, Span, Window},
    models::Model,
    session::protocol::Session,
};
use js_sys::{Float32Array, Float64Array};
use serde::{Deserialize, Serialize};
use web_sys::Blob;

use super::{Js, Origin, Subject, job::jobs};

jobs!(Review:
    Load => Loaded,
    Look => Vec<Outline>,
    Keep => Work,
    ReadModel => Model,
    Summarise => Summary,
    Chart => Charted,
    Write => Js<Blob>,
);

/// Reads a recording, and keeps it for [`Look`].
#[derive(Serialize, Deserialize)]
pub(crate) struct Load(pub(crate) Origin);

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Loaded {
    pub(crate) header: formats::Header,
    /// A stored recording's name.
    pub(crate) title: Option<String>,
    pub(crate) session: Option<Box<Session>>,
    pub(crate) interrupted: bool,
    pub(crate) work: Work,
    pub(crate) place: Place,
    pub(crate) fingerprint: String,
    /// The blocks that its events mark, which hold until the work has its own.
    pub(crate) annotated: Schedule,
}

/// Where a recording's work is saved.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Place {
    /// In the journal of the stored recording with this identifier.
    Journal(String),
    /// In a file of its own, with this name.
    File(String),
}

/// Saves the changes that led from `before` to `after`. The answer has those of other tabs too.
#[derive(Serialize, Deserialize)]
pub(crate) struct Keep {
    pub(crate) place: Place,
    pub(crate) before: Work,
    pub(crate) after: Work,
}

/// Outlines a stretch of some of the loaded channels.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Look {
    pub(crate) channels: Vec<usize>,
    pub(crate) span_s: Range<f64>,
    pub(crate) columns: usize,
}

/// An `engine::analysis::Outline` of one channel.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Outline {
    pub(crate) channel: usize,
    pub(crate) start_s: f64,
    pub(crate) step_s: f64,
    pub(crate) values: Js<Float32Array>,
}

/// Reads a model's file.
#[derive(Serialize, Deserialize)]
pub(crate) struct ReadModel(pub(crate) Js<Blob>);

/// What every tab needs to know of the analysis.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Summarise(pub(crate) Subject);

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub(crate) roles: Roles,
    pub(crate) notes: Vec<Note>,
    pub(crate) baseline: Result<Span, Reason>,
    pub(crate) found: Found,
    /// Its own, and those that the user has made.
    pub(crate) phases: Vec<Phase>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Found {
    pub(crate) has_heart: bool,
    /// Whether the beats come with their signal, and whether that is a pulse wave.
    pub(crate) has_ecg: bool,
    pub(crate) from_pulse: bool,
    pub(crate) has_breaths: bool,
    pub(crate) has_flow: bool,
}

/// What the timeline draws, with as many windows as a curve needs.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Chart(pub(crate) Subject, pub(crate) Option<Box<Session>>);

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Charted {
    pub(crate) windows: Vec<Window>,
    pub(crate) beats_s: Js<Float64Array>,
    /// A session's.
    pub(crate) phases: Vec<PhaseResult>,
}

/// Writes a tab's results: the table of this name as CSV or, without a name, all of them as xlsx.
#[derive(Serialize, Deserialize)]
pub(crate) struct Write(
    pub(crate) Subject,
    pub(crate) Tables,
    pub(crate) Option<String>,
);

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum Tables {
    /// Of a segment, or of the whole recording.
    Skin(Option<Span>),
    Fatigue,
    Blocks,
}
