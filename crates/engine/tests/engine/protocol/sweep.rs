use std::f64::consts::TAU;

use sosiego_engine::{
    core::Reason,
    session::protocol::{Sweep, Training},
};

/// Beats of a heart at 70 a minute that swings by `swing_bpm`, trough to crest, at a pace.
fn beats(pace_bpm: f64, swing_bpm: f64) -> Vec<f64> {
    let (mut beats, mut phase) = (Vec::new(), 0.0);
    for ms in 0..81_000 {
        let time_s = f64::from(ms) / 1000.0;
        phase += (70.0 + swing_bpm / 2.0 * (TAU * pace_bpm / 60.0 * time_s).sin()) / 60_000.0;
        if phase >= 1.0 {
            phase -= 1.0;
            beats.push(time_s);
        }
    }
    beats
}

#[test]
fn the_sweep_measures_each_swing_and_picks_the_largest() {
    let swings = [8.0, 11.0, 15.0, 19.0, 14.0, 9.0];
    let mut sweep = Sweep::default();
    for swing in swings {
        assert_eq!(sweep.best_bpm(), None);
        let mut beats = beats(sweep.pace_bpm().unwrap(), swing);
        beats.remove(50);
        sweep.finish_step(0.0, &beats);
    }
    for (got, expected) in sweep.swings_bpm().iter().zip(swings) {
        // A beat averages the rate over its length, which takes up to 2 % off.
        assert!(
            (got.unwrap() / expected - 1.0).abs() < 0.03,
            "{got:?} for {expected}"
        );
    }
    assert_eq!(sweep.best_bpm(), Some(5.5));
}

#[test]
fn no_pace_is_named_without_good_beats_that_follow_the_pacer() {
    let mut sweep = Sweep::default();
    sweep.finish_step(0.0, &[]);
    sweep.finish_step(0.0, &beats(6.5, 10.0)[..55]);
    sweep.finish_step(0.0, &beats(15.0, 10.0));
    while let Some(pace) = sweep.pace_bpm() {
        sweep.finish_step(0.0, &beats(pace, 10.0));
    }
    let failures = [
        Reason::TooFewBeats,
        Reason::TooFewBeats,
        Reason::NotFollowed,
    ];
    assert_eq!(sweep.swings_bpm()[..3], failures.map(Err));
    assert_eq!(sweep.best_bpm(), None);
}

#[test]
fn a_training_scores_the_swing_at_its_pace_and_not_at_another() {
    let score = |beats: &[f64]| {
        let mut training = Training::practice(6.0, 1.5, 1);
        training.finish_part(beats);
        assert_eq!(training.present_s(), None);
        training.outcome().map(|(_, swing_bpm)| swing_bpm)
    };
    assert!((score(&beats(6.0, 14.0)).unwrap() - 14.0).abs() < 0.4);
    // Ordinary breathing sways the heart coherently, at a frequency that a whole minute keeps apart.
    assert!(score(&beats(14.0, 14.0)).unwrap() < 0.5);
    assert_eq!(score(&beats(6.0, 14.0)[..30]), None);
    let recent = Training::recent_swing_bpm(&beats(5.0, 9.0), 70.0, 5.0).unwrap();
    assert!((recent - 9.0).abs() < 0.3, "{recent}");
}

#[test]
fn a_stored_training_opens_whole() {
    let text = r#"{"version":1,"pace_bpm":5.5,"out_ratio":1.25,"start_s":0.0,"parts":4,"swings_bpm":[{"Ok":10.0},{"Err":"too_few_beats"},{"Ok":13.0}]}"#;
    let training: Training = serde_json::from_str(text).unwrap();
    assert_eq!(serde_json::to_string(&training).unwrap(), text);
    assert_eq!(
        (training.outcome(), training.present_s()),
        (Some((5.5, 11.5)), Some(180.0..240.0))
    );
}
