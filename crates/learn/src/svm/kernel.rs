//! Kernel values, computed once and shared by many fits.

use crate::vector::squared_distance;

/// A smaller value is kept as zero, which spares the solver slow subnormal numbers.
const NEGLIGIBLE: f64 = 1e-13;

/// K = exp(−γ‖x − y‖²) for each pair of a row and a training example.
pub(super) struct Pairs {
    columns: usize,
    values: Vec<f64>,
}

impl Pairs {
    pub(super) fn new(rows: &[Vec<f64>], training: &[Vec<f64>], gamma: f64) -> Self {
        let mut values = Vec::with_capacity(rows.len() * training.len());
        for row in rows {
            let value = |other: &Vec<f64>| flushed((-gamma * squared_distance(row, other)).exp());
            values.extend(training.iter().map(value));
        }
        Self {
            columns: training.len(),
            values,
        }
    }

    pub(super) fn row(&self, index: usize) -> &[f64] {
        &self.values[index * self.columns..][..self.columns]
    }

    pub(super) fn double_gamma(&mut self) {
        self.values.iter_mut().for_each(|k| *k = flushed(*k * *k));
    }
}

fn flushed(value: f64) -> f64 {
    if value < NEGLIGIBLE { 0.0 } else { value }
}
