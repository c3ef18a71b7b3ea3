//! Restores a backup, or says what that would do. People come first, so that no recording is left
//! without its person if it is cancelled; restoring again then adds the rest.

use std::collections::HashMap;

use engine::{
    methods::people::{Dossier, PeopleError, Person, backup, backup::Reader, same_code},
    session::store::{Entry, Journal},
};

use super::{
    backup::Watched,
    cipher::{self, Seekable},
};
use crate::{
    database::Transaction,
    job::Progress,
    library::{self, transfer},
    messages::{
        Failure,
        library::Listed,
        people::{DEFAULTS, Difference, Restore, Restored},
    },
};

struct Restoring<'a> {
    backup: Reader<Box<dyn Seekable>>,
    replace: Option<Vec<String>>,
    /// Each of the backup's people as they are here, by their code in the backup, in lower case.
    owners: HashMap<String, Person>,
    /// The codes of the people here and of the recordings here, and every code in the backup.
    taken: Vec<String>,
    /// The codes of the people who were here before, in lower case, each with their identifier.
    residents: HashMap<String, String>,
    listed: Vec<Listed>,
    outcome: Restored,
    progress: &'a Progress,
}

pub(super) async fn run(job: Restore, progress: &Progress) -> Result<Restored, Failure> {
    let backup = Reader::open(cipher::unlocked(&job.file.0, &job.passphrase)?)?;
    let outcome = Restored {
        date: backup.date().into(),
        ..Restored::default()
    };
    let mut restoring = Restoring {
        backup,
        replace: job.replace,
        owners: HashMap::new(),
        taken: Vec::new(),
        residents: HashMap::new(),
        listed: library::list().await?,
        outcome,
        progress,
    };
    restoring.people().await?;
    let restored = restoring.recordings().await;
    transfer::sweep().await?;
    restored.map(|()| restoring.outcome)
}

impl Restoring<'_> {
    fn replaces(&self, person: &str) -> bool {
        self.replace.iter().flatten().any(|chosen| chosen == person)
    }

    /// The counts of what is added or, for what is here already but damaged, of what is mended.
    fn counts(&mut self, is_known: bool) -> &mut [usize; 3] {
        if is_known {
            &mut self.outcome.mended
        } else {
            &mut self.outcome.added
        }
    }

    fn difference(&mut self, person: Option<&Person>) -> &mut Difference {
        let (person, name) = person
            .map(|it| (it.id.clone(), it.full_name()))
            .unwrap_or_default();
        let all = &mut self.outcome.differences;
        let place = all
            .iter()
            .position(|known| known.person == person)
            .unwrap_or_else(|| {
                all.push(Difference {
                    person,
                    name,
                    ..Difference::default()
                });
                all.len() - 1
            });
        &mut all[place]
    }

    /// The codes on recordings here that the backup does not hold. They may be anybody's.
    fn strangers(&self) -> Vec<String> {
        let theirs = self.backup.recordings();
        let others = self.listed.iter().filter(|one| !theirs.contains(&one.id));
        others
            .filter_map(|one| one.summary.as_ref().ok()?.participant.clone())
            .collect()
    }

    fn free_code(&mut self, code: &str) -> String {
        let code = backup::free_code(code, &self.taken);
        self.taken.push(code.clone());
        code
    }

    async fn defaults(&mut self, records: &Transaction) -> Result<(), Failure> {
        let Some(theirs) = self.backup.defaults()? else {
            return Ok(());
        };
        match records.model().await? {
            Some(own) if own == theirs => return Ok(()),
            Some(_) => self.outcome.differences.push(Difference {
                person: DEFAULTS.into(),
                ..Difference::default()
            }),
            None => self.outcome.adds_defaults = true,
        }
        if self.replaces(DEFAULTS) || self.outcome.adds_defaults && self.replace.is_some() {
            records.set_model(&theirs)?;
        }
        Ok(())
    }

    async fn people(&mut self) -> Result<(), Failure> {
        let (incoming, strangers) = (self.backup.dossiers()?, self.strangers());
        for id in self.backup.recordings() {
            let journal = self
                .backup
                .journal(&id)
                .ok()
                .and_then(|it| Journal::read(&it).ok());
            self.taken
                .extend(journal.and_then(|it| it.participant().map(str::to_owned)));
        }
        let records = Transaction::writing().await?;
        let (here, mut changes) = (records.dossiers().await?, Vec::new());
        for person in records.people().await?.into_iter().flatten() {
            self.residents
                .insert(person.code.to_ascii_lowercase(), person.id);
        }
        let mut codes = self.residents.clone();
        self.taken.extend(codes.keys().chain(&strangers).cloned());
        self.taken
            .extend(incoming.iter().map(|one| one.person.code.clone()));
        for mut theirs in incoming {
            let (id, their_code) = (
                theirs.person.id.clone(),
                theirs.person.code.to_ascii_lowercase(),
            );
            let (before, after): (Option<&Dossier>, Dossier) = match here.get(&id) {
                Some(Err(PeopleError::Newer)) => return Err(PeopleError::Newer.into()),
                Some(Ok(own)) => (Some(own), self.merged(own, theirs)),
                _ => {
                    let is_strangers = !here.contains_key(&id)
                        && strangers.iter().any(|code| same_code(code, &their_code));
                    if is_strangers || *codes.entry(their_code.clone()).or_insert(id.clone()) != id
                    {
                        let code = self.free_code(&theirs.person.code);
                        self.outcome
                            .recoded
                            .push((theirs.person.full_name(), code.clone()));
                        theirs.person.code = code;
                    }
                    let counts = self.counts(here.contains_key(&id));
                    counts[0] += 1;
                    counts[1] += theirs.evaluations.len();
                    (None, theirs)
                }
            };
            self.owners.insert(their_code, after.person.clone());
            changes.extend((before != Some(&after)).then_some((before, after)));
        }
        self.defaults(&records).await?;
        if self.replace.is_some() {
            changes
                .iter()
                .try_for_each(|(before, after)| records.store(*before, after))?;
            records.commit().await?;
        }
        Ok(())
    }

    fn merged(&mut self, own: &Dossier, theirs: Dossier) -> Dossier {
        let mut dossier = own.clone();
        let merged = backup::merge(&mut dossier, theirs, self.replaces(&own.person.id));
        self.outcome.added[1] += merged.added;
        if merged.record_differs || merged.differing > 0 {
            let difference = self.difference(Some(&own.person));
            (difference.record, difference.evaluations) = (merged.record_differs, merged.differing);
        }
        dossier
    }

    async fn recordings(&mut self) -> Result<(), Failure> {
        let ids = self.backup.recordings();
        for (done, id) in ids.iter().enumerate() {
            let is_here = self.listed.iter().any(|one| {
                one.id == *id
                    && one.summary != Err(engine::session::store::JournalError::Damaged.into())
            });
            let progress = self.progress;
            match self
                .recording(id, is_here, |share| {
                    progress.report((done as f64 + share) / ids.len() as f64)
                })
                .await
            {
                Err(Failure::People(_) | Failure::Journal(_)) => self.outcome.damaged += 1,
                other => other?,
            }
        }
        Ok(())
    }

    /// The code for recordings of somebody whom the backup has no record of.
    fn code_without_record(&mut self, old: &str) -> String {
        let mut known = self.outcome.recoded_recordings.iter();
        if let Some((_, new)) = known.find(|it| same_code(&it.0, old)) {
            return new.clone();
        }
        let new = self.free_code(old);
        (self.outcome.recoded_recordings).push((old.to_owned(), new.clone()));
        new
    }

    async fn recording(
        &mut self,
        id: &str,
        is_here: bool,
        report: impl Fn(f64),
    ) -> Result<(), Failure> {
        let mut bytes = self.backup.journal(id)?;
        let mut journal = Journal::read(&bytes)?;
        let code = journal
            .participant()
            .unwrap_or_default()
            .to_ascii_lowercase();
        let owner = self.owners.get(&code).cloned();
        if let Some(owner) = owner
            .as_ref()
            .filter(|owner| !same_code(&owner.code, &code))
        {
            bytes.extend(journal.add(Entry::Participant(owner.code.clone())));
        }
        if is_here {
            // A journal only grows, so one that begins with the backup's has all that it has.
            if !transfer::files(id).await?.0.starts_with(&bytes) {
                self.difference(owner.as_ref()).recordings += 1;
                if self.replaces(owner.as_ref().map_or("", |owner| &owner.id)) {
                    transfer::set_journal(id, &bytes).await?;
                }
            }
            return Ok(());
        }
        // The preview reads the samples too, since only their checksum shows damage.
        let mut done = 0.0;
        let (samples, all) = self.backup.samples(id)?;
        let count = |bytes| {
            done += bytes;
            report(done / all.max(1) as f64);
        };
        std::io::copy(&mut Watched(samples, count), &mut std::io::sink())
            .or(Err(PeopleError::BackupDamaged))?;
        if owner.is_none() && self.residents.contains_key(&code) {
            let new = self.code_without_record(journal.participant().unwrap_or_default());
            bytes.extend(journal.add(Entry::Participant(new)));
        }
        if self.replace.is_some() {
            transfer::add(id, &bytes, self.backup.samples(id)?.0).await?;
        }
        self.counts(self.listed.iter().any(|one| one.id == id))[2] += 1;
        Ok(())
    }
}
