//! A session placed in another recorder's file, whose true clock is known.

use formats::{Channel, Event, Header};
use sosiego_engine::session::{
    protocol::{AlignError, Session, Stimulus},
    store::{Entry, Journal, Opening},
};
use synth::Dice;

use super::design::{run, stored};

/// Two hundred trials in about fifty minutes.
fn session(seed: u32, pause_s: [f64; 2]) -> Session {
    let mut protocol = stored();
    if let Stimulus::Trials(block) = &mut protocol.phases[2].stimulus {
        (
            block.repeats,
            block.pause_s,
            block.break_every,
            block.stimulus_s,
        ) = (100, pause_s, None, 3.0);
    }
    run(Session::new("P01", protocol, seed))
}

/// A clock that starts earlier, runs 180 ppm fast, and wanders by 3 ms as the room warms.
fn true_s(time_s: f64) -> f64 {
    41.237 + time_s * 1.000_18 + 0.003 * (time_s / 500.0).sin()
}

/// Its pulses, with up to 1 ms of jitter either way, at 1000 samples a second.
fn pulses(session: &Session, label: impl Fn(u8) -> String) -> Vec<Event> {
    let mut dice = Dice::new(1);
    let onsets = session.phases.iter().flat_map(|run| {
        [&run.onset]
            .into_iter()
            .chain(run.trials.iter().map(|it| &it.onset))
    });
    let pulse = |onset: &sosiego_engine::session::protocol::Onset| Event {
        onset_s: (1000.0 * true_s(onset.real_s()) + dice.between(-1.0, 1.0)).round() / 1000.0,
        duration_s: 0.01,
        label: label(onset.trigger.unwrap().code),
    };
    onsets.map(pulse).collect()
}

fn aligned(session: &Session, events: Vec<Event>) -> Result<Session, AlignError> {
    let length_s = events.iter().map(|it| it.onset_s + 2.0).fold(0.0, f64::max);
    let mut header = Header::new(vec![Channel::new("ECG", "mV", 1000.0)], length_s);
    let (mut journal, _) = Journal::begin(Opening::new(&header));
    let _ = journal.add(Entry::Session(session.clone().into()));
    header.events = events;
    journal.aligned(&header).map(|it| *it.session.unwrap())
}

fn largest_error_ms(session: &Session, moved: &Session) -> f64 {
    let pairs = session.phases[1].trials.iter().zip(&moved.phases[1].trials);
    let errors = pairs.flat_map(|(own, moved)| {
        [
            true_s(own.onset_s()) - moved.onset_s(),
            true_s(own.end_s) - moved.end_s,
        ]
    });
    1000.0 * errors.map(f64::abs).fold(0.0, f64::max)
}

#[test]
fn onsets_land_within_2_ms_through_drift_lost_pulses_and_strays() {
    let session = session(3, [6.0, 9.0]);
    let lines: [fn(u8) -> String; 4] = [
        |code| format!("Status = {}", 0x100 + u32::from(code)),
        |code| format!("S{code:3}"),
        |_| "TTL = 1".into(),
        |_| "Photodiode".into(),
    ];
    for label in lines {
        let mut events = pulses(&session, label);
        let stray = |onset_s| Event {
            onset_s,
            duration_s: 0.0,
            label: label(255),
        };
        let mut places = 0..;
        events.retain(|_| places.next().unwrap() % 11 != 0);
        events.extend([2.0, 3.5, 777.7].map(stray));
        events.push(Event {
            onset_s: 60.0,
            duration_s: 0.0,
            label: "coughed".into(),
        });
        let moved = aligned(&session, events).unwrap();
        assert!(
            largest_error_ms(&session, &moved) < 2.0,
            "{}",
            largest_error_ms(&session, &moved)
        );
        let fit = moved.alignment.unwrap();
        assert_eq!((fit.sent, fit.found), (203, 184));
        assert!((fit.drift_ppm - 180.0).abs() < 5.0);
    }
}

#[test]
fn a_recorder_that_stopped_halfway_still_places_what_it_has() {
    let session = session(3, [6.0, 9.0]);
    let moved = aligned(
        &session,
        pulses(&session, |it| it.to_string())[..100].to_vec(),
    )
    .unwrap();
    let [own, moved] = [&session, &moved].map(|it| it.phases[1].trials[50].onset_s());
    assert!((true_s(own) - moved).abs() < 0.002);
}

#[test]
fn another_participants_file_and_an_unclear_one_are_refused() {
    let coded = |code| format!("Trigger = {code}");
    for pause_s in [[6.0, 9.0], [6.0, 6.0]] {
        let other = aligned(&session(3, pause_s), pulses(&session(4, pause_s), coded));
        assert!(
            matches!(other, Err(AlignError::NoFit { .. })),
            "{:?}",
            other.map(|it| it.alignment)
        );
    }
    // Flashes a fixed time apart, without the first ones, fit as well a trial earlier.
    let even = session(3, [6.0, 6.0]);
    let unclear = aligned(&even, pulses(&even, |_| "Light".into())[20..150].to_vec());
    assert_eq!(unclear.err(), Some(AlignError::Ambiguous));
    assert_eq!(aligned(&even, Vec::new()).err(), Some(AlignError::NoPulses));
    assert_eq!(
        aligned(&Session::new("", stored(), 0), Vec::new()).err(),
        Some(AlignError::NoTriggers)
    );
}
