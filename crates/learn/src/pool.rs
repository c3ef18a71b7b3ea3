//! One verdict from whichever of its inputs are there.
//!
//! Each input is measured in its usual size among the negatives. Their weighted sum is scaled by the
//! weights of those present (Stouffer's method), so that it spreads alike whichever they are.

use dsp::stats::mean;
use serde::{Deserialize, Serialize};

use crate::{
    Error,
    vector::{dot, is_sound, sigmoid},
};

/// An input's size levels off towards this many times the usual one, so that none can rule alone.
const LARGEST: f64 = 3.0;
/// The ridge on the mean loss, and the steps of gradient descent.
const RIDGE: f64 = 0.004;
const STEPS: usize = 600;
const STEP: f64 = 0.7;
/// An input that was seen keeps at least this weight, so that it can answer alone.
const LEAST_WEIGHT: f64 = 0.02;
/// A set of sensors needs this many negatives for a threshold of its own.
const FEWEST_NEGATIVES: usize = 30;
const MOST_SENSORS: u8 = 8;

/// One example for a [`Pool`].
#[derive(Clone, Debug, PartialEq)]
pub struct Pooled {
    /// Its inputs: zero is typical of a negative, and larger speaks for a positive.
    pub inputs: Vec<Option<f64>>,
    /// Its class.
    pub positive: bool,
    /// The data set that it comes from. Each class of each weighs the same.
    pub source: usize,
}

/// A logistic model that answers from any of its inputs, and calls a set share of negatives positive.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pool {
    /// Each input's sensor, as a number under eight.
    sensors: Vec<u8>,
    scales: Vec<f64>,
    /// Zero for an input that training never saw.
    weights: Vec<f64>,
    /// Sets of sensors, a bit for each, with the score at which their verdict turns.
    thresholds: Vec<(u8, f64)>,
}

/// Each example's share of the whole.
fn shares(examples: &[&Pooled]) -> Vec<f64> {
    let cell = |it: &Pooled| 2 * it.source + usize::from(it.positive);
    let mut counts = vec![0.0; examples.iter().map(|it| cell(it) + 1).max().unwrap_or(0)];
    examples.iter().for_each(|it| counts[cell(it)] += 1.0);
    let cells = counts.iter().filter(|&&count| count > 0.0).count() as f64;
    (examples.iter().map(|it| 1.0 / (cells * counts[cell(it)]))).collect()
}

impl Pool {
    /// Fits the weights, none below zero, and then a threshold for each set of `sensors` that calls
    /// `false_alarms` of the negatives positive. `None` when the examples are too few for that.
    pub fn fit(examples: &[&Pooled], sensors: Vec<u8>, false_alarms: f64) -> Option<Self> {
        let negatives: Vec<&Pooled> = examples.iter().copied().filter(|it| !it.positive).collect();
        let sizes: Vec<Option<f64>> = (0..sensors.len())
            .map(|input| usual_size(&negatives, input))
            .collect();
        let mut pool = Self {
            scales: sizes.iter().map(|it| it.unwrap_or(1.0)).collect(),
            weights: sizes.iter().map(|it| it.map_or(0.0, |_| 0.3)).collect(),
            sensors,
            thresholds: Vec::new(),
        };
        let is_answered = |it: &&Pooled| pool.present(&pool.sizes(&it.inputs)) != 0;
        let answered: Vec<&Pooled> = examples.iter().copied().filter(is_answered).collect();
        answered.iter().find(|it| it.positive)?;
        pool.descend(&answered);
        pool.thresholds = (1..=u8::MAX)
            .filter_map(|set| Some((set, pool.threshold(&negatives, set, false_alarms)?)))
            .collect();
        pool.check().ok().map(|()| pool)
    }

    fn descend(&mut self, examples: &[&Pooled]) {
        let rows: Vec<_> = examples.iter().map(|it| self.sizes(&it.inputs)).collect();
        let (shares, mut intercept) = (shares(examples), 0.0);
        for _ in 0..STEPS {
            let whole = dot(&self.weights, &self.weights);
            let mut slopes: Vec<f64> = self.weights.iter().map(|w| 2.0 * RIDGE * w).collect();
            let mut intercept_slope = 0.0;
            for ((row, example), share) in rows.iter().zip(examples).zip(&shares) {
                let (score, part) = self.score(row);
                let error = share * (sigmoid(score + intercept) - f64::from(example.positive));
                intercept_slope += error;
                for ((slope, w), size) in slopes.iter_mut().zip(&self.weights).zip(row) {
                    let own = size.map_or(0.0, |z| z * (whole / part).sqrt() - score * w / part);
                    *slope += error * (own + score * w / whole);
                }
            }
            intercept -= STEP * intercept_slope;
            for (w, slope) in (self.weights.iter_mut().zip(slopes)).filter(|it| *it.0 > 0.0) {
                *w = (*w - STEP * slope).max(LEAST_WEIGHT);
            }
        }
    }

    /// From every negative that has these sensors, read without its others.
    fn threshold(&self, negatives: &[&Pooled], set: u8, false_alarms: f64) -> Option<f64> {
        if (self.sensors.iter()).fold(set, |rest, sensor| rest & !(1 << sensor)) != 0 {
            return None;
        }
        let (having, scores): (Vec<&Pooled>, Vec<f64>) = (negatives.iter())
            .filter_map(|&it| {
                let mut row = self.sizes(&it.inputs);
                for (size, sensor) in row.iter_mut().zip(&self.sensors) {
                    size.take_if(|_| set & (1 << sensor) == 0);
                }
                (self.present(&row) == set).then(|| (it, self.score(&row).0))
            })
            .unzip();
        let mut ranked: Vec<(f64, f64)> = scores.into_iter().zip(shares(&having)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut above = 0.0;
        let first_below = ranked.iter().find(|(_, share)| {
            above += share;
            above > false_alarms
        });
        first_below
            .map(|it| it.0)
            .filter(|_| having.len() >= FEWEST_NEGATIVES)
    }

    /// Each input in its usual size, levelling off; `None` for one that has no weight.
    pub fn sizes(&self, inputs: &[Option<f64>]) -> Vec<Option<f64>> {
        (inputs.iter().zip(self.scales.iter().zip(&self.weights)))
            .map(|(x, (scale, &weight))| {
                let x = x.filter(|x| x.is_finite() && weight > 0.0)?;
                Some(LARGEST * (x / scale / LARGEST).tanh())
            })
            .collect()
    }

    fn present(&self, sizes: &[Option<f64>]) -> u8 {
        let known = sizes.iter().zip(&self.sensors).filter(|it| it.0.is_some());
        known.fold(0, |set, (_, sensor)| set | 1 << sensor)
    }

    /// The score, and the squared weight of the inputs that gave it.
    fn score(&self, sizes: &[Option<f64>]) -> (f64, f64) {
        let known = (sizes.iter().zip(&self.weights)).filter_map(|(z, w)| Some(((*z)?, w)));
        let (sum, part) = known.fold((0.0, 0.0), |(sum, part), (z, w)| {
            (sum + w * z, part + w * w)
        });
        (
            sum * (dot(&self.weights, &self.weights) / part).sqrt(),
            part,
        )
    }

    /// The probability of the positive class; `None` without any input. A set of sensors that
    /// training never saw together takes the highest threshold.
    pub fn probability(&self, inputs: &[Option<f64>]) -> Option<f64> {
        let sizes = self.sizes(inputs);
        let set = Some(self.present(&sizes)).filter(|&set| set != 0)?;
        let own = self.thresholds.iter().find(|it| it.0 == set).map(|it| it.1);
        let threshold = own.or(self.thresholds.iter().map(|it| it.1).reduce(f64::max))?;
        Some(sigmoid(self.score(&sizes).0 - threshold)).filter(|p| p.is_finite())
    }

    /// The number of inputs.
    pub fn width(&self) -> usize {
        self.sensors.len()
    }

    /// The inverse of the ridge's strength.
    pub fn c(&self) -> f64 {
        0.5 / RIDGE
    }

    /// Whether one that was read from a file is whole.
    pub fn check(&self) -> Result<(), Error> {
        let holds = |values: &[f64], is: fn(&f64) -> bool| {
            is_sound(values, self.width()) && values.iter().all(is)
        };
        Error::damaged_unless(self.sensors.iter().all(|&it| it < MOST_SENSORS), "sensors")?;
        Error::damaged_unless(holds(&self.scales, |&x| x > 0.0), "scales")?;
        Error::damaged_unless(holds(&self.weights, |&x| x >= 0.0), "weights")?;
        let finite = self.thresholds.iter().all(|it| it.1.is_finite());
        Error::damaged_unless(finite && !self.thresholds.is_empty(), "thresholds")
    }
}

/// The mean over the sources of an input's root mean square.
fn usual_size(negatives: &[&Pooled], input: usize) -> Option<f64> {
    let sources = negatives.iter().map(|it| it.source + 1).max()?;
    let of = |source| {
        let own = negatives.iter().filter(|it| it.source == source);
        let squares: Vec<f64> = own
            .filter_map(|it| Some(it.inputs[input]?.powi(2)))
            .collect();
        (!squares.is_empty()).then(|| mean(&squares).sqrt())
    };
    Some(mean(&(0..sources).filter_map(of).collect::<Vec<_>>())).filter(|&size| size > 0.0)
}
