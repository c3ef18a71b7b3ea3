//! Sequential minimal optimisation: two examples at a time. Quick while the kernel is narrow or C small.
//!
//! Reference: Fan, Chen and Lin, J Mach Learn Res 6:1889-1918 (2005).

use super::{dual::Dual, kernel::Pairs};

/// Stands in for the curvature between two identical examples.
const LEAST_CURVATURE: f64 = 1e-12;
/// Steps for each active example before the active set is chosen anew.
const STEPS_PER_EXAMPLE: usize = 1;

/// Optimises for a while among the examples that can still move, and gives the work that it took.
pub(super) fn round(dual: &mut Dual, kernel: &Pairs, tolerance: f64) -> usize {
    let (highest, lowest) = dual.extremes();
    let active: Vec<usize> = (0..dual.beta.len())
        .filter(|&i| {
            (dual.can_rise(i) && dual.gradient[i] >= lowest)
                || (dual.can_fall(i) && dual.gradient[i] <= highest)
        })
        .collect();
    let (mut part, mut rows) = (dual.part(&active), Rows::new(kernel, &active));
    let steps = (0..STEPS_PER_EXAMPLE * active.len())
        .map_while(|_| improve(&mut part, &mut rows, tolerance))
        .count();
    for (&i, &beta) in active.iter().zip(&part.beta) {
        dual.set(i, beta, kernel);
    }
    steps * active.len()
}

/// Takes one step, or gives `None` if none is needed.
fn improve(dual: &mut Dual, rows: &mut Rows, tolerance: f64) -> Option<()> {
    let i = steepest_riser(dual)?;
    rows.fetch(i);
    let j = best_partner(dual, i, rows.get(i), tolerance)?;
    rows.fetch(j);
    step(dual, [i, j], [rows.get(i), rows.get(j)]);
    Some(())
}

fn steepest_riser(dual: &Dual) -> Option<usize> {
    let (mut best, mut highest) = (None, f64::NEG_INFINITY);
    for (i, (&gradient, (beta, upper))) in
        (dual.gradient.iter().zip(dual.beta.iter().zip(&dual.upper))).enumerate()
    {
        if (gradient > highest) & (beta < upper) {
            (best, highest) = (Some(i), gradient);
        }
    }
    best
}

/// The example whose fall, against the rise of `i`, gains the most.
fn best_partner(dual: &Dual, i: usize, row: &[f64], tolerance: f64) -> Option<usize> {
    let (mut best, mut best_gain) = (None, 0.0);
    let room = dual.beta.iter().zip(&dual.lower);
    for (j, ((gradient, &k), (beta, lower))) in dual.gradient.iter().zip(row).zip(room).enumerate()
    {
        let gap = dual.gradient[i] - gradient;
        // One branch that is seldom taken is quicker than three that cannot be foreseen.
        if (gap > tolerance) & (beta > lower) & (gap * gap > best_gain * curvature(k)) {
            (best, best_gain) = (Some(j), gap * gap / curvature(k));
        }
    }
    best
}

fn step(dual: &mut Dual, [i, j]: [usize; 2], [row_i, row_j]: [&[f64]; 2]) {
    let (room_i, room_j) = (dual.upper[i] - dual.beta[i], dual.beta[j] - dual.lower[j]);
    let best = (dual.gradient[i] - dual.gradient[j]) / curvature(row_i[j]);
    let length = best.min(room_i).min(room_j);
    // Land on a bound exactly, or rounding would leave the example free.
    dual.beta[i] = if length < room_i {
        dual.beta[i] + length
    } else {
        dual.upper[i]
    };
    dual.beta[j] = if length < room_j {
        dual.beta[j] - length
    } else {
        dual.lower[j]
    };
    for (gradient, (k_i, k_j)) in dual.gradient.iter_mut().zip(row_i.iter().zip(row_j)) {
        *gradient -= length * (k_i - k_j);
    }
}

/// Kᵢᵢ + Kⱼⱼ − 2Kᵢⱼ, for a kernel whose diagonal is 1.
fn curvature(k: f64) -> f64 {
    (2.0 - 2.0 * k).max(LEAST_CURVATURE)
}

/// The kernel among the active examples, gathered a row at a time as it is needed.
struct Rows<'a> {
    kernel: &'a Pairs,
    active: &'a [usize],
    starts: Vec<Option<usize>>,
    values: Vec<f64>,
}

impl<'a> Rows<'a> {
    fn new(kernel: &'a Pairs, active: &'a [usize]) -> Self {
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
