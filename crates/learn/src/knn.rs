use serde::{Deserialize, Serialize};

use crate::{
    Components, Dataset, Error,
    dataset::{class_sizes, has_both_classes},
    pca::Pca,
    vector::{are_sound, squared_distance},
};

/// Stands in for a squared distance of zero, so that an identical example decides alone.
const CLOSEST: f64 = 1e-24;

/// PCA, then fuzzy k nearest neighbours with m = 2 and crisp training labels.
///
/// Membership is Σ uⱼwⱼ / Σ wⱼ over the k nearest, with wⱼ = 1 / ‖x − xⱼ‖². Each wⱼ is also
/// divided by the size of its class, which changes nothing when the classes are equally large.
///
/// Reference: Keller, Gray and Givens, IEEE Trans Syst Man Cybern 15(4):580-585 (1985).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct FuzzyKnn {
    k: usize,
    pub(crate) pca: Pca,
    points: Vec<Vec<f64>>,
    labels: Vec<bool>,
}

impl FuzzyKnn {
    pub(crate) fn fit(scaled: &Dataset, k: usize, components: Components) -> Self {
        let pca = Pca::fit(scaled, components);
        Self {
            k,
            points: scaled.rows.iter().map(|row| pca.project(row)).collect(),
            pca,
            labels: scaled.labels.clone(),
        }
    }

    pub(crate) fn membership(&self, scaled: &[f64]) -> f64 {
        self.memberships(scaled).last().copied().unwrap_or(f64::NAN)
    }

    /// Membership of the positive class by 1, 2, … k neighbours.
    pub(crate) fn memberships(&self, scaled: &[f64]) -> Vec<f64> {
        let query = self.pca.project(scaled);
        let distances = self.points.iter().map(|p| squared_distance(p, &query));
        let mut nearest: Vec<(f64, bool)> = distances.zip(self.labels.iter().copied()).collect();
        let nearer = |a: &(f64, bool), b: &(f64, bool)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
        if self.k < nearest.len() {
            nearest.select_nth_unstable_by(self.k, nearer);
            nearest.truncate(self.k);
        }
        nearest.sort_unstable_by(nearer);

        let sizes = class_sizes(&self.labels);
        let mut votes = [0.0; 2];
        let vote = |(distance, label): (f64, bool)| {
            let class = usize::from(label);
            votes[class] += 1.0 / (distance.max(CLOSEST) * sizes[class]);
            votes[1] / (votes[0] + votes[1])
        };
        nearest.into_iter().map(vote).collect()
    }

    pub(crate) fn check(&self, width: usize) -> Result<(), Error> {
        Error::damaged_unless(self.k > 0, "k")?;
        Error::damaged_unless(are_sound(&self.pca.axes, width), "pca")?;
        Error::damaged_unless(are_sound(&self.points, self.pca.axes.len()), "points")?;
        let labelled = self.labels.len() == self.points.len() && has_both_classes(&self.labels);
        Error::damaged_unless(labelled, "labels")
    }
}
