//! Arithmetic on rows of features.

pub(crate) use dsp::stats::dot;

pub(crate) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

/// Adds `scale` times `other` to `sum`, over the shorter one's length.
pub(crate) fn add_scaled(sum: &mut [f64], scale: f64, other: &[f64]) {
    for (sum, other) in sum.iter_mut().zip(other) {
        *sum += scale * other;
    }
}

pub(crate) fn sigmoid(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

/// Whether `row` holds exactly `width` finite values.
pub(crate) fn is_sound(row: &[f64], width: usize) -> bool {
    row.len() == width && row.iter().all(|value| value.is_finite())
}

pub(crate) fn are_sound(rows: &[Vec<f64>], width: usize) -> bool {
    !rows.is_empty() && rows.iter().all(|row| is_sound(row, width))
}

pub(crate) fn pick<T: Clone>(values: &[T], indices: &[usize]) -> Vec<T> {
    indices.iter().map(|&index| values[index].clone()).collect()
}
