//! An archive gives back what went into it, in this release and in every later one.

use formats::{Channel, Event, Files, Gap, Options, Recording};
use sosiego_engine::{
    analysis::{Analysis, Work},
    core::Settings,
    demo::DEMOS,
    session::{
        archive::{self, Archive},
        protocol::{Emotion, Phase, PhaseRun, Protocol, Rating, Session, State, Stimulus},
        store::{Entry, Journal, Opening},
    },
};

use crate::analysed;

const NOTE: &str = "=1+1 <script>alert(1)</script>";
const NAME: &str = "A surname in the title";

fn sawtooth() -> Vec<f64> {
    (0..600)
        .map(|index| {
            if (100..110).contains(&index) {
                f64::NAN
            } else {
                f64::from(index % 40) / 3.0
            }
        })
        .collect()
}

/// A minute of breathing at 10 Hz, in a session of two phases.
fn session() -> (Recording, Journal) {
    let mut recording =
        Recording::from_samples(vec![Channel::new("Resp", "V", 10.0)], vec![sawtooth()]);
    recording.header.simulated = true;
    let mut session = Session::new("P-07", Protocol::tour(), 3);
    session.phases = [(State::Baseline, 0.0), (State::Calm, 30.0)]
        .map(|(state, start_s)| PhaseRun::new(Phase::new(state, 30.0, Stimulus::Blank), start_s))
        .into();
    let mut rating = Rating::default();
    (rating.emotions, rating.other, rating.stress) =
        (vec![Emotion::Calm, Emotion::Other], NOTE.into(), Some(2));
    session.phases[1].rating = Some(rating);
    let (mut journal, _) = Journal::begin(Opening::new(&recording.header));
    for entry in [
        Entry::Title(NAME.into()),
        Entry::Event(Event {
            onset_s: 12.5,
            duration_s: 0.0,
            label: NOTE.into(),
        }),
        Entry::Gap(Gap {
            onset_s: 10.0,
            duration_s: 1.0,
            estimated: true,
        }),
        Entry::Gain {
            time_s: 0.0,
            times: 61.5,
        },
        Entry::Converter {
            bits: 12,
            vref_v: 3.0,
        },
        Entry::Session(Box::new(session.clone())),
        Entry::Closed {
            duration_s: 60.0,
            interrupted: false,
        },
    ] {
        let _ = journal.add(entry);
    }
    recording.header.events = [session.events(), journal.events.clone()].concat();
    recording.header.gaps.clone_from(&journal.gaps);
    recording.header.baseline_s = Some((0.0, 30.0));
    (recording, journal)
}

fn written(recording: &Recording, journal: Option<Journal>, work: Work) -> Vec<u8> {
    let (analysis, mut bytes) = (
        Analysis::new(recording, work.clone(), &mut |_| {}),
        Vec::new(),
    );
    let mut archive = match &analysis {
        Ok(analysis) => Archive::new(recording, analysis),
        Err(why) => Archive::without_results(recording, &work, why),
    };
    archive.journal = journal.as_ref();
    archive.write(&mut bytes, &mut |_| {}).unwrap();
    bytes
}

fn opened(bytes: &[u8]) -> (Recording, Files) {
    let mut files = Files::default();
    files.insert("a.zip", bytes.to_vec());
    (
        formats::open(&files, "a.zip", &Options::default()).unwrap(),
        files,
    )
}

fn assert_holds_the_session(bytes: &[u8]) {
    let (recording, files) = opened(bytes);
    let bits = |values: &[f64]| {
        values
            .iter()
            .map(|value| (!value.is_nan()).then(|| value.to_bits()))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        bits(&recording.read_all().unwrap().samples[0]),
        bits(&sawtooth())
    );
    let (original, mut journal) = session();
    assert_eq!(
        (recording.header.baseline_s, recording.header.gaps),
        (original.header.baseline_s, original.header.gaps)
    );
    assert!(
        recording.header.simulated
            && recording
                .header
                .events
                .iter()
                .any(|event| event.label == NOTE)
    );
    let kept = archive::journal(&files, "a.zip").unwrap();
    assert_eq!(
        kept.session.as_ref().map(|it| &it.phases),
        journal.session.as_ref().map(|it| &it.phases)
    );
    journal.title.clear();
    assert_eq!(
        (kept.title, kept.events, kept.gains, kept.converter),
        (
            journal.title,
            journal.events,
            journal.gains,
            journal.converter
        )
    );
}

#[test]
fn a_session_comes_back_whole_with_no_name_and_no_live_text() {
    let (recording, journal) = session();
    let bytes = written(&recording, Some(journal), Work::default());
    assert_holds_the_session(&bytes);
    let (_, files) = opened(&bytes);
    let text = |path: &str| {
        String::from_utf8_lossy(&formats::archive::part(&files, "a.zip", path).expect(path))
            .into_owned()
    };
    let sums = text("sourcedata/sosiego/SHA256SUMS");
    assert!(sums.lines().all(|line| !text(&line[66..]).contains(NAME)));
    // The stored gain is the whole one, with the last stage's 1.1.
    let mut described = sums.lines().map(|line| text(&line[66..]));
    assert!(described.any(|it| it.contains("(volts - 1.1) / Gain") && it.contains("61.5")));
    let report = text("derivatives/sosiego/report.html");
    assert!(
        report.contains("&lt;script&gt;")
            && !report.contains("<script")
            && report.contains("Simulated")
    );
    assert!(
        text(&format!(
            "{0}/beh/{0}_task-survey_beh.tsv",
            subject_of(&bytes)
        ))
        .ends_with(&format!("calm other\t'{NOTE}\t2\tcalm\n"))
    );
}

fn subject_of(archive: &[u8]) -> String {
    let table = formats::archive::part(&opened(archive).1, "a.zip", "participants.tsv").unwrap();
    let table = String::from_utf8(table).unwrap();
    table
        .lines()
        .nth(1)
        .unwrap()
        .split('\t')
        .next()
        .unwrap()
        .to_owned()
}

#[test]
fn no_two_codes_or_nameless_recordings_share_a_subject() {
    let (recording, journal) = session();
    let subject = |code: &str, recording: &Recording| {
        let mut journal = journal.clone();
        _ = journal.add(Entry::Participant(code.into()));
        subject_of(&written(recording, Some(journal), Work::default()))
    };
    let mut all = ["02", "N02", "Ñ-02", "N-02", "N0-2", "李", "王", ""]
        .map(|it| subject(it, &recording))
        .to_vec();
    assert_eq!(all[..2], ["sub-02", "sub-N02"]);
    assert!(all[2].starts_with("sub-N02"));
    let other = Recording::from_samples(recording.header.channels.clone(), vec![vec![1.0; 600]]);
    all.push(subject("", &other));
    assert!(
        all.iter()
            .all(|it| it[4..].chars().all(|it| it.is_ascii_alphanumeric()))
    );
    assert_eq!(
        std::collections::BTreeSet::from_iter(&all).len(),
        all.len(),
        "{all:?}"
    );
}

#[test]
fn a_note_keeps_its_quotes() {
    let (mut recording, _) = session();
    let label = r#""Stop", she said; 5" away"#;
    recording.header.events = vec![Event {
        onset_s: 1.0,
        duration_s: 0.0,
        label: label.into(),
    }];
    let bytes = written(&recording, None, Work::default());
    let (again, files) = opened(&bytes);
    assert_eq!(again.header.events, recording.header.events);
    let name = format!("{0}/beh/{0}_task-monitoring_events.tsv", subject_of(&bytes));
    let rows = formats::read_rows(
        &name,
        &formats::archive::part(&files, "a.zip", &name).unwrap(),
    )
    .unwrap();
    assert_eq!(rows[1].1[2], label);
}

#[test]
fn an_archive_of_version_1_still_opens() {
    assert_holds_the_session(include_bytes!("fixtures/archive-1.zip"));
}

#[test]
fn an_archive_gives_the_results_of_its_recording() {
    let recording = DEMOS[0].recording();
    let windows = |it: &Recording| Vec::from_iter(analysed(it, Settings::default()).windows());
    let before = windows(&recording);
    assert!(before.iter().any(|window| window.stress().is_ok()));
    assert_eq!(
        windows(&opened(&written(&recording, None, Work::default())).0),
        before
    );
}

#[test]
fn an_archive_keeps_the_work_on_a_plain_file_and_says_why_it_has_no_results() {
    // The work names channels that this recording lacks.
    let (recording, work) = (session().0, crate::work::stored());
    let (_, files) = opened(&written(&recording, None, work.clone()));
    assert_eq!(archive::journal(&files, "a.zip").unwrap().work(), work);
    let part = |path| formats::archive::part(&files, "a.zip", path).unwrap();
    let report = String::from_utf8(part("derivatives/sosiego/report.html")).unwrap();
    assert!(report.contains("there is no channel 1"));
    let model = String::from_utf8(part("derivatives/sosiego/models/calibrated.json")).unwrap();
    assert!(model.contains("made up for a test"));
}
