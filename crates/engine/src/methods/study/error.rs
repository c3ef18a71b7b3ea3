//! What stops a study, and what its reader should know.

use serde::{Deserialize, Serialize};

use crate::{
    core::{Reason, SetupError},
    models::ModelError,
};

/// Why a study, or one step of it, cannot be done.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
#[allow(
    missing_docs,
    reason = "each message says what its variant and fields mean"
)]
pub enum StudyError {
    #[error(transparent)]
    Unreadable(#[from] formats::Error),
    #[error(
        "the labels table has no column `{column}`; its header must name recording, subject, start_s, end_s and label"
    )]
    MissingColumn { column: String },
    #[error("line {line}: `{column}` is empty; fill it in, or remove the row")]
    EmptyCell { line: u64, column: String },
    #[error(
        "line {line}: `{column}` is {text:?}; write seconds from the recording's start, as in 1200.5, or 20:00, or a time of day, as in 14:30:00"
    )]
    NotATime {
        line: u64,
        column: String,
        text: String,
    },
    #[error("line {line}: the span must end after it starts")]
    EmptySpan { line: u64 },
    #[error("nothing is labelled; give a labels table with rows, or sessions that have phases")]
    NoLabels,
    #[error("{recording}: {error}")]
    Recording {
        recording: String,
        error: SetupError,
    },
    #[error(
        "no labelled span holds a whole window of {window_s} s outside the baseline; check the times, or choose a shorter window"
    )]
    NoWindows { window_s: f64 },
    #[error("every window is labelled `{state}`; two states are needed to tell one from the other")]
    OneState { state: String },
    #[error("no window is labelled `{state}`; choose two of: {}", present.join(", "))]
    MissingState { state: String, present: Vec<String> },
    #[error(
        "no `{state}` window has the features needed ({reason}); choose another model, or check the sensors"
    )]
    NoSignal { state: String, reason: Reason },
    #[error(
        "a score by person needs each state from at least two people, and only one has usable `{state}` windows; add people, or check the others' signals"
    )]
    TooFewPeople { state: String },
    #[error("there is no feature space {name:?}; choose one of: {}", known.join(", "))]
    UnknownSpace { name: String, known: Vec<String> },
    #[error(
        "the model was trained on windows of {model_s} s and the study's last {study_s} s; measure the study with the model's"
    )]
    OtherWindow { model_s: f64, study_s: f64 },
    #[error(transparent)]
    Learning(#[from] learn::Error),
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error("no span is labelled `baseline`; say which state is the reference: {}", present.join(", "))]
    NoReference { present: Vec<String> },
    #[error(
        "{recording}: `{text}` lies in the recording neither as a time from its start nor as a time of day; check the table, and that the file states when it began"
    )]
    TimeOutside { recording: String, text: String },
    #[error(
        "{recording}: `{text}` could be a time from the recording's start or a time of day; say which"
    )]
    AmbiguousTime { recording: String, text: String },
    #[error(
        "too few windows are left to train on once a corpus is left out; add corpora or people, with 30 windows of rest or more"
    )]
    TooFewToPool,
}

/// Something that did not stop the study, but bears on its results.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
#[allow(
    missing_docs,
    reason = "each message says what its variant and fields mean"
)]
pub enum Note {
    #[error("{recording}: it has no phases, so it is left out; a labels table can give it states")]
    NoPhases { recording: String },
    #[error(
        "{recording}: the `{state}` phase was stopped, hidden or not fully shown; it is used as it ran"
    )]
    DoubtfulPhase { recording: String, state: String },
    #[error("{recording}: two labels overlap at {at_s} s, so that stretch counts twice")]
    Overlap { recording: String, at_s: f64 },
    #[error(
        "{recording}: a label ends at {end_s} s, after the recording does at {duration_s:.0} s"
    )]
    PastTheEnd {
        recording: String,
        end_s: f64,
        duration_s: f64,
    },
    #[error("{recording}: the `{state}` span at {at_s} s is too short to give a window")]
    ShortSpan {
        recording: String,
        state: String,
        at_s: f64,
    },
    #[error("{recording}: {warning}")]
    File {
        recording: String,
        warning: formats::Warning,
    },
    #[error(
        "subject {subject} has no span of the reference state, so no feature that is set against it"
    )]
    NoBaselineSpan { subject: String },
    #[error(
        "subject {subject}: the baseline is too short or its signal too poor, so no feature is set against it"
    )]
    PoorBaseline { subject: String },
    #[error("{recording}: {note}")]
    Analysis {
        recording: String,
        note: crate::core::Note,
    },
    #[error("{recording}: no labels table names it, so it is left out")]
    Unlisted { recording: String },
    #[error("{recording}: {}", crate::analysis::Report::OF_PULSE)]
    Pulse { recording: String },
    #[error(
        "{recording}: no window of it has a heart rate, so it is missing from the heart's features"
    )]
    NoHeart { recording: String },
    #[error(
        "{seconds:.0} s of `{state}`, from {people} people, are set aside as their baselines and are not compared; `phases` compares whole phases"
    )]
    SetAside {
        state: String,
        seconds: f64,
        people: usize,
    },
    #[error(
        "the column `{column}` is not used here; `phases` compares groups and keeps visits apart"
    )]
    UnusedColumn { column: String },
}
