use super::*;

fn run(person: &mut Person, seconds: f64) -> Vec<Sample> {
    let count = (seconds * person.rate_hz) as usize;
    person.take(count).collect()
}

fn intervals(times_s: &[f64], from_s: f64, to_s: f64) -> Vec<f64> {
    let inside = |pair: &&[f64]| pair[0] >= from_s && pair[1] < to_s;
    let pairs = times_s.windows(2).filter(inside);
    pairs.map(|pair| pair[1] - pair[0]).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn deviation(values: &[f64]) -> f64 {
    let squares: Vec<f64> = values.iter().map(|value| value * value).collect();
    (mean(&squares) - mean(values).powi(2)).sqrt()
}

/// The time of the largest value within `reach_s` of `around_s`.
fn peak_s(values: &[f64], rate_hz: f64, around_s: f64, reach_s: f64) -> f64 {
    let index = |time_s: f64| ((time_s * rate_hz) as usize).min(values.len());
    let peak = (index(around_s - reach_s)..index(around_s + reach_s))
        .max_by(|&a, &b| values[a].total_cmp(&values[b]));
    peak.unwrap() as f64 / rate_hz
}

#[test]
fn a_seed_gives_the_same_person_at_every_rate() {
    let [mut slow, mut fast, mut other] =
        [(3, 15.5), (3, 1000.0), (4, 15.5)].map(|(seed, rate_hz)| Person::new(seed, rate_hz));
    for person in [&mut slow, &mut fast, &mut other] {
        run(person, 30.0);
    }
    assert_eq!(slow.beats_s(), fast.beats_s());
    assert_eq!(slow.breaths_s(), fast.breaths_s());
    assert_ne!(slow.beats_s(), other.beats_s());
}

#[test]
fn the_true_beats_and_breaths_are_the_peaks_of_the_signals() {
    let mut traits = Traits::from_seed(1);
    (traits.noise_mv, traits.hum_mv) = (0.0, 0.0);
    let mut person = Person::with_traits(traits, 1, 2000.0);
    let samples = run(&mut person, 30.0);
    let ecg: Vec<f64> = samples.iter().map(|sample| sample.ecg_mv).collect();
    let flow: Vec<f64> = samples.iter().map(|s| s.right_v - s.ambient_v).collect();
    assert!(person.beats_s().len() > 25 && person.breaths_s().len() > 5);
    for &beat_s in person.beats_s() {
        assert!((peak_s(&ecg, 2000.0, beat_s, 0.3) - beat_s).abs() < 0.001);
    }
    for &breath_s in person.breaths_s() {
        assert!((peak_s(&flow, 2000.0, breath_s, 1.5) - breath_s).abs() < 0.25);
    }
}

#[test]
fn stress_quickens_heart_and_breath_and_calm_slows_them() {
    for seed in 0..8 {
        let script = [State::Rest, State::Stress, State::Calm].map(|state| (state, 200.0));
        let mut person = Person::new(seed, 4.0).following(&script);
        run(&mut person, 600.0);
        let rates = |times_s: &[f64]| {
            [0.0, 200.0, 400.0].map(|at| 60.0 / mean(&intervals(times_s, at + 80.0, at + 200.0)))
        };
        let [rest, stress, calm] = rates(person.beats_s());
        assert!((rest - Traits::from_seed(seed).heart_rate_bpm).abs() < 3.0);
        assert!(stress > rest + 10.0 && calm < rest + 1.0, "seed {seed}");
        let [rest, stress, calm] = rates(person.breaths_s());
        assert!(stress > rest + 2.0 && calm < rest - 1.0, "seed {seed}");
    }
}

#[test]
fn paced_breathing_swings_the_heart_most_near_six_a_minute() {
    let swing_s = |pace_bpm: f64| {
        let mut person = Person::new(2, 4.0);
        person.set_pace(Some(pace_bpm));
        run(&mut person, 300.0);
        let breath_s = mean(&intervals(person.breaths_s(), 0.0, 300.0));
        assert!((60.0 / breath_s / pace_bpm - 1.0).abs() < 0.02);
        deviation(&intervals(person.beats_s(), 30.0, 300.0))
    };
    let [slow, resonant, quick, usual] = [4.0, 6.0, 8.0, 14.0].map(swing_s);
    assert!(resonant > slow && resonant > quick && resonant > 1.8 * usual);
}
