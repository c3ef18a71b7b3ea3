//! Finds and opens a study's recordings, and the files that tell of them.

use devices::{Capture, SimulatedBoard};
use engine::{
    demo,
    methods::phases::{Opened, Plan},
};
use physio::simulator::{self, State};

use crate::{
    blob, library,
    messages::{Failure, study::Sources},
    origin,
};

/// A table or a log is small; a larger file is a recording, and is not read to find out.
const LARGEST_TABLE_BYTES: f64 = 1e6;
const TABLE_ENDINGS: [&str; 4] = [".csv", ".tsv", ".txt", ".xlsx"];
const SIMULATED_SCRIPT: [(State, f64); 3] = [
    (State::Rest, 240.0),
    (State::Stress, 180.0),
    (State::Calm, 180.0),
];

fn simulated_name(number: u32) -> String {
    format!("sim-{number:02}")
}

/// The name and the path of each simulated and each stored recording.
pub(super) async fn besides_files(sources: &Sources) -> Vec<(String, String)> {
    let mut all =
        Vec::from_iter((1..=sources.simulated).map(|it| (simulated_name(it), simulated_name(it))));
    for id in &sources.stored {
        // One that cannot be read says why when it is opened.
        let title = library::finished_journal(id)
            .await
            .map_or(id.clone(), |it| it.title);
        // Titles may repeat, and each recording needs a name of its own.
        let mut names =
            std::iter::once(title.clone()).chain((2..).map(|copy| format!("{title} ({copy})")));
        let name = names
            .find(|name| all.iter().all(|it| it.0 != *name))
            .unwrap_or_default();
        all.push((
            name,
            format!(
                "{}{id}/{}",
                Sources::STORED,
                title.replace(['/', '\\'], " ")
            ),
        ));
    }
    all
}

/// The files that are tables of phases or of people.
pub(super) fn tables(sources: &Sources) -> Vec<(String, Vec<u8>)> {
    let possible = sources.files.iter().filter(|(name, content)| {
        TABLE_ENDINGS
            .iter()
            .any(|it| name.to_lowercase().ends_with(it))
            && content.0.size() <= LARGEST_TABLE_BYTES
    });
    let read =
        possible.filter_map(|(name, content)| Some((name.clone(), blob::read(&content.0).ok()?)));
    read.filter(|(name, bytes)| Plan::is_table(name, bytes))
        .collect()
}

/// A recording with the work on it, and its session if it is one.
pub(super) async fn open(
    sources: &Sources,
    path: &str,
    rate_hz: Option<f64>,
) -> Result<Opened, Failure> {
    if let Some(number) = (1..=sources.simulated).find(|&it| simulated_name(it) == path) {
        return Ok(simulated(number));
    }
    let origin = sources.origin(path, rate_hz);
    let recording = origin::open(&origin).await?;
    Ok(Opened {
        work: origin::work(&origin, &recording).await?,
        session: origin::any_journal(&origin)
            .await?
            .and_then(|it| it.session)
            .map(|it| *it),
        recording,
        log: None,
    })
}

fn simulated(number: u32) -> Opened {
    let person = simulator::Person::new(number.into(), SimulatedBoard::RATE_HZ);
    let board = SimulatedBoard::of_person(person.following(&SIMULATED_SCRIPT));
    let duration_s = SIMULATED_SCRIPT.iter().map(|(_, seconds)| seconds).sum();
    Opened {
        recording: Capture::recording(board.into(), duration_s, demo::phases(&SIMULATED_SCRIPT)),
        work: Default::default(),
        session: None,
        log: None,
    }
}
