//! Takes out of the intervals whatever a breathing signal's recent past explains.
//!
//! Reference: Varon C et al., IEEE J Biomed Health Inform 23(6):2386-2397 (2019).

use dsp::stats::{self, dot};

/// The ridge, as a part of the breathing signal's power. Without it the fit would amplify the
/// sensor's faint noise until that explained some of the heart by chance.
const RIDGE: f64 = 1e-3;

/// `heart` less its projection on `flow` delayed by 0 to `delays − 1` samples.
///
/// The first `delays − 1` samples have no whole past, and are left out.
pub(super) fn residual(heart: &[f64], flow: &[f64], delays: usize) -> Vec<f64> {
    let (mut rest, mut flow) = (heart[delays - 1..].to_vec(), flow.to_vec());
    let mut target = rest.clone();
    stats::detrend(&mut target);
    stats::detrend(&mut flow);
    let columns: Vec<&[f64]> = flow.windows(rest.len()).collect();
    let ridge = RIDGE * dot(columns[0], columns[0]);
    if ridge <= 0.0 {
        return rest;
    }
    // Cholesky's factor, row by row, with the forward substitution alongside.
    let mut lower: Vec<Vec<f64>> = Vec::with_capacity(delays);
    let mut weights = Vec::with_capacity(delays);
    for column in &columns {
        let mut row = Vec::with_capacity(lower.len() + 1);
        for (earlier, above) in columns.iter().zip(&lower) {
            row.push((dot(column, earlier) - dot(&row, above)) / above[row.len()]);
        }
        let pivot = (dot(column, column) + ridge - dot(&row, &row)).sqrt();
        weights.push((dot(column, &target) - dot(&row, &weights)) / pivot);
        row.push(pivot);
        lower.push(row);
    }
    for (index, row) in lower.iter().enumerate().rev() {
        let weight = weights[index] / row[index];
        weights[..index]
            .iter_mut()
            .zip(row)
            .for_each(|(earlier, l)| *earlier -= l * weight);
        rest.iter_mut()
            .zip(columns[index])
            .for_each(|(rest, x)| *rest -= weight * x);
    }
    rest
}
