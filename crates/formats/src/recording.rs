//! What every recording is made of, wherever it comes from.

use serde::{Deserialize, Serialize};

/// What a channel measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// An electrocardiogram lead.
    Ecg,
    /// A belt, impedance or airflow signal that rises on breathing in.
    Breathing,
    /// The thermistor under the right nostril.
    RightNostril,
    /// The thermistor under the left nostril.
    LeftNostril,
    /// The thermistor in the room's air.
    Ambient,
    /// A heart rate that a device has already worked out.
    HeartRate,
    /// Skin conductance or resistance.
    Eda,
    /// A pulse wave (PPG).
    Pulse,
    /// Muscle activity.
    Emg,
    /// Brain activity.
    Eeg,
    /// Acceleration or rotation.
    Motion,
    /// A trigger or marker line.
    Marker,
    /// Anything else.
    Other,
}

/// One regularly sampled signal. Its sample `n` lies `n / rate_hz` seconds into the recording.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Channel {
    /// The name that the source gives it.
    pub label: String,
    /// What it measures.
    pub kind: Kind,
    /// Its physical unit; empty when unknown.
    pub unit: String,
    /// Samples a second, which may be fractional.
    pub rate_hz: f64,
}

/// Something that happened during a recording.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    /// Seconds from the recording's start.
    pub onset_s: f64,
    /// Zero for an instant.
    pub duration_s: f64,
    /// What happened.
    pub label: String,
}

/// The next stretch of a recording, of any length.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Block {
    /// Each channel's next samples in its physical unit. A lost sample is NaN.
    pub samples: Vec<Vec<f64>>,
    /// Beat times in seconds from the recording's start, where the source gives beats directly.
    pub beats_s: Vec<f64>,
}
