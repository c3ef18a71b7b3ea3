//! A protocol's files, and the placing of its session in another recorder's file.

mod media;

use engine::session::protocol::{
    AlignError, Alignment, Protocol, ProtocolError, ProtocolZip, Questionnaire, TrialRow,
};
use formats::{Error, Problem};
use web_sys::Blob;

use crate::{
    blob::{self, BlobReader},
    files::{Sink, import},
    job::{Outcome, Progress, reply},
    library,
    messages::{
        Failure, Origin,
        live::Kept,
        protocol::{Align, Jobs, Keep, Load, Loaded, Pack, Prune, ReadForm, ReadTrials, Recall},
    },
    origin,
};

pub(crate) async fn run(job: Jobs, progress: &Progress) -> Outcome {
    match job {
        Jobs::Load(job) => reply::<Load>(&load(&job.0.0)?),
        Jobs::Pack(job) => {
            let media =
                (job.1.into_iter()).map(|(file, content)| (file, BlobReader::new(&content.0)));
            let write = |sink: &mut Sink| {
                job.0
                    .write_zip(media.collect(), sink)
                    .map_err(|it| Error::io(&job.0.name, &it))
            };
            reply::<Pack>(&Sink::collect(write)?.0)
        }
        Jobs::ReadTrials(job) => {
            reply::<ReadTrials>(&table(&job.1.0).and_then(|it| TrialRow::from_table(&job.0, &it)))
        }
        Jobs::ReadForm(job) => reply::<ReadForm>(
            &table(&job.1.0).and_then(|it| Questionnaire::from_table(&job.0, &it)),
        ),
        Jobs::Keep(job) => reply::<Keep>(&media::keep(job.0, &job.1.0).await?),
        Jobs::Recall(job) => reply::<Recall>(&media::recall(job.0).await?),
        Jobs::Prune(job) => reply::<Prune>(&media::prune(&job.0).await?),
        Jobs::Align(job) => reply::<Align>(&align(*job, progress).await?),
    }
}

/// `None` for one that is too large to be a protocol or a list.
fn small(file: &Blob) -> Option<Vec<u8>> {
    (file.size() <= Protocol::LARGEST_BYTES as f64).then(|| blob::read(file).ok())?
}

fn table(file: &Blob) -> Result<Vec<u8>, ProtocolError> {
    small(file).ok_or(ProtocolError::Table {
        detail: "> 16 MB".into(),
    })
}

fn load(file: &Blob) -> Result<Result<Loaded, ProtocolError>, Failure> {
    let start = file
        .slice_with_i32_and_i32(0, 2)
        .ok()
        .and_then(|it| small(&it));
    let read = || {
        if start.as_deref() != Some(b"PK") {
            return Ok((
                None,
                Protocol::read(&small(file).ok_or(ProtocolError::NotAProtocol)?)?,
            ));
        }
        let mut zip = ProtocolZip::open(BlobReader::new(file))?;
        let read = Protocol::read(&zip.protocol()?)?;
        Ok((Some(zip), read))
    };
    let (mut zip, (protocol, unknown)) = match read() {
        Ok(read) => read,
        Err(error) => return Ok(Err(error)),
    };
    let mut media = Vec::new();
    for file in protocol.files() {
        let Some(zip) = &mut zip else { break };
        match Sink::collect(|sink| Ok::<_, Error>(zip.copy(file, sink)))? {
            (content, Ok(true)) => media.push((file.clone(), content)),
            (_, Ok(false)) => {}
            (_, Err(error)) => return Ok(Err(error)),
        }
    }
    Ok(Ok(Loaded {
        protocol,
        unknown,
        media,
    }))
}

/// Of several recordings among the files, the first that has the session's triggers is taken.
async fn align(
    job: Align,
    progress: &Progress,
) -> Result<Result<(Kept, Alignment), AlignError>, Failure> {
    let Some(session) = origin::any_journal(&job.session).await? else {
        return Ok(Err(AlignError::NoTriggers));
    };
    let files = origin::files(&job.files);
    let mut outcome = Err(Error::new(
        job.files.first().map_or("", |it| &it.0),
        Problem::NoRecording,
    )
    .into());
    for name in formats::find(&files) {
        let opened = formats::open(&files, &name, &Default::default());
        match opened.map(|it| (session.aligned(&it.header), it)) {
            Ok((Ok(journal), recording)) => {
                let fit = journal.session.as_ref().and_then(|it| it.alignment.clone());
                let (title, work) = (
                    format!("{} · {name}", journal.title),
                    origin::first_work(None).await,
                );
                let id = import::store(&recording, Some(journal), &work, title, progress).await?;
                let summary = (&library::finished_journal(&id).await?).into();
                let kept = Kept {
                    origin: Origin::Stored(id),
                    summary,
                };
                return Ok(fit.map(|fit| (kept, fit)).ok_or(AlignError::NoTriggers));
            }
            Ok((Err(error), _)) => outcome = Ok(Err(error)),
            Err(error) => outcome = outcome.or(Err(error.into())),
        }
    }
    outcome
}
