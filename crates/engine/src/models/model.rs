//! One trained model, with what it was trained on and how it scored, and its file.

use dsp::stats;
use learn::{Classifier, Params};
use serde::{Deserialize, Serialize};

use super::{
    Card, Training, Validation,
    pooled::{self, Example, Rule},
};
use crate::core::{Features, LONGEST_WINDOW_S, Organ, Reason, SHORTEST_WINDOW_S, Value};

const FORMAT: &str = "sosiego-model";
/// Only a pooled model needs the second version, so others are still written as the first.
const VERSION: u32 = 2;
/// A feature's familiar range leaves out this share of the training windows at each end,
const RARE_SHARE: f64 = 0.005;
/// and is then widened at each end by this share of itself.
const MARGIN: f64 = 0.25;
/// A pooled model's inputs level off, so it bears more.
const POOLED_MARGIN: f64 = 0.5;

/// Why a model cannot be used.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
pub enum ModelError {
    /// It is some other kind of file.
    #[error(
        "this is not a Sosiego model; choose a file saved by `sosiego train` or the Study screen"
    )]
    NotAModel,
    /// A later release wrote it.
    #[error(
        "the model has format version {version}, and this Sosiego reads up to {VERSION}; update Sosiego"
    )]
    Newer {
        /// The file's version.
        version: u32,
    },
    /// It is cut short, or contradicts itself.
    #[error("the model is damaged ({detail}); train it again or use another copy")]
    Damaged {
        /// The part or place that is wrong.
        detail: String,
    },
    /// It reads a feature that this release does not compute.
    #[error("the model reads the unknown feature {name:?}; update Sosiego, or train it again")]
    UnknownFeature {
        /// The feature's name.
        name: String,
    },
    /// There is no slot of this name.
    #[error("there is no slot {name:?}; use calibrated, calibrated_heart or model_1 to model_6")]
    UnknownSlot {
        /// The name that was given.
        name: String,
    },
}

fn damaged(detail: impl ToString) -> ModelError {
    let detail = detail.to_string();
    ModelError::Damaged { detail }
}

/// A model as it is stored, before it has been checked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Stored {
    format: String,
    version: u32,
    name: String,
    window_s: f64,
    features: Vec<String>,
    training: Training,
    /// Absent when it is unknown.
    validation: Option<Validation>,
    /// Each feature's lowest and highest familiar value.
    familiar: Vec<[f64; 2]>,
    /// One of these two.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    classifier: Option<Classifier>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pooled: Option<Rule>,
}

/// A trained model. However it was deserialised, it has been checked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Model(Stored);

impl TryFrom<Stored> for Model {
    type Error = ModelError;

    fn try_from(stored: Stored) -> Result<Self, ModelError> {
        check_kind(&stored.format, stored.version)?;
        if let Some(name) = (stored.features.iter()).find(|name| Features::signal(name).is_none()) {
            return Err(ModelError::UnknownFeature { name: name.clone() });
        }
        let (checked, width) = match (&stored.classifier, &stored.pooled) {
            (Some(classifier), None) => (classifier.check(), classifier.width()),
            (None, Some(rule)) => (rule.pool.check(), rule.pool.width()),
            _ => return Err(damaged("classifier")),
        };
        checked.map_err(|error| match error {
            learn::Error::Damaged { part } => damaged(part),
            _ => damaged("classifier"),
        })?;
        let ordered = stored.familiar.iter().all(|[low, high]| low <= high);
        let checks = [
            ("features", stored.features.len() == width),
            ("familiar", stored.familiar.len() == width && ordered),
            (
                "window_s",
                (SHORTEST_WINDOW_S..=LONGEST_WINDOW_S).contains(&stored.window_s),
            ),
        ];
        match checks.into_iter().find(|(_, sound)| !sound) {
            Some((part, _)) => Err(damaged(part)),
            None => Ok(Self(stored)),
        }
    }
}

fn check_kind(format: &str, version: u32) -> Result<(), ModelError> {
    match version {
        _ if format != FORMAT => Err(ModelError::NotAModel),
        0 => Err(damaged("version")),
        1..=VERSION => Ok(()),
        _ => Err(ModelError::Newer { version }),
    }
}

impl Model {
    /// A model from a classifier that was fitted to `rows`, whose columns are `features`.
    pub fn new(
        name: &str,
        features: Vec<String>,
        window_s: f64,
        classifier: Classifier,
        rows: &[Vec<f64>],
        training: Training,
        validation: Option<Validation>,
    ) -> Result<Self, ModelError> {
        let range = |column: usize| {
            familiar(
                rows.iter().filter_map(|row| row.get(column).copied()),
                MARGIN,
            )
        };
        Self::try_from(Stored {
            format: FORMAT.into(),
            version: 1,
            name: name.into(),
            window_s,
            familiar: (0..features.len()).map(range).collect(),
            features,
            training,
            validation,
            classifier: Some(classifier),
            pooled: None,
        })
    }

    /// A model that reads whatever sensors there are; `None` when the examples are too few.
    pub(crate) fn pooled(
        examples: &[Example],
        window_s: f64,
        training: Training,
        validation: Option<Validation>,
    ) -> Option<Self> {
        let features = Rule::features();
        let range = |name: &String| {
            familiar(
                examples.iter().filter_map(|it| it.0.get(name)),
                POOLED_MARGIN,
            )
        };
        let known = |range: [f64; 2]| range.map(|x| if x.is_finite() { x } else { 0.0 });
        Some(Self(Stored {
            format: FORMAT.into(),
            version: VERSION,
            name: "gauge".into(),
            window_s,
            familiar: features.iter().map(range).map(known).collect(),
            features,
            training,
            validation,
            classifier: None,
            pooled: Some(Rule::fit(examples)?),
        }))
    }

    /// Reads a model file.
    pub fn from_json(file: impl AsRef<[u8]>) -> Result<Self, ModelError> {
        #[derive(Deserialize)]
        struct Kind {
            format: String,
            version: u32,
        }
        let text = &formats::read_text(file.as_ref());
        let refuse = |error| match text.contains(FORMAT) {
            true => damaged(error),
            false => ModelError::NotAModel,
        };
        let kind: Kind = serde_json::from_str(text).map_err(refuse)?;
        check_kind(&kind.format, kind.version)?;
        Self::try_from(serde_json::from_str::<Stored>(text).map_err(damaged)?)
    }

    /// The model's file.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a model has no map, so it is always valid JSON") + "\n"
    }

    /// The name that it was given.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The length of the windows that it was trained on, in seconds.
    pub fn window_s(&self) -> f64 {
        self.0.window_s
    }

    /// The features that it reads.
    pub fn features(&self) -> &[String] {
        &self.0.features
    }

    /// The kind of classifier, with its settings.
    pub fn params(&self) -> Params {
        let c = self.0.pooled.as_ref().map_or(0.0, |rule| rule.pool.c());
        (self.0.classifier.as_ref()).map_or(Params::Logistic { c }, Classifier::params)
    }

    /// What it was trained on.
    pub fn training(&self) -> &Training {
        &self.0.training
    }

    /// How it scored on people or drives that it had not seen; `None` when that is unknown.
    pub fn validation(&self) -> Option<&Validation> {
        self.0.validation.as_ref()
    }

    /// All that can be said about it, in a few hundred bytes.
    pub fn card(&self) -> Card {
        Card {
            name: self.0.name.clone(),
            window_s: self.0.window_s,
            features: self.0.features.clone(),
            params: self.params(),
            training: self.0.training.clone(),
            validation: self.0.validation.clone(),
        }
    }

    /// A window's level of stress, 0 to 1.
    pub fn probability(&self, features: &Features) -> Value {
        if !self.is_pooled() {
            features.select(self.features())?;
            return self.probability_of(&self.row(features));
        }
        if pooled::is_moving(features) {
            return Err(Reason::Moving);
        }
        (self.probability_of(&self.row(features)))
            .map_err(|_| pooled::absence(self.features(), features))
    }

    /// Whether it answers from whichever of its features a window has.
    pub(crate) fn is_pooled(&self) -> bool {
        self.0.pooled.is_some()
    }

    pub(crate) fn row(&self, features: &Features) -> Vec<Option<f64>> {
        self.features()
            .iter()
            .map(|name| features.get(name))
            .collect()
    }

    pub(crate) fn probability_of(&self, row: &[Option<f64>]) -> Value {
        let whole = || row.iter().copied().collect::<Option<Vec<f64>>>();
        let probability = match &self.0.pooled {
            Some(rule) => rule.pool.probability(row),
            None => (self.0.classifier.as_ref()).and_then(|it| it.probability(&whole()?)),
        };
        probability.ok_or(Reason::Undefined)
    }

    /// For a pooled model, the most that an input differs between two rows, in its usual size at rest.
    pub(crate) fn distance(&self, row: &[Option<f64>], other: &[Option<f64>]) -> Option<f64> {
        let pool = &self.0.pooled.as_ref()?.pool;
        let pairs = pool.sizes(row).into_iter().zip(pool.sizes(other));
        Some(
            pairs
                .filter_map(|(a, b)| Some((a? - b?).abs()))
                .fold(0.0, f64::max),
        )
    }

    /// The sensors that a pooled model reads in a window.
    pub(crate) fn sensors(&self, features: &Features) -> Vec<Organ> {
        let read = |rule: &Rule| rule.sensors(self.features(), &self.row(features));
        self.0.pooled.as_ref().map(read).unwrap_or_default()
    }

    /// Whether the heart has risen further than a pooled model saw it rise in seated stress.
    pub(crate) fn is_exertion(&self, features: &Features) -> bool {
        (self.0.pooled.as_ref()).is_some_and(|rule| rule.is_exertion(features))
    }

    /// Whether every feature lies in or near the range of the training windows.
    pub(crate) fn is_familiar(&self, row: &[Option<f64>]) -> bool {
        (row.iter().zip(&self.0.familiar))
            .all(|(x, [low, high])| x.is_none_or(|x| (*low..=*high).contains(&x)))
    }
}

fn familiar(values: impl Iterator<Item = f64>, margin: f64) -> [f64; 2] {
    let mut values: Vec<f64> = values.collect();
    let [low, high] = [RARE_SHARE, 1.0 - RARE_SHARE].map(|q| stats::quantile(&mut values, q));
    [low - margin * (high - low), high + margin * (high - low)]
}
