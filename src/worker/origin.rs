//! Opens a recording, wherever it is kept.

use std::rc::Rc;

use engine::{
    demo,
    store::{self, Journal},
};
use formats::{Error, Files, Problem, Recording};
use web_sys::Blob;

use crate::{
    blob::{self, BlobBytes},
    library,
    messages::{Failure, Js, Origin},
};

pub(crate) async fn open(origin: &Origin) -> Result<Recording, Failure> {
    Ok(match origin {
        Origin::Files {
            files: given,
            name,
            options,
        } => formats::open(&files(given), name, options)?,
        Origin::Joined {
            files: given,
            names,
            options,
            how,
        } => {
            let files = files(given);
            let open = |name: &String| Ok((name.clone(), formats::open(&files, name, options)?));
            formats::join(names.iter().map(open).collect::<Result<_, Error>>()?, *how)?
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
