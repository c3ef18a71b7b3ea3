//! From stored sessions, archives, or recordings with a labels table, to a measured study.

use std::collections::HashMap;

use engine::{
    archive,
    board::{Capture, SimulatedBoard},
    demo,
    monitor::Settings,
    protocol::Session,
    study::{Labels, Person, Study, StudyError},
};
use formats::{Files, Options, Recording};
use physio::simulator::{self, State};

use crate::{
    blob,
    job::Progress,
    messages::{
        Failure,
        study::{Answer, Gather, Gathered, Overview},
    },
    origin,
};

/// A labels table is small; a larger file is a recording, and is not read to find out.
const LARGEST_TABLE_BYTES: f64 = 1e6;
const TABLE_ENDINGS: [&str; 4] = [".csv", ".tsv", ".txt", ".xlsx"];
const SIMULATED_SCRIPT: [(State, f64); 3] = [
    (State::Rest, 240.0),
    (State::Stress, 180.0),
    (State::Calm, 180.0),
];

/// A recording under its name, with its session if it has one.
type Named = (String, Recording, Option<Session>);

pub(super) async fn run(job: Gather, progress: &Progress) -> Result<Answer<Gathered>, Failure> {
    let mut recordings: Vec<Named> = (1..=job.simulated).map(simulated).collect();
    for (title, origin) in &job.stored {
        // Titles may repeat, and each recording needs a name of its own.
        let name = format!("{title} ({})", recordings.len() + 1);
        let session = origin::journal(origin)
            .await?
            .and_then(|journal| Some(*journal.session?));
        recordings.push((name, origin::open(origin).await?, session));
    }
    match measure(&job, recordings, progress) {
        Ok((study, overview)) => Ok(Ok(Gathered {
            study: super::pack(&study)?,
            overview,
        })),
        Err(error) => Ok(Err(error)),
    }
}

fn measure(
    job: &Gather,
    mut recordings: Vec<Named>,
    progress: &Progress,
) -> Answer<(Study, Overview)> {
    let files = origin::files(&job.files);
    let mut options = Options::default();
    options.rate_hz = job.rate_hz;
    let table = labels_table(job);
    if table.is_none() {
        for name in formats::find(&files) {
            let session =
                archive::journal(&files, &name).and_then(|journal| Some(*journal.session?));
            recordings.push((
                name.clone(),
                formats::open(&files, &name, &options)?,
                session,
            ));
        }
    }
    let described = recordings
        .iter()
        .map(|(name, it, session)| (name.clone(), it.header.clone(), session.clone()));
    let mut labels = Labels::from_recordings(described.collect());
    if let Some((name, bytes)) = &table {
        labels = labels.with_table(name, bytes)?;
    }

    let mut settings = Settings::default();
    (settings.window_s, settings.hop_s) = (job.window_s, job.window_s);
    let opened: HashMap<_, _> = recordings
        .into_iter()
        .map(|(name, it, _)| (name, it))
        .collect();
    let mut open = |name: &str| -> Answer<_> {
        let recording = match (opened.get(name), &table) {
            (None, Some((table, _))) => open_listed(job, &files, table, name, &options)?,
            (recording, _) => recording.cloned().ok_or(StudyError::NoLabels)?,
        };
        Ok((recording, settings.clone()))
    };
    let (subjects, mut people) = (labels.subjects()?, Vec::new());
    for (done, subject) in subjects.iter().enumerate() {
        let report = &mut |share| progress.report((done as f64 + share) / subjects.len() as f64);
        people.push(Person::measure(&labels, subject, &mut open, report)?);
    }
    let study = Study::new(people, job.window_s)?;
    let overview = overview(&study, &labels)?;
    Ok((study, overview))
}

/// The last file given whose header names a table's columns or, failing that, that is called one.
fn labels_table(job: &Gather) -> Option<(String, Vec<u8>)> {
    let mut possible = job.files.iter().rev().filter_map(|(name, content)| {
        let plausible = TABLE_ENDINGS
            .iter()
            .any(|it| name.to_lowercase().ends_with(it));
        let small = plausible && content.0.size() <= LARGEST_TABLE_BYTES;
        Some((name.clone(), small.then(|| blob::read(&content.0).ok())??))
    });
    let has_columns = |(name, bytes): &(String, Vec<u8>)| {
        let refusal = Labels::default().with_table(name, bytes).err();
        !matches!(
            refusal,
            Some(StudyError::MissingColumn { .. } | StudyError::Unreadable(_))
        )
    };
    let is_called_one = |(name, _): &(String, Vec<u8>)| {
        ["label", "etiquet"]
            .iter()
            .any(|it| base_name(name).to_lowercase().starts_with(it))
    };
    (possible.clone().find(has_columns)).or_else(|| possible.find(is_called_one))
}

/// Opens a recording by its path from the table or, since a browser gives no paths for files that
/// were picked one by one, by its bare name.
fn open_listed(
    job: &Gather,
    files: &Files,
    table: &str,
    listed: &str,
    options: &Options,
) -> Answer<Recording> {
    let listed = listed.replace('\\', "/");
    let folder = &table[..table.len() - base_name(table).len()];
    let path = format!("{folder}{}", listed.trim_start_matches("./"));
    let given = |name: &str| job.files.iter().any(|(path, _)| path == name);
    let bare = Some(base_name(&listed)).filter(|bare| !given(&path) && given(bare));
    Ok(formats::open(files, bare.unwrap_or(&path), options)?)
}

fn base_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

fn simulated(number: u32) -> Named {
    let person = simulator::Person::new(number.into(), SimulatedBoard::RATE_HZ);
    let board = SimulatedBoard::of_person(person.following(&SIMULATED_SCRIPT));
    let duration_s = SIMULATED_SCRIPT.iter().map(|(_, seconds)| seconds).sum();
    let recording = Capture::recording(board.into(), duration_s, demo::phases(&SIMULATED_SCRIPT));
    (format!("sim-{number:02}"), recording, None)
}

fn overview(study: &Study, labels: &Labels) -> Answer<Overview> {
    let states = study.states();
    let counts = |person: &Person| {
        let count = |state: &String| {
            person
                .windows
                .iter()
                .filter(|it| it.state == *state)
                .count()
        };
        (person.subject.clone(), states.iter().map(count).collect())
    };
    let notes = labels
        .notes()
        .iter()
        .chain(study.people().iter().flat_map(|it| &it.notes));
    Ok(Overview {
        people: study.people().iter().map(counts).collect(),
        contrasts: study.contrasts()?,
        spaces: study.spaces(),
        survey: labels.survey(),
        notes: notes.cloned().collect(),
        simulated: study.is_simulated(),
        states,
    })
}
