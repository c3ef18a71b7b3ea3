//! Keeps one recording's beats and breaths while they are edited.

mod desk;
mod views;

use std::cell::RefCell;

use engine::review::{Edits, Findings, Review};
use formats::{Format, Recording};

use self::desk::Desk;
use crate::{
    job::{Outcome, Progress, reply},
    messages::{
        Failure, Origin,
        review::{Act, Find, Found, Jobs, Look, Measure, ReadEdits, WriteEdits},
    },
    origin,
};

thread_local! {
    static DESK: RefCell<Option<Desk>> = const { RefCell::new(None) };
}

pub(crate) async fn run(job: Jobs, progress: &Progress) -> Outcome {
    match job {
        Jobs::Find(job) => reply::<Find>(&find(*job, progress).await?),
        Jobs::Act(act) => reply::<Act>(&at_desk(|desk| desk.act(*act))?),
        Jobs::Look(job) => reply::<Look>(&at_desk(|desk| views::strip(&desk.review, job.0))?),
        Jobs::Measure(job) => {
            reply::<Measure>(&at_desk(|desk| views::results(&desk.review, &job.0))?)
        }
        Jobs::ReadEdits(job) => reply::<ReadEdits>(&Edits::from_json(job.0.as_bytes())),
        Jobs::WriteEdits(job) => reply::<WriteEdits>(&job.0.to_json()),
    }
}

fn at_desk<T>(work: impl FnOnce(&mut Desk) -> T) -> Result<T, Failure> {
    DESK.with_borrow_mut(|desk| desk.as_mut().map(work))
        .ok_or(Failure::Cancelled)
}

async fn find(
    Find {
        origin,
        mut sources,
    }: Find,
    progress: &Progress,
) -> Result<Found, Failure> {
    DESK.take();
    let recording = origin::open(&origin).await?;
    sources.keep_ecg = true;
    let findings = Findings::of(&recording, &sources, |share| progress.report(share))?;
    let journal = match &origin {
        Origin::Files { files, name, .. } if recording.header.format == Format::Archive => {
            engine::archive::journal(&origin::files(files), name)
        }
        other => origin::journal(other).await?,
    };
    let found = Found {
        edits: journal.map(|journal| journal.edits).unwrap_or_default(),
        fingerprint: fingerprint(&recording),
        has_heart: findings.heart_source.is_some(),
        has_ecg: findings.ecg.is_some(),
        has_breaths: findings.breath_source.is_some(),
        has_flow: findings.flow.is_some(),
    };
    DESK.set(Some(Desk::new(Review::new(findings, Edits::default()))));
    Ok(found)
}

/// FNV-1a of the length and of the first blocks. Edits are stored under it, so it must never change.
fn fingerprint(recording: &Recording) -> String {
    const BLOCKS: usize = 12;
    let blocks = recording.blocks().take(BLOCKS).flatten();
    let values = blocks.flat_map(|block| block.samples.into_iter().flatten().chain(block.beats_s));
    let bytes = values
        .filter(|x| x.is_finite())
        .chain([recording.header.duration_s])
        .flat_map(f64::to_le_bytes);
    let hash = bytes.fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    format!("{hash:016x}")
}
