//! The moving mean and variance of a slow signal, such as skin conductance.

use dsp::{Filter, Moments};

use crate::seconds::{Mending, Seconds};

const LOW_PASS_HZ: f64 = 4.0;
const WINDOW_S: f64 = 0.39;

/// Low-passes a signal at 4 Hz, and follows its mean and variance over 390 ms, or over two samples
/// if they take longer. Gives the average of both in each whole second that lost no sample.
pub fn moving(samples: impl Iterator<Item = f64>, rate_hz: f64) -> Vec<Option<(f64, f64)>> {
    let mut filter = Mending::new(Filter::low_pass(2, LOW_PASS_HZ, rate_hz).unwrap_or_default());
    let smooth: Vec<f64> = samples.map(|sample| filter.step(sample)).collect();
    let width = ((WINDOW_S * rate_hz).round() as usize).max(2);
    let (mut means, mut variances) = (Seconds::new(rate_hz), Seconds::new(rate_hz));
    for at in 0..smooth.len() {
        let around = smooth.iter().skip(at.saturating_sub(width / 2)).take(width);
        let window: Moments = around.copied().filter(|_| smooth[at].is_finite()).collect();
        means.push(window.mean().unwrap_or(f64::NAN));
        variances.push(window.variance().unwrap_or(f64::NAN));
    }
    let seconds = means.all().iter().zip(variances.all());
    seconds
        .map(|(means, variances)| means.mean().zip(variances.mean()))
        .collect()
}
