use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use crate::{Dataset, vector::dot};

/// How many principal components to keep.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Components {
    /// The fewest that explain more than this share of the variance.
    Variance(f64),
    /// This many, or all if there are fewer features.
    Count(usize),
}

/// Principal axes of centred data, strongest first, each with its largest loading positive.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Pca {
    pub(crate) axes: Vec<Vec<f64>>,
}

impl Pca {
    pub(crate) fn fit(centred: &Dataset, components: Components) -> Self {
        let x = DMatrix::from_fn(centred.len(), centred.width, |i, j| centred.rows[i][j]);
        let eigen = x.tr_mul(&x).symmetric_eigen();
        let variances = &eigen.eigenvalues;
        let mut order: Vec<usize> = (0..centred.width).collect();
        order.sort_by(|&a, &b| variances[b].total_cmp(&variances[a]));
        let kept = match components {
            Components::Count(count) => count,
            Components::Variance(share) => {
                let (wanted, mut explained) = (share * variances.sum(), 0.0);
                let short = order.iter().take_while(|&&axis| {
                    explained += variances[axis];
                    explained <= wanted
                });
                short.count() + 1
            }
        };
        let axes = order.iter().take(kept).map(|&axis| {
            let loadings = eigen.eigenvectors.column(axis);
            let sign = loadings[loadings.iamax()].signum();
            loadings.iter().map(|loading| sign * loading).collect()
        });
        Self {
            axes: axes.collect(),
        }
    }

    pub(crate) fn project(&self, centred: &[f64]) -> Vec<f64> {
        self.axes.iter().map(|axis| dot(axis, centred)).collect()
    }
}
