//! Opens a recording for review, saves the work on it, and answers what its tabs share.

use std::cell::RefCell;

use engine::{
    analysis::{Analysis, Overview},
    core::xlsx,
    models::Model,
    session::{Results, protocol::Session, store::Fingerprint},
};
use js_sys::{Float32Array, Float64Array};
use web_sys::Blob;

use crate::{
    analysed::{self, Analysed},
    blob, blocks,
    files::Sink,
    job::{Outcome, Progress, reply},
    library,
    messages::{
        Failure, Js, Origin,
        review::{
            Chart, Charted, Found, Jobs, Keep, Load, Loaded, Look, Outline, Place, ReadModel,
            Summarise, Summary, Tables, Write,
        },
    },
    origin, work,
};

/// The curves have about this many windows, and never more than one a second.
const CURVE_WINDOWS: f64 = 900.0;

thread_local! {
    static CHANNELS: RefCell<Vec<Overview>> = RefCell::default();
}

pub(crate) async fn run(job: Jobs, progress: &Progress) -> Outcome {
    match job {
        Jobs::Load(job) => reply::<Load>(&load(&job.0, progress).await?),
        Jobs::Keep(job) => reply::<Keep>(&match &job.place {
            Place::Journal(id) => library::keep_work(id, &job.before, &job.after).await?,
            Place::File(name) => work::keep(name, &job.before, &job.after).await?,
        }),
        Jobs::Look(job) => reply::<Look>(&look(&job)),
        Jobs::ReadModel(job) => {
            let bytes = blob::read(&job.0.0).or(Err(Failure::OutOfMemory))?;
            reply::<ReadModel>(&Model::from_json(bytes).map_err(Failure::Model)?)
        }
        Jobs::Summarise(job) => {
            reply::<Summarise>(&analysed::with(job.0, progress, |it| summary(&it.analysis)).await?)
        }
        Jobs::Chart(job) => {
            let Chart(subject, session) = *job;
            let chart = |it: &mut Analysed| chart(&it.analysis, session.as_deref(), progress);
            reply::<Chart>(&analysed::with(subject, progress, chart).await??)
        }
        Jobs::Write(job) => {
            let Write(subject, tables, name) = *job;
            let write = |it: &mut Analysed| write(it, tables, name.as_deref(), progress);
            reply::<Write>(&analysed::with(subject, progress, write).await??)
        }
    }
}

async fn load(origin: &Origin, progress: &Progress) -> Result<Loaded, Failure> {
    let recording = origin::open(origin).await?;
    let header = &recording.header;
    let room = header
        .channels
        .iter()
        .map(|channel| Overview::new(channel.rate_hz, header.duration_s));
    let mut channels = room
        .collect::<Result<Vec<_>, _>>()
        .or(Err(Failure::OutOfMemory))?;
    let (mut read_s, mut fingerprint) = (0.0, Fingerprint::new(header));
    for block in recording.blocks() {
        let block = block?;
        fingerprint.push(&block);
        let samples = block.samples;
        channels
            .iter_mut()
            .zip(&samples)
            .for_each(|(channel, samples)| channel.push(samples));
        read_s += samples
            .first()
            .map_or(0.0, |first| first.len() as f64 / header.channels[0].rate_hz);
        progress.report(read_s / header.duration_s);
    }
    channels.iter_mut().for_each(Overview::finish);
    CHANNELS.set(channels);
    let (journal, fingerprint) = (origin::any_journal(origin).await?, fingerprint.finish());
    let own = origin::first_work(journal.as_ref()).await;
    let (work, place) = match origin {
        Origin::Stored(id) => (own, Place::Journal(id.clone())),
        _ => (
            work::find(origin, &recording, Some(&fingerprint), own).await?,
            Place::File(work::file_name(origin, &recording, &fingerprint)),
        ),
    };
    Ok(Loaded {
        work,
        place,
        fingerprint,
        annotated: blocks::annotated(header),
        header: recording.header,
        title: (journal.as_ref().map(|it| it.title.clone()))
            .filter(|_| !matches!(origin, Origin::Files { .. })),
        interrupted: journal.as_ref().is_some_and(|journal| journal.interrupted),
        session: journal.and_then(|journal| journal.session),
    })
}

fn look(job: &Look) -> Vec<Outline> {
    let outline = |&channel: &usize| {
        let outline = CHANNELS.with_borrow(|channels| {
            Some(channels.get(channel)?.outline(&job.span_s, job.columns))
        })?;
        let values = Js(Float32Array::from(&outline.values[..]));
        Some(Outline {
            channel,
            start_s: outline.start_s,
            step_s: outline.step_s,
            values,
        })
    };
    job.channels.iter().filter_map(outline).collect()
}

fn summary(analysis: &Analysis) -> Summary {
    let findings = analysis.review().findings();
    Summary {
        roles: analysis.roles(),
        notes: analysis.notes().to_vec(),
        phases: analysis.phases(),
        baseline: analysis.baseline().map(|baseline| baseline.span()),
        found: Found {
            has_heart: findings.heart_source.is_some(),
            has_ecg: findings.ecg.is_some(),
            from_pulse: findings.from_pulse,
            has_breaths: findings.breath_source.is_some(),
            has_flow: findings.flow.is_some(),
        },
    }
}

fn chart(
    analysis: &Analysis,
    session: Option<&Session>,
    progress: &Progress,
) -> Result<Charted, Failure> {
    let duration_s = analysis.duration_s();
    let spans = analysis.spans_every((duration_s / CURVE_WINDOWS).ceil().max(1.0))?;
    let spans = (spans.into_iter()).inspect(|span| progress.report(span.end_s / duration_s));
    let beats_s = Vec::from_iter(analysis.beats().iter().map(|beat| beat.time_s));
    let phases = session.map(|_| Results::new(analysis, session).phases());
    Ok(Charted {
        windows: spans.map(|span| analysis.window(span)).collect(),
        beats_s: Js(Float64Array::from(&beats_s[..])),
        phases: phases.into_iter().flatten().map(|it| it.means).collect(),
    })
}

fn write(
    analysed: &mut Analysed,
    tables: Tables,
    name: Option<&str>,
    progress: &Progress,
) -> Result<Js<Blob>, Failure> {
    let analysis = &analysed.analysis;
    let mut all = match tables {
        Tables::Skin(span) => (analysis.skin().zip(analysis.skin_report(span)))
            .map(|(skin, report)| skin.workbook(&report, Some(analysis.review())))
            .unwrap_or_default(),
        Tables::Fatigue => analysed.fatigue(progress)?.tables().to_vec(),
        Tables::Blocks => analysed.blocks(progress)?.tables(),
    };
    // The skin's workbook always has the same sheets.
    let keeps_empty = matches!(tables, Tables::Skin(_));
    all.retain(|it| name.map_or(keeps_empty || !it.rows.is_empty(), |name| name == it.name));
    let written = Sink::collect(|out| match (name, all.first()) {
        (Some(_), Some(table)) => table.csv(out),
        _ => xlsx(&all, out),
    });
    Ok(written?.0)
}
