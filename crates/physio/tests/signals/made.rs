//! Made-up signals, and the scoring of what is found in them.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// A Gaussian wave: seconds from R, height in mV and standard deviation in seconds.
pub(crate) type Wave = (f64, f64, f64);

pub(crate) const P: Wave = (-0.17, 0.15, 0.025);
pub(crate) const Q: Wave = (-0.03, -0.12, 0.01);
pub(crate) const R: Wave = (0.0, 1.0, 0.011);
pub(crate) const S: Wave = (0.03, -0.25, 0.011);
pub(crate) const T: Wave = (0.27, 0.3, 0.05);
pub(crate) const NORMAL: &[Wave] = &[P, Q, R, S, T];

pub(crate) fn noise(seed: u64, sd: f64) -> impl Iterator<Item = f64> {
    ChaCha8Rng::seed_from_u64(seed)
        .sample_iter(StandardNormal)
        .map(move |x: f64| sd * x)
}

pub(crate) fn times_s(rate_hz: f64, seconds: f64) -> impl Iterator<Item = f64> {
    (0..(seconds * rate_hz) as u32).map(move |k| f64::from(k) / rate_hz)
}

/// Beat times with a little sinus arrhythmia.
pub(crate) fn rhythm(bpm: f64, seconds: f64) -> Vec<f64> {
    let next = |time_s: &f64| Some(time_s + 60.0 / bpm * (1.0 + 0.04 * (1.5 * time_s).sin()));
    std::iter::successors(Some(0.5), next)
        .take_while(|time_s| *time_s < seconds - 0.3)
        .collect()
}

/// An ECG with noise and drift, whose beat number `n` is made of `waves(n)`.
pub(crate) fn ecg<'a>(
    rate_hz: f64,
    seconds: f64,
    beats_s: &[f64],
    waves: impl Fn(usize) -> &'a [Wave],
) -> Vec<f64> {
    let sample = |(time_s, noise): (f64, f64)| {
        let near = beats_s
            .iter()
            .enumerate()
            .filter(|(_, beat_s)| (time_s - **beat_s).abs() < 0.7);
        let parts = near.flat_map(|(n, beat_s)| {
            waves(n)
                .iter()
                .map(move |(at, mv, sd)| mv * (-0.5 * ((time_s - beat_s - at) / sd).powi(2)).exp())
        });
        parts.sum::<f64>() + noise + 0.15 * (1.5 * time_s).sin()
    };
    times_s(rate_hz, seconds)
        .zip(noise(1, 0.015))
        .map(sample)
        .collect()
}

/// False marks plus missed ones.
pub(crate) fn errors(truth_s: &[f64], found_s: &[f64], within_s: f64) -> usize {
    let (mut i, mut j, mut matches) = (0, 0, 0);
    while i < truth_s.len() && j < found_s.len() {
        match found_s[j] - truth_s[i] {
            gap if gap.abs() <= within_s => (i, j, matches) = (i + 1, j + 1, matches + 1),
            gap if gap < 0.0 => j += 1,
            _ => i += 1,
        }
    }
    truth_s.len() + found_s.len() - 2 * matches
}
