use std::collections::BTreeSet;

use serde_json::Value;
use sosiego_engine::session::protocol::{
    Flag, Onset, Protocol, ProtocolError, Session, State, Stimulus,
};

const PROTOCOL: &str = include_str!("protocol-v1.json");
pub(crate) const SESSION: &str = include_str!("session-v1.json");

fn stored() -> Protocol {
    Protocol::from_json(PROTOCOL.as_bytes()).unwrap()
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

fn order(protocol: &Protocol, seed: u32) -> Vec<&'static str> {
    protocol
        .plan(seed)
        .iter()
        .map(|planned| planned.phase.stimulus.label())
        .collect()
}

#[test]
fn version_1_files_open_whole() {
    assert_eq!(json(&stored().to_json()), json(PROTOCOL));
    assert_eq!(stored().check(), Ok(()));
    let session: Session = serde_json::from_str(SESSION).unwrap();
    assert_eq!(serde_json::to_value(session).unwrap(), json(SESSION));
}

#[test]
fn a_protocol_saved_again_by_a_text_editor_is_the_same() {
    let marked = format!("\u{feff}{}", PROTOCOL.replace('\n', "\r\n"));
    let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let latin: Vec<u8> = PROTOCOL.chars().map(|letter| letter as u8).collect();
    for bytes in [marked.into_bytes(), little, big, latin] {
        assert_eq!(Protocol::from_json(&bytes), Ok(stored()));
    }
}

#[test]
fn a_bad_file_says_what_is_wrong() {
    let open =
        |text: &str| Protocol::from_json(text.as_bytes()).and_then(|protocol| protocol.check());
    let changed = |from, to| open(&PROTOCOL.replace(from, to));
    assert_eq!(open("time,ecg"), Err(ProtocolError::NotAProtocol));
    assert_eq!(open(SESSION), Err(ProtocolError::NotAProtocol));
    assert!(matches!(
        open(&PROTOCOL[..300]),
        Err(ProtocolError::Damaged { .. })
    ));
    assert_eq!(
        changed("\"version\": 1", "\"version\": 3"),
        Err(ProtocolError::Newer { version: 3 })
    );
    assert_eq!(
        changed("60.0", "-60"),
        Err(ProtocolError::Length { phase: 2 })
    );
    assert_eq!(changed("5.5", "55"), Err(ProtocolError::Pace { phase: 4 }));
    assert_eq!(
        changed("\"audio\"", "\"video\""),
        Err(ProtocolError::MixedMedia { phase: 5 })
    );
    assert_eq!(changed("false", "true"), Err(ProtocolError::Empty));
}

#[test]
fn the_built_in_protocols_have_their_lengths_and_no_fear() {
    for (protocol, minutes) in [(Protocol::standard(), 12.0), (Protocol::tour(), 5.0)] {
        assert_eq!(order(&protocol, 5), ["blank", "traffic", "blank", "nature"]);
        assert_eq!(protocol.plan(5)[3].end_s(), minutes * 60.0);
    }
    assert!(
        Protocol::standard()
            .phases
            .iter()
            .any(|phase| phase.stimulus == Stimulus::Fear)
    );
}

#[test]
fn a_stored_seed_keeps_its_order() {
    // SplitMix64's published outputs for this seed are 0.350 and 0.174 of its range, so Fisher
    // and Yates swap places 2 and 1, then 1 and 0.
    assert_eq!(
        order(&stored(), 1_234_567),
        ["blank", "media", "blank", "traffic", "breathing"]
    );
}

#[test]
fn shuffling_reaches_every_order_and_leaves_rests_in_place() {
    let orders: BTreeSet<_> = (0..100).map(|seed| order(&stored(), seed)).collect();
    assert_eq!(orders.len(), 6);
    for seed in 0..100 {
        let plan = stored().plan(seed);
        assert_eq!(
            (plan[0].phase.state, plan[2].phase.state),
            (State::Baseline, State::Wait)
        );
        assert!(
            plan.windows(2)
                .all(|pair| pair[0].end_s() == pair[1].start_s)
        );
    }
}

#[test]
fn an_onset_is_late_after_50_ms() {
    let mut onset = Onset::planned(10.0);
    onset.show(10.04);
    assert_eq!(onset.flags, []);
    onset.hear(10.06);
    assert_eq!((onset.real_s(), onset.flags), (10.04, vec![Flag::Late]));
}

#[test]
fn an_onset_is_early_before_50_ms() {
    let mut onset = Onset::planned(10.0);
    onset.show(9.96);
    assert_eq!(onset.flags, []);
    onset.hear(9.874);
    assert_eq!(onset.flags, [Flag::Early]);
}

#[test]
fn a_stored_session_whose_stimulus_was_not_shown_is_incomplete() {
    use sosiego_engine::session::protocol::Ending;
    let outcome = |change: fn(&mut Onset)| {
        let stored = SESSION.replace("unfinished", "completed");
        let mut session: Session = serde_json::from_str(&stored).unwrap();
        change(&mut session.phases[1].onset);
        session.outcome()
    };
    // Its baseline was hidden, but had nothing to show.
    assert_eq!(outcome(|_| {}), Ending::Completed);
    assert_eq!(outcome(|it| it.flags = vec![Flag::Late]), Ending::Completed);
    assert_eq!(outcome(|it| it.shown_s = None), Ending::Incomplete);
    assert_eq!(
        outcome(|it| it.flags = vec![Flag::Hidden]),
        Ending::Incomplete
    );
    assert_eq!(
        outcome(|it| it.flags = vec![Flag::MediaFailed]),
        Ending::Incomplete
    );
    assert_eq!(
        outcome(|it| it.flags = vec![Flag::SoundFailed]),
        Ending::Incomplete
    );
}

#[test]
fn a_session_cut_short_ends_with_its_recording() {
    let mut session: Session = serde_json::from_str(SESSION).unwrap();
    session.close_at(150.0);
    let events: Vec<_> = session
        .events()
        .into_iter()
        .map(|event| (event.label, event.onset_s, event.duration_s))
        .collect();
    assert_eq!(
        events,
        [
            ("baseline".into(), 10.25, 119.75),
            ("stress".into(), 130.0, 20.0)
        ]
    );
    assert_eq!(session.phases[1].onset.flags, [Flag::Stopped]);
    assert_eq!(session.baseline_s(), Some(10.25..130.0));
}
