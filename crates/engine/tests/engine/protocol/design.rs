//! Blocks of trials, groups and orders, and the files of version 2.

use std::{
    collections::{BTreeMap, BTreeSet},
    io::Cursor,
};

use serde_json::{Value, json};
use sosiego_engine::session::protocol::{
    Act, Order, Phase, PhaseRun, Protocol, ProtocolError, ProtocolZip, Rated, Session, State,
    Stimulus, TrialBlock, TrialRow, TrialRun, Trigger,
};

const PROTOCOL: &str = include_str!("protocol-v2.json");

pub(crate) fn stored() -> Protocol {
    Protocol::from_json(PROTOCOL.as_bytes()).unwrap()
}

/// Its script as a punctual screen and participant would run it, from 3 s on. Each rating is 2 for
/// a negative trial and otherwise 6, and each negative trial is answered with `j` after 450 ms.
pub(crate) fn run(mut session: Session) -> Session {
    let mut now_s = 3.0;
    for step in session.script() {
        let sent = |code| {
            Some(Trigger {
                code,
                sent_s: Some(now_s),
            })
        };
        if let Some(planned) = &step.opens {
            let mut run = PhaseRun::new(planned.phase.clone(), now_s);
            run.onset.show(now_s);
            run.onset.trigger = sent(Protocol::phase_code(planned.listed));
            session.phases.push(run);
        }
        match (&step.act, session.phases.last_mut()) {
            (Act::Trial { row, code, .. }, Some(run)) => {
                let mut trial = TrialRun::new(row.clone(), now_s, step.expected_s());
                trial.onset.show(now_s);
                trial.onset.trigger = sent(*code);
                (trial.key, trial.reaction_ms) = (row.condition == "negative")
                    .then(|| ("j".into(), 450.0))
                    .unzip();
                run.trials.push(trial);
            }
            (Act::RateTrial(scale), Some(run)) => {
                let trial = run.trials.last_mut().unwrap();
                trial.ratings.push(Rated::new(
                    scale,
                    if trial.key.is_some() { 2 } else { 6 },
                    900.0,
                ));
            }
            (Act::RatePhase(scale), Some(run)) => run.ratings.push(Rated::new(scale, 7, 900.0)),
            _ => {}
        }
        now_s += step.expected_s();
        if step.closes {
            session.phases.last_mut().unwrap().end_s = Some(now_s);
        }
    }
    session
}

fn of_block(conditions: &[(&str, usize)], limit: u32, repeats: u32) -> Protocol {
    let mut block = TrialBlock::default();
    for &(condition, count) in conditions {
        for number in 0..count {
            let mut row = TrialRow::default();
            (row.condition, row.word) = (condition.into(), format!("{condition}{number}"));
            block.trials.push(row);
        }
    }
    (block.longest_run, block.repeats) = (Some(limit), repeats);
    let mut protocol = Protocol::tour();
    protocol.phases = vec![Phase::new(
        State::Other,
        1.0,
        Stimulus::Trials(block.into()),
    )];
    protocol
}

fn trials(protocol: &Protocol, seed: u32) -> Vec<TrialRow> {
    let session = run(Session::new("", protocol.clone(), seed));
    session
        .phases
        .into_iter()
        .flat_map(|it| it.trials)
        .map(|it| it.row)
        .collect()
}

#[test]
fn a_version_2_file_opens_whole() {
    let (protocol, unknown) = Protocol::read(PROTOCOL.as_bytes()).unwrap();
    assert_eq!((protocol.problems(), unknown), (vec![], vec![]));
    let json = |text: &str| serde_json::from_str::<Value>(text).unwrap();
    assert_eq!(json(&protocol.to_json()), json(PROTOCOL));
    let stored = include_str!("session-trials-v1.json");
    let session: Session = serde_json::from_str(stored).unwrap();
    assert_eq!(serde_json::to_value(session).unwrap(), json(stored));
}

#[test]
fn each_unknown_key_is_named_and_no_default_is() {
    let mut file: Value = serde_json::from_str(PROTOCOL).unwrap();
    file["counterbalance"] = json!(false);
    file["phases"][0]["ratings"] = json!([]);
    file["phases"][0]["stimulus"]["keys"] = json!(["f"]);
    file["phases"][2]["stimulus"]["key_ends"] = json!(false);
    file["phases"][2]["stimulus"]["trials"][1]["jitter"] = json!(2);
    let named =
        |file: &Value| BTreeSet::from_iter(Protocol::read(file.to_string().as_bytes()).unwrap().1);
    let expected = [
        "counterbalance",
        "phases[1].stimulus.keys",
        "phases[3].stimulus.trials[2].jitter",
    ];
    assert_eq!(named(&file), expected.map(String::from).into());

    // A file of version 1 does what it did, whatever such keys hold.
    let old = include_str!("protocol-v1.json");
    let mut file: Value = serde_json::from_str(old).unwrap();
    (file["groups"], file["phases"][1]["ratings"]) = (json!({ "a": 1 }), json!("sam"));
    assert_eq!(
        named(&file),
        ["groups", "phases[2].ratings"].map(String::from).into()
    );
    assert_eq!(
        Protocol::from_json(file.to_string().as_bytes()),
        Protocol::from_json(old.as_bytes())
    );
}

#[test]
fn a_script_has_its_practice_first_its_breaks_and_pauses_within_their_limits() {
    let steps = Session::new("", stored(), 5).script();
    let letter = |act: &Act| match act {
        Act::Instructions(_) => 'I',
        Act::Stimulus(_) => 'S',
        Act::Fixation => '+',
        Act::Trial { row, .. } if row.practice => 'p',
        Act::Trial { .. } => 'T',
        Act::RateTrial(_) => 'r',
        Act::Pause => '.',
        Act::PracticeOver => 'O',
        _ => 'B',
    };
    let eight = "+Tr.".repeat(8);
    let expected = format!("IIS+pr.O{eight}B{eight}B{}", "+Tr.".repeat(4));
    assert_eq!(
        String::from_iter(steps.iter().map(|it| letter(&it.act))),
        expected
    );
    let pauses_s = Vec::from_iter(
        steps
            .iter()
            .filter(|it| it.act == Act::Pause)
            .filter_map(|it| it.length_s),
    );
    assert!(pauses_s.iter().all(|it| (6.0..9.0).contains(it)));
    assert!(pauses_s.iter().any(|&it| it < 7.0) && pauses_s.iter().any(|&it| it > 8.0));
    let code = |act: &Act| {
        if let Act::Trial { code, .. } = act {
            Some(*code)
        } else {
            None
        }
    };
    assert_eq!(
        BTreeSet::from_iter(steps.iter().filter_map(|it| code(&it.act))),
        [1, 77, 100].into()
    );
}

#[test]
fn a_shuffle_keeps_every_trial_and_the_limit_on_runs_wherever_any_order_can() {
    let designs: [(&[_], _, _); 5] = [
        (&[("a", 30), ("b", 30)], 3, 1),
        (&[("a", 22), ("b", 10)], 2, 1),
        (&[("a", 8), ("b", 4), ("c", 3)], 1, 1),
        (&[("a", 3), ("b", 1)], 3, 4),
        (&[("a", 2), ("b", 2)], 1, 3),
    ];
    for (conditions, limit, repeats) in designs {
        let (protocol, mut orders) = (of_block(conditions, limit, repeats), BTreeSet::new());
        assert_eq!(protocol.check(), Ok(()));
        for seed in 0..40 {
            let order = trials(&protocol, seed);
            assert!(
                order
                    .chunk_by(|a, b| a.condition == b.condition)
                    .all(|run| run.len() <= limit as usize)
            );
            let mut times = BTreeMap::<_, u32>::new();
            order
                .iter()
                .for_each(|row| *times.entry(&row.word).or_default() += 1);
            assert_eq!(
                Vec::from_iter(times.into_values()),
                vec![repeats; conditions.iter().map(|it| it.1).sum()]
            );
            orders.insert(Vec::from_iter(order.into_iter().map(|row| row.word)));
        }
        assert!(orders.len() > 30);
    }
    // Ten others leave eleven gaps of two.
    let condition = "a".into();
    assert_eq!(
        of_block(&[("a", 23), ("b", 10)], 2, 1).check(),
        Err(ProtocolError::Runs {
            phase: 1,
            condition
        })
    );
}

#[test]
fn within_each_group_every_phase_takes_each_place_and_follows_each_other_equally_often() {
    for size in 2..=7 {
        let mut protocol = Protocol::tour();
        protocol.phases.truncate(1);
        protocol
            .phases
            .extend(vec![Phase::new(State::Other, 60.0, Stimulus::Blank); size]);
        (protocol.order, protocol.groups) = (Order::Balanced, vec!["a".into(), "b".into()]);
        let each = 1 + size % 2;
        assert_eq!(protocol.cycle(), 2 * size * each);
        let (mut places, mut pairs) = (BTreeMap::<_, usize>::new(), BTreeMap::<_, usize>::new());
        for number in 1..=protocol.cycle() as u32 {
            let group = protocol.group_of(number);
            let order = Vec::from_iter(
                protocol
                    .plan_for(number, number, group)
                    .iter()
                    .map(|it| it.listed),
            );
            assert_eq!(order[0], 0);
            for (place, &listed) in order.iter().enumerate().skip(1) {
                *places.entry((group, place, listed)).or_default() += 1;
            }
            for pair in order[1..].windows(2) {
                *pairs.entry((group, pair[0], pair[1])).or_default() += 1;
            }
        }
        assert_eq!(
            Vec::from_iter(places.into_values()),
            vec![each; 2 * size * size]
        );
        assert_eq!(
            Vec::from_iter(pairs.into_values()),
            vec![each; 2 * size * (size - 1)]
        );
    }
}

#[test]
fn the_check_names_every_fault_at_once() {
    let text = PROTOCOL
        .replace("[\"trained\"]", "[\"traned\"]")
        .replace("[6.0, 9.0]", "[9.0, 6.0]")
        .replace("How easy?", "");
    let expected = [
        ProtocolError::UnknownGroup {
            phase: 2,
            group: "traned".into(),
        },
        ProtocolError::Rating { phase: 2 },
        ProtocolError::TrialTimes { phase: 3 },
    ];
    assert_eq!(
        Protocol::from_json(text.as_bytes()).unwrap().problems(),
        expected
    );
}

#[test]
fn the_templates_and_their_rehearsals_are_fit_to_run() {
    for template in [
        Protocol::picture_viewing,
        Protocol::stress_and_recovery,
        Protocol::class,
    ] {
        for protocol in [template(false), template(true)] {
            assert_eq!(
                (protocol.check(), protocol.rehearsal().check()),
                (Ok(()), Ok(()))
            );
            assert!(
                protocol.duration_s() < 26.0 * 60.0 && protocol.rehearsal().duration_s() < 120.0
            );
        }
    }
    let names = |spanish| {
        Vec::from_iter(
            Protocol::class(spanish)
                .phases
                .into_iter()
                .map(|it| it.name),
        )
    };
    assert_eq!(names(true), names(false));
}

#[test]
fn a_zip_gives_back_each_file_though_two_share_a_name_and_a_size() {
    let (protocol, mut bytes) = (stored(), Vec::new());
    let contents: [&[u8]; 2] = [b"bad", b"meh"];
    protocol
        .write_zip(
            protocol
                .files()
                .into_iter()
                .cloned()
                .zip(contents)
                .collect(),
            &mut bytes,
        )
        .unwrap();
    let mut zip = ProtocolZip::open(Cursor::new(&bytes)).unwrap();
    assert_eq!(Protocol::from_json(&zip.protocol().unwrap()), Ok(stored()));
    for (file, content) in protocol.files().into_iter().zip(contents) {
        let mut copy = Vec::new();
        assert_eq!((zip.copy(file, &mut copy), &copy[..]), (Ok(true), content));
    }
    let place = bytes.windows(3).position(|it| it == b"meh").unwrap();
    bytes[place] = b'w';
    let copied = ProtocolZip::open(Cursor::new(&bytes))
        .unwrap()
        .copy(protocol.files()[1], &mut Vec::new());
    assert!(matches!(copied, Err(ProtocolError::Damaged { .. })));
}
