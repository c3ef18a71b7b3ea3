//! Why a file cannot be read or written.

use std::io;

use serde::{Deserialize, Serialize};

use crate::{Foreign, Limit};

/// A problem and the file that has it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[error("{file}{}{problem}", if file.is_empty() { "" } else { ": " })]
#[non_exhaustive]
pub struct Error {
    /// The file's name, without its folder. Empty for one that is being written.
    pub file: String,
    /// What is wrong.
    pub problem: Problem,
}

impl Error {
    /// The file `name` has this problem.
    pub fn new(name: &str, problem: Problem) -> Self {
        Self {
            file: crate::files::base(name).to_owned(),
            problem,
        }
    }

    /// The system refused to read or write the file `name`.
    pub fn io(name: &str, error: &io::Error) -> Self {
        let reason = error.to_string();
        Self::new(name, Problem::Io { reason })
    }
}

/// A cause, worded with its remedy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
#[expect(
    missing_docs,
    reason = "each message says what its variant and fields mean"
)]
pub enum Problem {
    #[error("{reason}")]
    Io { reason: String },
    #[error("there is no such file or folder; check the name")]
    NotFound,
    #[error("it holds no samples; check that the recording was saved or copied whole")]
    Empty,
    #[error(
        "this is not a recording that Sosiego reads; export it as EDF, or as text with a column \
         for each signal"
    )]
    UnknownFormat,
    #[error("it needs {name}, which is missing; keep the two together and open them again")]
    MissingFile { name: String },
    #[error("it names {name}, which lies outside its folder; move that file in and mend the name")]
    OutsideFolder { name: String },
    #[error("no recording was found in it")]
    NoRecording,
    #[error("it holds {count} recordings; name one of them, such as {first}")]
    SeveralRecordings { count: usize, first: String },
    #[error("its {field} reads \"{value}\", which cannot be right; export the file again")]
    BadField { field: String, value: String },
    #[error("it ends inside its header; copy or export the file again")]
    HeaderCutOff,
    #[error("it uses {feature}, which Sosiego does not read; export it as EDF or text")]
    Unsupported { feature: String },
    #[error("it is damaged; copy or download it again")]
    Damaged,
    #[error("it has a password or an unusual compression; unpack it first and open what it holds")]
    CannotUnpack,
    #[error("it is past the limit of {limit}; split it, or keep only what you need")]
    PastLimit { limit: Limit },
    #[error(
        "it does not state its sampling rate; give it with --rate HZ, or name its column of times with --time COLUMN"
    )]
    RateNeeded,
    #[error(
        "the column \"{column}\" steps by {step} and states no unit; give --time-unit s, ms, us \
         or ns, or --rate HZ"
    )]
    TimeUnitNeeded { column: String, step: f64 },
    #[error(
        "\"{value}\" in line {line} can be read in two ways; give --decimal point or --decimal comma"
    )]
    DecimalNeeded { line: u64, value: String },
    #[error(
        "its values may be a signal or the intervals between beats; give --rate HZ for a signal, \
         or --intervals ms or --intervals s"
    )]
    SignalOrIntervals,
    #[error(
        "time goes back in line {line}; if two recordings were joined, split the file there, or \
         give --rate HZ to ignore its times"
    )]
    TimeGoesBack { line: u64 },
    #[error("it was made by a later Sosiego (format {version}); update Sosiego to open it")]
    LaterVersion { version: u32 },
    #[error("this format holds only sampled signals and the recording has none; write CSV or xlsx")]
    NoSignals,
    #[error(
        "it does not say when it started, so it cannot be aligned with the others; export it with its timestamps"
    )]
    NoClock,
    #[error(
        "by its clock it starts after the others end; choose the files of one session, and set every sensor from one computer"
    )]
    NotAtTheSameTime,
    #[error(
        "its channels or rates are not those of the first file, so it cannot follow it; choose runs that were recorded alike"
    )]
    OtherChannels,
    #[error("it is {what}")]
    Foreign { what: Foreign },
    #[error("it has no column \"{name}\" with times; choose one of {columns}")]
    NoSuchColumn { name: String, columns: String },
}

impl Problem {
    pub(crate) fn bad_field(field: &str, value: impl ToString) -> Self {
        Self::BadField {
            field: field.to_owned(),
            value: excerpt(&value.to_string()),
        }
    }

    pub(crate) fn unsupported(feature: impl Into<String>) -> Self {
        let feature = feature.into();
        Self::Unsupported { feature }
    }
}

/// Enough of a file's text to find it again, and nothing that a terminal would obey.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let printable = text.trim().chars().filter(|letter| !letter.is_control());
    printable.take(LONGEST).collect()
}
