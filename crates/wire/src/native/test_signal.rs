//! A known signal made inside the board, to check everything after the converter.

use super::{CHANNELS, RATE_HZ, front_end};

/// The test signal's heart rate.
const TEST_HEART_BPM: u32 = 80;
/// The test signal's breathing rate.
const TEST_BREATHS_BPM: u32 = 15;

/// P, Q, R, S and T: centre and half-width in seconds, height in mV.
const WAVES: [(f64, f64, f64); 5] = [
    (0.09, 0.05, 0.12),
    (0.22, 0.02, -0.1),
    (0.25, 0.026, 1.0),
    (0.281, 0.022, -0.25),
    (0.49, 0.1, 0.28),
];
/// The baseline follows the breath, so that no stretch is as flat as a dead lead.
const BASELINE_MV: f64 = 0.1;
const NOSTRIL_V: f64 = 1.0;
const BREATH_V: f64 = 0.1;
const AMBIENT_V: f64 = 1.4;

/// The converter's inputs at this sample.
pub(super) fn volts(counter: u32, gain_step: u8) -> [f64; CHANNELS] {
    let within_s =
        |per_minute| f64::from(counter % (60 * RATE_HZ / per_minute)) / f64::from(RATE_HZ);
    let half_breath_s = 30.0 / f64::from(TEST_BREATHS_BPM);
    let breath = bump(within_s(TEST_BREATHS_BPM) / half_breath_s - 1.0);
    let beat_s = within_s(TEST_HEART_BPM);
    let heart_mv: f64 = WAVES
        .iter()
        .map(|(centre_s, reach_s, height_mv)| height_mv * bump((beat_s - centre_s) / reach_s))
        .sum();
    let nostril_v = NOSTRIL_V + BREATH_V * breath;
    let ecg_v = front_end::ecg_volts(heart_mv + BASELINE_MV * breath, gain_step);
    [ecg_v, nostril_v, nostril_v, AMBIENT_V]
}

/// `(1 − x²)²` within ±1: a bell that needs no mathematics library.
fn bump(x: f64) -> f64 {
    let parabola = (1.0 - x * x).max(0.0);
    parabola * parabola
}
