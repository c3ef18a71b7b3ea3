//! The SVM's dual problem, solved by sequential minimal optimisation.
//!
//! With βᵢ = yᵢαᵢ it reads: maximise Σ yᵢβᵢ − ½ βᵀKβ, with Σ βᵢ = 0 and each βᵢ between 0 and
//! yᵢCᵢ. Pairs are chosen as by Fan, Chen and Lin, J Mach Learn Res 6:1889-1918 (2005).

use super::kernel::Pairs;
use crate::{dataset::class_sizes, vector::pick};

/// Stands in for the curvature between two identical examples.
const LEAST_CURVATURE: f64 = 1e-12;
/// Steps for each active example before the active set is chosen anew.
const STEPS_PER_EXAMPLE: usize = 4;
/// Ends a problem that rounding keeps from converging; real ones take far fewer.
const MOST_ROUNDS: usize = 20_000;

/// A feasible point of the dual, which can be carried from one C to the next.
pub(super) struct Dual {
    pub(super) beta: Vec<f64>,
    /// yᵢ − Σⱼ Kᵢⱼβⱼ.
    gradient: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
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

    /// Optimises until no pair's gradients differ by more than `tolerance`.
    ///
    /// Each round works on the examples that can still move, which are usually few.
    pub(super) fn solve(&mut self, kernel: &Pairs<f64>, tolerance: f64) {
        for _ in 0..MOST_ROUNDS {
            let (highest, lowest) = self.extremes();
            if highest - lowest <= tolerance {
                return;
            }
            let active: Vec<usize> = (0..self.beta.len())
                .filter(|&i| {
                    (self.can_rise(i) && self.gradient[i] >= lowest)
                        || (self.can_fall(i) && self.gradient[i] <= highest)
                })
                .collect();
            let mut part = self.part(&active);
            part.take_steps(&mut Rows::new(kernel, &active), tolerance);
            for (&i, &beta) in active.iter().zip(&part.beta) {
                let change = beta - std::mem::replace(&mut self.beta[i], beta);
                if change != 0.0 {
                    for (gradient, k) in self.gradient.iter_mut().zip(kernel.row(i)) {
                        *gradient -= change * k;
                    }
                }
            }
        }
    }

    /// The decision function's constant: the gradient at the examples on the margin.
    pub(super) fn bias(&self) -> f64 {
        let free = (0..self.beta.len()).filter(|&i| self.can_rise(i) && self.can_fall(i));
        match free.clone().count() {
            0 => {
                let (highest, lowest) = self.extremes();
                highest.midpoint(lowest)
            }
            count => free.map(|i| self.gradient[i]).sum::<f64>() / count as f64,
        }
    }

    fn can_rise(&self, i: usize) -> bool {
        self.beta[i] < self.upper[i]
    }

    fn can_fall(&self, i: usize) -> bool {
        self.beta[i] > self.lower[i]
    }

    /// The highest gradient among the examples that can rise, and the lowest among those that can fall.
    fn extremes(&self) -> (f64, f64) {
        let gradients = |able: fn(&Self, usize) -> bool| {
            let indices = (0..self.beta.len()).filter(move |&i| able(self, i));
            indices.map(|i| self.gradient[i])
        };
        (
            gradients(Self::can_rise).fold(f64::NEG_INFINITY, f64::max),
            gradients(Self::can_fall).fold(f64::INFINITY, f64::min),
        )
    }

    fn part(&self, indices: &[usize]) -> Self {
        Self {
            beta: pick(&self.beta, indices),
            gradient: pick(&self.gradient, indices),
            lower: pick(&self.lower, indices),
            upper: pick(&self.upper, indices),
        }
    }

    fn take_steps(&mut self, rows: &mut Rows, tolerance: f64) {
        let count = self.beta.len();
        for _ in 0..STEPS_PER_EXAMPLE * count {
            let rising = (0..count).filter(|&i| self.can_rise(i));
            let Some(i) = rising.max_by(|&a, &b| self.gradient[a].total_cmp(&self.gradient[b]))
            else {
                return;
            };
            rows.fetch(i);
            let Some(j) = self.best_partner(i, rows.get(i), tolerance) else {
                return;
            };
            rows.fetch(j);
            self.step(i, j, rows.get(i), rows.get(j));
        }
    }

    /// The example whose fall, against the rise of `i`, gains the most.
    fn best_partner(&self, i: usize, row: &[f64], tolerance: f64) -> Option<usize> {
        let (mut best, mut best_gain, mut widest) = (None, 0.0, 0.0_f64);
        for (j, &k) in row.iter().enumerate() {
            let gap = self.gradient[i] - self.gradient[j];
            if gap > 0.0 && self.can_fall(j) {
                widest = widest.max(gap);
                if gap * gap > best_gain * curvature(k) {
                    (best, best_gain) = (Some(j), gap * gap / curvature(k));
                }
            }
        }
        best.filter(|_| widest > tolerance)
    }

    fn step(&mut self, i: usize, j: usize, row_i: &[f64], row_j: &[f64]) {
        let (room_i, room_j) = (self.upper[i] - self.beta[i], self.beta[j] - self.lower[j]);
        let best = (self.gradient[i] - self.gradient[j]) / curvature(row_i[j]);
        let length = best.min(room_i).min(room_j);
        // Land on a bound exactly, or rounding would leave the example free.
        self.beta[i] = if length < room_i {
            self.beta[i] + length
        } else {
            self.upper[i]
        };
        self.beta[j] = if length < room_j {
            self.beta[j] - length
        } else {
            self.lower[j]
        };
        for (gradient, (k_i, k_j)) in self.gradient.iter_mut().zip(row_i.iter().zip(row_j)) {
            *gradient -= length * (k_i - k_j);
        }
    }
}

/// Kᵢᵢ + Kⱼⱼ − 2Kᵢⱼ, for a kernel whose diagonal is 1.
fn curvature(k: f64) -> f64 {
    (2.0 - 2.0 * k).max(LEAST_CURVATURE)
}

/// The kernel among the active examples, gathered a row at a time as it is needed.
struct Rows<'a> {
    kernel: &'a Pairs<f64>,
    active: &'a [usize],
    starts: Vec<Option<usize>>,
    values: Vec<f64>,
}

impl<'a> Rows<'a> {
    fn new(kernel: &'a Pairs<f64>, active: &'a [usize]) -> Self {
        Self {
            kernel,
            active,
            starts: vec![None; active.len()],
            values: Vec::new(),
        }
    }

    fn fetch(&mut self, i: usize) {
        if self.starts[i].is_none() {
            self.starts[i] = Some(self.values.len());
            let row = self.kernel.row(self.active[i]);
            self.values.extend(self.active.iter().map(|&j| row[j]));
        }
    }

    fn get(&self, i: usize) -> &[f64] {
        let start = self.starts[i].expect("a row is fetched before it is read");
        &self.values[start..][..self.active.len()]
    }
}
