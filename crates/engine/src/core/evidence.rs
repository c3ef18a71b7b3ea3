//! The gauge's inputs: each signal's change, weighed by its quality and by how well rest is known.

use super::{Baseline, Organ, Reason, STANDARD_WINDOW_S, Signal, Value};

/// How far a person's own spread at rest stands in for the usual one. A minute or three foretell
/// later rest only loosely.
const OWN_SHARE: f64 = 0.2;
/// A baseline of one window adds this share to the variance of rest, and a longer one less.
const BASELINE_ERROR: f64 = 0.25;
/// A window that keeps up this much movement is of walking or more. Few seated wrists reach it.
pub(crate) const MOVING_G: f64 = 0.03;

/// What a measured value is set against.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Against {
    /// Its value at rest, as the logarithm of their ratio; with the usual spread of that logarithm
    /// between the baseline's pieces.
    Ratio(f64),
    /// Its value at rest, as a difference; likewise.
    Difference(f64),
    /// This value, which is everyone's at rest.
    Fixed(f64),
}

/// One input. It is zero at rest, and rises with stress.
#[derive(Debug)]
pub(crate) struct Evidence {
    pub(crate) name: &'static str,
    pub(crate) signal: Signal,
    pub(crate) organ: Organ,
    /// The first of these that both the window and the baseline have.
    pub(crate) measured: &'static [&'static str],
    pub(crate) against: Against,
    sign: f64,
}

const fn rising(
    name: &'static str,
    (signal, organ): (Signal, Organ),
    measured: &'static [&'static str],
    against: Against,
) -> Evidence {
    Evidence {
        name,
        signal,
        organ,
        measured,
        against,
        sign: 1.0,
    }
}

const PATTERN: (Signal, Organ) = (Signal::BreathingPattern, Organ::Breathing);
const SKIN: (Signal, Organ) = (Signal::Skin, Organ::Skin);

pub(crate) const EVIDENCE: [Evidence; 10] = [
    rising(
        "heart_rate_evidence",
        (Signal::HeartRate, Organ::Heart),
        &["slow_heart_rate_bpm", "typical_heart_rate_bpm"],
        Against::Ratio(0.036),
    ),
    rising(
        "rmssd_evidence",
        (Signal::HeartVariability, Organ::Heart),
        &["rmssd_ms"],
        Against::Ratio(0.19),
    )
    .falling(),
    rising(
        "sinus_arrhythmia_evidence",
        (Signal::HeartVariability, Organ::Breathing),
        &["sinus_arrhythmia"],
        Against::Ratio(0.23),
    )
    .falling(),
    rising(
        "breathing_rate_evidence",
        (Signal::BreathingRate, Organ::Breathing),
        &["median_breathing_rate_bpm"],
        Against::Ratio(0.11),
    ),
    rising(
        "flow_entropy_evidence",
        PATTERN,
        &["flow_entropy"],
        Against::Difference(0.18),
    ),
    rising(
        "depth_evidence",
        PATTERN,
        &["flow_iqr"],
        Against::Ratio(0.13),
    ),
    rising(
        "skin_level_evidence",
        SKIN,
        &["skin_level_us"],
        Against::Ratio(0.057),
    ),
    rising(
        "skin_responses_evidence",
        SKIN,
        &["skin_responses_per_min"],
        Against::Difference(2.0),
    ),
    rising(
        "skin_rising_evidence",
        SKIN,
        &["skin_rising_share"],
        Against::Fixed(0.25),
    ),
    rising(
        "skin_trend_evidence",
        SKIN,
        &["skin_trend_per_min"],
        Against::Fixed(0.0),
    ),
];

impl Evidence {
    const fn falling(self) -> Self {
        Self { sign: -1.0, ..self }
    }

    /// The measured value that says how good this signal is, 0 to 1.
    pub(super) fn trust(&self) -> &'static str {
        match self.organ {
            Organ::Breathing => "breathing_trust",
            Organ::Skin => "skin_trust",
            _ => "heart_trust",
        }
    }

    pub(super) fn value(&self, now: impl Fn(&str) -> Value, baseline: Option<&Baseline>) -> Value {
        let of = |name: &&str| {
            let value = now(name)?;
            let baseline = baseline.ok_or(Reason::BaselinePending)?;
            let at_rest = baseline.get(name).ok_or(Reason::NoBaseline(self.organ))?;
            let change = match self.against {
                Against::Ratio(usual) => (value / at_rest).ln() / doubt(baseline, name, usual),
                Against::Difference(usual) => (value - at_rest) / doubt(baseline, name, usual),
                Against::Fixed(resting) => value - resting,
            };
            change
                .is_finite()
                .then_some(change)
                .ok_or(Reason::Undefined)
        };
        let change = self.measured.iter().map(of).reduce(Result::or);
        Ok(
            self.sign
                * change.unwrap_or(Err(Reason::Undefined))?
                * now(self.trust()).unwrap_or(1.0),
        )
    }
}

/// How many times wider than the usual this person's rest is taken to be.
fn doubt(baseline: &Baseline, name: &str, usual: f64) -> f64 {
    let own = baseline
        .spreads
        .get(name)
        .map_or(1.0, |spread| spread / usual);
    let error = BASELINE_ERROR * STANDARD_WINDOW_S / baseline.span.length_s();
    ((1.0 - OWN_SHARE + OWN_SHARE * own * own) * (1.0 + error)).sqrt()
}
