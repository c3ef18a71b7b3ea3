//! A study of pictures in two groups on simulated people, from its sessions to its tests.

use engine::session::{
    archive::Archive,
    protocol::{Act, PhaseRun, Protocol, Rated, Session, TrialRun, Trigger},
    store::{Entry, Journal, Opening},
};
use formats::{Channel, Recording};
use physio::simulator::Person;

use crate::support::{Folder, Row, number};

const RATE_HZ: f64 = 200.0;
const PROTOCOL: &[u8] = include_bytes!("../../../engine/tests/engine/protocol/protocol-v2.json");

/// The session of a punctual participant, who rates each negative picture 2 and each other 6.
fn session(participant: u32) -> Session {
    let mut session = Session::new(
        &format!("P{participant}"),
        Protocol::from_json(PROTOCOL).unwrap(),
        participant,
    );
    (session.number, session.group) = (
        Some(participant),
        session.protocol.group_of(participant).into(),
    );
    (session.forms[0].answers, session.forms[1].answers) =
        (vec![Some(1), Some(3)], vec![Some(4), None]);
    let mut now_s = 3.0;
    for step in session.script() {
        if let Some(planned) = &step.opens {
            session
                .phases
                .push(PhaseRun::new(planned.phase.clone(), now_s));
            session.phases.last_mut().unwrap().onset.show(now_s);
        }
        match (&step.act, session.phases.last_mut()) {
            (Act::Trial { row, code, .. }, Some(run)) => {
                let mut trial = TrialRun::new(row.clone(), now_s, step.expected_s());
                trial.onset.show(now_s);
                trial.onset.trigger = Some(Trigger {
                    code: *code,
                    sent_s: Some(now_s),
                });
                (trial.key, trial.reaction_ms) = (Some("j".into()), Some(450.0));
                run.trials.push(trial);
            }
            (Act::RateTrial(scale), Some(run)) => {
                let trial = run.trials.last_mut().unwrap();
                trial.ratings.push(Rated::new(
                    scale,
                    if trial.row.condition == "negative" {
                        2
                    } else {
                        6
                    },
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

/// The ECG, the skin and the trigger line of a person who answers `planted` most, as the page's simulator does.
fn signals(session: &Session, planted: &str) -> Vec<Vec<f64>> {
    let (mut person, block) = (
        Person::new(session.seed.into(), RATE_HZ),
        session.phases.last().unwrap(),
    );
    let (mut trials, mut lines) = (block.trials.iter().peekable(), vec![Vec::new(); 3]);
    while person.time_s() < block.span_s().end + 5.0 {
        let trial = trials.next_if(|it| it.onset_s() <= person.time_s() + 0.5 / RATE_HZ);
        trial.inspect(|it| {
            person.react(if it.row.condition == planted {
                1.3
            } else {
                0.3
            })
        });
        let (body, finger) = person.sample_with_finger();
        let code = trial.map_or(0, |it| it.onset.trigger.unwrap().code);
        lines
            .iter_mut()
            .zip([body.ecg_mv, finger.skin_us, code.into()])
            .for_each(|(line, value)| line.push(value));
    }
    lines
}

fn write_archive(folder: &Folder, name: &str, session: &Session, mut lines: Vec<Vec<f64>>) {
    lines.truncate(2);
    let channels = vec![
        Channel::new("ECG", "mV", RATE_HZ),
        Channel::new("EDA", "uS", RATE_HZ),
    ];
    let mut recording = Recording::from_samples(channels, lines);
    recording.header.simulated = true;
    let (mut journal, _) = Journal::begin(Opening::new(&recording.header));
    let _ = journal.add(Entry::Session(session.clone().into()));
    let analysis =
        engine::analysis::Analysis::new(&recording, Default::default(), &mut |_| {}).unwrap();
    let (mut archive, mut bytes) = (Archive::new(&recording, &analysis), Vec::new());
    archive.journal = Some(&journal);
    archive.write(&mut bytes, &mut |_| {}).unwrap();
    folder.write(name, bytes);
}

fn study(planted: &str) -> Folder {
    let folder = Folder::new();
    for session in [1, 2].map(session) {
        write_archive(
            &folder,
            &format!("{}.zip", session.participant),
            &session,
            signals(&session, planted),
        );
    }
    folder
}

/// Each person's tests of heart and skin: neutral less negative.
fn tests(folder: &Folder) -> Vec<Row> {
    let all = folder.table("phases P1.zip P2.zip --table comparisons --contrast negative,neutral --outcome hr_change_mean_bpm,skin_magnitude_us");
    all.into_iter()
        .filter(|it| it["test"] == "person")
        .collect()
}

#[test]
fn a_pilot_of_two_finds_the_planted_effect_and_none_where_there_is_none() {
    let (planted, alike) = (tests(&study("negative")), tests(&study("none")));
    assert_eq!((planted.len(), alike.len()), (4, 4));
    for test in planted {
        // A raised cosine of 5 beats a minute has a mean of 2.5; the skin's responses differ by 0.6 µS.
        let truth = if test["measure"].starts_with("hr") {
            2.5
        } else {
            -0.6
        };
        assert!(
            (number(&test, "difference_low")..number(&test, "difference_high")).contains(&truth),
            "{test:?}"
        );
        assert!(truth > 0.0 || number(&test, "p_holm") < 0.05, "{test:?}");
    }
    assert!(
        alike.iter().all(|it| number(it, "p_holm") > 0.05),
        "{alike:?}"
    );
}

#[test]
fn each_trial_reaches_the_tables_and_another_recorders_file_gives_the_same() {
    let (folder, session) = (Folder::new(), session(2));
    let lines = signals(&session, "negative");
    write_archive(&folder, "own.zip", &session, lines.clone());
    let trials = folder.table("phases own.zip --table trials");
    assert_eq!(trials.len(), 20);
    let negative = trials
        .iter()
        .find(|it| it["condition"] == "negative")
        .unwrap();
    let columns = [
        "phase",
        "group",
        "stimulus",
        "answer",
        "correct",
        "reaction_ms",
        "rating_valence",
        "norm",
        "state_unrest_before",
        "state_unrest_after",
    ];
    assert_eq!(
        columns.map(|it| negative[it].as_str()),
        [
            "pictures",
            "trained",
            "negative/1.png",
            "j",
            "1",
            "450",
            "2",
            "-2.5",
            "3",
            ""
        ]
    );
    let phases = folder.table("phases own.zip");
    assert_eq!(
        Vec::from_iter(phases.iter().map(|it| it["rating_ease"].as_str())),
        ["", "7", ""]
    );

    // This recorder began 2 s after the session's clock did.
    let line = |at: usize| {
        format!(
            "{},{},{},{}\n",
            at as f64 / RATE_HZ - 2.0,
            lines[0][at],
            lines[1][at],
            lines[2][at]
        )
    };
    folder.write(
        "other.csv",
        "time_s,ECG (mV),EDA (uS),Trigger\n".to_owned()
            + &String::from_iter((400..lines[0].len()).map(line)),
    );
    assert_eq!(
        folder.table("align own.zip other.csv joined.zip")[0]["found"],
        "21"
    );
    let again = folder.table("phases joined.zip --table trials");
    assert_eq!(again.len(), 20);
    for (own, other) in trials.iter().zip(again) {
        assert_eq!(
            (&own["stimulus"], &own["rating_valence"]),
            (&other["stimulus"], &other["rating_valence"])
        );
        for (column, shift, tolerance) in [
            ("onset_s", 2.0, 0.002),
            ("hr_change_mean_bpm", 0.0, 0.05),
            ("skin_magnitude_us", 0.0, 0.01),
        ] {
            assert!(
                (number(own, column) - shift - number(&other, column)).abs() < tolerance,
                "{column}: {own:?} {other:?}"
            );
        }
    }
}
