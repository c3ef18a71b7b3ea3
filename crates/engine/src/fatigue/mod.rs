//! Driver fatigue after García Casado (2017): a row every 30 s, and a lamp that turns red when HF
//! exceeds half of LF + HF. The lamp is a published rule of thumb that nobody should drive by.
//!
//! [`Watch`] follows a live monitor and [`Drive`] reads a recording. Both make their rows in the
//! same way, each from its own signal and the minutes before it.

mod row;
mod sensors;
mod table;
mod watch;

use formats::Recording;
use serde::{Deserialize, Serialize};

use self::{row::Rows, sensors::Sensors};
pub use self::{
    row::{Doubt, Lack, Levels, Row, Shift, Spectrum, Spread},
    sensors::{Fitted, Moment},
    watch::Watch,
};
use crate::{
    monitor::{Input, SetupError},
    review::{Edits, Findings, Review, Sources},
    skin::SkinSettings,
};

/// The time from one row to the next.
pub const INTERVAL_S: f64 = 30.0;
/// The least that resolves LF, and the most that still says something about now.
pub const WINDOWS_S: std::ops::RangeInclusive<f64> = 120.0..=600.0;
/// The Task Force's five minutes, which VLF needs.
pub const USUAL_WINDOW_S: f64 = 300.0;

/// Which channels to read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Inputs {
    /// The heart and the breathing.
    pub sources: Sources,
    /// The muscle.
    pub emg: Input,
    /// The skin.
    pub skin: SkinSettings,
}

/// A recording that has been read, and can give its rows for any window and any edits.
pub struct Drive {
    review: Review,
    sensors: Sensors,
    simulated: bool,
}

/// A whole drive's rows, and what they were made from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Log {
    /// One for each whole interval.
    pub rows: Vec<Row>,
    /// The most seconds that a spectrum looks back.
    pub window_s: f64,
    /// The label of the channel that gave the beats.
    pub heart: Option<String>,
    /// The label of the channel that gave the breaths, which may be the heart's.
    pub breathing: Option<String>,
    /// The other sensors.
    pub fitted: Fitted,
    /// Whether no person is behind it.
    pub simulated: bool,
}

impl Drive {
    /// Reads a recording. `progress` is told the share done, 0 to 1.
    pub fn read(
        recording: &Recording,
        inputs: &Inputs,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, SetupError> {
        let header = &recording.header;
        let mut sensors = Sensors::new(header, inputs)?;
        let findings = Findings::of(recording, &inputs.sources, |share| progress(share / 2.0))?;
        if !sensors.is_empty() {
            for block in recording.blocks() {
                sensors.push(&block?);
                progress(0.5 + 0.5 * sensors.seconds() as f64 / header.duration_s.max(1.0));
            }
        }
        Ok(Self {
            review: Review::new(findings, Edits::default()),
            sensors,
            simulated: header.simulated,
        })
    }

    /// The beats and breaths, as the last call of [`Drive::log`] edited them.
    pub fn review(&self) -> &Review {
        &self.review
    }

    /// The rows. `window_s` is brought within [`WINDOWS_S`].
    pub fn log(&mut self, edits: Edits, window_s: f64) -> Log {
        self.review.replace(edits);
        let (review, findings) = (&self.review, self.review.findings());
        let mut rows = Rows::new(window_s);
        let heart = row::Heart {
            beats: findings.heart_source.is_some().then(|| review.beats()),
            breaths: review.breaths(),
            excluded: review.excluded(),
        };
        // Clocks and rounding can leave a recording a hair short of its last interval.
        let count = ((findings.duration_s + 0.1) / INTERVAL_S) as usize;
        Log {
            rows: (0..count)
                .map(|_| rows.next(&heart, &self.sensors))
                .collect(),
            window_s: rows.window_s,
            heart: findings.heart_source.clone().map(|source| source.0),
            breathing: findings.breath_source.clone(),
            fitted: self.sensors.fitted(),
            simulated: self.simulated,
        }
    }
}
