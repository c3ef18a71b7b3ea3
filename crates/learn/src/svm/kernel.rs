//! Matrices of distances and kernel values, computed once and shared by many fits.

use crate::vector::squared_distance;

/// Beyond this exponent a kernel value is under 1e-13. Zero spares the exponential, and spares
/// the solver subnormal numbers, which are slow.
const NEGLIGIBLE_EXPONENT: f64 = 30.0;

/// A value for each pair of a row and a training example.
pub(super) struct Pairs<T> {
    columns: usize,
    values: Vec<T>,
}

impl<T> Pairs<T> {
    pub(super) fn row(&self, index: usize) -> &[T] {
        &self.values[index * self.columns..][..self.columns]
    }
}

impl Pairs<f64> {
    pub(super) fn squared_distances(rows: &[Vec<f64>], training: &[Vec<f64>]) -> Self {
        let values = rows
            .iter()
            .flat_map(|row| training.iter().map(|other| squared_distance(row, other)));
        Self {
            columns: training.len(),
            values: values.collect(),
        }
    }

    /// K = exp(−γ‖x − y‖²).
    pub(super) fn kernel(&self, gamma: f64) -> Self {
        let value = |distance: &f64| match gamma * distance {
            exponent if exponent > NEGLIGIBLE_EXPONENT => 0.0,
            exponent => (-exponent).exp(),
        };
        Self {
            columns: self.columns,
            values: self.values.iter().map(value).collect(),
        }
    }
}
