//! Training a candidate, and finding how it holds on people that it has not seen.

use std::collections::HashSet;

use learn::{
    Params, PermutationTest, Plan, Prediction, Predictions, ReliabilityBin, Scores, Search, Split,
};
use serde::{Deserialize, Serialize};

use super::{Candidate, Contrast, Study, StudyError};
use crate::models::{Model, Training, Validation};

/// What to work out beside the score by person.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Checks {
    /// Splits that mix people, to show how much they flatter.
    pub mixed: Vec<Split>,
    /// How many times to shuffle the labels for a permutation test; 0 for no test.
    pub shuffles: usize,
    /// The source of all chance. The same seed gives the same outcome.
    pub seed: u64,
}

impl Checks {
    /// The published splits: 300 random ones of 60/40, ten folds, and leave-one-out.
    pub const PUBLISHED: [Split; 3] = [Split::Random(300), Split::KFold(10), Split::LeaveOneOut];
}

/// How a model did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The model.
    pub candidate: Candidate,
    /// The features chosen when it is trained on everyone.
    pub features: Vec<String>,
    /// The settings chosen then.
    pub params: Params,
    /// The scores on people left out, with intervals by person.
    pub scores: Scores,
    /// The number of windows in the contrast.
    pub windows: usize,
    /// The share of them that had an answer.
    pub answered: f64,
    /// The ROC curve, as (false-positive rate, sensitivity).
    pub roc: Vec<(f64, f64)>,
    /// The reliability curve.
    pub reliability: Vec<ReliabilityBin>,
    /// The scores by splits that mix people, with the features and settings chosen on everyone.
    pub mixed: Vec<(Split, Scores)>,
    /// The permutation test, if one was asked for.
    pub permutation: Option<PermutationTest>,
}

impl Outcome {
    /// How far a score that mixes people lies above the score by person, in balanced accuracy.
    pub fn gap(&self, mixed: &Scores) -> Option<f64> {
        Some(mixed.balanced_accuracy?.value - self.scores.balanced_accuracy?.value)
    }
}

impl Study {
    /// Scores a candidate by person, with all scaling and tuning inside each training part.
    pub fn assess(
        &self,
        candidate: &Candidate,
        checks: &Checks,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Outcome, StudyError> {
        let (contrast, seed) = (&candidate.contrast, checks.seed);
        let stages = (1 + checks.mixed.len() + usize::from(checks.shuffles > 0)) as f64;
        let mut report = |stage: usize, share: f64| progress((stage as f64 + share) / stages);

        let examples = self.examples(&candidate.recipe, contrast)?;
        let mut predictions = examples.by_person(contrast, seed, &mut |share| report(0, share))?;
        if let Some(fallback) = &candidate.fallback {
            let answered: HashSet<usize> = predictions.iter().map(|it| it.example).collect();
            let others = (self.examples(fallback, contrast))
                .and_then(|examples| examples.by_person(contrast, seed, &mut |_| {}));
            let others = others.into_iter().flatten();
            predictions.extend(others.filter(|it| !answered.contains(&it.example)));
        }
        let fit = examples.fit(seed)?;
        let params = fit.classifier.params();
        let mut outcome = self.outcome(candidate.clone(), fit.features, params, predictions, seed);

        let chosen = Plan::new(vec![fit.columns], Search::Fixed(params));
        for (done, &split) in checks.mixed.iter().enumerate() {
            let mut progress = |share| report(1 + done, share);
            let predictions = chosen.validate(&examples.data, split, seed, &mut progress)?;
            outcome.mixed.push((split, predictions.scores(seed)));
        }
        if checks.shuffles > 0 {
            let mut progress = |share| report(1 + checks.mixed.len(), share);
            outcome.permutation = Some(self.permutation_test(candidate, checks, &mut progress)?);
        }
        Ok(outcome)
    }

    /// Whether a candidate does better by person than it does with the labels shuffled.
    pub fn permutation_test(
        &self,
        candidate: &Candidate,
        checks: &Checks,
        progress: &mut dyn FnMut(f64),
    ) -> Result<PermutationTest, StudyError> {
        let examples = self.examples(&candidate.recipe, &candidate.contrast)?;
        let (plan, data) = (&examples.plan, &examples.data);
        Ok(PermutationTest::run(
            plan,
            data,
            checks.shuffles,
            checks.seed,
            progress,
        )?)
    }

    /// The balanced accuracy of each of a candidate's settings, as its tuning on everyone finds them.
    /// The best of them is flattered by having been picked, and is no score for the model.
    pub fn tuning(
        &self,
        candidate: &Candidate,
        seed: u64,
    ) -> Result<Vec<(Params, f64)>, StudyError> {
        let examples = self.examples(&candidate.recipe, &candidate.contrast)?;
        Ok(candidate.recipe.search.scores(&examples.data, seed)?)
    }

    /// Scores a trained model as it is, with `twin` answering where it cannot.
    pub fn test(
        &self,
        name: &str,
        model: &Model,
        twin: Option<&Model>,
        contrast: &Contrast,
        seed: u64,
    ) -> Result<Outcome, StudyError> {
        let (model_s, study_s) = (model.window_s(), self.window_s);
        if model_s != study_s {
            return Err(StudyError::OtherWindow { model_s, study_s });
        }
        let candidate = |model: &Model| {
            let search = Search::Fixed(model.params());
            Candidate::new(name, model.features().to_vec(), search, contrast)
        };
        let leader = twin
            .filter(|_| !self.allows(&candidate(model)))
            .unwrap_or(model);
        let mut needed = candidate(leader).recipe;
        if leader.is_pooled() {
            // Any one input will do, and without one the first says what is lacking.
            let has = |name: &&String| self.windows().any(|it| it.1.features.get(name).is_some());
            let inputs = leader.features();
            needed.feature_sets = vec![Vec::from_iter(
                inputs.iter().find(has).or(inputs.first()).cloned(),
            )];
        }
        self.examples(&needed, contrast)?;
        let windows = self.classed(contrast).enumerate();
        let predictions = windows.filter_map(|(place, (person, positive, window))| {
            let answer = |model: &Model| model.probability(&window.features).ok();
            let probability = answer(model).or_else(|| answer(twin?))?;
            Some(Prediction::new(place, person, positive, probability))
        });
        let (features, params) = (leader.features().to_vec(), leader.params());
        Ok(self.outcome(
            candidate(leader),
            features,
            params,
            predictions.collect(),
            seed,
        ))
    }

    /// Trains a candidate on everyone. `training` names and credits the data; the rest of it is
    /// filled in. The model carries the scores of `outcome`, or says that they are unknown.
    pub fn train(
        &self,
        candidate: &Candidate,
        outcome: Option<&Outcome>,
        mut training: Training,
        seed: u64,
    ) -> Result<Model, StudyError> {
        let examples = self.examples(&candidate.recipe, &candidate.contrast)?;
        let fit = examples.fit(seed)?;
        let chosen = |row: &Vec<f64>| fit.columns.iter().map(|&column| row[column]).collect();
        let rows: Vec<Vec<f64>> = examples.data.rows().iter().map(chosen).collect();
        training.groups = examples.people(None);
        training.windows = rows.len();
        training.states = candidate.contrast.states.clone();
        training.simulated = self.is_simulated();
        // The file holds one model, so its scores must be without those of a fallback.
        let alone = Candidate {
            fallback: None,
            ..candidate.clone()
        };
        let outcome = match outcome {
            Some(it) if it.candidate != alone => {
                let checks = Checks {
                    seed,
                    ..Checks::default()
                };
                Some(self.assess(&alone, &checks, &mut |_| {})?)
            }
            other => other.cloned(),
        };
        let validation = outcome.map(|it| Validation::new(it.scores, it.answered, it.reliability));
        Ok(Model::new(
            &candidate.name,
            fit.features,
            self.window_s,
            fit.classifier,
            &rows,
            training,
            validation,
        )?)
    }

    fn outcome(
        &self,
        candidate: Candidate,
        features: Vec<String>,
        params: Params,
        predictions: Vec<Prediction>,
        seed: u64,
    ) -> Outcome {
        let predictions: Predictions = predictions.into_iter().collect();
        let windows = self.classed(&candidate.contrast).count();
        Outcome {
            candidate,
            features,
            params,
            scores: predictions.scores(seed),
            windows,
            answered: predictions.as_slice().len() as f64 / windows as f64,
            roc: predictions.roc(),
            reliability: predictions.reliability(),
            mixed: Vec::new(),
            permutation: None,
        }
    }
}
