//! The last seconds of a pulse wave, filtered, and the upstrokes in them.

use std::ops::Range;

use dsp::stats;

use crate::quality::vertex;

/// Nearly any stretch of this length holds an upstroke.
const STRETCH_S: f64 = 1.5;
/// An upstroke under this share of the usual steepness is not considered.
const FAINTEST: f64 = 0.08;
/// No upstroke reaches further than this from its steepest point.
const HALF_RISE_S: f64 = 0.3;
/// The part of a beat that is compared with the others, in seconds before and after its upstroke.
const SHAPE_S: (f64, f64) = (0.22, 0.38);

#[derive(Clone, Copy, Debug)]
pub(super) struct Upstroke {
    pub(super) index: usize,
    pub(super) time_s: f64,
    /// Its steepness as a share of the usual one.
    pub(super) strength: f64,
}

pub(super) struct View {
    start_s: f64,
    rate_hz: f64,
    /// Without noise, and turned so that the upstroke rises.
    wave: Vec<f64>,
    /// The same without drift, differentiated, as a share of the usual upstroke's.
    pub(super) slope: Vec<f64>,
}

pub(super) fn slope_of(x: &[f64]) -> Vec<f64> {
    let at = |index: usize| x[(index + 1).min(x.len() - 1)] - x[index.saturating_sub(1)];
    (0..x.len()).map(at).collect()
}

/// From −1 to 1: whether the steepest slopes rise or fall.
pub(super) fn lean(slope: &[f64], rate_hz: f64) -> f64 {
    let of_stretch = |stretch: &[f64]| {
        let cubes = stretch.iter().map(|x| x * x * x);
        cubes.clone().sum::<f64>() / cubes.map(f64::abs).sum::<f64>().max(f64::MIN_POSITIVE)
    };
    let stretches = slope.chunks((STRETCH_S * rate_hz) as usize);
    stats::median(&mut stretches.map(of_stretch).collect::<Vec<_>>())
}

impl View {
    pub(super) fn new(start_s: f64, rate_hz: f64, wave: Vec<f64>, mut slope: Vec<f64>) -> Self {
        let stretches = slope.chunks((STRETCH_S * rate_hz) as usize);
        let mut tops: Vec<f64> = stretches
            .map(|stretch| stretch.iter().copied().fold(0.0, f64::max))
            .collect();
        // Where the sensor was off for most of the view, the pulse is in the rest.
        let least = 0.02 * tops.iter().copied().fold(0.0, f64::max);
        tops.retain(|&top| top > least);
        let usual = stats::median(&mut tops);
        for x in &mut slope {
            *x = if usual > 0.0 { *x / usual } else { 0.0 };
        }
        Self {
            start_s,
            rate_hz,
            wave,
            slope,
        }
    }

    pub(super) fn index(&self, time_s: f64) -> usize {
        (((time_s - self.start_s) * self.rate_hz).round() as usize).min(self.slope.len())
    }

    fn time_s(&self, position: f64) -> f64 {
        self.start_s + position / self.rate_hz
    }

    pub(super) fn end_s(&self) -> f64 {
        self.time_s(self.slope.len() as f64)
    }

    pub(super) fn upstrokes(&self) -> Vec<Upstroke> {
        let threes = self.slope.windows(3).enumerate();
        threes
            .filter(|(_, x)| x[1] > FAINTEST && x[1] > x[0] && x[1] >= x[2])
            .map(|(before, x)| {
                let (offset, strength) = vertex([x[0], x[1], x[2]]);
                Upstroke {
                    index: before + 1,
                    time_s: self.time_s((before + 1) as f64 + offset),
                    strength,
                }
            })
            .collect()
    }

    /// The indices of an upstroke's foot and top.
    fn ends(&self, upstroke: &Upstroke) -> (usize, usize) {
        let (reach, wave) = ((HALF_RISE_S * self.rate_hz) as usize, &self.wave);
        let (mut foot, mut top) = (upstroke.index, upstroke.index);
        while foot > upstroke.index.saturating_sub(reach) && wave[foot - 1] < wave[foot] {
            foot -= 1;
        }
        while top + 1 < wave.len().min(upstroke.index + reach) && wave[top + 1] > wave[top] {
            top += 1;
        }
        (foot, top)
    }

    /// The times of an upstroke's foot and top, and the rise between them.
    pub(super) fn outline(&self, upstroke: &Upstroke) -> (f64, f64, f64) {
        let (foot, top) = self.ends(upstroke);
        let [foot_s, top_s] = [foot, top].map(|index| self.time_s(index as f64));
        (foot_s, top_s, self.wave[top] - self.wave[foot])
    }

    /// The wave's level at an upstroke's foot and at its top.
    pub(super) fn levels(&self, upstroke: &Upstroke) -> (f64, f64) {
        let (foot, top) = self.ends(upstroke);
        (self.wave[foot], self.wave[top])
    }

    /// The slope without the rises at these indices.
    pub(super) fn slope_without(&self, indices: &[usize]) -> Vec<f64> {
        let mut slope = self.slope.clone();
        for &index in indices {
            let (before, after) = slope.split_at_mut(index);
            let peak = after[0];
            // Each side ends at its lowest point, which may be part of the way up the beat's own rise.
            let flatten =
                |above: f64, x: &mut f64| (0.0..=above).contains(x).then(|| std::mem::take(x));
            before.iter_mut().rev().try_fold(peak, flatten);
            after.iter_mut().try_fold(peak, flatten);
        }
        slope
    }

    /// How well the wave around each of these times correlates with the sum of the others.
    pub(super) fn likeness(&self, times_s: &[f64]) -> Vec<f64> {
        let length = ((SHAPE_S.0 + SHAPE_S.1) * self.rate_hz) as usize;
        let shape = |&time_s: &f64| {
            let first = (time_s - SHAPE_S.0 - self.start_s) * self.rate_hz;
            let mut shape: Vec<f64> = (0..length).map(|at| self.at(first + at as f64)).collect();
            let size = stats::dot(&shape, &shape).sqrt().max(f64::MIN_POSITIVE);
            shape.iter_mut().for_each(|x| *x /= size);
            shape
        };
        let shapes: Vec<Vec<f64>> = times_s.iter().map(shape).collect();
        let sum: Vec<f64> = (0..length)
            .map(|at| shapes.iter().map(|shape| shape[at]).sum())
            .collect();
        let like = |shape: &Vec<f64>| {
            let others: Vec<f64> = sum.iter().zip(shape).map(|(sum, x)| sum - x).collect();
            stats::correlation(shape, &others).max(0.0)
        };
        shapes.iter().map(like).collect()
    }

    /// The slope between samples; zero outside the view.
    fn at(&self, position: f64) -> f64 {
        match self.slope.get(position as usize..) {
            Some(&[before, after, ..]) if position >= 0.0 => {
                before + position.fract() * (after - before)
            }
            _ => 0.0,
        }
    }

    /// The steepest slope either way.
    pub(super) fn steepest(&self, span: Range<usize>) -> f64 {
        self.slope[span].iter().fold(0.0, |top, x| x.abs().max(top))
    }
}
