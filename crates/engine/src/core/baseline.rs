//! The person's resting state.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Organ, Span, Unrest};

/// The mean of each measured value over a stretch of rest, in the sensors' own units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Baseline {
    pub(crate) span: Span,
    pub(crate) values: BTreeMap<String, f64>,
    /// The standard deviation between its pieces of each value that the gauge reads, or of its logarithm.
    #[serde(default)]
    pub(crate) spreads: BTreeMap<String, f64>,
    /// Set when the person was not at rest.
    #[serde(default)]
    pub(crate) unrest: Option<Unrest>,
}

impl Baseline {
    /// What stands for a baseline that could not be taken: windows then say that it lacks signal.
    pub fn unusable() -> Self {
        Self {
            span: Span::new(0.0, 0.0),
            values: BTreeMap::new(),
            spreads: BTreeMap::new(),
            unrest: None,
        }
    }

    /// Where it was taken.
    pub fn span(&self) -> Span {
        self.span
    }

    /// What the person was doing there, if it was not rest.
    pub fn unrest(&self) -> Option<Unrest> {
        self.unrest
    }

    /// The value at rest of a feature, before any scaling.
    pub fn get(&self, feature: &str) -> Option<f64> {
        self.values.get(feature).copied()
    }

    pub(crate) fn has(&self, organ: Organ) -> bool {
        let names: &[&str] = match organ {
            Organ::Heart => &["slow_heart_rate_bpm", "typical_heart_rate_bpm"],
            Organ::Breathing => &["breathing_rate_bpm"],
            Organ::Skin => &["skin_responses_per_min"],
            Organ::Pulse => &["pulse_rate_bpm"],
        };
        names.iter().any(|&name| self.values.contains_key(name))
    }

    /// Takes from a later baseline what this one lacks. The span is that of the heart's part.
    pub(crate) fn complete(&mut self, later: Self) {
        if !self.has(Organ::Heart) {
            self.span = later.span;
        }
        for (name, spread) in later.spreads {
            self.spreads.entry(name).or_insert(spread);
        }
        for (name, value) in later.values {
            self.values.entry(name).or_insert(value);
        }
    }
}
