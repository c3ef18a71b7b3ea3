//! Opens the user's files, and writes new ones.

mod export;
pub(crate) mod import;
mod retrace;
mod sink;
mod summarise;
mod tabulate;

use formats::{Format, Header};

pub(crate) use self::sink::Sink;
use crate::{
    job::{Outcome, Progress, reply},
    messages::{
        Failure, Origin,
        files::{
            Brief, Export, Find, Given, Import, Inspect, Inspected, Jobs, Retrace, Summarise,
            Tabulate,
        },
    },
    origin, people,
};

const PREVIEW_LINES: usize = 10;

pub(crate) async fn run(job: Jobs, progress: &Progress) -> Outcome {
    match job {
        Jobs::Find(job) => reply::<Find>(&find(&job.0)?),
        Jobs::Inspect(job) => reply::<Inspect>(&inspect(&job.0).await?),
        Jobs::Import(job) => reply::<Import>(&import::run(*job, progress).await?),
        Jobs::Retrace(job) => reply::<Retrace>(&retrace::run(*job, progress).await?),
        Jobs::Export(job) => reply::<Export>(&export::run(*job, progress).await?),
        Jobs::Tabulate(job) => reply::<Tabulate>(&tabulate::run(&job, progress).await?),
        Jobs::Summarise(job) => reply::<Summarise>(&summarise::run(&job, progress).await?),
    }
}

fn find(given: &Given) -> Result<Vec<String>, Failure> {
    match &given[..] {
        [(_, only)] if people::is_backup(&only.0) => Err(Failure::IsBackup),
        _ => Ok(formats::find(&origin::files(given))),
    }
}

async fn inspect(source: &Origin) -> Result<Inspected, Failure> {
    let brief = |header: Header| Brief {
        has_beats: header.beats.is_some(),
        is_archive: header.format == Format::Archive,
        duration_s: header.duration_s,
        channels: header.channels,
        warnings: header.warnings,
    };
    match (origin::open(source).await, source) {
        (Ok(recording), _) => Ok(Inspected {
            outcome: Ok(brief(recording.header)),
            preview: Vec::new(),
        }),
        (Err(Failure::File(error)), Origin::Files { files, name, .. }) => Ok(Inspected {
            outcome: Err(error),
            preview: formats::preview(&origin::files(files), name, PREVIEW_LINES)
                .unwrap_or_default(),
        }),
        (Err(failure), _) => Err(failure),
    }
}
