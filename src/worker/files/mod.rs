//! Opens the user's files, and writes new ones.

mod export;
pub(crate) mod import;
mod look;
mod retrace;
mod sink;
mod summarise;
mod tabulate;

use formats::{Format, Options};

pub(crate) use self::sink::Sink;
use crate::{
    answers,
    job::{Outcome, Progress, reply},
    messages::{
        Failure, Origin,
        files::{
            Brief, Export, Find, Given, Import, Inspect, Inspected, Jobs, Look, Remember, Retrace,
            Summarise, Tabulate, Unanswered,
        },
    },
    origin, people,
};

pub(crate) async fn run(job: Jobs, progress: &Progress) -> Outcome {
    match job {
        Jobs::Find(job) => reply::<Find>(&find(&job.0)?),
        Jobs::Inspect(job) => reply::<Inspect>(&inspect(&job.0).await?),
        Jobs::Look(job) => reply::<Look>(&look::run(&job)),
        Jobs::Remember(job) => reply::<Remember>(&remember(&job.0).await?),
        Jobs::Unanswered(job) => reply::<Unanswered>(&unanswered(&job, progress).await),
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
    let unanswered = Options::default();
    let (opened, options, shape) = match source {
        Origin::Files {
            files,
            name,
            options,
            ..
        } => {
            let files = origin::files(files);
            let opened = formats::open(&files, name, options);
            let shape = (*options == unanswered).then(|| answers::shape(&files, name, &opened));
            (opened, options, shape.flatten())
        }
        _ => (Ok(origin::open(source).await?), &unanswered, None),
    };
    Ok(Inspected {
        outcome: opened.map(|formats::Recording { header, .. }| Brief {
            has_beats: header.beats.is_some(),
            is_archive: header.format == Format::Archive,
            is_unclear: answers::is_unclear(&header, options),
            duration_s: header.duration_s,
            channels: header.channels,
        }),
        remembered: match shape {
            Some(shape) => answers::recall(&shape).await,
            None => None,
        },
    })
}

async fn remember(source: &Origin) -> Result<(), Failure> {
    if let Origin::Files {
        files,
        name,
        options,
        ..
    } = source
        && let Some(shape) = answers::shape_of(&origin::files(files), name)
    {
        answers::remember(&shape, options).await?;
    }
    Ok(())
}

async fn unanswered(job: &Unanswered, progress: &Progress) -> Option<(usize, String)> {
    let files = origin::files(&job.files);
    for (index, name) in job.names.iter().enumerate().skip(job.from) {
        progress.report(index as f64 / job.names.len() as f64);
        if let Some(shape) = answers::shape_of(&files, name).filter(|it| !job.passed.contains(it))
            && answers::recall(&shape).await.is_none()
        {
            return Some((index, shape));
        }
    }
    None
}
