use std::f64::consts::TAU;

use dsp::mvdr::{BINS, Mvdr};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};
use serde_json::Value;

use super::*;

fn bins(spectrum: &[f64]) -> &[f64; BINS] {
    spectrum.try_into().unwrap()
}

fn assert_named(names: &[&str], got: &[f64], expected: &Value) {
    assert_eq!(names.len(), expected.as_object().unwrap().len());
    for (name, got) in names.iter().zip(got) {
        let want = expected[name].as_f64().unwrap();
        assert!(
            (got - want).abs() <= 1e-6 * want.abs(),
            "{name}: {got}, not {want}"
        );
    }
}

#[test]
fn features_match_the_literal_form() {
    let cases: Value =
        serde_json::from_str(include_str!("../../../dsp/tests/coupling.json")).unwrap();
    let cases = cases.as_object().unwrap();
    assert_eq!(cases.len(), 3);
    let mut mvdr = Mvdr::new(RATE_HZ);
    for case in cases.values() {
        let [x, y] = ["x", "y"].map(|name| {
            let series: Vec<f64> = serde_json::from_value(case[name].clone()).unwrap();
            let expected = &case["temporal_features"][name];
            assert_named(&TEMPORAL_FEATURES, &temporal_features(&series), expected);
            mvdr.auto(&centred(&series)).unwrap()
        });
        let cross = mvdr.cross(&x, &y);
        for (name, spectrum) in [
            ("psd_x", &x.psd),
            ("psd_y", &y.psd),
            ("cpsd", &cross.cpsd),
            ("msc", &cross.msc),
        ] {
            let expected = &case["spectral_features"][name];
            assert_named(
                &SPECTRAL_FEATURES,
                &spectral_features(bins(spectrum)),
                expected,
            );
        }
    }
}

#[test]
fn the_noise_floor_is_what_noise_gives() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut mvdr = Mvdr::new(RATE_HZ);
    for points in [80, 200, 240, 700] {
        let mut msc = Vec::new();
        for _ in 0..80 {
            let [x, y] = [(); 2].map(|()| {
                let noise: Vec<f64> = StandardNormal.sample_iter(&mut rng).take(points).collect();
                mvdr.auto(&noise).unwrap()
            });
            msc.extend(mvdr.cross(&x, &y).msc);
        }
        let floor = NoiseFloor::of(points);
        assert!((dsp::stats::mean(&msc) / floor.mean - 1.0).abs() < 0.08);
        assert!((dsp::stats::quantile(&mut msc, 0.95) / floor.one_in_twenty - 1.0).abs() < 0.08);
    }
}

#[test]
fn flow_keeps_the_breath_and_its_phase_and_loses_drift() {
    let breath = |t: f64| (TAU * 0.3 * t).sin();
    let times = (0..600).map(|n| f64::from(n) / FLOW_RATE_HZ);
    let samples = times.map(|t| breath(t) + 40.0 + 0.2 * t).collect();
    let grid = Grid::new(15.0, 60.0);
    let series = grid.flow(samples);
    // The last seconds rest on padding.
    for (got, t) in series.iter().zip(grid.times_s()).take(200) {
        assert!((got - breath(t)).abs() < 0.03, "{got} at {t} s");
    }
    let psd = Mvdr::new(RATE_HZ).auto(&series).unwrap().psd;
    assert!((breathing_peak(bins(&psd)) as f64 * STEP_HZ - 0.3).abs() < 0.005);
}

#[test]
fn no_spline_crosses_a_gap() {
    let run = |from: u32, to: u32| (from..=to).map(|t| (f64::from(t), f64::from(t))).collect();
    let grid = Grid::new(0.0, 20.0);
    let series = grid.spline(&[run(1, 8), run(12, 19)]);
    for (got, t) in series.iter().zip(grid.times_s()) {
        if t > 8.0 && t < 12.0 {
            assert!(got.is_nan());
        } else {
            assert!((got - t.clamp(1.0, 19.0)).abs() < 1e-9);
        }
    }
}

#[test]
fn unknown_points_take_no_part_in_the_trend() {
    let series = [1.0, 2.0, f64::NAN, 4.0, 5.0];
    assert_eq!(centred(&series), [0.0; 5]);
    assert_eq!(temporal_features(&series)[0], 3.0);
}
