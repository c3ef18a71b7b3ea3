//! The jobs that open the user's files and write new ones.

use engine::{
    analysis::Work,
    core::{Note, SetupError},
    session::Contents,
};
use formats::{Channel, Options, Output, Problem, Survey, Warning};
use serde::{Deserialize, Serialize};
use web_sys::Blob;

use super::{Failure, Js, Origin, job::jobs};

jobs!(Files:
    Find => Vec<String>,
    Inspect => Inspected,
    Look => Looked,
    Remember => (),
    Unanswered => Option<(usize, String)>,
    Import => Imported, Retrace => Js<Blob>,
    Export => Written,
    Tabulate => Tabulated,
    Summarise => Summarised,
);

/// The user's files, each with its path.
pub(crate) type Given = Vec<(String, Js<Blob>)>;

/// Names the recordings among some files.
#[derive(Serialize, Deserialize)]
pub(crate) struct Find(pub(crate) Given);

/// Opens a recording to see whether it does.
#[derive(Serialize, Deserialize)]
pub(crate) struct Inspect(pub(crate) Origin);

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Inspected {
    pub(crate) outcome: Result<Brief, formats::Error>,
    /// What was answered for a file of this shape, if this one leaves something open.
    pub(crate) remembered: Option<Options>,
}

/// Whether a user's answer can mend it.
pub(crate) fn is_question(problem: &Problem) -> bool {
    use Problem::{DecimalNeeded, RateNeeded, SignalOrIntervals, TimeGoesBack, TimeUnitNeeded};
    matches!(
        problem,
        RateNeeded
            | TimeUnitNeeded { .. }
            | DecimalNeeded { .. }
            | SignalOrIntervals
            | TimeGoesBack { .. }
    )
}

/// Shows how a file reads with the answers so far.
#[derive(Serialize, Deserialize)]
pub(crate) struct Look {
    pub(crate) files: Given,
    pub(crate) name: String,
    pub(crate) options: Options,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Looked {
    pub(crate) survey: Option<Survey>,
    /// The first lines of a text file.
    pub(crate) lines: Vec<String>,
    pub(crate) trace: Option<Trace>,
}

/// A few seconds of the channel that is likeliest to be the heart's.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Trace {
    pub(crate) label: String,
    /// Without one, x counts samples.
    pub(crate) has_rate: bool,
    pub(crate) points: Vec<(f64, f64)>,
    /// `None` if none were sought.
    pub(crate) beats: Option<Vec<(f64, f64)>>,
    pub(crate) heart_rate_bpm: Option<f64>,
}

/// Keeps a file's options as the answers for files of its shape.
#[derive(Serialize, Deserialize)]
pub(crate) struct Remember(pub(crate) Origin);

/// Finds the next recording that leaves something open for which no answer is kept, and its shape.
#[derive(Serialize, Deserialize)]
pub(crate) struct Unanswered {
    pub(crate) files: Given,
    pub(crate) names: Vec<String>,
    pub(crate) from: usize,
    /// The shapes that have been asked about.
    pub(crate) passed: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Brief {
    pub(crate) channels: Vec<Channel>,
    pub(crate) has_beats: bool,
    pub(crate) is_archive: bool,
    /// Whether to ask what its channels measure.
    pub(crate) is_unclear: bool,
    pub(crate) duration_s: f64,
}

/// Copies a recording into the browser's storage.
#[derive(Serialize, Deserialize)]
pub(crate) struct Import {
    pub(crate) origin: Origin,
    /// Unless it has its own.
    pub(crate) title: String,
    /// Also if its samples are there already.
    pub(crate) again: bool,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Imported {
    /// With its identifier.
    New(String, Vec<Warning>),
    /// Its samples are there already, under this title.
    Known(String),
}

/// Works out as CSV every window that a replay has passed, a second apart, however it got there.
#[derive(Serialize, Deserialize)]
pub(crate) struct Retrace {
    pub(crate) origin: Origin,
    pub(crate) work: super::live::InForceWork,
    pub(crate) baseline: Option<engine::core::Baseline>,
    pub(crate) until_s: f64,
}

/// Writes a file from a recording.
#[derive(Serialize, Deserialize)]
pub(crate) struct Export {
    pub(crate) origin: Origin,
    /// The work in force in its review. Without it, the work that is kept with it.
    pub(crate) work: Option<Work>,
    pub(crate) product: Product,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Product {
    Archive {
        title: String,
        spanish: bool,
    },
    Signals(Output),
    /// One table as CSV.
    Table(Contents),
    /// Every table as xlsx.
    Workbook,
    RrList,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Written {
    pub(crate) file: Js<Blob>,
    pub(crate) remarks: Vec<Remark>,
}

/// What a written file lacks, or holds in place of what might be expected.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Remark {
    Signals(Warning),
    Analysis(Note),
    NoResults(SetupError),
    NoWindows,
    NoBeats,
    NoBreaths,
}

/// Analyses many recordings into one table of windows.
#[derive(Serialize, Deserialize)]
pub(crate) struct Tabulate {
    pub(crate) files: Given,
    pub(crate) names: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Tabulated {
    pub(crate) csv: Js<Blob>,
    pub(crate) xlsx: Js<Blob>,
    /// What became of each recording, in order.
    pub(crate) outcomes: Vec<Result<Counted, Failure>>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Counted {
    /// Zero if it is too short, or has no heart or breathing signal.
    pub(crate) windows: usize,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) notes: Vec<engine::core::Note>,
    pub(crate) window_s: f64,
    /// Whether edits, channels or other settings of its own were applied.
    pub(crate) has_work: bool,
    /// The names of the user's models that were.
    pub(crate) models: Vec<String>,
}

/// Analyses a session's recording as its archive does.
#[derive(Serialize, Deserialize)]
pub(crate) struct Summarise {
    pub(crate) origin: Origin,
    pub(crate) session: engine::session::protocol::Session,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Summarised {
    /// One for each of the session's phases.
    pub(crate) phases: Vec<engine::analysis::PhaseResult>,
    /// As many windows as a curve needs.
    pub(crate) curve: Vec<engine::core::Window>,
    pub(crate) notes: Vec<engine::core::Note>,
}
