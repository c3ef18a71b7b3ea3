use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use crate::{
    Dataset, Error,
    dataset::balancing_weights,
    vector::{add_scaled, are_sound, dot, is_sound, sigmoid},
};

/// Training takes this many steps whatever the number of examples, so its time is bounded.
const STEPS: i32 = 600;
const BATCH: usize = 32;
const FIRST_RATE: f64 = 0.02;
/// Adam's memories of the gradient and of its square (Kingma and Ba, 2015).
const MEMORY: [f64; 2] = [0.9, 0.999];
const EPSILON: f64 = 1e-8;

/// A perceptron with one hidden layer of softsign units, h = a / (1 + |a|), and a logistic output.
///
/// Each unit's weights end with its bias.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Mlp {
    hidden: Vec<Vec<f64>>,
    output: Vec<f64>,
}

impl Mlp {
    /// Minimises the class-balanced mean log-loss plus ½ · decay · ‖weights‖², by Adam.
    pub(crate) fn fit(scaled: &Dataset, units: usize, decay: f64, seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut net = Self::filled(scaled.width, units, |inputs| {
            let reach = (3.0 / inputs as f64).sqrt();
            random.random_range(-reach..reach)
        });
        let weights = balancing_weights(&scaled.labels);
        let mut order: Vec<usize> = (0..scaled.len()).collect();
        let mut moments = vec![[0.0; 2]; net.parameters().count()];
        for step in 1..=STEPS {
            let (batch, _) = order.partial_shuffle(&mut random, BATCH);
            let mut gradient = net.decay_gradient(decay);
            for &i in batch.iter() {
                let weight = weights[i] / batch.len() as f64;
                net.add_gradient(&scaled.rows[i], scaled.labels[i], weight, &mut gradient);
            }
            net.descend(&mut gradient, &mut moments, step);
        }
        net
    }

    pub(crate) fn log_odds(&self, scaled: &[f64]) -> f64 {
        affine(&self.output, &self.activations(scaled))
    }

    pub(crate) fn check(&self, width: usize) -> Result<(), Error> {
        Error::damaged_unless(are_sound(&self.hidden, width + 1), "hidden")?;
        Error::damaged_unless(is_sound(&self.output, self.hidden.len() + 1), "output")
    }

    fn filled(width: usize, units: usize, mut draw: impl FnMut(usize) -> f64) -> Self {
        let mut unit = |inputs: usize| (0..=inputs).map(|_| draw(inputs)).collect::<Vec<_>>();
        Self {
            hidden: (0..units).map(|_| unit(width)).collect(),
            output: unit(units),
        }
    }

    fn parameters(&mut self) -> impl Iterator<Item = &mut f64> {
        self.hidden.iter_mut().flatten().chain(&mut self.output)
    }

    fn activations(&self, scaled: &[f64]) -> Vec<f64> {
        let sums = self.hidden.iter().map(|unit| affine(unit, scaled));
        sums.map(|sum| sum / (1.0 + sum.abs())).collect()
    }

    fn decay_gradient(&self, decay: f64) -> Self {
        let mut gradient = self.clone();
        for unit in gradient.hidden.iter_mut().chain([&mut gradient.output]) {
            if let Some((bias, weights)) = unit.split_last_mut() {
                *bias = 0.0;
                weights.iter_mut().for_each(|weight| *weight *= decay);
            }
        }
        gradient
    }

    fn add_gradient(&self, row: &[f64], label: bool, weight: f64, gradient: &mut Self) {
        let activations = self.activations(row);
        let error = weight * (sigmoid(affine(&self.output, &activations)) - f64::from(label));
        add_to_unit(&mut gradient.output, error, &activations);
        for ((unit, onward), h) in (gradient.hidden.iter_mut().zip(&self.output)).zip(activations) {
            add_to_unit(unit, error * onward * (1.0 - h.abs()).powi(2), row);
        }
    }

    /// One step of Adam, at a rate that falls linearly to zero.
    fn descend(&mut self, gradient: &mut Self, moments: &mut [[f64; 2]], step: i32) {
        let rate = FIRST_RATE * f64::from(STEPS + 1 - step) / f64::from(STEPS);
        let filled = MEMORY.map(|memory| 1.0 - memory.powi(step));
        let slopes = gradient.parameters().zip(moments);
        for (parameter, (&mut slope, [mean, square])) in self.parameters().zip(slopes) {
            *mean += (1.0 - MEMORY[0]) * (slope - *mean);
            *square += (1.0 - MEMORY[1]) * (slope * slope - *square);
            *parameter -= rate * (*mean / filled[0]) / ((*square / filled[1]).sqrt() + EPSILON);
        }
    }
}

fn affine(unit: &[f64], inputs: &[f64]) -> f64 {
    dot(unit, inputs) + unit.last().unwrap_or(&0.0)
}

fn add_to_unit(unit: &mut [f64], scale: f64, inputs: &[f64]) {
    add_scaled(unit, scale, inputs);
    unit[inputs.len()] += scale;
}
