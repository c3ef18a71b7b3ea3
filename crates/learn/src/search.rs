//! Choosing a classifier's settings from its training part alone.

use serde::{Deserialize, Serialize};

use crate::{
    Classifier, Components, Dataset, Error, Params,
    dataset::{balancing_weights, has_both_classes},
    knn::FuzzyKnn,
    scaler::Scaler,
    split::inner_folds,
    svm::{check_size, grid_decisions},
    vector::pick,
};

const NEIGHBOURS: std::ops::RangeInclusive<usize> = 3..=15;
const VARIANCE_KEPT: Components = Components::Variance(0.98);
const LOG2_GAMMA: std::ops::RangeInclusive<i32> = -15..=15;
const LOG2_C: std::ops::RangeInclusive<i32> = -5..=15;
const LOGISTIC_C: [f64; 4] = [0.01, 0.1, 1.0, 10.0];
const MLP_UNITS: usize = 8;
const MLP_DECAYS: [f64; 3] = [0.1, 0.01, 0.001];
/// Scores closer than this differ by rounding alone, and the earlier, smoother candidate wins.
const TIE: f64 = 1e-9;

/// The settings to choose among.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Search {
    /// These settings, with nothing to choose.
    Fixed(Params),
    /// PCA to 98 % of the variance, and k from 3 to 15.
    FuzzyKnn,
    /// γ from 2⁻¹⁵ to 2¹⁵ and C from 2⁻⁵ to 2¹⁵, in steps of ×2.
    Svm,
    /// C from 0.01 to 10, in steps of ×10.
    Logistic,
    /// Eight hidden units, and weight decay from 0.1 to 0.001.
    Mlp,
}

impl Search {
    /// Fits all of `data` with the settings that [`Search::choose`] gives.
    pub fn fit(self, data: &Dataset, seed: u64) -> Result<Classifier, Error> {
        self.choose(data, seed)?.fit(data, seed)
    }

    /// The candidate with the best score. Of equals, the smoothest.
    pub fn choose(self, data: &Dataset, seed: u64) -> Result<Params, Error> {
        if let Self::Fixed(params) = self {
            return Ok(params);
        }
        first_best(self.scores(data, seed)?).ok_or(Error::OneClass)
    }

    /// Each candidate's balanced accuracy on held-out examples, smoothest candidate first.
    ///
    /// The groups are dealt into five folds (the examples, if there is one group). Each fold is
    /// standardised by its own training part, and the folds' verdicts are pooled.
    pub fn scores(self, data: &Dataset, seed: u64) -> Result<Vec<(Params, f64)>, Error> {
        if !has_both_classes(&data.labels) {
            return Err(Error::OneClass);
        }
        let candidates = self.candidates();
        let weights = balancing_weights(&data.labels);
        let (mut right, mut tested) = (vec![0.0; candidates.len()], 0.0);
        for fold in inner_folds(data, seed) {
            let test = pick(&data.rows, &fold.test);
            let decisions = self.decisions(&data.subset(&fold.train), &test, seed)?;
            for (right, decisions) in right.iter_mut().zip(decisions) {
                let verdicts = fold.test.iter().zip(decisions);
                let hits = verdicts.filter(|&(&i, decision)| (decision > 0.0) == data.labels[i]);
                *right += hits.map(|(&i, _)| weights[i]).sum::<f64>();
            }
            tested += fold.test.iter().map(|&i| weights[i]).sum::<f64>();
        }
        let scores = right.iter().map(|right| right / f64::max(tested, TIE));
        Ok(candidates.into_iter().zip(scores).collect())
    }

    /// Settings from the middle of the range, which owe nothing to any labels.
    pub(crate) fn untuned(self, width: usize) -> Params {
        let candidates = self.candidates();
        match self {
            Self::Svm => Params::Svm {
                gamma: 1.0 / width as f64,
                c: 1.0,
            },
            _ => candidates[candidates.len() / 2],
        }
    }

    fn candidates(self) -> Vec<Params> {
        let (components, units) = (VARIANCE_KEPT, MLP_UNITS);
        match self {
            Self::Fixed(params) => vec![params],
            Self::FuzzyKnn => (NEIGHBOURS.rev())
                .map(|k| Params::FuzzyKnn { k, components })
                .collect(),
            Self::Svm => powers_of_two(LOG2_GAMMA)
                .flat_map(|gamma| powers_of_two(LOG2_C).map(move |c| Params::Svm { gamma, c }))
                .collect(),
            Self::Logistic => LOGISTIC_C.map(|c| Params::Logistic { c }).into(),
            Self::Mlp => MLP_DECAYS.map(|decay| Params::Mlp { units, decay }).into(),
        }
    }

    /// Each candidate's decisions on `test`, sharing among candidates what can be shared.
    fn decisions(
        self,
        train: &Dataset,
        test: &[Vec<f64>],
        seed: u64,
    ) -> Result<Vec<Vec<f64>>, Error> {
        let standardised = || {
            let (scaler, train) = Scaler::fit(train)?;
            let test: Vec<_> = test.iter().map(|row| scaler.apply(row)).collect();
            Ok::<_, Error>((train, test))
        };
        match self {
            Self::Svm => {
                check_size(train)?;
                let (train, test) = standardised()?;
                Ok(grid_decisions(&train, &test, LOG2_GAMMA, LOG2_C))
            }
            Self::FuzzyKnn => {
                let (train, test) = standardised()?;
                let knn = FuzzyKnn::fit(&train, *NEIGHBOURS.end(), VARIANCE_KEPT);
                let by_row: Vec<_> = test.iter().map(|row| knn.memberships(row)).collect();
                let by_k = |k: usize| by_row.iter().map(|m| m[k.min(m.len()) - 1] - 0.5).collect();
                Ok(NEIGHBOURS.rev().map(by_k).collect())
            }
            _ => (self.candidates().into_iter())
                .map(|params| {
                    let classifier = params.fit(train, seed)?;
                    let decide = |row: &Vec<f64>| classifier.decision(row).unwrap_or(0.0);
                    Ok(test.iter().map(decide).collect())
                })
                .collect(),
        }
    }
}

fn powers_of_two(exponents: std::ops::RangeInclusive<i32>) -> impl Iterator<Item = f64> {
    exponents.map(|exponent| 2.0_f64.powi(exponent))
}

pub(crate) fn first_best<T>(scored: Vec<(T, f64)>) -> Option<T> {
    let better = |best: (T, f64), next: (T, f64)| if next.1 > best.1 + TIE { next } else { best };
    scored.into_iter().reduce(better).map(|(best, _)| best)
}
