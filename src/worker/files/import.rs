//! Copies a recording into the browser's storage.

use engine::{
    analysis::Work,
    session::store::{Entry, Fingerprint, Journal},
};
use formats::{Header, Recording};

use crate::{
    job::Progress,
    library::{self, Recorder},
    messages::{
        Failure, Origin,
        files::{Import, Imported},
    },
    origin,
};

/// Flushing is slow, and an import that is interrupted can be done again.
const FLUSH_EVERY_VALUES: usize = 1 << 20;

pub(super) async fn run(
    Import {
        origin: source,
        title,
        again,
    }: Import,
    progress: &Progress,
) -> Result<Imported, Failure> {
    let recording = origin::open(&source).await?;
    if !again && let Some(title) = twin(&recording).await? {
        return Ok(Imported::Known(title));
    }
    let journal = origin::any_journal(&source).await?;
    let work = origin::work(&source, &recording).await?;
    let own_title = journal
        .as_ref()
        .map(|journal| journal.title.clone())
        .filter(|title| !title.is_empty());
    let id = store(
        &recording,
        journal,
        &work,
        own_title.unwrap_or(title),
        progress,
    )
    .await?;
    Ok(Imported::New(id, recording.header.warnings))
}

/// Stores a recording as a new one, and gives its identifier.
pub(crate) async fn store(
    recording: &Recording,
    journal: Option<Journal>,
    work: &Work,
    title: String,
    progress: &Progress,
) -> Result<String, Failure> {
    let interrupted = journal.as_ref().is_some_and(|journal| journal.interrupted);
    let mut recorder = Recorder::create(&recording.header, title).await;
    entries(&recording.header, journal)
        .into_iter()
        .chain(recorder.journal().changes(work))
        .for_each(|entry| recorder.note(entry));
    let copied = copy(recording, &mut recorder, progress).and_then(|()| {
        recorder.note(Entry::Closed {
            duration_s: recording.header.duration_s,
            interrupted,
        });
        recorder.flush()
    });
    let id = recorder.into_id();
    if copied.is_err() {
        // The user still has the file, and half a copy would pass for a short recording.
        let _ = library::delete(&id).await;
    }
    copied.map(|()| id)
}

/// The title of a stored recording with the same samples.
async fn twin(recording: &Recording) -> Result<Option<String>, Failure> {
    /// A length that went through a file's text is the same within this.
    const SLACK_S: f64 = 1e-3;
    let mut own = None;
    for listed in library::list().await? {
        let Ok(summary) = listed.summary else {
            continue;
        };
        if summary
            .duration_s
            .is_some_and(|it| (it - recording.header.duration_s).abs() < SLACK_S)
        {
            let stored = origin::open(&Origin::Stored(listed.id)).await;
            own = Some(own.map_or_else(|| Fingerprint::of(recording), Ok)?);
            if stored.ok().and_then(|it| Fingerprint::of(&it).ok()) == own {
                return Ok(Some(summary.title));
            }
        }
    }
    Ok(None)
}

fn copy(
    recording: &Recording,
    recorder: &mut Recorder,
    progress: &Progress,
) -> Result<(), Failure> {
    let header = &recording.header;
    let all = header.duration_s
        * header
            .channels
            .iter()
            .map(|channel| channel.rate_hz)
            .sum::<f64>();
    let (mut copied, mut flushed) = (0, 0);
    recorder.flush()?;
    for block in recording.blocks() {
        let block = block?;
        recorder.push(&block);
        copied += block.samples.iter().map(Vec::len).sum::<usize>() as u64;
        if copied - flushed >= FLUSH_EVERY_VALUES as u64 {
            recorder.flush()?;
            flushed = copied;
            progress.report(copied as f64 / all);
        }
    }
    Ok(())
}

fn entries(header: &Header, journal: Option<Journal>) -> Vec<Entry> {
    let mut entries: Vec<Entry> = header.gaps.iter().copied().map(Entry::Gap).collect();
    let Some(journal) = journal else {
        entries.extend(header.events.iter().cloned().map(Entry::Event));
        return entries;
    };
    entries.extend(
        journal
            .participant()
            .map(|code| Entry::Participant(code.into())),
    );
    entries.extend(journal.events.into_iter().map(Entry::Event));
    entries.extend(
        journal
            .gains
            .into_iter()
            .map(|(time_s, times)| Entry::Gain { time_s, times }),
    );
    entries.extend(
        journal
            .converter
            .map(|(bits, vref_v)| Entry::Converter { bits, vref_v }),
    );
    entries.extend(journal.clock.map(Entry::Clock));
    entries.extend(journal.session.map(Entry::Session));
    entries.extend(journal.training.map(Entry::Training));
    entries
}
