//! Each tool against a closed form or the literal definition in `coupling.py`.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use serde_json::Value;
use sosiego_dsp::{
    Filter, Resampler, Spline,
    mvdr::Mvdr,
    stats,
    welch::{Taper, Welch},
};

#[track_caller]
fn assert_near(got: f64, expected: f64, tolerance: f64) {
    assert!(
        (got - expected).abs() <= tolerance,
        "got {got}, expected {expected}"
    );
}

fn sine(hz: f64, rate_hz: f64, len: usize) -> Vec<f64> {
    (0..len)
        .map(|n| (TAU * hz * n as f64 / rate_hz).sin())
        .collect()
}

fn reference_cases() -> Vec<Value> {
    let all: serde_json::Map<_, _> = serde_json::from_str(include_str!("coupling.json")).unwrap();
    all.into_iter().map(|(_, case)| case).collect()
}

fn numbers(list: &Value) -> Vec<f64> {
    serde_json::from_value(list.clone()).unwrap()
}

#[test]
fn butterworth_gains_follow_the_closed_form() {
    for order in 1..=7 {
        let low = Filter::low_pass(order, 20.0, 256.0).unwrap();
        let high = Filter::high_pass(order, 20.0, 256.0).unwrap();
        for hz in [1.0, 10.0, 20.0, 45.0, 100.0] {
            let ratio = ((PI * hz / 256.0).tan() / (PI * 20.0 / 256.0).tan()).powi(order as i32);
            assert_near(low.gain(hz, 256.0), 1.0 / ratio.hypot(1.0), 1e-9);
            assert_near(high.gain(hz, 256.0), ratio / ratio.hypot(1.0), 1e-9);
        }
    }
}

#[test]
fn a_notch_and_its_peak_share_the_power() {
    let (notch, peak) = (
        Filter::notch(50.0, 10.0, 500.0).unwrap(),
        Filter::peak(50.0, 10.0, 500.0).unwrap(),
    );
    assert_near(notch.gain(50.0, 500.0), 0.0, 1e-12);
    assert_near(notch.gain(52.5, 500.0), FRAC_1_SQRT_2, 0.01);
    assert_near(
        notch.gain(44.0, 500.0).hypot(peak.gain(44.0, 500.0)),
        1.0,
        1e-12,
    );
}

#[test]
fn a_filter_beyond_half_the_rate_is_refused() {
    assert!(Filter::notch(60.0, 30.0, 100.0).is_err());
    assert!(Filter::low_pass(2, 1.0, f64::NAN).is_err());
}

#[test]
fn a_settled_filter_shows_no_transient() {
    let mut filter = Filter::low_pass(3, 5.0, 100.0)
        .unwrap()
        .then(Filter::high_pass(2, 0.5, 100.0).unwrap());
    filter.step(f64::NAN);
    filter.settle(7.0);
    (0..200).for_each(|_| assert_near(filter.step(7.0), 0.0, 1e-10));
}

#[test]
fn zero_phase_halves_a_sine_at_the_cutoff_without_shifting_it() {
    let original = sine(5.0, 100.0, 401);
    let mut filtered = original.clone();
    let mut filter = Filter::low_pass(4, 5.0, 100.0).unwrap();
    filter.zero_phase(&mut filtered, 200);
    filtered
        .iter()
        .zip(original)
        .for_each(|(got, x)| assert_near(*got, x / 2.0, 1e-6));
    let mut single = [3.0];
    filter.zero_phase(&mut single, 200);
    assert_near(single[0], 3.0, 1e-9);
}

#[test]
fn mvdr_matches_the_literal_definition() {
    let mut mvdr = Mvdr::new(4.0);
    for case in reference_cases() {
        let [x, y] = ["x", "y"].map(|name| mvdr.auto(&numbers(&case[name])).unwrap());
        let cross = mvdr.cross(&x, &y);
        for (name, got) in [
            ("psd_x", x.psd),
            ("psd_y", y.psd),
            ("cpsd", cross.cpsd),
            ("msc", cross.msc),
        ] {
            let expected = numbers(&case["every_eighth_bin"][name]);
            assert_eq!(got.len().div_ceil(8), expected.len());
            got.iter()
                .step_by(8)
                .zip(expected)
                .for_each(|(got, e)| assert_near(*got, e, 1e-9 * e));
        }
    }
}

#[test]
fn mvdr_gives_nothing_for_a_window_without_signal() {
    let line: Vec<f64> = (0..240).map(|n| 0.1 * f64::from(n) + 0.3).collect();
    for window in [
        &line[..],
        &[0.0; 240],
        &[f64::NAN; 240],
        &sine(0.3, 4.0, 20),
    ] {
        assert!(Mvdr::new(4.0).auto(window).is_none());
    }
}

#[test]
fn statistics_match_scipy() {
    for case in reference_cases() {
        let (mut y, expected) = (numbers(&case["y"]), &case["temporal_features"]["y"]);
        let mean = stats::mean(&y);
        stats::detrend(&mut y);
        let got = [
            ("mean", mean),
            ("sd", stats::sd(&y)),
            ("kurtosis", stats::kurtosis(&y)),
            ("iqr", stats::iqr(&mut y)),
        ];
        got.iter()
            .for_each(|(name, got)| assert_near(*got, expected[name].as_f64().unwrap(), 1e-10));
    }
    assert!(stats::median(&mut []).is_nan() && stats::sd(&[1.0]).is_nan());
    assert_near(
        stats::correlation(&[1.0, 2.0, 3.0], &[1.0, 3.0, 2.0]),
        0.5,
        1e-12,
    );
}

#[test]
fn welch_area_is_the_variance_of_a_sine() {
    for taper in [Taper::Hann, Taper::Hamming] {
        let welch = Welch::new(4.0, 128, 1024, taper);
        let psd = welch.psd(&sine(0.25, 4.0, 512)).unwrap();
        assert_near(psd.iter().sum::<f64>() * welch.step_hz(), 0.5, 1e-9);
        assert!(psd.iter().all(|&density| density <= psd[64]));
        assert!(welch.psd(&[0.0; 127]).is_none());
    }
}

#[test]
fn welch_finds_a_scaled_copy_wholly_coherent() {
    let x = numbers(&reference_cases()[1]["x"]);
    let y: Vec<f64> = x.iter().map(|x| 5.0 - 3.0 * x).collect();
    let welch = Welch::new(4.0, 60, 256, Taper::Hann);
    let (cross, psd) = (welch.cross(&x, &y).unwrap(), welch.psd(&x).unwrap());
    cross
        .msc
        .iter()
        .for_each(|&msc| assert_near(msc, 1.0, 1e-9));
    cross
        .cpsd
        .iter()
        .zip(psd)
        .for_each(|(&cpsd, psd)| assert_near(cpsd, 3.0 * psd, 1e-9));
}

#[test]
fn a_spline_bends_as_worked_on_paper_and_holds_its_ends() {
    // Through (0,0), (1,1), (2,0) the natural spline is 1.5x − 0.5x³ on the first span.
    let spline = Spline::new(&[0.0, 1.0, 2.0], &[0.0, 1.0, 0.0]).unwrap();
    let got: Vec<f64> = spline.sample(-0.5, 2.0).take(7).collect();
    assert_eq!(got, [0.0, 0.0, 0.6875, 1.0, 0.6875, 0.0, 0.0]);
    assert!(Spline::new(&[0.0, 0.0], &[1.0, 2.0]).is_none());
}

fn resample(x: &[f64], from_hz: f64, to_hz: f64, chunk: usize) -> Vec<f64> {
    let (mut resampler, mut out) = (Resampler::new(from_hz, to_hz).unwrap(), Vec::new());
    x.chunks(chunk)
        .for_each(|chunk| resampler.push(chunk, &mut out));
    resampler.finish(&mut out);
    out
}

#[test]
fn resampling_keeps_a_sine_in_place_whatever_the_chunks() {
    for (from_hz, to_hz) in [(496.0, 256.0), (15.5, 256.0), (256.0, 4.0)] {
        let x = sine(0.7, from_hz, (20.0 * from_hz) as usize);
        let got = resample(&x, from_hz, to_hz, 7);
        assert_eq!(got, resample(&x, from_hz, to_hz, x.len()));
        assert_eq!(got.len(), (20.0 * to_hz) as usize);
        let expected = sine(0.7, to_hz, got.len());
        (got.len() / 4..got.len() * 3 / 4).for_each(|n| assert_near(got[n], expected[n], 1e-3));
    }
}

#[test]
fn resampling_stops_aliases_and_keeps_gaps() {
    let hum = resample(&sine(50.3, 256.0, 2560), 256.0, 32.0, 100);
    hum[16..300].iter().for_each(|&x| assert_near(x, 0.0, 3e-4));
    let stepped = [[1.0; 100], [f64::NAN; 100], [5.0; 100]].concat();
    let got = resample(&stepped, 100.0, 10.0, 13);
    assert_eq!((&got[..10], &got[20..]), (&[1.0; 10][..], &[5.0; 10][..]));
    assert!(got[10..20].iter().all(|x| x.is_nan()));
}
