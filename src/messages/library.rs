//! The jobs that look after the recordings in the browser's storage.

use engine::{
    methods::people::same_code,
    session::{
        protocol::Training,
        store::{Entry, Journal},
    },
};
use serde::{Deserialize, Serialize};

use super::{Failure, Origin, job::jobs};

jobs!(Library: List => Vec<Listed>, Read => Option<Journal>, Amend => (), Delete => ());

/// Lists every recording, the newest first, and closes those that a crash left open.
#[derive(Serialize, Deserialize)]
pub(crate) struct List;

/// Reads the journal of a stored or unsaved recording; files and demos have none.
#[derive(Serialize, Deserialize)]
pub(crate) struct Read(pub(crate) Origin);

/// Adds to a finished recording's journal.
#[derive(Serialize, Deserialize)]
pub(crate) struct Amend {
    pub(crate) id: String,
    pub(crate) entry: Entry,
}

/// Deletes the recording with this identifier.
#[derive(Serialize, Deserialize)]
pub(crate) struct Delete(pub(crate) String);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Listed {
    pub(crate) id: String,
    pub(crate) summary: Result<Summary, Failure>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub(crate) title: String,
    /// The code of the person whose recording it is.
    pub(crate) participant: Option<String>,
    pub(crate) is_session: bool,
    /// It is a session without signals of its own.
    pub(crate) is_bare: bool,
    /// It is a session that can be placed in another recorder's file.
    pub(crate) can_align: bool,
    pub(crate) training: Option<Training>,
    pub(crate) start_unix_s: Option<f64>,
    /// Absent while it is being recorded.
    pub(crate) duration_s: Option<f64>,
    pub(crate) simulated: bool,
    /// The browser closed while it was being recorded.
    pub(crate) interrupted: bool,
    pub(crate) gaps: usize,
    /// The words of its markers and notes, for searching.
    pub(crate) notes: String,
}

impl Summary {
    pub(crate) fn is_of(&self, code: &str) -> bool {
        self.participant.iter().any(|own| same_code(own, code))
    }
}

impl From<&Journal> for Summary {
    fn from(journal: &Journal) -> Self {
        let labels: std::collections::BTreeSet<&str> = journal
            .events
            .iter()
            .map(|event| event.label.as_str())
            .collect();
        Self {
            title: journal.title.clone(),
            participant: journal.participant().map(String::from),
            is_session: journal.session.is_some(),
            is_bare: super::live::is_bare(&journal.opening.channels),
            can_align: journal
                .session
                .iter()
                .any(|it| it.has_triggers() && it.alignment.is_none()),
            training: journal.training.clone(),
            start_unix_s: journal.opening.start_unix_s,
            duration_s: journal.duration_s,
            simulated: journal.opening.simulated,
            interrupted: journal.interrupted,
            gaps: journal.gaps.len(),
            notes: Vec::from_iter(labels).join(" "),
        }
    }
}
