//! What the user can choose about the analysis.

use std::ops::RangeInclusive;

use physio::{beats::Detector, hrv};
use serde::{Deserialize, Serialize};

use super::{
    Baseline, BlockSettings, Edits, Frame, Phase, ReportSettings, SetupError, SkinSettings, Span,
    Stimuli,
};

/// The window length that the bundled models were trained on, in seconds.
pub const STANDARD_WINDOW_S: f64 = 60.0;
/// The shortest window: the spectra's filter is 12 s long, and needs more signal than that.
pub const SHORTEST_WINDOW_S: f64 = 20.0;
/// The longest window, and how far back a live monitor can still place a baseline.
pub const LONGEST_WINDOW_S: f64 = 600.0;
/// The series are sampled four times a second, so a shorter hop would show nothing new.
pub(super) const SHORTEST_HOP_S: f64 = 0.25;
/// A window is worked out this many seconds after its end, when its last beats are certain.
pub const LAG_S: f64 = 3.0;
/// The share of a window that must be good signal.
pub(crate) const LEAST_GOOD_SHARE: f64 = 0.8;
/// The least that resolves LF, and the most that still says something about now.
pub const FATIGUE_WINDOWS_S: RangeInclusive<f64> = 120.0..=600.0;
/// The Task Force's five minutes, which VLF needs.
pub const USUAL_FATIGUE_WINDOW_S: f64 = 300.0;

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
    /// The best that the recording has, told by the channels' kinds and by what they hold.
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
    /// The pulse wave, beside the heart's channel or as that channel.
    pub pulse: Input,
    /// The muscle, for fatigue.
    pub emg: Input,
    /// The accelerometer's first axis, or a channel of the movement's size.
    pub motion: Input,
    /// Whether HRV corrects missed, extra and ectopic beats. Windows always do.
    pub correct_beats: bool,
    /// How the indices of HRV are worked out.
    pub hrv: hrv::Settings,
    /// Where the stimuli of skin responses come from.
    pub stimuli: Stimuli,
    /// The seconds after a stimulus within which its skin response begins.
    pub latency: Span,
    /// The seconds that each fatigue spectrum looks back.
    pub fatigue_window_s: f64,
    /// How task and rest blocks are compared.
    pub comparison: BlockSettings,
    /// The phases that a person has made, beside the recording's own.
    pub phases: Vec<Phase>,
    /// A person's edits to this recording, which are stored apart. A live source has none.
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
            pulse: Input::default(),
            emg: Input::default(),
            motion: Input::default(),
            correct_beats: true,
            hrv: hrv::Settings::default(),
            stimuli: Stimuli::default(),
            latency: Frame::default().latency,
            fatigue_window_s: USUAL_FATIGUE_WINDOW_S,
            comparison: BlockSettings::default(),
            phases: Vec::new(),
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

    /// What HRV of a span, or of the whole recording, is worked out with.
    pub fn for_hrv(&self, span: Option<Span>) -> ReportSettings {
        ReportSettings {
            span,
            correct: self.correct_beats,
            hrv: self.hrv,
        }
    }

    /// The window with this number, counted from 0.
    pub(crate) fn span(&self, number: u64) -> Span {
        let start_s = number as f64 * self.hop_s;
        Span::new(start_s, start_s + self.window_s)
    }

    /// Whether the windows, the hop, the baseline's span and the skin's settings are possible.
    pub fn check(&self) -> Result<(), SetupError> {
        if !(SHORTEST_WINDOW_S..=LONGEST_WINDOW_S).contains(&self.window_s) {
            return Err(SetupError::WindowLength);
        }
        if !(self.hop_s.is_finite() && self.hop_s >= SHORTEST_HOP_S) {
            return Err(SetupError::Hop);
        }
        if !FATIGUE_WINDOWS_S.contains(&self.fatigue_window_s) {
            return Err(SetupError::FatigueWindow);
        }
        self.skin.check()?;
        if !self.hrv.bands.are_possible() {
            return Err(SetupError::Bands);
        }
        let is_possible = |it: &Phase| {
            it.span.start_s >= 0.0 && it.span.length_s() > 0.0 && !it.label.trim().is_empty()
        };
        if !self.phases.iter().all(is_possible) {
            return Err(SetupError::Phase);
        }
        match self.baseline {
            BaselineChoice::Span(span) => check_baseline(span),
            _ => Ok(()),
        }
    }
}

pub(crate) fn check_baseline(span: Span) -> Result<(), SetupError> {
    let possible =
        span.start_s >= 0.0 && span.end_s.is_finite() && span.length_s() >= SHORTEST_WINDOW_S;
    possible.then_some(()).ok_or(SetupError::BaselineSpan)
}
