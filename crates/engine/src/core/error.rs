//! What stops an analysis.

use serde::{Deserialize, Serialize};

use super::{FATIGUE_WINDOWS_S, LONGEST_WINDOW_S, SHORTEST_WINDOW_S, settings::SHORTEST_HOP_S};

/// Why an analysis cannot be made.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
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
    /// The fatigue spectrum's window is too short or too long.
    #[error(
        "the fatigue window must last from {} to {} s",
        FATIGUE_WINDOWS_S.start(),
        FATIGUE_WINDOWS_S.end()
    )]
    FatigueWindow,
    /// The limits of LF and HF are impossible.
    #[error(
        "each band must end above its start, within 0.01 to 1.8 Hz, and LF no later than HF begins"
    )]
    Bands,
    /// A phase that the user has made is impossible.
    #[error("a phase needs a name, and must start at 0 s or later and end after that")]
    Phase,
    /// The channel that was chosen for movement cannot show it.
    #[error(
        "channel \"{label}\" cannot show movement; choose the first of three axes, or one in g, mg or m/s², at 4 Hz or more"
    )]
    NotMotion {
        /// The channel's name.
        label: String,
    },
}
