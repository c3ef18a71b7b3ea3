//! What is known of a recording before its samples are read.

use serde::{Deserialize, Serialize};

use crate::{Channel, Event, Kind, TimeUnit, Warning};

/// Where a recording came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Format {
    /// No file: a board, the simulator or the browser's storage.
    Live,
    /// PhysioNet's WFDB.
    Wfdb,
    /// Plain EDF.
    Edf,
    /// Continuous EDF+.
    EdfPlusC,
    /// Discontinuous EDF+.
    EdfPlusD,
    /// BioSemi's 24-bit EDF.
    Bdf,
    /// BCI2000.
    Bci2000,
    /// A BIDS physiological recording.
    BidsPhysio,
    /// Biopac AcqKnowledge.
    Biopac,
    /// Lab Streaming Layer's XDF.
    Xdf,
    /// An Empatica E4 export.
    EmpaticaE4,
    /// A list of intervals between beats.
    RrList,
    /// An Excel workbook.
    Xlsx,
    /// Delimited text of no known maker.
    Text,
    /// Text from OpenSignals.
    #[serde(rename = "opensignals")]
    OpenSignals,
    /// Text from Shimmer's Consensys.
    Shimmer,
    /// Text from Polar Sensor Logger.
    Polar,
    /// Text from the OpenBCI GUI.
    #[serde(rename = "openbci")]
    OpenBci,
    /// Text from Chords.
    Chords,
    /// Text from LabChart.
    #[serde(rename = "labchart")]
    LabChart,
    /// Sosiego's session archive.
    Archive,
    /// Garmin's FIT.
    Fit,
    /// MATLAB's `.mat`.
    Matlab,
    /// An Empatica EmbracePlus Avro file.
    #[serde(rename = "embraceplus")]
    EmbracePlus,
    /// EmotiBit's card file, or one that its parser has written.
    #[serde(rename = "emotibit")]
    EmotiBit,
    /// BrainVision.
    #[serde(rename = "brainvision")]
    BrainVision,
    /// WAV.
    Wav,
    /// Unisens.
    Unisens,
    /// ISHNE's Holter format.
    Ishne,
    /// The lines that a board printed to a serial port.
    SerialLog,
}

/// Everything about a recording but its samples.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Header {
    /// Where it came from.
    pub format: Format,
    /// The regularly sampled signals, in the order of [`Block::samples`](crate::Block::samples).
    pub channels: Vec<Channel>,
    /// How many samples the source holds of each channel, without the NaN that fill its gaps.
    pub stored: Vec<u64>,
    /// Beats that the source gives directly.
    pub beats: Option<Beats>,
    /// Annotations, markers and phases, by onset.
    pub events: Vec<Event>,
    /// Stretches that the source says it lost. Samples may be NaN elsewhere too.
    pub gaps: Vec<Gap>,
    /// Seconds from the first sample to the end of the last, gaps included.
    pub duration_s: f64,
    /// The start as seconds since 1970, on the clock that the source used, often a local one.
    pub start_unix_s: Option<f64>,
    /// The start and end, in seconds, of a session's own baseline.
    pub baseline_s: Option<(f64, f64)>,
    /// Whether it is known to come from the simulator.
    pub simulated: bool,
    /// What the user should know about how it was read.
    pub warnings: Vec<Warning>,
    /// Whether the rates are a file's own, and not ones that a user gave or a clock measured.
    #[serde(skip)]
    pub states_rate: bool,
}

impl Header {
    /// A header with no events, beats or gaps.
    pub fn new(channels: Vec<Channel>, duration_s: f64) -> Self {
        let count = |channel: &Channel| (duration_s * channel.rate_hz).round() as u64;
        Self {
            format: Format::Live,
            stored: channels.iter().map(count).collect(),
            channels,
            beats: None,
            events: Vec::new(),
            gaps: Vec::new(),
            duration_s,
            start_unix_s: None,
            baseline_s: None,
            simulated: false,
            warnings: Vec::new(),
            states_rate: false,
        }
    }

    /// One for `align::joined` to fill in.
    pub(crate) fn empty(format: Format) -> Self {
        Self::of_stored(format, Vec::new(), Vec::new())
    }

    /// A header that lasts as long as its longest channel.
    pub(crate) fn of_stored(format: Format, channels: Vec<Channel>, stored: Vec<u64>) -> Self {
        let lengths = channels.iter().zip(&stored);
        let duration_s = lengths
            .map(|(channel, &count)| count as f64 / channel.rate_hz)
            .fold(0.0, f64::max);
        Self {
            format,
            stored,
            ..Self::new(channels, duration_s)
        }
    }

    /// The start as `2026-12-21 15:39:31`.
    pub fn start_text(&self) -> Option<String> {
        Some(
            chrono::DateTime::from_timestamp(self.start_unix_s? as i64, 0)?
                .naive_utc()
                .to_string(),
        )
    }

    /// The channel of this kind to analyse: the first, except that ECG lead II goes before others.
    pub fn channel_of(&self, kind: Kind) -> Option<usize> {
        (0..self.channels.len())
            .filter(|&index| self.channels[index].kind == kind)
            .min_by_key(|&index| !crate::kind::is_preferred(&self.channels[index]))
    }
}

/// A stretch in which no channel was recorded.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Gap {
    /// Seconds from the recording's start.
    pub onset_s: f64,
    /// Its length in seconds.
    pub duration_s: f64,
    /// Whether that length comes from a computer's clock and not from a count of samples.
    pub estimated: bool,
}

/// The intervals between beats that a device has found by itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Beats {
    /// The name that the source gives them.
    pub label: String,
    /// The unit of `intervals`.
    pub unit: TimeUnit,
    /// The source's own values.
    pub intervals: Vec<f64>,
    /// When each interval ends, in seconds from the recording's start.
    pub ends_s: Vec<f64>,
}

/// Devices round intervals and times apart, so neighbours meet only this closely.
const ADJACENT_WITHIN_S: f64 = 0.05;

impl Beats {
    /// The beat times in seconds, as runs in which the device skipped no beat. The time between
    /// two runs is not an interval.
    pub fn runs_s(&self) -> Vec<Vec<f64>> {
        let mut runs: Vec<Vec<f64>> = Vec::new();
        let mut last_s = f64::NEG_INFINITY;
        for (interval, &end_s) in self.intervals.iter().zip(&self.ends_s) {
            let start_s = end_s - interval * self.unit.seconds();
            if end_s <= last_s {
                continue;
            }
            match runs.last_mut() {
                Some(run) if start_s - last_s < ADJACENT_WITHIN_S => run.push(end_s),
                _ if start_s > -ADJACENT_WITHIN_S => runs.push(vec![start_s.max(0.0), end_s]),
                _ => runs.push(vec![end_s]),
            }
            last_s = end_s;
        }
        runs
    }
}
