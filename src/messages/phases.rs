//! The jobs behind the table of phases: a study's, or that of the recording under review.

use engine::{
    core::Table,
    methods::phases::{Design, DesignError, Measuring, Remark, Sheet, Triage},
    session::protocol::Session,
};
use serde::{Deserialize, Serialize};
use web_sys::Blob;

use super::{
    Js, Origin, Subject,
    job::jobs,
    study::{Answer, Sources},
};

jobs!(Phases:
    Measure => Answer<Vec<Batch>>,
    Show => Shown,
    Save => Result<Js<Blob>, DesignError>,
);

/// Measures one worker's share of a study.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Measure {
    pub(crate) sources: Sources,
    pub(crate) measuring: Measuring,
    /// This worker's place, and how many there are.
    pub(crate) share: (usize, usize),
    /// The places of the batches to measure again; `None` for all.
    pub(crate) only: Option<Vec<usize>>,
}

/// The recordings of one person and visit.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Batch {
    pub(crate) place: usize,
    /// Each one's path.
    pub(crate) paths: Vec<String>,
    /// Their `engine::methods::phases::Measured` as JSON, which only the worker reads.
    pub(crate) measured: Js<Blob>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Data {
    Study(Vec<Batch>),
    /// The recording under review, with its title.
    Reviewed(Box<Subject>, String, Option<Box<Session>>),
}

/// Lays out what the screen shows.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Show {
    pub(crate) data: Data,
    pub(crate) design: Design,
    /// Whether each measure is also given less the baseline's.
    pub(crate) change: bool,
    pub(crate) spanish: bool,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Shown {
    pub(crate) subjects: Vec<String>,
    pub(crate) simulated: bool,
    /// Every recording, the worst first.
    pub(crate) triage: Vec<Triaged>,
    /// Of the phases, and of the trials' conditions.
    pub(crate) parts: [Part; 2],
    pub(crate) own_columns: Vec<String>,
    pub(crate) group: Option<String>,
    pub(crate) reference: Option<String>,
    /// The choices that these recordings cannot meet.
    pub(crate) misfits: Vec<DesignError>,
    pub(crate) methods: String,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Triaged {
    pub(crate) name: String,
    pub(crate) path: String,
    pub(crate) triage: Triage,
    pub(crate) failure: Option<Remark>,
    pub(crate) remarks: Vec<Remark>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Part {
    /// The first rows, with the outcomes' columns.
    pub(crate) preview: Table,
    /// How many rows and columns the whole table has.
    pub(crate) size: (usize, usize),
    pub(crate) levels: Vec<String>,
    pub(crate) contrastable: Vec<String>,
    pub(crate) measures: Vec<String>,
    pub(crate) outcomes: Vec<String>,
    pub(crate) contrasts: Vec<[String; 2]>,
    /// Each one's name and SVG.
    pub(crate) figures: Vec<(String, String)>,
    /// Headings, and then a row a test.
    pub(crate) tests: Vec<Vec<String>>,
    pub(crate) left_out: Vec<[String; 2]>,
}

/// Writes a file.
#[derive(Serialize, Deserialize)]
pub(crate) struct Save(pub(crate) Show, pub(crate) File);

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum File {
    Csv(Sheet),
    Workbook,
    Report,
}

impl Sources {
    /// A stored recording's path is this, its identifier, and its title, by which tables and patterns find it.
    pub(crate) const STORED: &str = "stored:";

    /// The identifier in such a path.
    fn stored_id(path: &str) -> Option<&str> {
        Some(path.strip_prefix(Self::STORED)?.split_once('/')?.0)
    }

    /// Where a recording of the study is read from.
    pub(crate) fn origin(&self, path: &str, rate_hz: Option<f64>) -> Origin {
        match Self::stored_id(path) {
            Some(id) => Origin::Stored(id.into()),
            None => Origin::Files {
                files: self.files.clone(),
                name: path.into(),
                options: rate_hz.map(formats::Options::with_rate).unwrap_or_default(),
                baseline: None,
            },
        }
    }
}
