//! The rule of a model that reads whatever sensors there are.

use dsp::stats;
use learn::{Pool, Pooled};
use serde::{Deserialize, Serialize};

use crate::core::{EVIDENCE, Features, MOVING_G, Organ, Reason};

/// The share of the training data's rest that is called stress. Rest from elsewhere gets about
/// half as much again.
const FALSE_ALARMS: f64 = 0.07;
/// A rise of the heart looks like exertion beyond this share of those in seated stress. The few
/// above it are mostly a wrist's mistakes, or the minute after exercise.
const SEATED_SHARE: f64 = 0.99;
const RISE: &str = "heart_rate_change";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rule {
    pub(super) pool: Pool,
    /// The logarithm of the heart rate over that at rest, beyond which it looks like exertion.
    exertion: Option<f64>,
}

/// A window to learn from, whether it is of stress, and the number of its corpus.
pub(crate) type Example<'a> = (&'a Features, bool, usize);

pub(crate) fn is_moving(features: &Features) -> bool {
    features.get("motion_g").is_some_and(|g| g >= MOVING_G)
}

impl Rule {
    pub(super) fn features() -> Vec<String> {
        EVIDENCE.iter().map(|it| it.name.to_owned()).collect()
    }

    /// `None` when there are too few windows. Those that move are passed over.
    pub(super) fn fit(examples: &[Example]) -> Option<Self> {
        let seated = || examples.iter().filter(|it| !is_moving(it.0));
        let pooled: Vec<Pooled> = seated()
            .map(|&(features, positive, source)| Pooled {
                inputs: EVIDENCE.iter().map(|it| features.get(it.name)).collect(),
                positive,
                source,
            })
            .collect();
        let sensors = EVIDENCE.iter().map(|it| it.organ as u8).collect();
        let mut rises: Vec<f64> = seated()
            .filter(|it| it.1)
            .filter_map(|it| it.0.get(RISE))
            .collect();
        Some(Self {
            pool: Pool::fit(&Vec::from_iter(&pooled), sensors, FALSE_ALARMS)?,
            exertion: Some(stats::quantile(&mut rises, SEATED_SHARE)).filter(|it| it.is_finite()),
        })
    }

    pub(super) fn is_exertion(&self, features: &Features) -> bool {
        (features.get(RISE).zip(self.exertion)).is_some_and(|(rise, most)| rise > most)
    }

    /// The sensors behind the inputs that count.
    pub(super) fn sensors(&self, names: &[String], row: &[Option<f64>]) -> Vec<Organ> {
        let counted = names
            .iter()
            .zip(self.pool.sizes(row))
            .filter(|it| it.1.is_some());
        let evidence = counted.filter_map(|(name, _)| EVIDENCE.iter().find(|it| it.name == name));
        let mut organs: Vec<Organ> = evidence.map(|it| it.organ).collect();
        organs.dedup();
        organs
    }
}

/// Why none of these features has a value: the first thing that went wrong, or else what is lacking.
pub(super) fn absence(names: &[String], features: &Features) -> Reason {
    let reasons = || names.iter().filter_map(|name| features.value(name).err());
    (reasons().find(|it| it.is_problem()).or(reasons().next())).unwrap_or(Reason::Undefined)
}
