//! What must not pass for stress, for breathing or for rest.

use std::f64::consts::TAU;

use formats::{Channel, Event, Recording};
use physio::simulator::State;
use sosiego_engine::{
    analysis::Output,
    core::{BaselineChoice, Input, Movement, Organ, Reason, Settings, Span, Unrest},
    live::BaselineState,
};

use super::{gauge::beating, simulated::Signals};

/// Numbers from −1 to 1, evenly spread and the same for one seed.
pub(super) fn noise(mut seed: u64) -> impl FnMut() -> f64 {
    move || {
        seed = seed
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (seed >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
    }
}

pub(super) fn add(
    signals: &mut Signals,
    channel: Channel,
    seconds: f64,
    at: impl FnMut(f64) -> f64,
) {
    let times_s = (0..(seconds * channel.rate_hz) as usize).map(|n| n as f64 / channel.rate_hz);
    signals.samples.push(times_s.map(at).collect());
    signals.channels.push(channel);
}

/// In g: a minute still, one with a gesture of three seconds in every ten, and one of walking.
fn bounce(time_s: f64) -> f64 {
    let moves = time_s >= 120.0 || time_s >= 60.0 && time_s % 10.0 < 3.0;
    f64::from(moves) * 0.2 * (TAU * 2.0 * time_s).sin()
}

#[test]
fn walking_is_moving_and_gestures_are_not_in_any_unit() {
    for (unit, per_g) in [("g", 1.0), ("m/s²", 9.81), ("counts", 4096.0)] {
        let mut signals = beating(&[70.0, 70.0, 100.0]);
        for (label, part) in [("Accel X", 0.6), ("Accel Y", 0.0), ("Accel Z", 0.8)] {
            let at = |time_s| per_g * part * (1.0 + bounce(time_s));
            add(&mut signals, Channel::new(label, unit, 32.0), 180.0, at);
        }
        let windows = signals.windows();
        let said: Vec<_> = windows.iter().map(|it| it.movement.unwrap()).collect();
        assert_eq!(
            said,
            [Movement::Still, Movement::Still, Movement::Moving],
            "{unit}"
        );
        assert!(windows[1].stress().unwrap() < 0.4);
        assert_eq!(windows[2].stress(), Err(Reason::Moving));

        let mut settings = Settings::default();
        settings.motion = Input::NoChannel;
        assert!(signals.analysed(&settings)[2].stress().unwrap() > 0.5);
    }
}

#[test]
fn a_baseline_waits_for_the_walk_to_end_and_one_named_in_it_is_refused() {
    let mut signals = beating(&[110.0, 110.0, 70.0, 70.0, 82.0]);
    let spread = |time_s| if time_s < 120.0 { 0.2 } else { 0.005 };
    add(
        &mut signals,
        Channel::new("motion", "g", 4.0),
        300.0,
        spread,
    );
    let windows = signals.windows();
    assert!(windows[3].stress().unwrap() < 0.4 && windows[4].stress().unwrap() > 0.5);
    let mut settings = Settings::default();
    settings.baseline = BaselineChoice::Span(Span::new(0.0, 60.0));
    assert_eq!(
        signals.analysed(&settings)[3].stress(),
        Err(Reason::NotRest(Unrest::Movement))
    );
}

#[test]
fn a_belt_that_drifts_leaves_the_heart_to_answer() {
    for seed in 1..=5 {
        let mut signals = beating(&[66.0, 66.0, 100.0, 100.0]);
        let (mut step, mut level) = (noise(seed), 0.0);
        add(
            &mut signals,
            Channel::new("Resp", "", 25.0),
            240.0,
            |time_s| {
                level += f64::from(time_s >= 120.0) * 0.1 * step();
                level + f64::from(time_s < 120.0) * (TAU * 0.2 * time_s).sin()
            },
        );
        let windows = signals.windows();
        assert!(windows[1].breathing_rate_bpm.is_ok());
        for window in &windows[2..] {
            let gauge = window.gauge.as_ref().unwrap();
            assert!(window.breathing_rate_bpm.is_err(), "{seed}");
            assert!(gauge.sensors == [Organ::Heart] && gauge.probability > 0.8);
        }
    }
}

#[test]
fn the_slowest_breathing_on_a_slope_is_no_drift() {
    for pace_bpm in [4.0, 4.5, 5.0, 6.0, 8.0] {
        let mut signals = beating(&[66.0, 66.0]);
        let at = |time_s: f64| (TAU * pace_bpm / 60.0 * time_s).sin() + 0.01 * time_s;
        add(&mut signals, Channel::new("Resp", "", 25.0), 120.0, at);
        super::simulated::assert_near(signals.windows()[1].breathing_rate_bpm, pace_bpm, 0.1);
    }
}

#[test]
fn a_baseline_taken_with_the_pacer_serves_only_until_it_stops() {
    let signals = Signals::following(1, &[(State::Calm, 100.0), (State::Rest, 140.0)]);
    let (mut monitor, mut output) = (signals.monitor(Settings::live()), Output::default());
    monitor.set_paced(true);
    monitor.push(&signals.block(0.0, 100.0), &mut output);
    assert!(output.windows.last().unwrap().stress().unwrap() < 0.5);
    monitor.set_paced(false);
    monitor.push(&signals.block(100.0, 150.0), &mut output);
    assert_eq!(
        output.windows.last().unwrap().stress(),
        Err(Reason::NotRest(Unrest::PacedBreathing))
    );
    let waiting = monitor.status().baseline;
    assert!(
        matches!(
            waiting,
            BaselineState::Waiting {
                remaining_s: 13.0,
                ..
            }
        ),
        "{waiting:?}"
    );
    monitor.push(&signals.block(150.0, 240.0), &mut output);
    assert_eq!(monitor.baseline().unwrap().span(), Span::new(100.0, 160.0));
    assert!(output.windows.last().unwrap().stress().unwrap() < 0.5);
}

#[test]
fn paced_breathing_is_known_in_a_file_by_its_evenness() {
    let mut signals = beating(&[70.0; 5]);
    let cycles = |time_s: f64| 0.1 * time_s + 0.15 * (time_s - 120.0).max(0.0);
    add(
        &mut signals,
        Channel::new("Resp", "", 25.0),
        300.0,
        |time_s| (TAU * cycles(time_s)).sin(),
    );
    assert!(signals.windows()[4].stress().unwrap() < 0.4);
}

#[test]
fn the_test_signal_is_no_baseline() {
    let signals = beating(&[80.0, 80.0, 60.0, 60.0]);
    let mut recording = Recording::from_samples(signals.channels, signals.samples);
    recording.header.events = vec![Event {
        onset_s: 120.0,
        duration_s: 0.0,
        label: "test signal off".into(),
    }];
    let analysis = crate::analysed(&recording, Settings::default());
    assert_eq!(analysis.baseline().unwrap().span(), Span::new(120.0, 180.0));
}

#[test]
fn electrode_motion_gives_no_rate() {
    let Some(path) = testdata::shared("data/nstdb/em.hea") else {
        return;
    };
    let recording = formats::open_path(&path, &formats::Options::default()).unwrap();
    for channel in 0..2 {
        let mut settings = Settings::default();
        settings.heart = Input::Channel(channel);
        let analysis = crate::analysed(&recording, settings);
        let rates = analysis.windows().map(|it| it.heart_rate_bpm.ok());
        assert_eq!(Vec::from_iter(rates), [None; 30]);
    }
}
