//! The spectrum of an autoregressive model fitted by Burg's method.

use std::f64::consts::TAU;

use rustfft::num_complex::Complex64;

use crate::stats::{dot, mean};

/// The one-sided power density of `x` in bins centred on `0, step_hz, …`, in unit²/Hz.
///
/// Each bin holds the model's mean over its width, so that a peak narrower than a bin keeps its area.
pub fn psd(x: &[f64], order: usize, rate_hz: f64, step_hz: f64, bins: usize) -> Vec<f64> {
    let (coefficients, error) = fit(x, order);
    let density = |hz: f64| {
        let turn = Complex64::cis(TAU * hz / rate_hz);
        let gain = coefficients
            .iter()
            .rev()
            .fold(Complex64::ZERO, |sum, a| sum * turn + a);
        2.0 * error / rate_hz / gain.norm_sqr()
    };
    let edge = |bin: usize| (bin as f64 - 0.5) * step_hz;
    let point = |hz: f64| (hz, density(hz));
    (0..bins)
        .map(|bin| area(&density, point(edge(bin)), point(edge(bin + 1)), 24) / step_hz)
        .collect()
}

/// Simpson's rule, halving the span up to `depth` times where the curve bends.
fn area(f: &impl Fn(f64) -> f64, from: (f64, f64), to: (f64, f64), depth: u32) -> f64 {
    let centre = (from.0 + to.0) / 2.0;
    let middle = (centre, f(centre));
    if depth > 0 && (from.1 + to.1 - 2.0 * middle.1).abs() > 0.05 * middle.1 {
        return area(f, from, middle, depth - 1) + area(f, middle, to, depth - 1);
    }
    (to.0 - from.0) * (from.1 + 4.0 * middle.1 + to.1) / 6.0
}

/// The prediction-error filter, which starts with 1, and the variance that it leaves.
fn fit(x: &[f64], order: usize) -> (Vec<f64>, f64) {
    /// Below this part of the variance, what is left is rounding.
    const EXHAUSTED: f64 = 1e-12;
    let level = mean(x);
    let mut forward: Vec<f64> = x.iter().map(|x| x - level).collect();
    let mut backward = forward.clone();
    let variance = dot(&forward, &forward) / x.len() as f64;
    let (mut coefficients, mut error) = (vec![1.0], variance);
    for stage in 1..=order.min(x.len().saturating_sub(1)) {
        let (ahead, behind) = (&mut forward[stage..], &mut backward[..x.len() - stage]);
        let reflection = -2.0 * dot(ahead, behind) / (dot(ahead, ahead) + dot(behind, behind));
        let left = error * (1.0 - reflection * reflection);
        if left.is_nan() || left <= EXHAUSTED * variance {
            break;
        }
        for (f, b) in ahead.iter_mut().zip(behind) {
            (*f, *b) = (*f + reflection * *b, *b + reflection * *f);
        }
        coefficients.push(0.0);
        let mirrored = coefficients.iter().zip(coefficients.iter().rev());
        coefficients = mirrored
            .map(|(a, mirror)| a + reflection * mirror)
            .collect();
        error = left;
    }
    (coefficients, error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sharp_peak_keeps_the_power_of_its_sine() {
        let wave = |k: f64| 3.0 * (TAU * 0.2503 * k / 4.0).sin() + 0.01 * (k * k).sin();
        let x: Vec<f64> = (0..1200).map(f64::from).map(wave).collect();
        let near: f64 = psd(&x, 16, 4.0, 0.002, 250)[120..130].iter().sum::<f64>() * 0.002;
        assert!((near - 4.5).abs() < 0.05, "got {near}");
    }
}
