//! An active-set method: Newton steps among the examples on the margin. With a wide kernel and a
//! large C it takes tens of steps where SMO takes hundreds of thousands.
//!
//! Reference: Scheinberg, J Mach Learn Res 7:2237-2257 (2006).

use dsp::stats::mean;

use super::{cholesky::Cholesky, dual::Dual, kernel::Pairs};
use crate::vector::{add_scaled, dot, pick};

/// Makes the factor exist for a nearly singular kernel. It damps the steps and moves no optimum.
const RIDGE: f64 = 1e-10;
/// Admitting several examples at a time saves updates of the whole gradient.
const ADMITTED_AT_ONCE: usize = 6;

/// The examples that may move, with the factor of the kernel among them.
pub(super) struct Margin {
    members: Vec<usize>,
    factor: Cholesky,
}

impl Margin {
    pub(super) fn of(dual: &Dual, kernel: &Pairs) -> Self {
        let mut margin = Self {
            members: Vec::new(),
            factor: Cholesky::default(),
        };
        dual.free().for_each(|i| margin.admit(i, kernel));
        margin
    }

    /// Goes to the optimum among the members, then admits the examples that most want to move.
    /// Gives `None` if it is left with no member to measure the others against.
    pub(super) fn round(&mut self, dual: &mut Dual, kernel: &Pairs, tolerance: f64) -> Option<()> {
        self.members.first()?;
        let bias = self.descend(dual, kernel);
        let urge = |i: usize| match dual.gradient[i] - bias {
            excess if excess > 0.0 && dual.can_rise(i) => excess,
            excess if excess < 0.0 && dual.can_fall(i) => -excess,
            _ => 0.0,
        };
        let urges = (0..dual.beta.len()).map(|i| (urge(i), i));
        let mut eager: Vec<_> = urges.filter(|it| it.0 > tolerance / 2.0).collect();
        eager.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        for &(_, i) in eager.iter().take(ADMITTED_AT_ONCE) {
            if !self.members.contains(&i) {
                self.admit(i, kernel);
            }
        }
        Some(())
    }

    fn admit(&mut self, i: usize, kernel: &Pairs) {
        self.factor.push(pick(kernel.row(i), &self.members), RIDGE);
        self.members.push(i);
    }

    /// Steps towards the members' optimum, dropping each that meets a bound. Gives the bias there.
    fn descend(&mut self, dual: &mut Dual, kernel: &Pairs) -> f64 {
        let mut beta = pick(&dual.beta, &self.members);
        let mut gradient = pick(&dual.gradient, &self.members);
        loop {
            let (direction, bias) = self.direction(&gradient);
            let Some((place, share, bound)) = self.obstacle(dual, &beta, &direction) else {
                add_scaled(&mut beta, 1.0, &direction);
                for (&i, beta) in self.members.iter().zip(beta) {
                    dual.set(i, beta.clamp(dual.lower[i], dual.upper[i]), kernel);
                }
                return bias;
            };
            add_scaled(&mut beta, share, &direction);
            // The whole step would have brought every member's gradient to the bias.
            for (gradient, step) in gradient.iter_mut().zip(&direction) {
                *gradient -= share * (*gradient - bias - RIDGE * step);
            }
            dual.set(self.members.remove(place), bound, kernel);
            self.factor.remove(place);
            beta.remove(place);
            gradient.remove(place);
        }
    }

    /// The step d and the bias b with Kd + b = gradient and Σ d = 0.
    fn direction(&self, gradient: &[f64]) -> (Vec<f64>, f64) {
        let level = mean(gradient);
        let mut step: Vec<f64> = gradient.iter().map(|it| it - level).collect();
        let mut ones = vec![1.0; step.len()];
        self.factor.forward(&mut step);
        self.factor.forward(&mut ones);
        let bias = dot(&step, &ones) / dot(&ones, &ones);
        add_scaled(&mut step, -bias, &ones);
        self.factor.backward(&mut step);
        let drift = mean(&step);
        step.iter_mut().for_each(|it| *it -= drift);
        (step, level + bias)
    }

    /// The first member that the step would take out of bounds: its place, the share of the step
    /// that it allows, and the bound.
    fn obstacle(&self, dual: &Dual, beta: &[f64], direction: &[f64]) -> Option<(usize, f64, f64)> {
        let allowed = self.members.iter().enumerate().filter_map(|(place, &i)| {
            let step = direction[place];
            let bound = if step > 0.0 {
                dual.upper[i]
            } else {
                dual.lower[i]
            };
            let share = (bound - beta[place]) / step;
            (step != 0.0 && share < 1.0).then_some((place, share.max(0.0), bound))
        });
        allowed.min_by(|a, b| a.1.total_cmp(&b.1))
    }
}
