use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

use crate::{
    Dataset, Error,
    dataset::{balancing_weights, class_sizes},
    vector::{dot, is_sound, sigmoid},
};

/// Newton's method needs about ten steps; the rest are a margin.
const MOST_STEPS: usize = 100;
const MOST_HALVINGS: i32 = 30;
const CONVERGED_STEP: f64 = 1e-9;
/// Keeps the Hessian invertible when a feature is constant and nothing is penalised.
const JITTER: f64 = 1e-10;

/// Log-odds that are linear in the features, fitted with both classes weighing the same.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Logistic {
    pub(crate) weights: Vec<f64>,
    pub(crate) intercept: f64,
}

impl Logistic {
    /// Minimises ½‖w‖² + C · Σ weight · log-loss. The intercept is not penalised.
    pub(crate) fn fit(scaled: &Dataset, c: f64) -> Self {
        Loss::new(&scaled.rows, &scaled.labels, [0.0, 1.0], 1.0 / c).minimise()
    }

    /// Platt's sigmoid from decision values to probabilities. Its targets stop short of 0 and 1,
    /// so that a few well-separated examples do not yield certainty.
    pub(crate) fn platt(decisions: &[f64], labels: &[bool]) -> Self {
        let [negatives, positives] = class_sizes(labels);
        let targets = [
            1.0 / (negatives + 2.0),
            (positives + 1.0) / (positives + 2.0),
        ];
        let rows: Vec<_> = decisions.iter().map(|&decision| vec![decision]).collect();
        Loss::new(&rows, labels, targets, 0.0).minimise()
    }

    pub(crate) fn log_odds(&self, scaled: &[f64]) -> f64 {
        dot(&self.weights, scaled) + self.intercept
    }

    pub(crate) fn check(&self, width: usize) -> Result<(), Error> {
        let sound = is_sound(&self.weights, width) && self.intercept.is_finite();
        Error::damaged_unless(sound, "weights")
    }
}

/// Weighted, ridge-penalised log-loss. The design's last column is the intercept's.
struct Loss {
    design: DMatrix<f64>,
    targets: DVector<f64>,
    weights: DVector<f64>,
    ridge: DVector<f64>,
}

impl Loss {
    fn new(rows: &[Vec<f64>], labels: &[bool], targets: [f64; 2], ridge: f64) -> Self {
        let width = rows.first().map_or(0, Vec::len);
        let cell = |i: usize, j: usize| rows[i].get(j).copied().unwrap_or(1.0);
        Self {
            design: DMatrix::from_fn(rows.len(), width + 1, cell),
            targets: DVector::from_fn(rows.len(), |i, _| targets[usize::from(labels[i])]),
            weights: DVector::from_vec(balancing_weights(labels)),
            ridge: DVector::from_fn(width + 1, |j, _| if j < width { ridge } else { 0.0 }),
        }
    }

    fn at(&self, beta: &DVector<f64>) -> f64 {
        let softplus = |z: f64| z.max(0.0) + (-z.abs()).exp().ln_1p();
        let losses = (&self.design * beta).zip_map(&self.targets, |z, t| softplus(z) - t * z);
        losses.dot(&self.weights) + 0.5 * beta.component_mul(beta).dot(&self.ridge)
    }

    fn newton_step(&self, beta: &DVector<f64>) -> Option<DVector<f64>> {
        let p = (&self.design * beta).map(sigmoid);
        let residuals = (&p - &self.targets).component_mul(&self.weights);
        let gradient = self.design.tr_mul(&residuals) + self.ridge.component_mul(beta);
        let curvature = p.zip_map(&self.weights, |p, weight| weight * p * (1.0 - p));
        let weighted = self.design.map_with_location(|i, _, x| x * curvature[i]);
        let hessian =
            self.design.tr_mul(&weighted) + DMatrix::from_diagonal(&self.ridge.add_scalar(JITTER));
        Some(hessian.cholesky()?.solve(&gradient))
    }

    fn minimise(&self) -> Logistic {
        let mut beta = DVector::zeros(self.ridge.len());
        for _ in 0..MOST_STEPS {
            let Some(step) = self.newton_step(&beta) else {
                break;
            };
            let loss = self.at(&beta);
            let better = (0..MOST_HALVINGS)
                .map(|halvings| &beta - &step * 0.5_f64.powi(halvings))
                .find(|next| self.at(next) < loss);
            match better {
                Some(next) if step.amax() > CONVERGED_STEP => beta = next,
                _ => break,
            }
        }
        let mut weights = beta.as_slice().to_vec();
        let intercept = weights.pop().unwrap_or(0.0);
        Logistic { weights, intercept }
    }
}
