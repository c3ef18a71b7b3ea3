//! The SVM's dual problem.
//!
//! With βᵢ = yᵢαᵢ it reads: maximise Σ yᵢβᵢ − ½ βᵀKβ, with Σ βᵢ = 0 and each βᵢ between 0 and yᵢCᵢ.

use super::kernel::Pairs;
use crate::{
    dataset::class_sizes,
    vector::{add_scaled, pick},
};

/// A feasible point of the dual, which can be carried from one C to the next.
pub(super) struct Dual {
    pub(super) beta: Vec<f64>,
    /// yᵢ − Σⱼ Kᵢⱼβⱼ.
    pub(super) gradient: Vec<f64>,
    pub(super) lower: Vec<f64>,
    pub(super) upper: Vec<f64>,
}

impl Dual {
    /// The point β = 0, with C₋ = `c` and C₊ = C₋ · N₋ / N₊.
    pub(super) fn new(labels: &[bool], c: f64) -> Self {
        let [negatives, positives] = class_sizes(labels);
        let by_class = |negative: f64, positive: f64| {
            let value = |&label: &bool| if label { positive } else { negative };
            labels.iter().map(value).collect()
        };
        Self {
            beta: vec![0.0; labels.len()],
            gradient: by_class(-1.0, 1.0),
            lower: by_class(-c, 0.0),
            upper: by_class(0.0, c * negatives / positives),
        }
    }

    /// Doubles C. Returns false if the solution stands as it is, because no bound held it back.
    ///
    /// Otherwise β is doubled too, which leaves the examples that were at their bound there.
    pub(super) fn double_c(&mut self) -> bool {
        let held_back = (0..self.beta.len()).any(|i| self.beta[i] == self.lower[i] + self.upper[i]);
        for i in 0..self.beta.len() {
            self.lower[i] *= 2.0;
            self.upper[i] *= 2.0;
            if held_back {
                self.beta[i] *= 2.0;
                let y = if self.upper[i] > 0.0 { 1.0 } else { -1.0 };
                self.gradient[i] = 2.0 * self.gradient[i] - y;
            }
        }
        held_back
    }

    /// Moves one βᵢ, and the whole gradient with it.
    pub(super) fn set(&mut self, i: usize, beta: f64, kernel: &Pairs) {
        let change = beta - std::mem::replace(&mut self.beta[i], beta);
        if change != 0.0 {
            add_scaled(&mut self.gradient, -change, kernel.row(i));
        }
    }

    /// The examples that lie strictly between their bounds.
    pub(super) fn free(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.beta.len()).filter(|&i| self.can_rise(i) && self.can_fall(i))
    }

    /// The decision function's constant: the gradient at the examples on the margin.
    pub(super) fn bias(&self) -> f64 {
        let free = self.free();
        match free.clone().count() {
            0 => {
                let (highest, lowest) = self.extremes();
                highest.midpoint(lowest)
            }
            count => free.map(|i| self.gradient[i]).sum::<f64>() / count as f64,
        }
    }

    pub(super) fn can_rise(&self, i: usize) -> bool {
        self.beta[i] < self.upper[i]
    }

    pub(super) fn can_fall(&self, i: usize) -> bool {
        self.beta[i] > self.lower[i]
    }

    /// The highest gradient among the examples that can rise, and the lowest among those that can fall.
    pub(super) fn extremes(&self) -> (f64, f64) {
        let gradients = |able: fn(&Self, usize) -> bool| {
            let indices = (0..self.beta.len()).filter(move |&i| able(self, i));
            indices.map(|i| self.gradient[i])
        };
        (
            gradients(Self::can_rise).fold(f64::NEG_INFINITY, f64::max),
            gradients(Self::can_fall).fold(f64::INFINITY, f64::min),
        )
    }

    pub(super) fn part(&self, indices: &[usize]) -> Self {
        Self {
            beta: pick(&self.beta, indices),
            gradient: pick(&self.gradient, indices),
            lower: pick(&self.lower, indices),
            upper: pick(&self.upper, indices),
        }
    }
}
