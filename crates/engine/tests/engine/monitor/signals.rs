//! Rates against the truth, and every way in which a sensor can be absent or fail.

use formats::{Block, Kind, Recording};
use sosiego_engine::{
    analysis::Output,
    core::{Organ, Reason, Settings, Span, Window},
    live::Monitor,
    models::Models,
};

use super::simulated::{ECG, LEFT, RIGHT, Signals, assert_near, channel, true_rate};

#[test]
fn rates_and_rmssd_are_the_true_ones() {
    let signals = Signals::resting(180.0);
    let windows = signals.windows();
    assert_eq!(windows.len(), 3);
    for window in &windows {
        assert_eq!(window.problems(), []);
        assert_near(
            window.heart_rate_bpm,
            true_rate(&signals.beats_s, window),
            0.3,
        );
        assert_near(
            window.breathing_rate_bpm,
            true_rate(&signals.breaths_s, window),
            0.4,
        );
        let inside = |three: &&[f64]| three[1] >= window.start_s && three[2] < window.end_s;
        let squares: Vec<f64> = (signals.beats_s.windows(3).filter(inside))
            .map(|t| (1000.0 * (t[2] - 2.0 * t[1] + t[0])).powi(2))
            .collect();
        assert_near(window.rmssd_ms, dsp::stats::mean(&squares).sqrt(), 1.5);
        assert!(window.coherence.unwrap() > 0.7);
    }
}

#[test]
fn another_persons_breath_is_not_coherent_with_this_heart() {
    let mut signals = Signals::resting(300.0);
    let other = Signals::following(2, &[(physio::simulator::State::Stress, 300.0)]);
    signals.samples[RIGHT..].clone_from_slice(&other.samples[RIGHT..]);
    let coherences: Vec<f64> = signals
        .windows()
        .iter()
        .map(|it| it.coherence.unwrap())
        .collect();
    assert!(dsp::stats::mean(&coherences) < 0.32, "{coherences:?}");
}

#[test]
fn a_long_gap_empties_only_what_needs_that_sensor() {
    let mut signals = Signals::resting(180.0);
    signals.fill(ECG, 70.0, 100.0, f64::NAN);
    let windows = signals.windows();
    let gap = Reason::Gap(Organ::Heart);
    assert_eq!(windows[1].problems(), [gap]);
    assert_eq!(windows[1].heart_rate_bpm, Err(gap));
    assert_eq!(
        windows[1].gauge.as_ref().unwrap().sensors,
        [Organ::Breathing]
    );
    assert!(windows[1].breathing_rate_bpm.is_ok() && windows[1].models[0].is_ok());
    assert_eq!(windows[2].problems(), []);
}

#[test]
fn a_short_gap_is_left_out_and_not_closed_up() {
    let mut signals = Signals::resting(120.0);
    (0..4).for_each(|channel| signals.fill(channel, 90.0, 92.0, f64::NAN));
    let window = &signals.windows()[1];
    assert_near(
        window.heart_rate_bpm,
        true_rate(&signals.beats_s, window),
        0.6,
    );
    assert!(window.heart_good.unwrap() <= 58.0 / 60.0);
    let recording = Recording::from_samples(signals.channels, signals.samples);
    let analysis = crate::analysed(&recording, Settings::default());
    for series in analysis.detail(Span::new(60.0, 120.0)).series {
        assert_eq!(series.unwrap().points[120..128], [None; 8]);
    }
}

#[test]
fn a_flat_ecg_gives_no_number() {
    let mut signals = Signals::resting(120.0);
    signals.fill(ECG, 60.0, 120.0, 0.3);
    assert_eq!(
        signals.windows()[1].heart_rate_bpm,
        Err(Reason::Flat(Organ::Heart))
    );
}

#[test]
fn a_dead_ecg_does_not_hold_up_the_models_that_read_only_airflow() {
    let mut signals = Signals::resting(120.0);
    signals.fill(ECG, 0.0, 120.0, 0.0);
    let window = &signals.windows()[1];
    assert!(window.models[0].is_ok() && window.models[3].is_ok());
    assert_eq!(window.problems(), [Reason::Flat(Organ::Heart)]);
}

#[test]
fn one_nostril_is_enough() {
    for fault in [1.0, f64::NAN] {
        let mut signals = Signals::resting(120.0);
        signals.fill(LEFT, 0.0, 120.0, fault);
        let window = &signals.windows()[1];
        assert_eq!(window.problems(), []);
        assert_near(
            window.breathing_rate_bpm,
            true_rate(&signals.breaths_s, window),
            0.5,
        );
    }
}

#[test]
fn the_heart_answers_alone_while_the_breathing_is_lost() {
    let mut signals = Signals::resting(120.0);
    (RIGHT..=LEFT).for_each(|nostril| signals.fill(nostril, 60.0, 120.0, f64::NAN));
    let windows = signals.windows();
    let heart_only = |window: &Window| window.gauge.as_ref().unwrap().heart_only;
    assert!(!heart_only(&windows[0]) && heart_only(&windows[1]));
    assert_eq!(windows[1].problems(), [Reason::Gap(Organ::Breathing)]);
}

#[test]
fn an_ecg_alone_gives_derived_breathing_and_no_coherence() {
    let signals = Signals::resting(120.0).only(ECG..RIGHT);
    let window = &signals.windows()[1];
    assert!(window.breathing_derived && window.gauge.as_ref().unwrap().heart_only);
    assert_near(
        window.breathing_rate_bpm,
        true_rate(&signals.breaths_s, window),
        1.5,
    );
    assert_eq!(window.coherence, Err(Reason::NoSensor(Organ::Breathing)));
    assert_eq!(window.problems(), []);
}

#[test]
fn breathing_alone_gives_the_models_that_read_only_airflow() {
    let window = &Signals::resting(120.0).only(RIGHT..4).windows()[1];
    let answered = window.models.map(|level| level.is_ok());
    assert_eq!(answered, [true, false, false, true, false, false]);
    assert_eq!(window.gauge.as_ref().unwrap().sensors, [Organ::Breathing]);
    assert_eq!(window.problems(), []);
}

#[test]
fn beat_times_alone_are_enough() {
    let mut monitor = Monitor::new(&[], Settings::default(), Models::bundled()).unwrap();
    let mut output = Output::default();
    for beat in 0..160 {
        let beats_s = vec![0.8 * f64::from(beat) + 0.004 * f64::from(beat % 2)];
        let samples = Vec::new();
        monitor.push(&Block { samples, beats_s }, &mut output);
    }
    let window = &output.windows[1];
    assert_near(window.heart_rate_bpm, 75.0, 0.02);
    assert_near(window.rmssd_ms, 8.0, 1e-6);
    assert!(window.stress().is_ok() && window.problems().is_empty());
}

#[test]
fn spikes_and_dropouts_in_a_rate_channel_do_not_move_the_gauge() {
    let mut signals = Signals::resting(1.0);
    signals.channels = vec![channel(Kind::HeartRate, 2.0)];
    let glitches = |n: usize| match n {
        150..=153 | 200..=203 => 140.0,
        170..=175 => 0.0,
        _ => 70.0,
    };
    signals.samples = vec![(0..240).map(glitches).collect()];
    let windows = signals.windows();
    assert_near(windows[1].heart_rate_bpm, 70.0, 1e-9);
    assert_near(windows[1].stress(), windows[0].stress().unwrap(), 1e-9);
    assert_eq!(windows[1].rmssd_ms, Err(Reason::NeedsBeats));
}
