//! The jobs that keep people's records and evaluations, and back them up.
//!
//! A `person`, an `evaluation` or a `recording` is given by its identifier.

use engine::methods::people::{Change, Dossier, Found, Person, Questionnaire};
use serde::{Deserialize, Serialize};
use web_sys::Blob;

use super::{Js, job::jobs};

jobs!(People:
    Search => Searched,
    Open => Dossier,
    Save => Option<Person>,
    Forget => Vec<String>,
    Begin => (),
    Edit => (),
    Discard => (),
    Measure => (),
    ReadItems => Questionnaire,
    Tables => Packed,
    BackUp => Packed,
    Restore => Restored,
);

#[derive(Serialize, Deserialize)]
pub(crate) struct Search {
    pub(crate) query: String,
    pub(crate) most: usize,
    /// Reads everybody from storage first, as the first search must.
    pub(crate) afresh: bool,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Searched {
    pub(crate) found: Found,
    /// Records that are damaged, or from a newer release.
    pub(crate) unreadable: usize,
}

/// Reads a person with their evaluations.
#[derive(Serialize, Deserialize)]
pub(crate) struct Open(pub(crate) String);

/// Stores a new record, or what was changed in one. If another tab has changed one of the same
/// fields, nothing is stored, and the answer is the record as it stands.
#[derive(Serialize, Deserialize)]
pub(crate) struct Save {
    pub(crate) before: Option<Person>,
    pub(crate) after: Person,
}

/// Deletes a person, their evaluations, and every recording with their code, which it names.
#[derive(Serialize, Deserialize)]
pub(crate) struct Forget(pub(crate) String);

/// One evaluation of one person.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Address {
    pub(crate) person: String,
    pub(crate) evaluation: String,
}

/// Adds an empty evaluation with this date.
#[derive(Serialize, Deserialize)]
pub(crate) struct Begin(pub(crate) Address, pub(crate) String);

#[derive(Serialize, Deserialize)]
pub(crate) struct Edit(pub(crate) Address, pub(crate) Change);

/// Deletes an evaluation, and leaves its recording.
#[derive(Serialize, Deserialize)]
pub(crate) struct Discard(pub(crate) Address);

/// Gives a stored recording the person's code, and measures it for an evaluation.
#[derive(Serialize, Deserialize)]
pub(crate) struct Measure {
    pub(crate) address: Address,
    pub(crate) recording: String,
    pub(crate) from_s: Option<f64>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ReadItems {
    pub(crate) name: String,
    pub(crate) file: Js<Blob>,
    pub(crate) is_mep: bool,
}

/// Writes the results of one person, or of everybody, as xlsx.
#[derive(Serialize, Deserialize)]
pub(crate) struct Tables {
    pub(crate) person: Option<String>,
    pub(crate) names: bool,
}

/// Backs up one person, or everybody and every recording.
#[derive(Serialize, Deserialize)]
pub(crate) struct BackUp {
    pub(crate) person: Option<String>,
    pub(crate) date: String,
    /// Empty for a plain zip.
    pub(crate) passphrase: String,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Packed {
    pub(crate) file: Js<Blob>,
    /// Records and recordings that are unreadable, or still being made.
    pub(crate) left_out: usize,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Restore {
    pub(crate) file: Js<Blob>,
    pub(crate) passphrase: String,
    /// The people whose differences the backup wins. `None` only looks, and changes nothing.
    pub(crate) replace: Option<Vec<String>>,
}

/// What restoring did, or would do.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Restored {
    pub(crate) date: String,
    /// People, evaluations and recordings that are new here.
    pub(crate) added: [usize; 3],
    /// Those that are here but unreadable, and that the backup's take the place of.
    pub(crate) mended: [usize; 3],
    pub(crate) differences: Vec<Difference>,
    /// The name and the new code of each newcomer whose own code is taken.
    pub(crate) recoded: Vec<(String, String)>,
    /// The old and the new code of recordings without a record, where a person here has that code.
    pub(crate) recoded_recordings: Vec<(String, String)>,
    /// Whether it brings a questionnaire and scales to a browser that has none of its own.
    pub(crate) adds_defaults: bool,
    /// Recordings that the backup holds damaged.
    pub(crate) damaged: usize,
}

/// Stands for the questionnaire and the scales that new people start from, where a person would.
pub(crate) const DEFAULTS: &str = "/defaults";

/// What the backup and this browser both have of a person, but not alike.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Difference {
    /// Empty, like the name, for the recordings that are nobody's.
    pub(crate) person: String,
    pub(crate) name: String,
    pub(crate) record: bool,
    pub(crate) evaluations: usize,
    pub(crate) recordings: usize,
}
