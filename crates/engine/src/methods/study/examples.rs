//! The windows that a recipe can learn from.

use learn::{Classifier, Dataset, Plan, Prediction, Split};

use super::{Contrast, LabelledWindow, Study, StudyError};
use crate::{core::Reason, models::Recipe};

/// With more people than this, leaving out one at a time costs much and changes little.
const MOST_LEFT_OUT_SINGLY: usize = 20;
const PEOPLE_FOLDS: usize = 10;

/// The windows of a contrast that have every feature of a recipe.
pub(super) struct Examples {
    pub(super) data: Dataset,
    pub(super) plan: Plan,
    /// The feature in each column.
    features: Vec<String>,
    /// Each example's place among all the contrast's windows.
    places: Vec<usize>,
}

/// A recipe fitted to all its examples.
pub(super) struct Fit {
    pub(super) features: Vec<String>,
    pub(super) columns: Vec<usize>,
    pub(super) classifier: Classifier,
}

impl Study {
    /// A contrast's windows, each with its person and whether it is of the positive state.
    pub(super) fn classed<'a>(
        &'a self,
        contrast: &'a Contrast,
    ) -> impl Iterator<Item = (usize, bool, &'a LabelledWindow)> {
        (self.windows()).filter_map(|(person, it)| Some((person, self.class(contrast, it)?, it)))
    }

    pub(super) fn examples(
        &self,
        recipe: &Recipe,
        contrast: &Contrast,
    ) -> Result<Examples, StudyError> {
        let mut features: Vec<String> = Vec::new();
        let mut column = |name: &String| {
            features
                .iter()
                .position(|it| it == name)
                .unwrap_or_else(|| {
                    features.push(name.clone());
                    features.len() - 1
                })
        };
        let sets = recipe.feature_sets.iter();
        let sets = sets.map(|set| set.iter().map(&mut column).collect());
        let plan = Plan::new(sets.collect(), recipe.search);

        let (mut data, mut places) = (Dataset::new(features.len()), Vec::new());
        let mut reasons = [None; 2];
        for (place, (person, positive, window)) in self.classed(contrast).enumerate() {
            match window.features.select(&features) {
                Ok(row) => {
                    data.push(&row, positive, person)?;
                    places.push(place);
                }
                Err(reason) => reasons[usize::from(positive)] = Some(reason),
            }
        }
        for positive in [false, true] {
            if !data.labels().contains(&positive) {
                let class = usize::from(positive);
                return Err(self.absence(&contrast.states[class], reasons[class]));
            }
        }
        Ok(Examples {
            data,
            plan,
            features,
            places,
        })
    }

    /// Why a state has no examples, given why its last window was refused.
    fn absence(&self, state: &str, reason: Option<Reason>) -> StudyError {
        let (state, present) = (state.to_owned(), self.states());
        match (reason, &present[..]) {
            (Some(reason), _) => StudyError::NoSignal { state, reason },
            (None, [only]) => StudyError::OneState {
                state: only.clone(),
            },
            (None, _) => StudyError::MissingState { state, present },
        }
    }
}

impl Examples {
    /// How many people give examples of a class, or of either.
    pub(super) fn people(&self, class: Option<bool>) -> usize {
        let examples = self.data.groups().iter().zip(self.data.labels());
        let of_class = examples.filter(|&(_, &label)| class.is_none_or(|class| class == label));
        let mut people: Vec<usize> = of_class.map(|(&person, _)| person).collect();
        people.dedup();
        people.len()
    }

    /// Predictions for each person from the others, numbered by place among the contrast's windows.
    pub(super) fn by_person(
        &self,
        contrast: &Contrast,
        seed: u64,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Vec<Prediction>, StudyError> {
        if let Some(class) = [false, true]
            .into_iter()
            .find(|&it| self.people(Some(it)) < 2)
        {
            let state = contrast.states[usize::from(class)].clone();
            return Err(StudyError::TooFewPeople { state });
        }
        let split = match self.people(None) {
            ..=MOST_LEFT_OUT_SINGLY => Split::ByGroup,
            _ => Split::GroupFolds(PEOPLE_FOLDS),
        };
        let mut predictions = self
            .plan
            .validate(&self.data, split, seed, progress)?
            .as_slice()
            .to_vec();
        for prediction in &mut predictions {
            prediction.example = self.places[prediction.example];
        }
        Ok(predictions)
    }

    pub(super) fn fit(&self, seed: u64) -> Result<Fit, StudyError> {
        let (columns, classifier) = self.plan.fit(&self.data, seed)?;
        Ok(Fit {
            features: columns
                .iter()
                .map(|&it| self.features[it].clone())
                .collect(),
            columns: columns.to_vec(),
            classifier,
        })
    }
}
