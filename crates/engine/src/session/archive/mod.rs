//! The session archive: a recording with all that was worked out from it, as one BIDS data set.
//!
//! [`formats::open`] gives an archive's recording back, and [`journal`] the rest of what was stored.
//!
//! Uses: `protocol`, `store`.

mod answers;
mod derived;
mod description;
mod report;
mod tables;

use std::io::Write;

use formats::{Files, Recording, archive::Writer};

use super::{Results, protocol::Session, store::Journal};
use crate::{
    analysis::{Analysis, Work},
    core::SetupError,
};

/// Where in an archive its journal is.
pub const JOURNAL: &str = "sourcedata/sosiego/journal.json";
const DERIVED: &str = "derivatives/sosiego";

/// What goes into an archive.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Archive<'a> {
    recording: &'a Recording,
    work: &'a Work,
    analysis: Result<&'a Analysis, &'a SetupError>,
    /// The session and calibration of a recording that has them.
    pub journal: Option<&'a Journal>,
    /// A title to keep. The journal's own is left out, since it may name a person.
    pub title: &'a str,
    /// Whether the report is in Spanish.
    pub spanish: bool,
}

impl<'a> Archive<'a> {
    /// That of an analysed recording, with the work that is in force on it.
    pub fn new(recording: &'a Recording, analysis: &'a Analysis) -> Self {
        Self::of(recording, analysis.work(), Ok(analysis))
    }

    /// That of a recording to which `work` could not be applied. The samples and the work are still
    /// written, and the report says why there are no results.
    pub fn without_results(recording: &'a Recording, work: &'a Work, why: &'a SetupError) -> Self {
        Self::of(recording, work, Err(why))
    }

    fn of(
        recording: &'a Recording,
        work: &'a Work,
        analysis: Result<&'a Analysis, &'a SetupError>,
    ) -> Self {
        Self {
            recording,
            work,
            analysis,
            journal: None,
            title: "",
            spanish: false,
        }
    }

    /// Writes it. `progress` is told the share done.
    pub fn write(
        self,
        out: impl Write,
        progress: &mut dyn FnMut(f64),
    ) -> Result<(), formats::Error> {
        let (recording, header) = (self.recording, &self.recording.header);
        let mut journal = Journal::with_work(self.journal, header, self.work);
        journal
            .iter_mut()
            .for_each(|it| self.title.clone_into(&mut it.title));
        let session = self.session();
        let code = self.journal.and_then(Journal::participant);
        let subject = description::subject(recording, code)?;
        let task = if session.is_some() {
            "stimulation"
        } else {
            "monitoring"
        };
        let stem = format!("{subject}/beh/{subject}_task-{task}");

        let calibration = description::calibration(recording, journal.as_ref(), task);
        let mut archive = Writer::new(out, recording, &stem, &calibration)?;
        progress(0.5);
        if let Some(journal) = &journal {
            archive.json(JOURNAL, journal)?;
        }
        description::write(&mut archive, header, &subject, code, self.title)?;
        tables::write(&mut archive, header, session, &subject, &stem)?;

        let results = self.analysis.map(|analysis| {
            let mut results = Results::new(analysis, session);
            results.features = true;
            results
        });
        if let Ok(results) = &results {
            write_results(&mut archive, results, &stem)?;
            progress(0.6);
            let signals = derived::signals(recording, results.analysis)?;
            archive.signals(
                &format!("{DERIVED}/{stem}_desc-filtered"),
                &signals,
                &derived::about(),
            )?;
        }
        archive.json(&format!("{DERIVED}/settings.json"), &self.work.settings)?;
        let models =
            &(self.analysis).map_or_else(|_| self.work.all_models(), |it| it.models().clone());
        for (slot, model) in models.iter() {
            archive.file(
                &format!("{DERIVED}/models/{}.json", slot.name()),
                model.to_json().as_bytes(),
            )?;
        }
        progress(0.95);
        let report = report::Report {
            recording,
            archive: self,
            models,
            results: &results,
        };
        archive.file(&format!("{DERIVED}/report.html"), report.html()?.as_bytes())?;
        archive.finish()
    }

    fn session(self) -> Option<&'a Session> {
        self.journal?.session.as_deref()
    }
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
        results.analysis.settings().edits.to_json().as_bytes(),
    )
}

/// Opens a recording as [`formats::open`] does, with its journal if it is an archive that has one. A
/// session's events are then those of its record, of which earlier releases listed only the states.
pub fn open(
    files: &Files,
    name: &str,
    options: &formats::Options,
) -> Result<(Recording, Option<Journal>), formats::Error> {
    let mut recording = formats::open(files, name, options)?;
    let is_archive = recording.header.format == formats::Format::Archive;
    let journal = is_archive.then(|| journal(files, name)).flatten();
    if let Some(journal) = journal.as_ref().filter(|it| it.session.is_some()) {
        recording.header.events = journal.all_events();
    }
    Ok((recording, journal))
}

/// The journal in the archive `name`: its session, calibration and work. `None` if `name` is no
/// archive, was made from a plain file, or has lost that part, which opening it warns of.
pub fn journal(files: &Files, name: &str) -> Option<Journal> {
    serde_json::from_slice(&formats::archive::part(files, name, JOURNAL)?).ok()
}
