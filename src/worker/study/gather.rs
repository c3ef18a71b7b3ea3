//! From stored sessions, archives, or recordings with a labels table, to a measured study.

use std::collections::HashMap;

use devices::{Capture, SimulatedBoard};
use engine::{
    core::Settings,
    demo,
    methods::study::{Labels, Note, Person, Study, StudyError},
    session::protocol::Session,
};
use formats::{Options, Recording};
use physio::simulator::{self, State};

use crate::{
    blob,
    job::Progress,
    messages::{
        Failure, Origin,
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

/// A recording with its own channels, settings and edits, and its session if it is one.
#[derive(Clone)]
struct Opened {
    recording: Recording,
    settings: Settings,
    session: Option<Session>,
}

/// The study refuses, or the browser fails.
enum Stop {
    Refused(StudyError),
    Failed(Failure),
}

impl From<StudyError> for Stop {
    fn from(error: StudyError) -> Self {
        Self::Refused(error)
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::File(error) => Self::Refused(error.into()),
            other => Self::Failed(other),
        }
    }
}

pub(super) async fn run(job: Gather, progress: &Progress) -> Result<Answer<Gathered>, Failure> {
    match measure(&job, progress).await {
        Ok((study, overview)) => Ok(Ok(Gathered {
            study: super::pack(&study)?,
            overview,
        })),
        Err(Stop::Refused(error)) => Ok(Err(error)),
        Err(Stop::Failed(failure)) => Err(failure),
    }
}

async fn open(origin: &Origin) -> Result<Opened, Failure> {
    let recording = origin::open(origin).await?;
    let journal = origin::any_journal(origin).await?;
    Ok(Opened {
        settings: origin::work(origin, &recording).await?.settings,
        session: journal.and_then(|it| it.session).map(|it| *it),
        recording,
    })
}

fn file(job: &Gather, name: String) -> Origin {
    Origin::Files {
        files: job.files.clone(),
        name,
        options: job.rate_hz.map(Options::with_rate).unwrap_or_default(),
        baseline: None,
    }
}

/// The recordings that bring their own labels, each under its name.
async fn self_labelled(job: &Gather, with_files: bool) -> Result<Vec<(String, Opened)>, Failure> {
    let mut recordings: Vec<_> = (1..=job.simulated).map(simulated).collect();
    for (title, origin) in &job.stored {
        // Titles may repeat, and each recording needs a name of its own.
        let name = format!("{title} ({})", recordings.len() + 1);
        recordings.push((name, open(origin).await?));
    }
    if with_files {
        for name in formats::find(&origin::files(&job.files)) {
            recordings.push((name.clone(), open(&file(job, name)).await?));
        }
    }
    Ok(recordings)
}

async fn measure(job: &Gather, progress: &Progress) -> Result<(Study, Overview), Stop> {
    let tables = labels_tables(job);
    let recordings = self_labelled(job, tables.is_empty()).await?;
    let described = (recordings.iter()).map(|(name, it)| {
        (
            name.clone(),
            it.recording.header.clone(),
            it.session.clone(),
        )
    });
    let mut labels = Labels::from_recordings(described.collect());
    // Each listed recording's path, by its name. That is the path itself where two tables use one name.
    let mut paths = HashMap::<String, String>::new();
    for (table, bytes) in &tables {
        labels = labels.with_table_naming(table, bytes, |listed| {
            let path = path_of_listed(job, table, listed);
            let is_free = paths.get(listed).is_none_or(|known| *known == path);
            let name = if is_free { listed } else { &path }.to_owned();
            paths.insert(name.clone(), path);
            name
        })?;
    }
    if let Some(state) = &job.reference {
        labels = labels.with_reference(state)?;
    }
    let present = labels.states();
    if labels.reference().is_none() && present.len() > 1 {
        return Err(StudyError::NoReference { present }.into());
    }

    let mut opened: HashMap<_, _> = recordings.into_iter().collect();
    let (subjects, mut people) = (labels.subjects()?, Vec::new());
    for (done, subject) in subjects.iter().enumerate() {
        // A table's recordings are open only while their person is measured.
        let mut listed = Vec::new();
        for label in labels.spans().iter().filter(|it| it.subject == *subject) {
            let name = &label.recording;
            if let Some(path) = paths.get(name).filter(|_| !opened.contains_key(name)) {
                let origin = file(job, path.clone());
                opened.insert(name.clone(), open(&origin).await?);
                listed.push(name);
            }
        }
        let give = |name: &str| -> Answer<_> {
            let mut it = opened.get(name).cloned().ok_or(StudyError::NoLabels)?;
            (it.settings.window_s, it.settings.hop_s) = (job.window_s, job.window_s);
            Ok((it.recording, it.settings))
        };
        let report = &mut |share| progress.report((done as f64 + share) / subjects.len() as f64);
        people.push(Person::measure(&labels, subject, give, report)?);
        opened.retain(|name, _| !listed.contains(&name));
    }
    let study = Study::of(&labels, people, job.window_s)?;
    let mut overview = overview(&study, &labels)?;
    if !tables.is_empty() {
        let used = paths.values().chain(tables.iter().map(|(name, _)| name));
        let used = Vec::from_iter(used.map(|path| formats::stem(path.trim_end_matches('/'))));
        let mut unlisted = formats::find(&origin::files(&job.files));
        unlisted.retain(|name| !used.contains(&formats::stem(name.trim_end_matches('/'))));
        (overview.notes).extend(
            unlisted
                .into_iter()
                .map(|recording| Note::Unlisted { recording }),
        );
    }
    Ok((study, overview))
}

/// The files whose header names a table's columns or, failing those, that are called one.
fn labels_tables(job: &Gather) -> Vec<(String, Vec<u8>)> {
    let possible = job.files.iter().filter_map(|(name, content)| {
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
    let (tables, others): (Vec<_>, Vec<_>) = possible.partition(has_columns);
    match tables.is_empty() {
        true => others.into_iter().filter(is_called_one).collect(),
        false => tables,
    }
}

/// A recording's path from the table or, since a browser gives no paths for files that were picked
/// one by one, its bare name.
fn path_of_listed(job: &Gather, table: &str, listed: &str) -> String {
    let listed = listed.replace('\\', "/");
    let folder = &table[..table.len() - base_name(table).len()];
    let path = format!("{folder}{}", listed.trim_start_matches("./"));
    let given = |name: &str| job.files.iter().any(|(path, _)| path == name);
    let bare = Some(base_name(&listed)).filter(|bare| !given(&path) && given(bare));
    bare.unwrap_or(&path).to_owned()
}

fn base_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

fn simulated(number: u32) -> (String, Opened) {
    let person = simulator::Person::new(number.into(), SimulatedBoard::RATE_HZ);
    let board = SimulatedBoard::of_person(person.following(&SIMULATED_SCRIPT));
    let duration_s = SIMULATED_SCRIPT.iter().map(|(_, seconds)| seconds).sum();
    let recording = Capture::recording(board.into(), duration_s, demo::phases(&SIMULATED_SCRIPT));
    let opened = Opened {
        recording,
        settings: Settings::default(),
        session: None,
    };
    (format!("sim-{number:02}"), opened)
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
        reference: labels.reference().map(String::from),
        states,
    })
}
