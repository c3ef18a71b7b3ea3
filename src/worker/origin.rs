//! Opens a recording and finds the work on it, wherever they are kept.

use std::rc::Rc;

use engine::{
    analysis::Work,
    demo,
    session::{
        archive,
        store::{self, Journal},
    },
};
use formats::{Error, Files, Options, Problem, Recording};
use web_sys::Blob;

use crate::{
    answers,
    blob::{self, BlobBytes},
    choices, library,
    messages::{Failure, Js, Origin},
    work,
};

pub(crate) async fn open(origin: &Origin) -> Result<Recording, Failure> {
    Ok(match origin {
        Origin::Files {
            files: given,
            name,
            options,
            baseline,
        } => {
            let mut recording = answers::open(&files(given), name, options).await?;
            let own = &mut recording.header.baseline_s;
            *own = own.or(baseline.map(|span| (span.start_s, span.end_s)));
            recording
        }
        Origin::Joined {
            files: given,
            names,
            how,
        } => {
            let (files, mut parts) = (files(given), Vec::new());
            for name in names {
                parts.push((
                    name.clone(),
                    answers::open(&files, name, &Options::default()).await?,
                ));
            }
            formats::join(parts, *how)?
        }
        Origin::Demo(id) => demo::recording(id).ok_or_else(|| Error::new(id, Problem::NotFound))?,
        Origin::Stored(id) => {
            let journal = library::finished_journal(id).await?;
            store::recording(
                &journal,
                Rc::new(BlobBytes::new(&library::samples(id).await?)),
            )?
        }
        Origin::Unsaved { journal, samples } => {
            store::recording(&unsaved(journal)?, Rc::new(BlobBytes::new(&samples.0)))?
        }
    })
}

/// The journal of a recording that was made or imported in this browser.
pub(crate) async fn journal(origin: &Origin) -> Result<Option<Journal>, Failure> {
    match origin {
        Origin::Stored(id) => library::finished_journal(id).await.map(Some),
        Origin::Unsaved { journal, .. } => unsaved(journal).map(Some),
        Origin::Files { .. } | Origin::Joined { .. } | Origin::Demo(_) => Ok(None),
    }
}

/// The same, or an archive's own.
pub(crate) async fn any_journal(origin: &Origin) -> Result<Option<Journal>, Failure> {
    match origin {
        Origin::Files {
            files: given, name, ..
        } => Ok(archive::journal(&files(given), name)),
        _ => journal(origin).await,
    }
}

/// The user's edits, blocks, settings and models for `recording`, which was opened from `origin`.
pub(crate) async fn work(origin: &Origin, recording: &Recording) -> Result<Work, Failure> {
    let journal = any_journal(origin).await?;
    let own = first_work(journal.as_ref()).await;
    match origin {
        Origin::Stored(_) => Ok(own),
        _ => work::find(origin, recording, None, own).await,
    }
}

/// What a recording comes with: its journal's work or, as a plain file has none, the monitor's
/// window length and models.
pub(crate) async fn first_work(journal: Option<&Journal>) -> Work {
    match journal {
        Some(journal) => journal.work(),
        // The monitor tells of choices that it cannot read.
        None => choices::load().await.unwrap_or_default(),
    }
}

/// The user's files, as the readers take them.
pub(crate) fn files(given: &[(String, Js<Blob>)]) -> Files {
    let mut files = Files::default();
    given
        .iter()
        .for_each(|(name, content)| files.insert(name, BlobBytes::new(&content.0)));
    files
}

fn unsaved(journal: &Js<Blob>) -> Result<Journal, Failure> {
    Ok(Journal::read(
        &blob::read(&journal.0).or(Err(Failure::OutOfMemory))?,
    )?)
}
