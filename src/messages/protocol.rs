//! The jobs behind a protocol: its files, the lab's media in the browser's storage, and another recorder's file.

use engine::session::protocol::{
    AlignError, Alignment, MediaFile, Protocol, ProtocolError, Questionnaire, TrialRow,
};
use serde::{Deserialize, Serialize};
use web_sys::Blob;

use super::{Js, Origin, files::Given, job::jobs, live::Kept};

jobs!(Protocol:
    Load => Result<Loaded, ProtocolError>,
    Pack => Js<Blob>,
    ReadTrials => Result<Vec<TrialRow>, ProtocolError>,
    ReadForm => Result<(Questionnaire, Vec<String>), ProtocolError>,
    Keep => (MediaFile, Js<Blob>),
    Recall => Media,
    Prune => (),
    Align => Result<(Kept, Alignment), AlignError>,
);

/// Some of the lab's files, each with its content.
pub(crate) type Media = Vec<(MediaFile, Js<Blob>)>;

/// Reads a protocol's JSON file, or its zip.
#[derive(Serialize, Deserialize)]
pub(crate) struct Load(pub(crate) Js<Blob>);

#[derive(Serialize, Deserialize)]
pub(crate) struct Loaded {
    pub(crate) protocol: Protocol,
    /// The keys that mean nothing.
    pub(crate) unknown: Vec<String>,
    pub(crate) media: Media,
}

/// Writes a protocol's zip.
#[derive(Serialize, Deserialize)]
pub(crate) struct Pack(pub(crate) Protocol, pub(crate) Media);

/// Reads the table of this name as a list of trials.
#[derive(Serialize, Deserialize)]
pub(crate) struct ReadTrials(pub(crate) String, pub(crate) Js<Blob>);

/// Reads it as a questionnaire, and names the columns that mean nothing.
#[derive(Serialize, Deserialize)]
pub(crate) struct ReadForm(pub(crate) String, pub(crate) Js<Blob>);

/// Stores a file. It gets another name if one of its name and size is there with other content.
#[derive(Serialize, Deserialize)]
pub(crate) struct Keep(pub(crate) MediaFile, pub(crate) Js<Blob>);

/// Gives those of some files that are stored.
#[derive(Serialize, Deserialize)]
pub(crate) struct Recall(pub(crate) Vec<MediaFile>);

/// Removes every stored file but these.
#[derive(Serialize, Deserialize)]
pub(crate) struct Prune(pub(crate) Vec<MediaFile>);

/// Stores another recorder's file as a new recording, with a session moved onto its clock.
#[derive(Serialize, Deserialize)]
pub(crate) struct Align {
    pub(crate) session: Origin,
    pub(crate) files: Given,
}
