//! Model files, and the feature spaces that they name.

use physio::simulator::State;
use sosiego_engine::{
    core::{Features, Reason, Settings},
    models::{Model, ModelError, Models, Slot, spaces},
};

use super::simulated::{Signals, assert_near};
use super::skin::with_finger;

/// Version 1, with log-odds of (heart rate − 70) / 10.
const VERSION_1: &str = include_str!("model-v1.json");

#[test]
fn a_version_1_file_opens_and_computes_what_it_says() {
    let model = Model::from_json(VERSION_1).unwrap();
    assert_eq!(Model::from_json(model.to_json()), Ok(model.clone()));
    assert_eq!(
        Model::from_json(format!("\u{feff}{VERSION_1}")),
        Ok(model.clone())
    );
    assert_eq!(model.validation().unwrap().answered, 0.9);
    let mut settings = Settings::default();
    settings.features = true;
    let window = &Signals::resting(60.0).analysed(&settings)[0];
    let expected = 1.0 / (1.0 + ((70.0 - window.heart_rate_bpm.unwrap()) / 10.0).exp());
    assert_near(
        model.probability(window.features.as_ref().unwrap()),
        expected,
        1e-12,
    );
}

/// Version 2, with log-odds of 3·tanh(z/3) − 1, where z is the heart's evidence over 0.1.
const VERSION_2: &str = include_str!("model-v2.json");

#[test]
fn a_version_2_file_opens_and_computes_what_it_says() {
    let model = Model::from_json(VERSION_2).unwrap();
    assert_eq!(Model::from_json(model.to_json()), Ok(model.clone()));
    let mut settings = Settings::default();
    settings.features = true;
    let features = super::gauge::beating(&[60.0, 66.0])
        .analysed(&settings)
        .remove(1)
        .features;
    // A baseline of one minute in which nothing varies widens rest by √(0.8 · 1.25), which is 1.
    let log_odds = 3.0 * (1.1_f64.ln() / 0.1 / 3.0).tanh() - 1.0;
    assert_near(
        model.probability(&features.unwrap()),
        1.0 / (1.0 + (-log_odds).exp()),
        1e-9,
    );
    for (from, to) in [
        ("[0.1]", "[0]"),
        ("[[1, 1]]", "[]"),
        ("[0],", "[9],"),
        ("pooled", "other"),
    ] {
        let damaged = Model::from_json(VERSION_2.replace(from, to));
        assert!(matches!(damaged, Err(ModelError::Damaged { .. })), "{from}");
    }
}

#[test]
fn features_stored_by_the_first_release_lack_only_the_later_ones() {
    let count = Features::names()
        .iter()
        .position(|it| it == "pulse_amplitude_variation_change");
    let count = count.unwrap() + 1;
    let stored = (0..count).map(|place| serde_json::json!({ "Ok": place }));
    let features: Features = serde_json::from_value(stored.collect()).unwrap();
    // Nine summaries, four series of 18, three pairs of 28, eight of skin and pulse, and 16 changes.
    assert_eq!(count, 9 + 4 * 18 + 3 * 28 + 8 + 16);
    assert_eq!(features.get("rmssd_ms"), Some(2.0));
    assert_eq!(features.iter().count(), Features::names().len());
    assert_eq!(
        features.value("heart_rate_evidence"),
        Err(Reason::Undefined)
    );
}

#[test]
fn a_wrong_or_damaged_file_is_refused_with_the_reason() {
    let edited = |from: &str, to: &str| {
        assert!(VERSION_1.contains(from));
        Model::from_json(VERSION_1.replace(from, to)).unwrap_err()
    };
    for other in ["", "a,b\n1,2\n", "{}", r#"{"format": "x", "version": 1}"#] {
        assert_eq!(Model::from_json(other), Err(ModelError::NotAModel));
    }
    assert_eq!(
        edited("\"version\": 1", "\"version\": 3"),
        ModelError::Newer { version: 3 }
    );
    let name = "mood".to_owned();
    assert_eq!(
        edited("heart_rate_bpm", &name),
        ModelError::UnknownFeature { name }
    );
    let detail = "weights".to_owned();
    assert_eq!(
        edited("\"weights\": [1]", "\"weights\": [1, 2]"),
        ModelError::Damaged { detail }
    );
    let cut = Model::from_json(&VERSION_1[..VERSION_1.len() / 2]);
    assert!(matches!(cut, Err(ModelError::Damaged { .. })));
    assert!(serde_json::from_str::<Model>(&VERSION_1.replace("[1]", "[]")).is_err());
}

#[test]
fn another_gauge_does_not_inherit_the_bundled_twin() {
    let mut models = Models::bundled();
    models.set(Slot::Calibrated, Model::from_json(VERSION_1).unwrap());
    assert!(models.get(Slot::CalibratedHeart).is_none());
}

#[test]
fn every_space_has_its_published_size_and_a_value_for_each_feature() {
    let mut settings = Settings::default();
    settings.features = true;
    let features = with_finger(&[(State::Rest, 60.0)])
        .0
        .analysed(&settings)
        .remove(0)
        .features
        .unwrap();
    let size =
        |space: &sosiego_engine::models::Space| features.select(&space.features).unwrap().len();
    let sizes: Vec<usize> = spaces().iter().map(size).collect();
    assert_eq!(
        sizes,
        [
            18, 18, 18, 18, 36, 36, 36, 14, 14, 14, 28, 14, 14, 14, 28, 4, 3, 7, 2
        ]
    );
    assert!(
        Features::names()
            .iter()
            .all(|name| features.get(name).is_some() || name == "motion_g")
    );
    assert_eq!(features.value("mood"), Err(Reason::Undefined));
    // The first minute is its own baseline, and names must line up with values.
    assert_near(features.value("flow_sd"), 1.0, 1e-12);
    assert_near(features.value("down_mean"), -1.0, 1e-12);
    assert_near(
        features.value("hrv_mean"),
        features.get("heart_rate_bpm").unwrap() / 60.0,
        0.01,
    );
    let breathing_hz = features.get("breathing_rate_bpm").unwrap() / 60.0;
    assert_near(features.value("flow_up_cpsd_peak_hz"), breathing_hz, 0.02);
}
