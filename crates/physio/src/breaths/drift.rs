//! Tells breathing from a sensor that only drifts.
//!
//! A drift's squared change grows in step with the time between two samples, or faster. A breath
//! goes out and comes back, so its change stops growing within half a period.

use dsp::stats;

/// Lags up to this hold half of any usual breath, and those from there to the longest are beyond it.
const SHORT_S: f64 = 6.0;
const LONG_S: f64 = 15.0;
const LAG_STEP_S: f64 = 0.25;
/// A shorter stretch has too few long lags to judge by.
const LEAST_S: f64 = 3.0 * LONG_S;
/// Breathing changes this many times faster over its best short lag than over the long ones. A random
/// walk's ratio is 1, and stays under this in all but a few minutes of a hundred.
const LEAST_RATIO: f64 = 3.5;
/// Or, if it is too slow for that, its squared change falls this many times once a period has passed.
const LEAST_RETURN: f64 = 4.0;

/// Whether a stretch of signal wanders without coming back, as a loose belt does. Lost samples are NaN.
pub fn is_drift(samples: &[f64], rate_hz: f64) -> bool {
    if (samples.iter().filter(|x| x.is_finite()).count() as f64) < LEAST_S * rate_hz {
        return false;
    }
    // Medians, so that a shift in the seat does not hide the breaths around it.
    let squared_change = |lag: usize| {
        let changes = samples
            .iter()
            .zip(&samples[lag..])
            .map(|(a, b)| (b - a).abs());
        stats::median(&mut changes.filter(|x| x.is_finite()).collect::<Vec<_>>()).powi(2)
    };
    let step = ((LAG_STEP_S * rate_hz) as usize).max(1);
    let lags = (step..=(LONG_S * rate_hz) as usize).step_by(step);
    let (mut fastest, mut long, mut largest) = (0.0_f64, Vec::new(), 0.0_f64);
    for lag in lags {
        let (lag_s, change) = (lag as f64 / rate_hz, squared_change(lag));
        if lag_s <= SHORT_S {
            fastest = fastest.max(change / lag_s);
        } else if LEAST_RETURN * change < largest {
            return false;
        } else {
            long.push(change / lag_s);
        }
        largest = largest.max(change);
    }
    fastest < LEAST_RATIO * stats::mean(&long)
}
