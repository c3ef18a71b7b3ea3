//! Skin conductance responses against algebra and against the simulator's true ones.

use sosiego_physio::{
    simulator::{Person, State},
    skin::{Bounds, Response, Scoring, Skin, Trace, Unit},
};

use crate::made::errors;

/// `exp(−t/2) − exp(−t)` is `u − u²` with `u = exp(−t/2)`. It peaks at ¼ when `t = 2 ln 2`, and is
/// back at half of that when `u = (1 − √½) / 2`.
fn response(time_s: f64, onset_s: f64, amplitude_us: f64) -> f64 {
    let u = (-(time_s - onset_s).max(0.0) / 2.0).exp();
    4.0 * amplitude_us * (u - u * u)
}

fn sampled(rate_hz: f64, signal: impl Fn(f64) -> f64) -> Vec<f64> {
    let times_s = (0..(90.0 * rate_hz) as usize).map(|n| n as f64 / rate_hz);
    times_s.map(signal).collect()
}

fn skin(samples: &[f64], rate_hz: f64, scoring: Scoring) -> Skin {
    Skin::new(
        Trace::of(samples, rate_hz, Unit::MICROSIEMENS).unwrap(),
        scoring,
    )
}

fn scored(rate_hz: f64, signal: impl Fn(f64) -> f64) -> Vec<Response> {
    skin(&sampled(rate_hz, signal), rate_hz, Scoring::default()).responses()
}

#[track_caller]
fn near(got: f64, expected: f64, within: f64) {
    assert!((got - expected).abs() <= within, "{got}, not {expected}");
}

#[test]
fn a_lone_response_has_its_closed_form_measures_from_4_to_2000_hz() {
    let peak_s = 2.0 * 2.0_f64.ln();
    let time_at = |left: f64| -2.0 * ((1.0 - (1.0 - left).sqrt()) / 2.0).ln();
    for rate_hz in [4.0, 15.5, 51.2, 2000.0] {
        let found = scored(rate_hz, |time_s| 5.0 + response(time_s, 30.0, 0.8));
        let [it] = found[..] else { panic!("{found:?}") };
        near(it.onset_s, 30.0, 0.15);
        near(it.rise_s(), peak_s, 0.2);
        near(it.amplitude_us, 0.8, 0.02);
        near(it.trough_amplitude_us, 0.8, 0.02);
        near(it.base_amplitude_us, 0.95 * 0.8, 0.02);
        near(it.half_recovery_s.unwrap(), time_at(0.5) - peak_s, 0.15);
        near(it.duration_s(), time_at(0.1), 0.3);
        assert!(!it.artefact && !it.overlaps);
    }
}

#[test]
fn resistance_and_every_spelling_of_a_unit_give_the_same_conductance() {
    for (name, value) in [
        ("µS", 2.0),
        ("μS", 2.0),
        ("microsiemens", 2.0),
        ("umho", 2.0),
        ("nS", 2000.0),
        ("mS", 0.002),
        ("S", 2e-6),
        ("kOhms", 500.0),
        ("kΩ", 500.0),
        ("MOhm", 0.5),
        ("ohmios", 5e5),
    ] {
        near(Unit::named(name).unwrap().to_us(value), 2.0, 1e-12);
    }
    assert!(
        ["", "mV", "counts", "no_units"]
            .iter()
            .all(|name| Unit::named(name).is_none())
    );
    assert!(Unit::named("kΩ").unwrap().to_us(0.0).is_nan());
}

#[test]
fn overlapping_responses_are_separated_unless_asked_not_to() {
    let samples = sampled(32.0, |time_s| {
        // One quickens the rise of another, and one only slows the fall of another.
        let all = [(20.0, 0.5), (21.0, 0.6), (50.0, 2.0), (53.5, 0.3)];
        2.0 + all
            .iter()
            .map(|&(at_s, us)| response(time_s, at_s, us))
            .sum::<f64>()
    });
    let found = skin(&samples, 32.0, Scoring::default()).responses();
    assert_eq!(found.len(), 4, "{found:?}");
    for (it, onset_s) in found.iter().zip([20.0, 21.0, 50.0, 53.5]) {
        near(it.onset_s, onset_s, 0.3);
    }
    assert!(found[1].overlaps && found[3].overlaps && found[0].half_recovery_s.is_none());
    // The eye sees no rise there, and only the part of it that is certain is claimed.
    near(found[3].peak_s, 53.5 + 2.0 * 2.0_f64.ln(), 0.2);
    assert!(found[3].trough_amplitude_us < 0.01 && (0.15..=0.3).contains(&found[3].amplitude_us));
    let mut plain = Scoring::default();
    plain.separate = false;
    assert_eq!(skin(&samples, 32.0, plain).responses().len(), 2);
}

#[test]
fn the_threshold_and_the_window_reject_what_they_say() {
    let samples = sampled(32.0, |t| {
        2.0 + response(t, 20.0, 0.04) + response(t, 50.0, 0.3)
    });
    let count = |threshold_us, shortest_rise_s| {
        let mut scoring = Scoring::default();
        (scoring.threshold_us, scoring.shortest_rise_s) = (threshold_us, shortest_rise_s);
        skin(&samples, 32.0, scoring).responses().len()
    };
    assert_eq!(
        [
            count(0.02, 0.5),
            count(0.05, 0.5),
            count(0.4, 0.5),
            count(0.02, 2.0)
        ],
        [2, 1, 0, 0]
    );
}

#[test]
fn drift_hum_steps_and_nothing_are_no_responses() {
    let hum = |time_s: f64| 0.05 * (std::f64::consts::TAU * 60.0 * time_s).sin();
    assert_eq!(
        scored(500.0, |t| 4.0 + 0.02 * t + 0.5 * (t / 9.0).sin() + hum(t)),
        []
    );
    assert_eq!(
        scored(4.0, |t| (40.0 * (3.0 + 0.004 * t)).round() / 40.0),
        []
    );
    for samples in [&[][..], &[1.0], &[f64::NAN; 99], &[0.0; 99], &[1e308; 99]] {
        let skin = skin(samples, 4.0, Scoring::default());
        assert_eq!(skin.responses(), []);
        assert_eq!(skin.tonic_us().len(), samples.len());
        assert_eq!(skin.measure(&[Bounds::by_hand(1.0, 5.0)]), []);
    }
}

#[test]
fn a_slipping_electrode_is_flagged_and_makes_no_response() {
    let samples = sampled(32.0, |time_s| match time_s {
        20.0..23.0 => 2.0,
        40.0..45.0 => f64::NAN,
        _ => 3.0 + response(time_s, 70.0, 0.5),
    });
    let skin = skin(&samples, 32.0, Scoring::default());
    let flagged = |time_s| skin.artefacts_s().iter().any(|span| span.contains(&time_s));
    assert_eq!(
        [20.0, 23.0, 42.0, 10.0, 71.0].map(flagged),
        [true, true, true, false, false]
    );
    assert_eq!(skin.responses().len(), 1);
}

#[test]
fn the_tonic_level_is_the_drift_without_the_responses() {
    let level = |time_s: f64| 3.0 + 0.002 * time_s;
    let samples = sampled(10.0, |t| {
        level(t) + response(t, 30.0, 1.0) + response(t, 55.0, 0.5)
    });
    let tonic = skin(&samples, 10.0, Scoring::default()).tonic_us();
    (150..750).for_each(|index| near(tonic[index], level(index as f64 / 10.0), 0.03));
}

#[test]
fn simulated_responses_with_overlap_drift_and_noise_are_found_with_an_f1_of_0_95() {
    for rate_hz in [4.0, 32.0] {
        let (mut wrong, mut all) = (0, 0);
        for seed in 0..6 {
            let script = [
                (State::Rest, 120.0),
                (State::Stress, 300.0),
                (State::Calm, 180.0),
            ];
            let mut person = Person::new(seed, rate_hz).following(&script);
            let samples: Vec<f64> = (0..600 * rate_hz as usize)
                .map(|_| person.sample_with_finger().1.skin_us)
                .collect();
            let found = skin(&samples, rate_hz, Scoring::default()).responses();
            let found_s: Vec<f64> = found.iter().map(|it| it.onset_s).collect();
            let truth_s: Vec<f64> = person.responses().iter().map(|it| it.onset_s).collect();
            wrong += errors(&truth_s, &found_s, 1.0);
            all += truth_s.len() + found_s.len();
        }
        assert!(
            all > 600 && 20 * wrong <= all,
            "{wrong} of {all} at {rate_hz} Hz"
        );
    }
}

#[test]
fn moving_or_removing_a_response_leaves_the_one_before_it_as_it_was() {
    let samples = sampled(20.0, |it| {
        5.0 + response(it, 10.0, 0.3) + response(it, 14.0, 2.0)
    });
    let skin = skin(&samples, 20.0, Scoring::default());
    let found = skin.find();
    let first = skin.measure(&found)[0];
    for edited in [vec![found[0], Bounds::by_hand(14.8, 22.0)], vec![found[0]]] {
        let now = skin.measure(&edited)[0];
        assert!(
            now.end_s < 14.1,
            "it ends at {} s, on the next rise",
            now.end_s
        );
        assert!((now.base_amplitude_us - first.base_amplitude_us).abs() < 0.02);
    }
}
