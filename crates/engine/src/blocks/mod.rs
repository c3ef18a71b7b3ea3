//! Task and rest blocks: each block's features, the EEG's contrast, a classifier, and trends.
//!
//! A [`Schedule`] says when the blocks were. [`Signals`] are read once, and can then be set against
//! any schedule and any [`Settings`] for an [`Outcome`].

mod brain;
mod classify;
mod features;
mod marking;
mod schedule;
mod signals;
mod skin;
mod tables;
mod trends;

use serde::{Deserialize, Serialize};

pub use self::{
    brain::{Contrast, Eeg, Electrode, Spectrogram},
    classify::{Classification, Guess, Unclassified},
    features::{Feature, Signal},
    marking::{MarkingError, Naming},
    schedule::{Block, Condition, Schedule},
    signals::{Inputs, Signals},
    trends::Trend,
};
use crate::review::Edits;

/// How blocks are compared.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// The indices of the EEG channels behind each block's band powers. Without any, those that
    /// have a place on the scalp and are sound for half of the blocks' time.
    pub channels: Vec<usize>,
    /// An EEG frame that swings further than this is left out; `None` keeps them all.
    pub reject_uv: Option<f64>,
    /// The classifier's examples last this long, or as long as a usual block if that is less.
    pub epoch_s: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            channels: Vec::new(),
            reject_uv: Some(200.0),
            epoch_s: 10.0,
        }
    }
}

/// One block, measured.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Measured {
    /// Which.
    pub block: Block,
    /// One for each of [`Outcome::features`]; absent where the block has too little good signal.
    pub values: Vec<Option<f64>>,
}

/// All that follows from a schedule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// What the recording's signals allow, each with its unit.
    pub features: Vec<(Feature, String)>,
    /// The blocks, in order.
    pub blocks: Vec<Measured>,
    /// Each feature over the rest blocks, and over the task blocks.
    pub trends: Vec<Trend>,
    /// How well a perceptron tells task from rest in blocks that it has not seen.
    pub classification: Result<Classification, Unclassified>,
    /// Absent without EEG.
    pub eeg: Option<Eeg>,
    /// The label of the channel behind each signal but the EEG.
    pub sources: Vec<(Signal, String)>,
    /// The settings that gave it.
    pub settings: Settings,
    /// Whether no person is behind it.
    pub simulated: bool,
}

impl Signals {
    /// Measures and compares the blocks, with a person's edits laid over the beats and breaths.
    pub fn compare(&mut self, schedule: &Schedule, edits: Edits, settings: &Settings) -> Outcome {
        self.edit(edits);
        let brain = brain::Brain::new(self, schedule, settings);
        let features = self.features();
        let measure = |span| features::measure(self, &brain, &features, span);
        let measured = |block: &Block| Measured {
            block: block.clone(),
            values: measure(block.span),
        };
        let blocks: Vec<Measured> = schedule.blocks().iter().map(measured).collect();
        Outcome {
            trends: trends::of(schedule, &features, &blocks),
            classification: classify::validate(schedule, &features, settings.epoch_s, measure),
            eeg: brain.summary(schedule),
            features: features
                .iter()
                .map(|&feature| (feature, self.unit(feature)))
                .collect(),
            blocks,
            sources: self.sources.clone(),
            settings: settings.clone(),
            simulated: self.simulated,
        }
    }
}
