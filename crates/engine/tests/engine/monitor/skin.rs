//! Skin conductance and the pulse: in windows, live, and over a whole recording.

use formats::{Channel, Event, Recording};
use physio::simulator::{Person, State};
use sosiego_engine::{
    analysis::SkinReview,
    core::{Edit, Edits, Frame, HeartSource, Input, Organ, Reason, Settings, Span, Stimuli},
};

use super::simulated::{ECG, RATE_HZ, Signals, assert_near, true_rate};

const SKIN: usize = 4;
const PULSE: usize = 5;

/// The board's signals and then skin and pulse, with the onsets of the true responses.
pub(crate) fn with_finger(script: &[(State, f64)]) -> (Signals, Vec<f64>) {
    let mut signals = Signals::following(1, script);
    let mut person = Person::new(1, RATE_HZ).following(script);
    let fingers = signals.samples[ECG]
        .iter()
        .map(|_| person.sample_with_finger().1);
    let (skin, pulse) = fingers.map(|it| (it.skin_us, it.pulse)).unzip();
    signals.samples.extend([skin, pulse]);
    let channels =
        [("EDA", "uS"), ("PPG", "")].map(|(label, unit)| Channel::new(label, unit, RATE_HZ));
    signals.channels.extend(channels);
    (
        signals,
        person.responses().iter().map(|it| it.onset_s).collect(),
    )
}

const SCRIPT: &[(State, f64)] = &[(State::Rest, 120.0), (State::Stress, 120.0)];

#[test]
fn skin_and_pulse_beside_an_ecg_change_only_the_gauge() {
    let (signals, onsets_s) = with_finger(SCRIPT);
    let windows = signals.windows();
    for (window, plain) in windows.iter().zip(signals.clone().only(0..4).windows()) {
        let mut expected = plain;
        assert_eq!(expected.skin_level_us, Err(Reason::NoSensor(Organ::Skin)));
        expected.skin_level_us = window.skin_level_us;
        expected.skin_responses_per_min = window.skin_responses_per_min;
        let sensors = &window.gauge.as_ref().unwrap().sensors;
        assert_eq!(*sensors, [Organ::Heart, Organ::Breathing, Organ::Skin]);
        expected.gauge = window.gauge.clone();
        assert_eq!(*window, expected);
        let minute = &signals.block(window.start_s, window.end_s).samples[SKIN];
        assert_near(window.skin_level_us, dsp::stats::mean(minute), 0.002);
    }
    let counted = windows.iter().map(|it| it.skin_responses_per_min).sum();
    assert_near(counted, onsets_s.len() as f64, 1.5);
}

#[test]
fn the_pulse_stands_in_for_a_missing_ecg_live_as_in_a_file() {
    let signals = with_finger(SCRIPT).0.only(SKIN..PULSE + 1);
    let windows = signals.windows();
    for window in &windows {
        assert_eq!(window.heart_from, Some(HeartSource::Pulse));
        assert_near(
            window.heart_rate_bpm,
            true_rate(&signals.beats_s, window),
            0.5,
        );
        assert_eq!(window.problems(), []);
    }
    assert!(windows[3].stress().unwrap() > windows[1].stress().unwrap() + 0.3);
    let mut settings = Settings::live();
    settings.hop_s = 60.0;
    for chunk in [37, 5000] {
        assert_eq!(signals.stream(settings.clone(), chunk).windows, windows);
    }
}

#[test]
fn loose_electrodes_give_a_reason_and_no_level() {
    let mut signals = with_finger(SCRIPT).0.only(SKIN..SKIN + 1);
    signals.fill(0, 70.0, 110.0, 0.0);
    signals.fill(0, 130.0, 170.0, f64::NAN);
    let reasons: Vec<_> = signals
        .windows()
        .iter()
        .map(|it| it.skin_level_us.err())
        .collect();
    let [flat, gap] = [Reason::Flat(Organ::Skin), Reason::Gap(Organ::Skin)].map(Some);
    assert_eq!(reasons, [None, flat, gap, None]);
}

/// Responses of 0.5, 0.03 and 0.4 µS that begin at 20, 50 and 80 s.
fn phasic() -> Vec<f64> {
    let at = |index: i32| {
        let each = [(20.0, 0.5), (50.0, 0.03), (80.0, 0.4)].map(|(onset_s, us): (f64, f64)| {
            let u = (-(f64::from(index) / 10.0 - onset_s).max(0.0) / 2.0).exp();
            4.0 * us * (u - u * u)
        });
        each.iter().sum()
    };
    (0..1200).map(at).collect()
}

fn recording(channels: Vec<(&str, &str, Vec<f64>)>) -> Recording {
    let named = |(label, unit, samples)| (Channel::new(label, unit, 10.0), samples);
    let (channels, samples) = channels.into_iter().map(named).unzip();
    Recording::from_samples(channels, samples)
}

fn review(recording: &Recording) -> SkinReview {
    let analysis = crate::analysed(recording, Settings::default());
    analysis.skin().unwrap().clone()
}

fn mapped(form: fn(f64) -> f64) -> Vec<f64> {
    phasic().into_iter().map(form).collect()
}

#[test]
fn resistance_and_two_channels_give_what_conductance_gives() {
    for (channels, tonic_us) in [
        (vec![("EDA", "uS", mapped(|x| 2.0 + x))], Some(2.0)),
        (
            vec![("Skin resistance", "kOhm", mapped(|x| 1000.0 / (2.0 + x)))],
            Some(2.0),
        ),
        (
            vec![("GSR_ohm", "", mapped(|x| 1e6 / (2.0 + x)))],
            Some(2.0),
        ),
        (
            vec![
                ("Tónica", "µS", vec![2.0; 1200]),
                ("Fásica", "µS", phasic()),
            ],
            Some(2.0),
        ),
        (vec![("Phasic", "uS", phasic())], None),
    ] {
        let report = review(&recording(channels)).report(&Frame::default(), &[], None);
        assert!(
            !report.source.unit_assumed && report.responses_per_min == Some(1.0),
            "{report:?}"
        );
        assert_near(Ok(report.amplitude_us.unwrap()), 0.45, 0.01);
        assert_eq!(
            report.tonic_us.map(|us| (100.0 * us).round() / 100.0),
            tonic_us
        );
        // Each response's area is 4 s times its amplitude.
        assert_near(Ok(report.phasic_us.unwrap()), 4.0 * 0.93 / 120.0, 0.002);
    }
}

#[test]
fn stored_edits_remove_add_and_adjust_responses_in_reports_and_windows() {
    let text = include_str!("../fixtures/edits-2.json");
    let edits = Edits::from_json(text.as_bytes()).unwrap();
    assert!(edits.to_json().contains("\"version\": 2"));
    let recording = recording(vec![("EDA", "uS", mapped(|x| 2.0 + x))]);
    let mut skin = review(&recording);
    skin.edit(&edits);
    let [added, adjusted] = skin.responses() else {
        panic!("{:?}", skin.responses())
    };
    assert!(added.by_hand && adjusted.by_hand);
    assert_near(Ok(added.amplitude_us), 0.03, 0.002);
    assert_near(Ok(adjusted.duration_s()), 4.0, 1e-9);

    let mut settings = Settings::default();
    settings.edits.push(Edit::RemoveResponse { onset_s: 20.0 });
    let rates: Vec<_> = crate::analysed(&recording, settings)
        .windows()
        .map(|it| it.skin_responses_per_min)
        .collect();
    assert_eq!(rates, [Ok(0.0), Ok(1.0)]);
}

#[test]
fn an_edit_of_one_skin_channel_leaves_the_other_alone() {
    let both = ["foot GSR", "hand GSR"].map(|label| (label, "uS", mapped(|x| 2.0 + x)));
    let (recording, mut settings) = (recording(both.into()), Settings::default());
    settings.edits = Edits::from_json(include_bytes!("../fixtures/edits-3.json")).unwrap();
    let responses = [0, 1].map(|channel| {
        settings.skin.input = Input::Channel(channel);
        let analysis = crate::analysed(&recording, settings.clone());
        let first = analysis.windows().next().unwrap();
        (
            analysis.skin().unwrap().responses().len(),
            first.skin_responses_per_min,
        )
    });
    assert_eq!(responses, [(2, Ok(1.0)), (1, Ok(0.0))]);
}

#[test]
fn a_response_is_tied_to_one_stimulus_within_the_latencies() {
    let lit = |index: i32| {
        [182, 190, 485, 760]
            .iter()
            .any(|at| (*at..at + 3).contains(&index))
    };
    let light = (0..1200)
        .map(|index| if lit(index) { 0.4 } else { 4.9 })
        .collect();
    let mut recording = recording(vec![
        ("EDA", "uS", mapped(|x| 2.0 + x)),
        ("Light", "V", light),
    ]);
    let event = |onset_s| Event {
        onset_s,
        duration_s: 0.0,
        label: "tone".into(),
    };
    recording.header.events = [18.2, 18.22, 19.0, 48.5, 76.0].map(event).into();
    let skin = review(&recording);
    for stimuli in [Stimuli::Events, Stimuli::Channel(1)] {
        let (onsets, mut frame) = (stimuli.onsets(&recording).unwrap(), Frame::default());
        let tenths = |frame: &Frame| -> Vec<f64> {
            let trials = skin.report(frame, &onsets, None).trials;
            trials
                .iter()
                .map(|it| (10.0 * it.magnitude_us.unwrap()).round())
                .collect()
        };
        assert_eq!(tenths(&frame), [5.0, 0.0, 0.0, 0.0]);
        (frame.latency, frame.span) = (Span::new(0.5, 5.0), Some(Span::new(40.0, 500.0)));
        assert_eq!(tenths(&frame), [0.0, 4.0]);
    }
}
