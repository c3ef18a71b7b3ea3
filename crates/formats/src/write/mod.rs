//! Writes recordings and tables, as streams.

mod cell;
mod csv;
mod signals;
mod xlsx;

use std::io::{self, BufWriter, Write};

use serde::{Deserialize, Serialize};

pub use self::{cell::Cell, csv::CsvWriter, xlsx::Workbook};
pub(crate) use self::{cell::looks_like_formula, csv::Digits};
use crate::{Channel, Error, Event, Header, Kind, Recording, Result, Warning, edf};

/// A format that recordings are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Output {
    /// Continuous EDF+, in 16 bits.
    Edf,
    /// One table with a time column, exact.
    Csv,
    /// That table, the events and the beats, each on a sheet.
    Xlsx,
}

/// Writes `recording` to `out`, and says what the format could not hold.
pub fn write(recording: &Recording, output: Output, out: impl Write) -> Result<Vec<Warning>> {
    let header = &recording.header;
    header
        .check_limits()
        .map_err(|problem| Error::new("", problem))?;
    let mut out = BufWriter::with_capacity(1 << 16, out);
    match output {
        Output::Edf => edf::write(recording, &mut out)?,
        Output::Csv => signals::csv(recording, &mut out)?,
        Output::Xlsx => signals::xlsx(recording, &mut out)?,
    }
    out.flush()?;
    let drops_beats =
        header.beats.is_some() && !header.channels.is_empty() && output != Output::Xlsx;
    Ok(drops_beats
        .then_some(Warning::BeatsLeftOut)
        .into_iter()
        .collect())
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::io("", &error)
    }
}

/// The channel's label, with a word in front if its kind could not be told from it again.
pub(crate) fn telling_label(channel: &Channel) -> String {
    let word = match channel.kind {
        kind if kind == Kind::of(&channel.label, &channel.unit) => return channel.label.clone(),
        Kind::Ecg => "ECG",
        Kind::Breathing => "Resp",
        Kind::RightNostril => "Right nostril",
        Kind::LeftNostril => "Left nostril",
        Kind::Ambient => "Ambient thermistor",
        Kind::HeartRate => "HR",
        Kind::Eda => "EDA",
        Kind::Pulse => "PPG",
        Kind::Emg => "EMG",
        Kind::Eeg => "EEG",
        Kind::Motion | Kind::Marker | Kind::Other => return channel.label.clone(),
    };
    format!("{word} {}", channel.label)
}

/// The header's events by onset, after the one that marks a simulated recording.
pub(crate) fn events(header: &Header) -> Vec<Event> {
    let mark = header
        .simulated
        .then(|| Event::instant(0.0, crate::open::SIMULATED));
    let mut events: Vec<Event> = mark
        .into_iter()
        .chain(header.events.iter().cloned())
        .collect();
    events.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
    events
}
