//! What is said of a model: what it was trained on, and how it scored.

use learn::{Params, ReliabilityBin, Scores};
use serde::{Deserialize, Serialize};

/// What the training data's independent groups are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Unit {
    /// Different people.
    #[default]
    Person,
    /// Drives, of which one person may have made several.
    Drive,
    /// Recordings, likewise.
    Recording,
}

/// What a model was trained on.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Training {
    /// The data's name.
    pub data: String,
    /// Whom the data is owed to, and its licence.
    pub credit: String,
    /// What the groups are.
    pub unit: Unit,
    /// How many groups there were.
    pub groups: usize,
    /// How many windows there were.
    pub windows: usize,
    /// The state that reads as 0, and the one that reads as 1.
    pub states: [String; 2],
    /// Whether any of the data was simulated, so that the model says nothing about people.
    pub simulated: bool,
}

/// How a model's recipe scored on groups that it had not seen, one left out at a time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Validation {
    /// The scores, with intervals by group.
    pub scores: Scores,
    /// The share of the labelled windows that had an answer, 0 to 1.
    pub answered: f64,
    /// How often stress was really present at each level of probability.
    pub reliability: Vec<ReliabilityBin>,
    /// Where whole corpora were left out, each one's name and balanced accuracy.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub corpora: Vec<(String, f64)>,
}

impl Validation {
    /// Gathers the results of a validation.
    pub fn new(scores: Scores, answered: f64, reliability: Vec<ReliabilityBin>) -> Self {
        Self {
            scores,
            answered,
            reliability,
            corpora: Vec::new(),
        }
    }
}

/// What a user should know about a model, without its weights.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Card {
    /// The name that it was given.
    pub name: String,
    /// The length of the windows that it was trained on, in seconds.
    pub window_s: f64,
    /// The features that it reads.
    pub features: Vec<String>,
    /// The kind of classifier, with its settings.
    pub params: Params,
    /// What it was trained on.
    pub training: Training,
    /// How it scored on groups that it had not seen; `None` when that is unknown.
    pub validation: Option<Validation>,
}
