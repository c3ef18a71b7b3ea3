//! Tests and effect sizes for two samples. Each value must come from a different person.

mod means;
mod ranks;
mod trend;

use dsp::stats::{mean, variance};
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

pub use self::{
    means::{Anova, TTest, holm},
    ranks::{RankTest, mann_whitney, wilcoxon},
    trend::{Line, line},
};
use crate::Estimate;

/// What a 95 % interval leaves out on each side.
pub(crate) const TAIL: f64 = 0.025;

pub(crate) fn normal_tail(z: f64) -> f64 {
    Normal::standard().sf(z)
}

pub(crate) fn t_critical(freedom: usize) -> Option<f64> {
    let t = StudentsT::new(0.0, 1.0, freedom as f64).ok()?;
    Some(t.inverse_cdf(1.0 - TAIL))
}

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

/// The mean, with Student's 95 % interval when there are two values or more.
pub fn mean_with_interval(x: &[f64]) -> Option<Estimate> {
    let value = finite(mean(x))?;
    let reach = t_critical(x.len() - 1).map(|t| t * (variance(x) / x.len() as f64).sqrt());
    let interval = reach.map(|reach| [value - reach, value + reach]);
    Some(Estimate { value, interval })
}

/// Hedges' g: (mean b − mean a) / pooled SD, times 1 − 3 / (4·df − 1) for small samples.
pub fn hedges_g(a: &[f64], b: &[f64]) -> Option<f64> {
    let [free_a, free_b] = [a, b].map(|x| x.len() as f64 - 1.0);
    let freedom = free_a + free_b;
    let pooled = (free_a * variance(a) + free_b * variance(b)) / freedom;
    finite((mean(b) - mean(a)) / pooled.sqrt() * (1.0 - 3.0 / (4.0 * freedom - 1.0)))
}

/// Fisher's score: (mean a − mean b)² / (variance a + variance b).
pub fn fisher_score(a: &[f64], b: &[f64]) -> Option<f64> {
    finite((mean(a) - mean(b)).powi(2) / (variance(a) + variance(b)))
}

/// Benjamini and Hochberg's adjusted p-values: the false-discovery rate at which each would pass.
pub fn false_discovery(p: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p.len()).collect();
    order.sort_by(|&a, &b| p[a].total_cmp(&p[b]));
    let (mut q, mut least) = (vec![0.0; p.len()], 1.0_f64);
    for (place, &i) in order.iter().enumerate().rev() {
        least = least.min(p[i] * p.len() as f64 / (place + 1) as f64);
        q[i] = least;
    }
    q
}
