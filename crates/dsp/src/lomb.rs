//! The Lomb-Scargle periodogram, for samples at uneven times.

use std::f64::consts::TAU;

use rustfft::num_complex::Complex64;

use crate::stats::mean;

/// The one-sided power density of `values` at `0, step_hz, …`, in unit²/Hz.
///
/// At each frequency it is the power of the best-fitting sine (Scargle, ApJ 263:835, 1982), scaled
/// so that the area is the variance. `spacing` is the usual time between samples, gaps left out.
pub fn psd(times: &[f64], values: &[f64], spacing: f64, step_hz: f64, bins: usize) -> Vec<f64> {
    let (level, count) = (mean(values), values.len() as f64);
    let turns: Vec<_> = times
        .iter()
        .map(|time| Complex64::cis(TAU * step_hz * (time - times[0])))
        .collect();
    let mut phasors = vec![Complex64::ONE; turns.len()];
    let mut density = vec![0.0; bins];
    for density in density.iter_mut().skip(1) {
        let (mut signal, mut doubled) = (Complex64::ZERO, Complex64::ZERO);
        for ((phasor, turn), value) in phasors.iter_mut().zip(&turns).zip(values) {
            *phasor *= turn;
            signal += *phasor * (value - level);
            doubled += *phasor * *phasor;
        }
        // Turning by half the angle of `doubled` makes the cosine and the sine orthogonal.
        let (fit, skew) = (
            signal * Complex64::cis(-doubled.arg() / 2.0),
            doubled.norm(),
        );
        let sine = if count - skew > 1e-9 * count {
            fit.im * fit.im / (count - skew)
        } else {
            0.0
        };
        *density = 2.0 * spacing * (fit.re * fit.re / (count + skew) + sine);
    }
    density
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sine_at_uneven_times_has_half_its_squared_amplitude_at_its_frequency() {
        let times: Vec<f64> = (0..400)
            .map(f64::from)
            .map(|k| k + 0.2 * (0.05 * k).sin())
            .collect();
        let values: Vec<f64> = times
            .iter()
            .map(|t| 7.0 + 3.0 * (TAU * 0.2 * t).sin())
            .collect();
        let density = psd(&times, &values, 1.0, 0.001, 500);
        let near: f64 = density[170..230].iter().sum::<f64>() * 0.001;
        assert!((near - 4.5).abs() < 0.1, "got {near}");
    }
}
