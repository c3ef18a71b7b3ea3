use serde::{Deserialize, Serialize};

use crate::{
    Metric, Scores,
    dataset::{balancing_weights, class_sizes},
    scores::Tally,
};

const RELIABILITY_BINS: usize = 10;

/// What a classifier said of one example, and the truth.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Prediction {
    /// The example's index in its data set.
    pub example: usize,
    /// Its group.
    pub group: usize,
    /// Whether it is really of the positive class.
    pub positive: bool,
    /// The probability given to the positive class. Above ½ is a positive verdict.
    pub probability: f64,
}

impl Prediction {
    /// Puts the four fields together.
    pub fn new(example: usize, group: usize, positive: bool, probability: f64) -> Self {
        Self {
            example,
            group,
            positive,
            probability,
        }
    }
}

/// One point of a reliability curve, with both classes weighing the same.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReliabilityBin {
    /// The mean probability given.
    pub predicted: f64,
    /// The share that was really positive.
    pub observed: f64,
    /// The number of predictions in the bin.
    pub count: usize,
}

/// Predictions to be scored together, kept in rising order of probability.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Predictions(Vec<Prediction>);

impl FromIterator<Prediction> for Predictions {
    /// Leaves out any whose probability is not between 0 and 1.
    fn from_iter<I: IntoIterator<Item = Prediction>>(predictions: I) -> Self {
        let valid = |prediction: &Prediction| (0.0..=1.0).contains(&prediction.probability);
        let mut all: Vec<_> = predictions.into_iter().filter(valid).collect();
        all.sort_by(|a, b| a.probability.total_cmp(&b.probability));
        Self(all)
    }
}

impl Predictions {
    /// The predictions, in rising order of probability.
    pub fn as_slice(&self) -> &[Prediction] {
        &self.0
    }

    /// One metric, or `None` where it is undefined.
    pub fn value(&self, metric: Metric) -> Option<f64> {
        Tally::of(self).whole().value(metric)
    }

    /// Every metric, with 95 % intervals from resampling whole groups.
    pub fn scores(&self, seed: u64) -> Scores {
        Tally::of(self).scores(seed)
    }

    /// The ROC curve's corners as (false-positive rate, sensitivity); empty with only one class.
    pub fn roc(&self) -> Vec<(f64, f64)> {
        let [negatives, positives] = class_sizes(&self.labels());
        if negatives == 0.0 || positives == 0.0 {
            return Vec::new();
        }
        let mut corners = vec![[0_u64; 2]];
        let (mut passed, mut heading) = ([0; 2], [0; 2]);
        for tied in self.ties().rev() {
            let mut step = [0; 2];
            tied.iter().for_each(|p| step[usize::from(p.positive)] += 1);
            if heading != [0; 2] && heading[0] * step[1] == heading[1] * step[0] {
                corners.pop();
            }
            (passed, heading) = ([passed[0] + step[0], passed[1] + step[1]], step);
            corners.push(passed);
        }
        let rates = |[x, y]: [u64; 2]| (x as f64 / negatives, y as f64 / positives);
        corners.into_iter().map(rates).collect()
    }

    /// How often each tenth of the probability scale was really positive. Empty bins are left out.
    pub fn reliability(&self) -> Vec<ReliabilityBin> {
        let weighted: Vec<_> = (self.0.iter().zip(balancing_weights(&self.labels()))).collect();
        let bin = |p: &Prediction| {
            ((p.probability * RELIABILITY_BINS as f64) as usize).min(RELIABILITY_BINS - 1)
        };
        let summary = |members: &[(&Prediction, f64)]| {
            let sum =
                |of: fn(&Prediction) -> f64| members.iter().map(|(p, w)| w * of(p)).sum::<f64>();
            ReliabilityBin {
                predicted: sum(|p| p.probability) / sum(|_| 1.0),
                observed: sum(|p| p.positive.into()) / sum(|_| 1.0),
                count: members.len(),
            }
        };
        let bins = weighted.chunk_by(|a, b| bin(a.0) == bin(b.0));
        bins.map(summary).collect()
    }

    pub(crate) fn ties(&self) -> impl DoubleEndedIterator<Item = &[Prediction]> {
        self.0.chunk_by(|a, b| a.probability == b.probability)
    }

    fn labels(&self) -> Vec<bool> {
        self.0.iter().map(|p| p.positive).collect()
    }
}
