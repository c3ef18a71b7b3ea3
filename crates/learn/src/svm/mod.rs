//! The class-weighted support vector machine with a Gaussian kernel.

mod cholesky;
mod dual;
mod kernel;
mod newton;
mod smo;
mod solver;

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use self::{kernel::Pairs, solver::Solver};
use crate::{
    Dataset, Error,
    dataset::has_both_classes,
    logistic::Logistic,
    split::inner_folds,
    vector::{are_sound, dot, is_sound, sigmoid, squared_distance},
};

/// LIBSVM's stopping rule, which is enough to choose among settings.
const SEARCH_TOLERANCE: f64 = 1e-3;
/// A model that is kept is solved more closely, so that it hardly depends on the path taken.
const FINAL_TOLERANCE: f64 = 1e-5;
/// Platt's slope when held-out decisions say nothing: the order is kept, at probabilities near ½.
const UNINFORMED_SLOPE: f64 = 0.01;
/// A large C is reached by doubling from below this, which is quicker than starting there.
const COLD_START_C: f64 = 1.0;

/// The kernel of this many examples takes 200 MB, and the solver up to as much again.
const MOST_EXAMPLES: usize = 5000;

pub(crate) fn check_size(data: &Dataset) -> Result<(), Error> {
    match data.len() {
        ..=MOST_EXAMPLES => Ok(()),
        _ => Err(Error::TooManyExamples {
            most: MOST_EXAMPLES,
        }),
    }
}

/// f(x) = Σ βᵢ · exp(−γ‖x − xᵢ‖²) + b, and Platt's sigmoid from f to a probability.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Svm {
    gamma: f64,
    support_vectors: Vec<Vec<f64>>,
    coefficients: Vec<f64>,
    bias: f64,
    platt: Logistic,
}

impl Svm {
    /// Fits the machine on everything, and the sigmoid on decisions for examples held out.
    pub(crate) fn fit(scaled: &Dataset, gamma: f64, c: f64, seed: u64) -> Self {
        let mut svm = Self::uncalibrated(scaled, gamma, c, FINAL_TOLERANCE);
        let (mut decisions, mut labels) = (Vec::new(), Vec::new());
        for fold in inner_folds(scaled, seed) {
            let inner = Self::uncalibrated(&scaled.subset(&fold.train), gamma, c, SEARCH_TOLERANCE);
            decisions.extend(fold.test.iter().map(|&i| inner.decision(&scaled.rows[i])));
            labels.extend(fold.test.iter().map(|&i| scaled.labels[i]));
        }
        if has_both_classes(&labels) {
            let platt = Logistic::platt(&decisions, &labels);
            if platt.weights[0] > UNINFORMED_SLOPE {
                svm.platt = platt;
            }
        }
        svm
    }

    fn uncalibrated(scaled: &Dataset, gamma: f64, c: f64, tolerance: f64) -> Self {
        let kernel = Pairs::new(&scaled.rows, &scaled.rows, gamma);
        let doublings = (c / COLD_START_C).log2().ceil().max(0.0) as i32;
        let mut solver = Solver::new(&kernel, &scaled.labels, c / 2.0_f64.powi(doublings));
        for _ in 0..doublings {
            solver.solve(SEARCH_TOLERANCE);
            solver.double_c();
        }
        let dual = solver.solve(tolerance);
        let supports = scaled.rows.iter().zip(&dual.beta);
        let (support_vectors, coefficients) = supports
            .filter(|&(_, &beta)| beta != 0.0)
            .map(|(row, &beta)| (row.clone(), beta))
            .unzip();
        Self {
            gamma,
            support_vectors,
            coefficients,
            bias: dual.bias(),
            platt: Logistic {
                weights: vec![UNINFORMED_SLOPE],
                intercept: 0.0,
            },
        }
    }

    pub(crate) fn decision(&self, scaled: &[f64]) -> f64 {
        let terms = (self.support_vectors.iter().zip(&self.coefficients))
            .map(|(vector, beta)| beta * (-self.gamma * squared_distance(vector, scaled)).exp());
        terms.sum::<f64>() + self.bias
    }

    pub(crate) fn probability(&self, decision: f64) -> f64 {
        sigmoid(self.platt.log_odds(&[decision]))
    }

    pub(crate) fn check(&self, width: usize) -> Result<(), Error> {
        Error::damaged_unless(self.gamma.is_finite() && self.gamma > 0.0, "gamma")?;
        Error::damaged_unless(are_sound(&self.support_vectors, width), "support_vectors")?;
        let sound = is_sound(&self.coefficients, self.support_vectors.len());
        Error::damaged_unless(sound && self.bias.is_finite(), "coefficients")?;
        self.platt.check(1)
    }
}

/// The decisions on `test` for every γ = 2ᵍ and, within each, for every C = 2ᶜ.
///
/// Each kernel is the square of the one before and serves every C, and each C starts from the
/// solution for the one before.
pub(crate) fn grid_decisions(
    train: &Dataset,
    test: &[Vec<f64>],
    log2_gamma: RangeInclusive<i32>,
    log2_c: RangeInclusive<i32>,
) -> Vec<Vec<f64>> {
    let [first_gamma, first_c] = [&log2_gamma, &log2_c].map(|range| 2.0_f64.powi(*range.start()));
    let mut within = Pairs::new(&train.rows, &train.rows, first_gamma);
    let mut across = Pairs::new(test, &train.rows, first_gamma);
    let mut all = Vec::new();
    for _ in log2_gamma {
        let mut solver = Solver::new(&within, &train.labels, first_c);
        let mut decisions = Vec::new();
        for step in 0..log2_c.clone().count() {
            if step == 0 || solver.double_c() {
                let dual = solver.solve(SEARCH_TOLERANCE);
                let bias = dual.bias();
                let decide = |i| dot(across.row(i), &dual.beta) + bias;
                decisions = (0..test.len()).map(decide).collect();
            }
            all.push(decisions.clone());
        }
        within.double_gamma();
        across.double_gamma();
    }
    all
}
