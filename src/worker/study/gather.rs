//! From stored sessions, archives, or recordings with a labels table, to a measured study.

use std::collections::HashMap;

use engine::methods::study::{Labels, Note, Person, Study, StudyError};

use super::sources;
use crate::{
    job::Progress,
    messages::{
        Failure,
        study::{Answer, Gather, Gathered, Overview},
    },
    origin,
};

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

async fn measure(job: &Gather, progress: &Progress) -> Result<(Study, Overview), Stop> {
    let open = async |path: &str| sources::open(&job.sources, path, job.rate_hz).await;
    let found = formats::find(&origin::files(&job.sources.files));
    let all_tables = sources::tables(&job.sources);
    // A table of people alone gives no spans.
    let tables = Vec::from_iter(all_tables.iter().filter(|(name, bytes)| {
        let lacks_times = matches!(
            Labels::default().with_table(name, bytes),
            Err(StudyError::MissingColumn { .. })
        );
        !lacks_times
            || ["label", "etiquet"]
                .iter()
                .any(|it| base_name(name).to_lowercase().starts_with(it))
    }));
    let is_table = |name: &String| all_tables.iter().any(|it| it.0 == *name);
    let unlabelled = found
        .iter()
        .filter(|it| tables.is_empty() && !is_table(it))
        .map(|it| (it.clone(), it.clone()));
    let mut recordings = Vec::new();
    for (name, path) in sources::besides_files(&job.sources)
        .await
        .into_iter()
        .chain(unlabelled)
    {
        recordings.push((name, open(&path).await?));
    }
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
                opened.insert(name.clone(), open(path).await?);
                listed.push(name);
            }
        }
        let give = |name: &str| -> Answer<_> {
            let it = opened.get(name).ok_or(StudyError::NoLabels)?;
            let mut settings = it.work.settings.clone();
            (settings.window_s, settings.hop_s) = (job.window_s, job.window_s);
            Ok((it.recording.clone(), settings))
        };
        let report = &mut |share| progress.report((done as f64 + share) / subjects.len() as f64);
        people.push(Person::measure(&labels, subject, give, report)?);
        opened.retain(|name, _| !listed.contains(&name));
    }
    let study = Study::of(&labels, people, job.window_s)?;
    let mut overview = overview(&study, &labels)?;
    if !tables.is_empty() {
        let used = paths
            .values()
            .chain(all_tables.iter().map(|(name, _)| name));
        let used = Vec::from_iter(used.map(|path| formats::stem(path.trim_end_matches('/'))));
        let mut unlisted = found;
        unlisted.retain(|name| !used.contains(&formats::stem(name.trim_end_matches('/'))));
        (overview.notes).extend(
            unlisted
                .into_iter()
                .map(|recording| Note::Unlisted { recording }),
        );
    }
    Ok((study, overview))
}

/// A recording's path from the table or, since a browser gives no paths for files that were picked
/// one by one, its bare name.
fn path_of_listed(job: &Gather, table: &str, listed: &str) -> String {
    let listed = listed.replace('\\', "/");
    let folder = &table[..table.len() - base_name(table).len()];
    let path = format!("{folder}{}", listed.trim_start_matches("./"));
    let given = |name: &str| job.sources.files.iter().any(|(path, _)| path == name);
    let bare = Some(base_name(&listed)).filter(|bare| !given(&path) && given(bare));
    bare.unwrap_or(&path).to_owned()
}

fn base_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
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
        notes: notes.cloned().chain(study.notes()).collect(),
        simulated: study.is_simulated(),
        reference: labels.reference().map(String::from),
        states,
    })
}
