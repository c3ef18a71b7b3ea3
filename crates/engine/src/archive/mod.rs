//! The session archive: a recording with all that was worked out from it, as one BIDS data set.
//!
//! [`formats::open`] gives an archive's recording back, and [`journal`] the rest of what was stored.

mod derived;
mod description;
mod report;
mod tables;

use std::io::Write;

use formats::{Files, Recording, archive::Writer};

use crate::{
    export::Results,
    models::Models,
    monitor::{Settings, SetupError},
    store::Journal,
};

const JOURNAL: &str = "sourcedata/sosiego/journal.json";
const DERIVED: &str = "derivatives/sosiego";

/// What goes into an archive besides the recording.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The session, calibration and edits of a recording that has them.
    pub journal: Option<Journal>,
    /// A title to keep. The journal's own is left out, since it may name a person.
    pub title: String,
    /// How to analyse it.
    pub settings: Settings,
    /// Whether the report is in Spanish.
    pub spanish: bool,
}

/// Writes the archive of `recording`. `progress` is told the share done. If the settings cannot be
/// applied to it, the samples are still written, and the report says why there are no results.
pub fn write(
    recording: &Recording,
    options: &Options,
    models: &Models,
    out: impl Write,
    progress: &mut dyn FnMut(f64),
) -> Result<(), formats::Error> {
    let mut journal = options.journal.clone();
    journal
        .iter_mut()
        .for_each(|journal| journal.title.clone_from(&options.title));
    let session = journal
        .as_ref()
        .and_then(|journal| journal.session.as_deref());
    let subject = description::subject(journal.as_ref());
    let task = if session.is_some() {
        "stimulation"
    } else {
        "monitoring"
    };
    let stem = format!("{subject}/beh/{subject}_task-{task}");

    let mut archive = Writer::new(
        out,
        recording,
        &stem,
        &description::calibration(recording, journal.as_ref(), task),
    )?;
    progress(0.4);
    if let Some(journal) = &journal {
        archive.json(JOURNAL, journal)?;
    }
    description::write(&mut archive, &recording.header, &subject, &options.title)?;
    tables::write(&mut archive, &recording.header, session, &subject, &stem)?;

    let mut settings = options.settings.clone();
    settings.features = true;
    let results = match Results::of(
        recording,
        journal.as_ref(),
        &settings,
        models,
        &mut |done| progress(0.4 + 0.3 * done),
    ) {
        Err(SetupError::Read(error)) => return Err(error),
        results => results,
    };
    if let Ok(results) = &results {
        write_results(&mut archive, results, &stem)?;
        let signals = derived::signals(recording, &settings)?;
        archive.signals(
            &format!("{DERIVED}/{stem}_desc-filtered"),
            &signals,
            &derived::about(),
        )?;
    }
    archive.json(&format!("{DERIVED}/settings.json"), &settings)?;
    for (slot, model) in models.iter() {
        archive.file(
            &format!("{DERIVED}/models/{}.json", slot.name()),
            model.to_json().as_bytes(),
        )?;
    }
    progress(0.95);
    let report = report::Report {
        recording,
        options,
        models,
        results: &results,
    };
    archive.file(&format!("{DERIVED}/report.html"), report.html()?.as_bytes())?;
    archive.finish()
}

fn write_results(
    archive: &mut Writer<impl Write>,
    results: &Results,
    stem: &str,
) -> Result<(), formats::Error> {
    for contents in results.contents() {
        archive.table(
            &format!("{DERIVED}/{stem}_{}.tsv", contents.name()),
            results.table(contents).lines(),
        )?;
    }
    archive.file(
        &format!("{DERIVED}/edits.json"),
        results.review.edits().to_json().as_bytes(),
    )
}

/// The journal in the archive `name`: its session, calibration and edits. `None` if `name` is no
/// archive, was made from a plain file, or has lost that part, which opening it warns of.
pub fn journal(files: &Files, name: &str) -> Option<Journal> {
    serde_json::from_slice(&formats::archive::part(files, name, JOURNAL)?).ok()
}
