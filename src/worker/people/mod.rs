//! People and their evaluations. Each change reads and writes in one transaction.

mod backup;
mod cipher;
mod records;
mod restore;

use std::cell::RefCell;

use engine::{
    analysis::Analysis,
    core::xlsx,
    methods::people::{
        self, Change, Directory, Dossier, Evaluation, Measurement, PeopleError, Person,
        Questionnaire, same_code,
    },
    session::store::Entry,
};

use crate::{
    blob,
    database::Transaction,
    files::Sink,
    job::{Outcome, Progress, reply},
    library,
    messages::{
        Failure, Origin,
        library::Listed,
        people::{
            Address, BackUp, Begin, Discard, Edit, Forget, Jobs, Measure, Open, Packed, ReadItems,
            Restore, Save, Search, Searched, Tables,
        },
    },
    origin, study,
};

/// No list of items comes near this size; a larger file was chosen by mistake and is not read.
const LARGEST_ITEMS_BYTES: f64 = 4e6;

/// Whether a file is a backup, or is encrypted as one would be.
pub(crate) fn is_backup(file: &web_sys::Blob) -> bool {
    let opened = cipher::unlocked(file, "").and_then(people::backup::Reader::open);
    matches!(opened, Ok(_) | Err(PeopleError::PassphraseNeeded))
}

thread_local! {
    /// With the count of records that could not be read.
    static DIRECTORY: RefCell<Option<(Directory, usize)>> = RefCell::default();
}

pub(crate) async fn run(job: Jobs, progress: &Progress) -> Outcome {
    match job {
        Jobs::Search(job) => reply::<Search>(&search(&job).await?),
        Jobs::Open(job) => reply::<Open>(&Transaction::reading().await?.dossier(&job.0).await?),
        Jobs::Save(job) => reply::<Save>(&save(*job).await?),
        Jobs::Forget(job) => reply::<Forget>(&forget(&job.0).await?),
        Jobs::Begin(job) => reply::<Begin>(&begin(job.0, job.1).await?),
        Jobs::Edit(job) => reply::<Edit>(&edit(&job.0, job.1).await?),
        Jobs::Discard(job) => reply::<Discard>(&discard(&job.0).await?),
        Jobs::Measure(job) => reply::<Measure>(&measure(*job, progress).await?),
        Jobs::ReadItems(job) => reply::<ReadItems>(&read_items(&job)?),
        Jobs::Tables(job) => reply::<Tables>(&tables(&job).await?),
        Jobs::BackUp(job) => reply::<BackUp>(&backup::run(*job, progress).await?),
        Jobs::Restore(job) => reply::<Restore>(&restore::run(*job, progress).await?),
    }
}

async fn search(job: &Search) -> Result<Searched, Failure> {
    let (directory, unreadable) = match DIRECTORY.take().filter(|_| !job.afresh) {
        Some(known) => known,
        None => Transaction::reading().await?.directory().await?,
    };
    let found = directory.search(&job.query, job.most);
    DIRECTORY.set(Some((directory, unreadable)));
    Ok(Searched { found, unreadable })
}

async fn save(Save { before, after }: Save) -> Result<Option<Person>, Failure> {
    after.check()?;
    let records = Transaction::writing().await?;
    if let Some(before) = before {
        let stored = records.dossier(&before.id).await?;
        let mut edited = stored.clone();
        if !edited.person.edit(&before, &after) {
            return Ok(Some(stored.person));
        }
        records.store(Some(&stored), &edited)?;
    } else {
        let mut others = records.people().await?.into_iter().flatten();
        if let Some(Person { code, .. }) = others.find(|other| same_code(&other.code, &after.code))
        {
            return Err(PeopleError::CodeTaken { code }.into());
        }
        records.store(
            None,
            &Dossier {
                person: after,
                evaluations: Vec::new(),
            },
        )?;
    }
    records.commit().await.map(|()| None)
}

async fn recordings_of(person: &Person) -> Result<Vec<Listed>, Failure> {
    let mut listed = library::list().await?;
    listed.retain(|one| {
        one.summary
            .as_ref()
            .is_ok_and(|summary| summary.is_of(&person.code))
    });
    Ok(listed)
}

/// The record goes last, so that whatever a failure leaves can still be found and deleted.
async fn forget(id: &str) -> Result<Vec<String>, Failure> {
    let person = Transaction::reading().await?.person(id).await?;
    let recordings = recordings_of(&person).await?;
    if recordings
        .iter()
        .flat_map(|one| &one.summary)
        .any(|summary| summary.duration_s.is_none())
    {
        return Err(Failure::InUse);
    }
    for recording in &recordings {
        library::delete(&recording.id).await?;
    }
    library::transfer::sweep().await?;
    let records = Transaction::writing().await?;
    study::forget_if_of(&records, &person.code).await?;
    records.erase(id)?;
    records.commit().await?;
    Ok(recordings.into_iter().map(|it| it.id).collect())
}

/// Changes a person's evaluations as they stand in storage now.
async fn revise(
    records: Transaction,
    person: &str,
    change: impl FnOnce(&Transaction, &mut Dossier) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let stored = records.dossier(person).await?;
    let mut revised = stored.clone();
    change(&records, &mut revised)?;
    records.store(Some(&stored), &revised)?;
    records.commit().await
}

/// It is set up like the person's last one, so that the two can be compared.
async fn begin(address: Address, date: String) -> Result<(), Failure> {
    let records = Transaction::writing().await?;
    let model = records.model().await?;
    let add = |_: &Transaction, dossier: &mut Dossier| {
        let (number, all) = (dossier.next_number(), &mut dossier.evaluations);
        all.push(Evaluation::new(
            address.evaluation,
            number,
            date,
            all.last().or(model.as_ref()),
        ));
        Ok(())
    };
    revise(records, &address.person, add).await
}

async fn edit(address: &Address, change: Change) -> Result<(), Failure> {
    let is_setting = matches!(
        change,
        Change::Questionnaire(_) | Change::Scales(_) | Change::ScalesEdited { .. }
    );
    let apply = |records: &Transaction, dossier: &mut Dossier| {
        let own = dossier
            .evaluations
            .iter_mut()
            .find(|one| one.id == address.evaluation)
            .ok_or(PeopleError::Gone)?;
        *own = own.with(change)?;
        if is_setting {
            records.set_model(own)
        } else {
            Ok(())
        }
    };
    revise(Transaction::writing().await?, &address.person, apply).await
}

async fn discard(address: &Address) -> Result<(), Failure> {
    let remove = |_: &Transaction, dossier: &mut Dossier| {
        dossier.discard(&address.evaluation);
        Ok(())
    };
    revise(Transaction::writing().await?, &address.person, remove).await
}

async fn measure(job: Measure, progress: &Progress) -> Result<(), Failure> {
    let Person { code, .. } = Transaction::reading()
        .await?
        .person(&job.address.person)
        .await?;
    let journal = library::finished_journal(&job.recording).await?;
    if !journal
        .participant()
        .is_some_and(|own| same_code(own, &code))
    {
        library::amend(&job.recording, Entry::Participant(code)).await?;
    }
    let recording = origin::open(&Origin::Stored(job.recording.clone())).await?;
    let analysis = Analysis::new(&recording, journal.work(), &mut |done| {
        progress.report(done)
    })?;
    let mut measured = Measurement::take(&analysis, job.from_s)?;
    measured.recording = job.recording;
    edit(&job.address, Change::Measurement(Some(Box::new(measured)))).await
}

fn read_items(job: &ReadItems) -> Result<Questionnaire, Failure> {
    if job.file.0.size() > LARGEST_ITEMS_BYTES {
        return Err(PeopleError::NoItems.into());
    }
    let bytes = blob::read(&job.file.0).map_err(|error| formats::Error::io(&job.name, &error))?;
    let read = if job.is_mep {
        Questionnaire::read_mep
    } else {
        Questionnaire::read
    };
    Ok(read(&job.name, &bytes)??)
}

/// One person, or else everybody who can be read with the count of those who cannot.
async fn chosen(person: Option<&str>) -> Result<(Vec<Dossier>, usize), Failure> {
    let records = Transaction::reading().await?;
    if let Some(id) = person {
        return Ok((vec![records.dossier(id).await?], 0));
    }
    let all = records.dossiers().await?;
    let unreadable = all.values().filter(|dossier| dossier.is_err()).count();
    Ok((all.into_values().flatten().collect(), unreadable))
}

async fn tables(job: &Tables) -> Result<Packed, Failure> {
    let (mut dossiers, left_out) = chosen(job.person.as_deref()).await?;
    dossiers.sort_by(|a, b| a.person.code.cmp(&b.person.code));
    let (file, ()) = Sink::collect(|out| xlsx(&people::tables(&dossiers, job.names), out))?;
    Ok(Packed { file, left_out })
}
