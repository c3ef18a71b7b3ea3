//! Why a number is absent.

use std::fmt;

use physio::hrv::Need;
use serde::{Deserialize, Serialize};

/// A number, or the reason why there is none.
pub type Value = Result<f64, Reason>;

/// One of the things that the monitor watches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
pub enum Organ {
    /// The ECG or what stands in for it: a pulse wave, beat times or a heart-rate channel.
    Heart,
    /// The thermistors or the belt.
    Breathing,
    /// Skin conductance.
    Skin,
    /// The pulse wave.
    Pulse,
}

impl fmt::Display for Organ {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Heart => "heart",
            Self::Breathing => "breathing",
            Self::Skin => "skin",
            Self::Pulse => "pulse",
        })
    }
}

/// Why a value is absent, whatever the analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
pub enum Reason {
    /// The recording has no such sensor.
    #[error("no {0} sensor")]
    NoSensor(Organ),
    /// It needs the shape of the QRS complex, and there are only a pulse, beat times or a heart rate.
    #[error("needs an ECG")]
    NeedsEcg,
    /// It needs single beats, and there is only a heart rate.
    #[error("needs single beats, not a heart-rate channel")]
    NeedsBeats,
    /// It needs the skin's tonic level, and there is only the phasic signal.
    #[error("needs the tonic level")]
    NoLevel,
    /// A person has excluded too much of the window.
    #[error("excluded by hand")]
    Excluded,
    /// No model is in this slot.
    #[error("no model")]
    NoModel,
    /// Too many of the window's samples were lost.
    #[error("gap in the {0} signal")]
    Gap(Organ),
    /// The signal does not move for too much of the window.
    #[error("flat {0} signal")]
    Flat(Organ),
    /// The signal is noisy, clipped or implausible for too much of the window.
    #[error("poor {0} signal")]
    Poor(Organ),
    /// Too many beats had to be corrected.
    #[error("too many irregular beats")]
    IrregularBeats,
    /// Fewer than two breaths in a row were found.
    #[error("too few breaths")]
    TooFewBreaths,
    /// The first seconds of signal are still coming in.
    #[error("waiting for signal")]
    Starting,
    /// The baseline is still being taken.
    #[error("waiting for the baseline")]
    BaselinePending,
    /// The baseline lacks good signal from this sensor.
    #[error("no good {0} signal in the baseline")]
    NoBaseline(Organ),
    /// A feature that the model needs has no finite value in this window.
    #[error("a feature is undefined")]
    Undefined,
    /// The beats are too few, or too even, for an index of HRV.
    #[error("{0}")]
    Needs(Need),
    /// The skin channel's unit is neither a conductance nor a resistance.
    #[error("the skin channel states no level in µS or ohms")]
    Uncalibrated,
    /// Too much of a step of paced breathing has no good beats.
    #[error("too few good beats; check the heart sensor")]
    TooFewBeats,
    /// The heart rate moved mostly at other paces than the pacer's.
    #[error("the heart did not follow this pace; breathe with the pacer")]
    NotFollowed,
    /// No block could be left out of a classifier's training.
    #[error("a test on unseen blocks needs two task blocks and two rest blocks, or more")]
    TooFewBlocks,
    /// The blocks have no features.
    #[error("the blocks are too short, or their signal too poor, to give features")]
    NoFeatures,
    /// An evaluation's spectrum needs longer runs of beats.
    #[error("under two minutes of unbroken beats")]
    TooShort,
    /// The heart is paced, or its beats are made up.
    #[error("the beats do not vary")]
    NoVariation,
    /// A live source is unplugged, or has fallen silent.
    #[error("no samples are arriving")]
    Silent,
    /// A live source's samples come at another rate than the one in use.
    #[error("the sampling rate is in doubt")]
    DoubtfulRate,
    /// The breathing signal wanders and does not come back, as when a belt is loose.
    #[error("the breathing sensor only drifts")]
    Drift,
    /// A pulse gave a rate, but not enough well-timed beats.
    #[error("too few sound beats for variability")]
    FewSoundBeats,
    /// The person is exercising or walking about, which raises every sign of stress.
    #[error("moving")]
    Moving,
    /// The recording has nothing that shows movement.
    #[error("no accelerometer")]
    NoAccelerometer,
    /// The baseline was not taken at ordinary rest.
    #[error("the baseline is not rest, but {0}; take it again")]
    NotRest(Unrest),
}

/// What a person was doing in place of resting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
pub enum Unrest {
    /// Following a pacer.
    #[error("paced breathing")]
    PacedBreathing,
    /// The board was sending its own signal.
    #[error("the test signal")]
    TestSignal,
    /// Exercising or walking about.
    #[error("movement")]
    Movement,
}

impl Reason {
    /// Whether something went wrong, as opposed to the equipment not offering this value at all.
    pub(crate) fn is_problem(self) -> bool {
        !matches!(
            self,
            Self::NoSensor(_)
                | Self::NeedsEcg
                | Self::NeedsBeats
                | Self::NoLevel
                | Self::NoModel
                | Self::NoAccelerometer
        )
    }
}
