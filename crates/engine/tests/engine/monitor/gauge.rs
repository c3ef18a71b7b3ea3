//! The gauge on simulated people, whom it was not trained on. This shows that it is wired the
//! right way round for thermistors, and nothing about real people.

use physio::simulator::State;
use sosiego_engine::{
    analysis::{Analysis, Work},
    core::{BaselineChoice, Movement, Settings, Signal, Span, Window},
    models::{Models, Slot},
};

use super::simulated::{ECG, RIGHT, Signals};

const SESSION: [(State, f64); 3] = [
    (State::Rest, 180.0),
    (State::Stress, 120.0),
    (State::Calm, 120.0),
];

fn log_odds(window: &Window) -> f64 {
    let p = window.stress().unwrap();
    (p / (1.0 - p)).ln()
}

/// A heart-rate channel that holds each of these rates for an equal part of a minute, in turn.
fn holding(rates_bpm: &[f64], seconds: usize) -> Signals {
    let mut signals = Signals::resting(1.0);
    signals.channels = vec![super::simulated::channel(formats::Kind::HeartRate, 1.0)];
    signals.samples = vec![rates_bpm.iter().flat_map(|&it| vec![it; seconds]).collect()];
    signals
}

/// One that holds each for a minute.
pub(super) fn beating(rates_bpm: &[f64]) -> Signals {
    holding(rates_bpm, 60)
}

#[test]
fn two_beats_a_minute_are_nothing_and_ten_are_stress() {
    let windows = beating(&[70.0, 72.0, 80.0]).windows();
    let [slight, clear] = [1, 2].map(|minute| windows[minute].gauge.clone().unwrap());
    assert!(slight.probability < 0.4 && slight.shares[0].share == 0.0);
    assert!(clear.probability > 0.5 && clear.shares[0].share == 1.0);
}

#[test]
fn a_rise_counts_for_less_after_a_restless_or_a_short_baseline() {
    let last = |rest_bpm: &[f64]| {
        let mut settings = Settings::default();
        settings.baseline = BaselineChoice::Span(Span::new(0.0, 20.0 * rest_bpm.len() as f64));
        let windows = holding(&[rest_bpm, &[80.0; 3]].concat(), 20).analysed(&settings);
        windows.last().unwrap().stress().unwrap()
    };
    // The slowest quarter of each is 70.
    assert!(last(&[70.0, 84.0, 70.0]) < last(&[70.0; 3]));
    assert!(last(&[70.0; 3]) < last(&[70.0; 9]));
}

#[test]
fn without_an_accelerometer_a_great_rise_looks_like_exertion() {
    let windows = beating(&[70.0, 85.0, 120.0]).windows();
    let said: Vec<_> = windows.iter().map(|it| it.movement).collect();
    assert_eq!(said, [None, None, Some(Movement::Exertion)]);
}

#[test]
fn the_released_gauge_answers_when_it_is_asked_for_and_says_so() {
    let signals = beating(&[70.0, 72.0]);
    let recording = formats::Recording::from_samples(signals.channels, signals.samples);
    let gauge = |work| {
        let analysis = Analysis::new(&recording, work, &mut |_| {}).unwrap();
        analysis.window(Span::new(60.0, 120.0)).gauge.unwrap()
    };
    let mut work = Work::default();
    assert_eq!(gauge(work.clone()).model(), "gauge");
    let released = Models::bundled().get(Slot::Calibrated).unwrap().clone();
    work.set_model(Slot::Calibrated, released);
    assert_eq!(gauge(work).model(), "calibrated_heart");
}

#[test]
fn it_follows_rest_stress_and_calm_with_and_without_breathing() {
    for seed in 1..=4 {
        let signals = Signals::following(seed, &SESSION);
        for windows in [signals.windows(), signals.only(ECG..RIGHT).windows()] {
            let [rest, stress, calm] = [2, 4, 6].map(|minute| windows[minute].stress().unwrap());
            assert!(
                rest < 0.5 && stress > 0.7 && calm < 0.4,
                "{seed}: {rest} {stress} {calm}"
            );
        }
    }
}

#[test]
fn the_shares_add_up_to_the_change_from_the_baseline() {
    let windows = Signals::following(1, &SESSION).windows();
    let shares = &windows[4].gauge.as_ref().unwrap().shares;
    let pushes: f64 = shares.iter().map(|share| share.push).sum();
    assert!((pushes - (log_odds(&windows[4]) - log_odds(&windows[0]))).abs() < 1e-6);
    assert!((shares.iter().map(|share| share.share).sum::<f64>() - 1.0).abs() < 1e-9);
    let heart = shares
        .iter()
        .find(|share| share.signal == Signal::HeartRate)
        .unwrap();
    assert!(heart.push > 0.0);
    assert_eq!(Ok(heart.change.unwrap().now), windows[4].heart_rate_bpm);
}

#[test]
fn a_doubled_heart_rate_is_unlike_the_training_data() {
    let signals = beating(&[70.0, 80.0, 160.0]);
    let unfamiliar = |window: Window| window.gauge.unwrap().unfamiliar;
    let flags: Vec<bool> = signals.windows().into_iter().map(unfamiliar).collect();
    assert_eq!(flags, [false, false, true]);
}

#[test]
fn every_bundled_model_follows_its_recipe_and_tells_its_origin() {
    let models = Models::bundled();
    for slot in Slot::ALL {
        let model = models.get(slot).unwrap();
        let (recipe, training) = (slot.recipe(), model.training());
        assert_eq!(model.name(), slot.name());
        assert!(
            recipe
                .feature_sets
                .iter()
                .any(|set| set == model.features())
        );
        assert_eq!(recipe.search, learn::Search::Fixed(model.params()));
        assert!(training.credit.contains("Healey") && !training.simulated);
        assert_eq!(model.validation().is_some(), training.groups > 1, "{slot}");
    }
}
