//! A Cholesky factor that gains and loses rows in place, each in O(n²).

use crate::vector::{add_scaled, dot};

/// The lower-triangular L of a matrix LLᵀ, by columns from the diagonal down.
#[derive(Default)]
pub(super) struct Cholesky(Vec<Vec<f64>>);

impl Cholesky {
    /// Adds a last row to the matrix: `row` against the earlier ones, and 1 + `ridge` on the diagonal.
    pub(super) fn push(&mut self, mut row: Vec<f64>, ridge: f64) {
        self.forward(&mut row);
        self.0
            .iter_mut()
            .zip(&row)
            .for_each(|(column, &l)| column.push(l));
        self.0
            .push(vec![((1.0 - dot(&row, &row) + ridge).max(ridge)).sqrt()]);
    }

    /// Takes a row and its column out of the matrix. Givens rotations fold it into the later columns.
    pub(super) fn remove(&mut self, index: usize) {
        let mut spare = self.0.remove(index);
        let (earlier, later) = self.0.split_at_mut(index);
        for (j, column) in earlier.iter_mut().enumerate() {
            column.remove(index - j);
        }
        for (j, column) in later.iter_mut().enumerate() {
            let spare = &mut spare[j + 1..];
            let length = (column[0] * column[0] + spare[0] * spare[0]).sqrt();
            let (cos, sin) = (column[0] / length, spare[0] / length);
            for (l, w) in column.iter_mut().zip(spare) {
                (*l, *w) = (cos * *l + sin * *w, cos * *w - sin * *l);
            }
        }
    }

    /// Replaces x by L⁻¹x.
    pub(super) fn forward(&self, x: &mut [f64]) {
        for (j, column) in self.0.iter().enumerate() {
            let solved = x[j] / column[0];
            x[j] = solved;
            add_scaled(&mut x[j + 1..], -solved, &column[1..]);
        }
    }

    /// Replaces x by L⁻ᵀx.
    pub(super) fn backward(&self, x: &mut [f64]) {
        for (j, column) in self.0.iter().enumerate().rev() {
            x[j] = (x[j] - dot(&column[1..], &x[j + 1..])) / column[0];
        }
    }
}
