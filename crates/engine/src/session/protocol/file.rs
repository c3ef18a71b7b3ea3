//! A protocol as a JSON file.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use serde_json::{Value, json};

use super::{Order, Protocol, Stimulus, distinct};

const FORMAT: &str = "sosiego-protocol";
const VERSION: u32 = 2;
/// The keys that came with version 2, in a protocol and in a phase. In a file of version 1 they mean nothing.
const LATER_KEYS: [&[&str]; 2] = [
    &[
        "groups",
        "questionnaires",
        "words",
        "triggers",
        "skip_survey",
    ],
    &["instructions", "ratings", "groups"],
];

/// Why a protocol cannot be opened or run. Phases are numbered from 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum ProtocolError {
    #[error("this is not a Sosiego protocol; choose a file saved from the protocol editor")]
    NotAProtocol,
    #[error("the protocol has format version {version}; open it with a newer Sosiego")]
    Newer { version: u32 },
    #[error("the protocol is damaged ({detail}); correct that place or save it again")]
    Damaged { detail: String },
    #[error("no phase is switched on; add one or switch one on")]
    Empty,
    #[error("phase {phase} must last from 1 second to 4 hours; change its length")]
    Length { phase: usize },
    #[error("phase {phase} needs a pace of 3 to 20 breaths a minute; change it")]
    Pace { phase: usize },
    #[error("phase {phase} has no file; add a video, a sound or pictures")]
    NoMedia { phase: usize },
    #[error("phase {phase} takes one video or some pictures, and one sound; remove the rest")]
    MixedMedia { phase: usize },
    #[error("phase {phase} shows each picture for under a second; lengthen it or remove some")]
    FastPictures { phase: usize },
    #[error(
        "phase {phase} must have from 1 to 5000 trials for each group; add a list or a folder of files, or repeat it less"
    )]
    TrialCount { phase: usize },
    #[error(
        "trial {trial} of phase {phase} has no file, word or known scene; give it one or remove it"
    )]
    VoidTrial { phase: usize, trial: usize },
    #[error(
        "phase {phase} needs stimuli of 0.05 to 3600 s, a fixation and pauses of up to 600 s, and its shortest pause no longer than its longest; change them"
    )]
    TrialTimes { phase: usize },
    #[error(
        "phase {phase} has more than two trials a second, which comes near to flashing; lengthen the pause"
    )]
    FastTrials { phase: usize },
    #[error(
        "phase {phase} has too many trials of \"{condition}\" for its limit on runs; raise the limit or add trials of another condition"
    )]
    Runs { phase: usize, condition: String },
    #[error("in phase {phase} an answer ends the stimulus, but no key is one; name the keys")]
    NoKeys { phase: usize },
    #[error(
        "each rating of phase {phase} needs a name of its own, a question and, unless it is a slider, 2 to 11 points; complete it"
    )]
    Rating { phase: usize },
    #[error("each group needs a name of its own; rename or remove the others")]
    Groups,
    #[error(
        "phase {phase} names the group \"{group}\", which the protocol lacks; add that group or correct the name"
    )]
    UnknownGroup { phase: usize, group: String },
    #[error("the group \"{group}\" has no phase; give it one")]
    IdleGroup { group: String },
    #[error(
        "questionnaire {number} needs a name of its own, and items with a text and 2 to 11 answers; correct it"
    )]
    Form { number: usize },
    #[error("the triggers need 300 to 4000000 baud, and their zero within 200 ms; change them")]
    Triggers,
    #[error("the table cannot be read ({detail}); save it as CSV or xlsx")]
    Table { detail: String },
    #[error("the table needs a row of column names, and rows below it; add them")]
    NoRows,
    #[error("the table's first row names none of these columns: {column}; add one")]
    NoColumn { column: String },
    #[error(
        "line {line} has a cell under no column name; name the column, or put text with commas in quotes"
    )]
    ExtraCell { line: u64 },
    #[error(
        "line {line} has \"{value}\" under \"{column}\", which takes yes or no, or a number within its range; correct it"
    )]
    Cell {
        line: u64,
        column: String,
        value: String,
    },
    #[error(
        "line {line} says under \"{column}\" what another column has said; keep one file and one word a trial, or rename the column"
    )]
    SecondColumn { line: u64, column: String },
    #[error(
        "line {line} needs a text, 2 to 11 answers from min to max, and labels for all of them or for the two ends; correct it"
    )]
    FormRow { line: u64 },
}

impl ProtocolError {
    pub(super) fn table(error: formats::Error) -> Self {
        Self::Table {
            detail: error.to_string(),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
}

#[derive(Serialize)]
struct File<'a> {
    #[serde(flatten)]
    header: Header,
    #[serde(flatten)]
    protocol: &'a Protocol,
}

impl Protocol {
    /// The lengths that a phase may have, in seconds.
    pub const DURATIONS_S: RangeInclusive<f64> = 1.0..=14_400.0;
    /// The paces that can be asked of a person, in breaths a minute.
    pub const PACES_BPM: RangeInclusive<f64> = 3.0..=20.0;

    /// No protocol comes near this size; a larger file was chosen by mistake.
    pub const LARGEST_BYTES: u64 = 16 << 20;

    /// The oldest version that holds all of it.
    fn version(&self) -> u32 {
        let is_plain = |phase: &super::Phase| {
            phase.instructions.is_empty()
                && phase.ratings.is_empty()
                && phase.groups.is_empty()
                && !matches!(phase.stimulus, Stimulus::Trials(_))
        };
        let plain = Self {
            order: self.order,
            seed: self.seed,
            ..Self::fixed(&self.name, self.phases.clone())
        };
        if *self == plain && self.order != Order::Balanced && self.phases.iter().all(is_plain) {
            1
        } else {
            VERSION
        }
    }

    /// The text of its file.
    pub fn to_json(&self) -> String {
        let header = Header {
            format: FORMAT.to_owned(),
            version: self.version(),
        };
        serde_json::to_string_pretty(&File {
            header,
            protocol: self,
        })
        .expect("a protocol has only text keys")
    }

    /// Reads a protocol file. One that opens may still fail [`Protocol::check`].
    pub fn from_json(bytes: &[u8]) -> Result<Self, ProtocolError> {
        Self::parse(bytes).map(|(protocol, ..)| protocol)
    }

    /// The same, with each key that means nothing and so does nothing, such as `phases[2].jitter`.
    pub fn read(bytes: &[u8]) -> Result<(Self, Vec<String>), ProtocolError> {
        let (protocol, given, mut unknown) = Self::parse(bytes)?;
        unknown.extend(unknown_keys(&given, &protocol));
        Ok((protocol, unknown))
    }

    /// The protocol, what it was read from, and the keys of a later version that were set aside.
    fn parse(bytes: &[u8]) -> Result<(Self, Value, Vec<String>), ProtocolError> {
        let text = formats::read_text(bytes);
        let damaged = |error: serde_json::Error| ProtocolError::Damaged {
            detail: error.to_string(),
        };
        match serde_json::from_str::<Header>(&text) {
            Ok(header) if header.format != FORMAT => Err(ProtocolError::NotAProtocol),
            Ok(Header { version, .. }) if version > VERSION => {
                Err(ProtocolError::Newer { version })
            }
            Ok(Header { version, .. }) => {
                let mut given: Value = serde_json::from_str(&text).map_err(damaged)?;
                let unknown = if version < 2 {
                    take_later_keys(&mut given)
                } else {
                    Vec::new()
                };
                // The text gives an error its line.
                let protocol: Self = match unknown.is_empty() {
                    true => serde_json::from_str(&text),
                    false => Self::deserialize(&given),
                }
                .map_err(damaged)?;
                Ok((protocol, given, unknown))
            }
            Err(error) if text.contains(FORMAT) => Err(damaged(error)),
            Err(_) => Err(ProtocolError::NotAProtocol),
        }
    }
}

fn take_later_keys(given: &mut Value) -> Vec<String> {
    let mut taken = Vec::new();
    let mut take = |object: &mut Value, keys: &[&str], path: String| {
        let is_there = |key: &&&str| {
            object
                .as_object_mut()
                .and_then(|it| it.remove(**key))
                .is_some()
        };
        taken.extend(
            keys.iter()
                .filter(is_there)
                .map(|key| format!("{path}{key}")),
        );
    };
    take(given, LATER_KEYS[0], String::new());
    let phases = given.get_mut("phases").and_then(Value::as_array_mut);
    for (number, phase) in (1..).zip(phases.into_iter().flatten()) {
        take(phase, LATER_KEYS[1], format!("phases[{number}]."));
    }
    taken
}

/// A key that is not written back is unknown, or has its default. Only an unknown one may hold anything.
fn unknown_keys(given: &Value, protocol: &Protocol) -> Vec<String> {
    /// More would not be read.
    const MOST: usize = 40;
    let mut written = json!(protocol);
    (written["format"], written["version"]) = (json!(0), json!(0));
    let mut unwritten = Vec::new();
    compare(given, &written, &Place::default(), &mut unwritten);
    let is_unknown = |place: &&Place| {
        let mut changed = given.clone();
        changed
            .pointer_mut(&place.pointer)
            .into_iter()
            .for_each(|it| *it = json!([[[0.5]]]));
        Protocol::deserialize(&changed).is_ok()
    };
    let kinds = distinct(unwritten.iter().map(|it| &it.kind));
    let firsts = kinds
        .into_iter()
        .filter_map(|kind| unwritten.iter().find(|it| it.kind == *kind));
    firsts
        .filter(is_unknown)
        .take(MOST)
        .map(|it| it.name[1..].to_owned())
        .collect()
}

/// Where a value is in a file.
#[derive(Default)]
struct Place {
    pointer: String,
    /// For people, who count from 1.
    name: String,
    /// The same for this key in each of a list's like items.
    kind: String,
}

fn compare(given: &Value, written: &Value, at: &Place, unwritten: &mut Vec<Place>) {
    for (key, value) in given.as_object().into_iter().flatten() {
        let place = Place {
            pointer: format!(
                "{}/{}",
                at.pointer,
                key.replace('~', "~0").replace('/', "~1")
            ),
            name: format!("{}.{key}", at.name),
            kind: format!("{}{}.{key}", at.kind, written["kind"]),
        };
        match written.get(key) {
            Some(kept) => compare(value, kept, &place, unwritten),
            None => unwritten.push(place),
        }
    }
    for (index, value) in given.as_array().into_iter().flatten().enumerate() {
        let place = Place {
            pointer: format!("{}/{index}", at.pointer),
            name: format!("{}[{}]", at.name, index + 1),
            kind: at.kind.clone(),
        };
        compare(value, &written[index], &place, unwritten);
    }
}
