use std::f64::consts::{PI, SQRT_2, TAU};

use sosiego_physio::{
    beats::from_times,
    breaths::Breath,
    hrv::{self, Breathing, Caution, Hrv, Index, Method, Need, Settings},
    intervals::{Corrected, Interval},
};

use crate::made::{noise, times_s};

/// Intervals of which number `n`, starting at `time_s`, lasts `ms(n, time_s)`.
fn series(count: usize, mut ms: impl FnMut(usize, f64) -> f64) -> Vec<Interval> {
    let mut times_s = vec![0.0];
    (0..count).for_each(|n| times_s.push(times_s[n] + ms(n, times_s[n]) / 1000.0));
    Corrected::untouched(&from_times(&times_s)).intervals()
}

fn plain(intervals: &[Interval]) -> Hrv {
    hrv::analyze(intervals, Breathing::default(), &Settings::default())
}

fn value(hrv: &Hrv, index: Index) -> Result<f64, Need> {
    hrv.get(index, None).unwrap().value
}

#[track_caller]
fn near(hrv: &Hrv, index: Index, expected: f64, within: f64) {
    let got = value(hrv, index).unwrap();
    assert!(
        (got - expected).abs() <= within,
        "{index:?} is {got}, not {expected}"
    );
}

fn two_sines(_: usize, time_s: f64) -> f64 {
    700.0 + 40.0 * (TAU * 0.1 * time_s).sin() + 20.0 * (TAU * 0.22 * time_s).sin()
}

#[test]
fn a_sine_has_its_closed_forms() {
    // Amplitude A and period P beats: SDNN = A/√2, RMSSD = √2·A·sin(π/P), SD1 and SD2 = A·sin and A·cos of π/P.
    let hrv = plain(&series(1000, |n, _| {
        800.0 + 50.0 * (TAU * n as f64 / 10.0).sin()
    }));
    near(&hrv, Index::MeanRr, 800.0, 1e-6);
    near(&hrv, Index::MeanHr, 75.0, 1e-6);
    near(&hrv, Index::Sdnn, 50.0 / SQRT_2, 0.02);
    near(&hrv, Index::Rmssd, SQRT_2 * 50.0 * (PI / 10.0).sin(), 0.02);
    near(&hrv, Index::Sd1, 50.0 * (PI / 10.0).sin(), 0.02);
    near(&hrv, Index::Sd2, 50.0 * (PI / 10.0).cos(), 0.05);
    near(&hrv, Index::SampleEntropy, 0.0, 1e-9);
}

#[test]
fn counts_and_histograms_match_a_sum_by_hand() {
    // Differences of 0, 50, 10 and −60 ms; bins of 1/128 s hold a half at most, and 50 ms bins too.
    let hrv = plain(&series(400, |n, _| [810.0, 810.0, 860.0, 870.0][n % 4]));
    near(&hrv, Index::Nn50, 99.0, 0.0);
    near(&hrv, Index::Pnn50, 24.75, 1e-9);
    near(&hrv, Index::Triangular, 2.0, 1e-9);
    near(&hrv, Index::Baevsky, 50.0 / (2.0 * 0.835 * 0.06), 1e-3);
}

#[test]
fn each_method_gives_a_sine_half_its_squared_amplitude() {
    for count in [200, 430, 3000] {
        let hrv = plain(&series(count, two_sines));
        for &method in Method::ALL {
            for (index, expected) in [
                (Index::Lf, 800.0),
                (Index::Hf, 200.0),
                (Index::LfNu, 80.0),
                (Index::HfPeak, 0.22),
            ] {
                let got = hrv.get(index, Some(method)).unwrap().value.unwrap();
                assert!(
                    (got / expected - 1.0).abs() < 0.06,
                    "{index:?} by {method:?} of {count}: {got}"
                );
            }
        }
    }
}

#[test]
fn white_noise_and_its_sum_have_their_known_exponents() {
    let steps: Vec<f64> = noise(1, 1.0).take(5000).collect();
    let white = plain(&series(5000, |n, _| 800.0 + 30.0 * steps[n]));
    // Two draws lie within 0.2 SD of each other with probability erf(0.1).
    near(&white, Index::SampleEntropy, -(0.11246_f64).ln(), 0.05);
    near(&white, Index::DfaAlpha2, 0.5, 0.06);
    let mut level = 1000.0;
    near(
        &plain(&series(5000, |n, _| (level += steps[n], level).1)),
        Index::DfaAlpha2,
        1.5,
        0.08,
    );
}

#[test]
fn detrending_takes_out_the_slow_wave_alone() {
    let intervals = series(860, |n, time_s| {
        two_sines(n, time_s) + 100.0 * (TAU * time_s / 300.0).sin()
    });
    let mut settings = Settings::default();
    settings.detrend_lambda = Some(hrv::USUAL_LAMBDA);
    let detrended = hrv::analyze(&intervals, Breathing::default(), &settings);
    near(&detrended, Index::Sdnn, 1000_f64.sqrt(), 0.7);
    assert_eq!(
        value(&detrended, Index::MeanRr),
        value(&plain(&intervals), Index::MeanRr)
    );
}

#[test]
fn no_difference_spans_a_gap() {
    let hrv = plain(&series(201, |n, _| {
        if n < 100 {
            600.0
        } else if n == 100 {
            9000.0
        } else {
            1000.0
        }
    }));
    near(&hrv, Index::Rmssd, 0.0, 1e-6);
    near(&hrv, Index::MeanRr, 800.0, 1e-6);
}

#[test]
fn frequent_gaps_leave_lf_to_lomb_scargle() {
    let hrv = plain(&series(800, |n, time_s| {
        if n % 100 == 99 {
            4000.0
        } else {
            two_sines(n, time_s)
        }
    }));
    assert_eq!(hrv.method, Method::Lomb);
    near(&hrv, Index::Lf, 800.0, 60.0);
    assert!(matches!(
        hrv.get(Index::Lf, Some(Method::Welch)).unwrap().value,
        Err(Need::UnbrokenSeconds { least: 120.0, .. })
    ));
}

#[test]
fn an_index_that_lacks_data_says_how_much_it_needs() {
    let hrv = plain(&series(90, two_sines));
    assert!(value(&hrv, Index::Hf).is_ok());
    assert!(matches!(
        value(&hrv, Index::LfHf),
        Err(Need::UnbrokenSeconds { least: 120.0, .. })
    ));
    assert_eq!(
        value(&hrv, Index::DfaAlpha2),
        Err(Need::Intervals {
            least: 256,
            have: 90
        })
    );
    assert_eq!(value(&hrv, Index::Rsa), Err(Need::BreathingSensor));
    for count in [0, 1, 2, 5, 400] {
        let steady = plain(&series(count, |_, _| 800.0));
        assert!(
            steady
                .readings
                .iter()
                .all(|reading| reading.value.is_err() || reading.value.is_ok_and(f64::is_finite))
        );
        assert!(value(&steady, Index::LfHf).is_err());
    }
}

/// A heart that follows a breath of `period_s` by ±30 ms, and has a wave of ±20 ms at 0.06 Hz of its own.
fn breathing_with(period_s: f64, heart_period_s: f64) -> Hrv {
    let ms = |_, time_s: f64| {
        600.0 - 30.0 * (TAU * time_s / heart_period_s).cos() + 20.0 * (TAU * 0.06 * time_s).sin()
    };
    let breaths: Vec<Breath> = times_s(1.0 / period_s, 300.0).map(Breath::at).collect();
    let flow = |time_s: f64| (TAU * time_s / period_s).cos();
    hrv::analyze(
        &series(500, ms),
        Breathing::measured(&breaths, &flow),
        &Settings::default(),
    )
}

#[test]
fn breathing_is_measured_in_the_heart_and_projected_out() {
    let slow = breathing_with(8.0, 8.0);
    near(&slow, Index::Lf, 450.0 + 200.0, 20.0);
    near(&slow, Index::LfResidual, 200.0, 12.0);
    near(&slow, Index::BreathingShare, 100.0 * 450.0 / 650.0, 3.0);
    assert!(matches!(slow.cautions[..], [Caution::SlowBreathing { .. }]));

    let usual = breathing_with(4.0, 4.0);
    near(&usual, Index::Rsa, 60.0, 5.0);
    near(&usual, Index::PhaseLocking, 1.0, 0.03);
    near(&usual, Index::HfResidual, 0.0, 5.0);
    assert!(usual.cautions.is_empty() && usual.breaths.len() > 70);
    near(&breathing_with(4.0, 3.3), Index::PhaseLocking, 0.0, 0.2);
}
