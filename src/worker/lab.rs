//! Keeps one recording's signals while its fatigue or its blocks are looked into.

use std::cell::RefCell;

use engine::{
    blocks::{self, Schedule, Signals},
    export,
    fatigue::{self, Drive},
};

use crate::{
    blob,
    files::Sink,
    job::{Outcome, Progress, reply},
    messages::{
        Failure,
        lab::{Compare, Fatigue, Jobs, Mark, ReadLabels, Results, Write},
    },
    origin,
};

// Each panel has a worker of its own, which never sees a second recording.
thread_local! {
    static DRIVE: RefCell<Option<(fatigue::Inputs, Drive)>> = const { RefCell::new(None) };
    static SIGNALS: RefCell<Option<(blocks::Inputs, Signals)>> = const { RefCell::new(None) };
}

pub(crate) async fn run(job: Jobs, progress: &Progress) -> Outcome {
    match job {
        Jobs::Fatigue(job) => reply::<Fatigue>(&log(*job, progress).await?),
        Jobs::Mark(job) => reply::<Mark>(&Schedule::from_events(
            &job.events,
            &job.header,
            &job.naming,
        )),
        Jobs::ReadLabels(job) => {
            let (header, bytes) = (
                origin::open(&job.origin).await?.header,
                blob::read(&job.table.0).or(Err(Failure::OutOfMemory))?,
            );
            reply::<ReadLabels>(&Schedule::read_table(
                &job.name, &bytes, &header, &job.title,
            ))
        }
        Jobs::Compare(job) => reply::<Compare>(&compare(*job, progress).await?),
        Jobs::Write(job) => {
            let mut tables = match job.0 {
                Results::Fatigue(log) => log.tables().to_vec(),
                Results::Blocks(outcome) => outcome.tables(),
            };
            tables.retain(|table| {
                job.1
                    .as_ref()
                    .map_or(!table.rows.is_empty(), |name| *name == table.name)
            });
            let written = Sink::collect(|out| match (&job.1, tables.first()) {
                (Some(_), Some(table)) => table.csv(out),
                _ => export::xlsx(&tables, out),
            });
            reply::<Write>(&written?.0)
        }
    }
}

async fn log(job: Fatigue, progress: &Progress) -> Result<fatigue::Log, Failure> {
    let mut drive = match DRIVE.take().filter(|(inputs, _)| *inputs == job.inputs) {
        Some((_, drive)) => drive,
        None => Drive::read(
            &origin::open(&job.origin).await?,
            &job.inputs,
            &mut |share| progress.report(share),
        )?,
    };
    let log = drive.log(job.edits, job.window_s);
    DRIVE.set(Some((job.inputs, drive)));
    Ok(log)
}

async fn compare(job: Compare, progress: &Progress) -> Result<blocks::Outcome, Failure> {
    let mut signals = match SIGNALS.take().filter(|(inputs, _)| *inputs == job.inputs) {
        Some((_, signals)) => signals,
        None => Signals::read(
            &origin::open(&job.origin).await?,
            &job.inputs,
            &mut |share| progress.report(share),
        )?,
    };
    let outcome = signals.compare(&job.schedule, job.edits, &job.settings);
    SIGNALS.set(Some((job.inputs, signals)));
    Ok(outcome)
}
