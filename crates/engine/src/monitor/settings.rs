//! What the user can choose about the analysis.

use physio::beats::Detector;
use serde::{Deserialize, Serialize};

use super::Baseline;
use crate::{review::Edits, skin::SkinSettings};

/// The window length that the bundled models were trained on, in seconds.
pub const STANDARD_WINDOW_S: f64 = 60.0;
/// The shortest window: the spectra's filter is 12 s long, and needs more signal than that.
pub const SHORTEST_WINDOW_S: f64 = 20.0;
/// The longest window, and how far back a live monitor can still place a baseline.
pub const LONGEST_WINDOW_S: f64 = 600.0;
/// The series are sampled four times a second, so a shorter hop would show nothing new.
const SHORTEST_HOP_S: f64 = 0.25;

/// A stretch of a recording, in seconds from its start.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Span {
    /// Where it starts.
    pub start_s: f64,
    /// Where it ends.
    pub end_s: f64,
}

impl Span {
    /// The stretch from `start_s` to `end_s`.
    pub fn new(start_s: f64, end_s: f64) -> Self {
        Self { start_s, end_s }
    }

    /// Its length in seconds.
    pub fn length_s(self) -> f64 {
        self.end_s - self.start_s
    }

    pub(crate) fn contains(self, time_s: f64) -> bool {
        (self.start_s..self.end_s).contains(&time_s)
    }
}

/// Where the person's resting state is taken from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum BaselineChoice {
    /// A session's own baseline phase if the recording has one, else the first good minute.
    #[default]
    Automatic,
    /// The first minute with enough good signal.
    FirstGoodMinute,
    /// This part of the recording.
    Span(Span),
    /// One measured before, on another recording of the same person with the same sensors.
    Given(Baseline),
}

/// Which input gives a signal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Input {
    /// The best that the recording has, told by the channels' kinds.
    #[default]
    Automatic,
    /// The channel with this index.
    Channel(usize),
    /// No channel. The heart is then read from beat times, if the source gives any.
    NoChannel,
}

/// How a recording is analysed. The default is what the command line does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// The length of a window in seconds.
    pub window_s: f64,
    /// Seconds from one window's start to the next one's.
    pub hop_s: f64,
    /// Where the baseline comes from.
    pub baseline: BaselineChoice,
    /// The beat detector.
    pub detector: Detector,
    /// The ECG, pulse or heart-rate channel.
    pub heart: Input,
    /// The breathing channel.
    pub breathing: Input,
    /// The skin channel, and what counts as a response.
    pub skin: SkinSettings,
    /// A person's edits to this recording, which are stored apart. A live monitor ignores them.
    #[serde(skip)]
    pub edits: Edits,
    /// Whether each window carries its features.
    pub features: bool,
    /// Whether a live monitor gives filtered traces for display.
    pub traces: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            window_s: STANDARD_WINDOW_S,
            hop_s: STANDARD_WINDOW_S,
            baseline: BaselineChoice::default(),
            detector: Detector::default(),
            heart: Input::default(),
            breathing: Input::default(),
            skin: SkinSettings::default(),
            edits: Edits::default(),
            features: false,
            traces: false,
        }
    }
}

impl Settings {
    /// For a screen: a window every second, and traces.
    pub fn live() -> Self {
        Self {
            hop_s: 1.0,
            traces: true,
            ..Self::default()
        }
    }

    /// The window with this number, counted from 0.
    pub(super) fn span(&self, number: u64) -> Span {
        let start_s = number as f64 * self.hop_s;
        Span::new(start_s, start_s + self.window_s)
    }

    /// Whether the window, the hop, the baseline's span and the skin's settings are possible.
    pub fn check(&self) -> Result<(), SetupError> {
        if !(SHORTEST_WINDOW_S..=LONGEST_WINDOW_S).contains(&self.window_s) {
            return Err(SetupError::WindowLength);
        }
        if !(self.hop_s.is_finite() && self.hop_s >= SHORTEST_HOP_S) {
            return Err(SetupError::Hop);
        }
        self.skin.check()?;
        match self.baseline {
            BaselineChoice::Span(span) => check_baseline(span),
            _ => Ok(()),
        }
    }
}

pub(super) fn check_baseline(span: Span) -> Result<(), SetupError> {
    let possible =
        span.start_s >= 0.0 && span.end_s.is_finite() && span.length_s() >= SHORTEST_WINDOW_S;
    possible.then_some(()).ok_or(SetupError::BaselineSpan)
}

/// Why an analysis cannot be made.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SetupError {
    /// The window is too short or too long.
    #[error("the window must last from {SHORTEST_WINDOW_S} to {LONGEST_WINDOW_S} s")]
    WindowLength,
    /// The hop is too short.
    #[error("the hop must be {SHORTEST_HOP_S} s or more")]
    Hop,
    /// The baseline's span is too short, or starts before the recording.
    #[error("the baseline must start at 0 s or later and last {SHORTEST_WINDOW_S} s or more")]
    BaselineSpan,
    /// The threshold or the window for skin responses makes no sense.
    #[error("the threshold must be from 0.001 to 10 µS, and the shortest rise from 0 to 5 s")]
    Scoring,
    /// The unit given for the skin channel is not one of conductance or resistance.
    #[error(
        "the skin's unit must be one of conductance or resistance, such as uS, nS, kohm or Mohm"
    )]
    SkinUnit,
    /// A chosen channel does not exist.
    #[error("there is no channel {index}; channels are counted from 0")]
    NoSuchChannel {
        /// The index that was asked for.
        index: usize,
    },
    /// A chosen channel is sampled too slowly, or too fast, for its job.
    #[error(
        "channel \"{label}\" cannot be analysed at {rate_hz} Hz; check the rate, or choose another channel"
    )]
    Rate {
        /// The channel's name.
        label: String,
        /// Its rate.
        rate_hz: f64,
    },
    /// The recording cannot be read to its end.
    #[error(transparent)]
    Read(#[from] formats::Error),
}

/// What `open` makes of the channel that the user chose; `None` from it means a bad rate.
pub(super) fn chosen<T>(
    channels: &[formats::Channel],
    index: usize,
    open: impl FnOnce(&formats::Channel) -> Option<T>,
) -> Result<T, SetupError> {
    let channel = (channels.get(index)).ok_or(SetupError::NoSuchChannel { index })?;
    open(channel).ok_or_else(|| SetupError::Rate {
        label: channel.label.clone(),
        rate_hz: channel.rate_hz,
    })
}
