//! Tests of means: within people, and between groups of them.

use dsp::stats::{mean, sd};
use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, FisherSnedecor, StudentsT};

use super::{finite, mean_with_interval, t_critical};
use crate::Estimate;

/// Student's test of a mean difference.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TTest {
    /// The difference, with its 95 % interval.
    pub difference: Estimate,
    /// The statistic.
    pub t: f64,
    /// Its degrees of freedom.
    pub freedom: usize,
    /// Two-sided.
    pub p: f64,
    /// The difference in standard deviations: d_z of paired differences, or Cohen's d of two groups.
    pub d: f64,
}

impl TTest {
    fn of(difference: Estimate, sd: f64, error: f64, freedom: usize) -> Option<Self> {
        let t = finite(difference.value / error)?;
        let p = 2.0 * StudentsT::new(0.0, 1.0, freedom as f64).ok()?.sf(t.abs());
        Some(Self {
            difference,
            t,
            freedom,
            p,
            d: difference.value / sd,
        })
    }

    /// Of each person's own difference; `None` for fewer than two, or if all are the same.
    pub fn paired(differences: &[f64]) -> Option<Self> {
        let (count, sd) = (differences.len(), sd(differences));
        Self::of(
            mean_with_interval(differences)?,
            sd,
            sd / (count as f64).sqrt(),
            count - 1,
        )
    }

    /// Of the mean of `b` less that of `a`, with their variances pooled.
    pub fn between(a: &[f64], b: &[f64]) -> Option<Self> {
        let freedom = (a.len() + b.len()).checked_sub(2)?;
        let sd = ((squares(a) + squares(b)) / freedom as f64).sqrt();
        let error = sd * (1.0 / a.len() as f64 + 1.0 / b.len() as f64).sqrt();
        let (value, reach) = (mean(b) - mean(a), t_critical(freedom)? * error);
        Self::of(
            Estimate {
                value,
                interval: Some([value - reach, value + reach]),
            },
            sd,
            error,
            freedom,
        )
    }
}

fn squares(x: &[f64]) -> f64 {
    let centre = mean(x);
    x.iter().map(|it| (it - centre).powi(2)).sum()
}

/// A one-way analysis of variance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Anova {
    /// The statistic.
    pub f: f64,
    /// Its degrees of freedom, between the groups and within them.
    pub freedom: [usize; 2],
    /// The chance of an F as large.
    pub p: f64,
    /// The share of the variance that lies between the groups.
    pub eta_squared: f64,
}

impl Anova {
    /// Of two groups or more, none of them empty.
    pub fn of(groups: &[Vec<f64>]) -> Option<Self> {
        let all = groups.concat();
        let (total, within) = (
            squares(&all),
            groups.iter().map(|it| squares(it)).sum::<f64>(),
        );
        let freedom = [
            groups.len().checked_sub(1)?,
            all.len().checked_sub(groups.len())?,
        ];
        let [between_df, within_df] = freedom.map(|it| it as f64);
        let f = finite((total - within).max(0.0) / between_df / (within / within_df))?;
        let p = FisherSnedecor::new(between_df, within_df).ok()?.sf(f);
        Some(Self {
            f,
            freedom,
            p,
            eta_squared: 1.0 - within / total,
        })
    }
}

/// Holm's adjusted p-values, which hold the chance of any false finding among them.
pub fn holm(p: &[f64]) -> Vec<f64> {
    let mut order = Vec::from_iter(0..p.len());
    order.sort_by(|&a, &b| p[a].total_cmp(&p[b]));
    let (mut adjusted, mut most) = (vec![0.0; p.len()], 0.0_f64);
    for (place, &index) in order.iter().enumerate() {
        most = most.max(p[index] * (p.len() - place) as f64);
        adjusted[index] = most.min(1.0);
    }
    adjusted
}
