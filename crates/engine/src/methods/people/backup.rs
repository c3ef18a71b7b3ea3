//! A backup: one zip with people, their evaluations and their recordings as they are stored.
//!
//! Samples pass through in pieces, both ways, so a recording's size is not bounded by memory.

use std::io::{self, BufWriter, Read, Seek, Write};

use serde::{Deserialize, Serialize};
use zip::{
    ZipArchive, ZipWriter,
    write::{SimpleFileOptions, StreamWriter},
};

use super::{Dossier, Evaluation, PeopleError, Person, VERSION, is_identifier, same_code};

const MANIFEST: &str = "sosiego-backup.json";
const PEOPLE: &str = "people.jsonl";
const EVALUATIONS: &str = "evaluations.jsonl";
const DEFAULTS: &str = "defaults.json";
const RECORDINGS: &str = "recordings/";
const JOURNAL: &str = ".journal";
const SAMPLES: &str = ".samples";
/// No text in a backup comes near this size, and a browser could not hold it.
const LARGEST_TEXT_BYTES: u64 = 1 << 29;

#[derive(Serialize, Deserialize)]
struct Manifest {
    version: u32,
    date: String,
}

/// A backup being written.
pub struct Writer<W: Write>(ZipWriter<StreamWriter<W>>);

impl<W: Write> Writer<W> {
    /// Starts the backup of some people, made on `date`.
    pub fn new(out: W, date: &str, dossiers: &[Dossier]) -> io::Result<Self> {
        let mut writer = Self(ZipWriter::new_stream(out));
        let manifest = Manifest {
            version: VERSION,
            date: date.into(),
        };
        writer.lines(MANIFEST, [super::to_json(&manifest)])?;
        writer.lines(PEOPLE, dossiers.iter().map(|one| one.person.to_json()))?;
        let evaluations = dossiers.iter().flat_map(|one| {
            one.evaluations
                .iter()
                .map(|evaluation| format!("{}\t{}", one.person.id, evaluation.to_json()))
        });
        writer.lines(EVALUATIONS, evaluations)?;
        Ok(writer)
    }

    /// Adds the questionnaire and the scales that a new person starts from, as an empty evaluation.
    pub fn defaults(&mut self, like: &Evaluation) -> io::Result<()> {
        self.lines(DEFAULTS, [like.to_json()])
    }

    /// Adds the two files of a stored recording.
    pub fn recording(
        &mut self,
        id: &str,
        journal: &[u8],
        mut samples: impl Read,
    ) -> io::Result<()> {
        self.start(&format!("{RECORDINGS}{id}{JOURNAL}"))?;
        self.0.write_all(journal)?;
        self.start(&format!("{RECORDINGS}{id}{SAMPLES}"))?;
        io::copy(&mut samples, &mut self.0).map(drop)
    }

    /// Ends the zip, and gives back what it was written to.
    pub fn finish(self) -> io::Result<W> {
        Ok(self.0.finish()?.into_inner())
    }

    fn start(&mut self, name: &str) -> io::Result<()> {
        let options = SimpleFileOptions::DEFAULT
            .compression_level(Some(1))
            .large_file(name.ends_with(SAMPLES));
        Ok(self.0.start_file(name, options)?)
    }

    fn lines(&mut self, name: &str, lines: impl IntoIterator<Item = String>) -> io::Result<()> {
        self.start(name)?;
        let mut out = BufWriter::new(&mut self.0);
        lines
            .into_iter()
            .try_for_each(|line| writeln!(out, "{line}"))?;
        out.into_inner()
            .map(drop)
            .map_err(io::IntoInnerError::into_error)
    }
}

/// An open backup. Each part's checksum is checked as its end is read.
pub struct Reader<R> {
    zip: ZipArchive<R>,
    date: String,
}

impl<R: Read + Seek> Reader<R> {
    /// Opens a backup of this release or an earlier one.
    pub fn open(file: R) -> Result<Self, PeopleError> {
        let zip = ZipArchive::new(file)
            .ok()
            .filter(|zip| zip.index_for_name(MANIFEST).is_some());
        let mut reader = Self {
            zip: zip.ok_or(PeopleError::NotABackup)?,
            date: String::new(),
        };
        let manifest: Manifest = super::versioned(&reader.text(MANIFEST)?).map_err(in_backup)?;
        super::day_number(&manifest.date).ok_or(PeopleError::BackupDamaged)?;
        reader.date = manifest.date;
        Ok(reader)
    }

    /// The day on which it was made.
    pub fn date(&self) -> &str {
        &self.date
    }

    /// Its people, with their evaluations.
    pub fn dossiers(&mut self) -> Result<Vec<Dossier>, PeopleError> {
        let mut dossiers = std::collections::BTreeMap::new();
        for line in self.text(PEOPLE)?.lines() {
            let person = Person::from_json(line).map_err(in_backup)?;
            dossiers.insert(
                person.id.clone(),
                Dossier {
                    person,
                    evaluations: Vec::new(),
                },
            );
        }
        for line in self.text(EVALUATIONS)?.lines() {
            let (owner, json) = line.split_once('\t').unwrap_or_default();
            let dossier: &mut Dossier =
                dossiers.get_mut(owner).ok_or(PeopleError::BackupDamaged)?;
            dossier
                .evaluations
                .push(Evaluation::from_json(json).map_err(in_backup)?);
        }
        Ok(dossiers.into_values().collect())
    }

    /// What [`Writer::defaults`] was given, if anything.
    pub fn defaults(&mut self) -> Result<Option<Evaluation>, PeopleError> {
        let is_there = self.zip.index_for_name(DEFAULTS).is_some();
        let read = || Evaluation::from_json(&self.text(DEFAULTS)?).map_err(in_backup);
        is_there.then(read).transpose()
    }

    /// The identifiers of its recordings.
    pub fn recordings(&self) -> Vec<String> {
        let id = |name: &str| {
            let id = name.strip_prefix(RECORDINGS)?.strip_suffix(JOURNAL)?;
            is_identifier(id).then(|| id.to_owned())
        };
        self.zip
            .file_names()
            .filter_map(|name| id(&name.ok()?))
            .collect()
    }

    /// A recording's journal.
    pub fn journal(&mut self, id: &str) -> Result<Vec<u8>, PeopleError> {
        self.bytes(&format!("{RECORDINGS}{id}{JOURNAL}"))
    }

    /// A recording's samples file, and its size in bytes.
    pub fn samples(&mut self, id: &str) -> Result<(impl Read, u64), PeopleError> {
        let file = self
            .zip
            .by_name(&format!("{RECORDINGS}{id}{SAMPLES}"))
            .or(Err(PeopleError::BackupDamaged))?;
        let size = file.size();
        Ok((file, size))
    }

    fn bytes(&mut self, name: &str) -> Result<Vec<u8>, PeopleError> {
        let (file, mut bytes) = (self.zip.by_name(name), Vec::new());
        let read = file
            .ok()
            .and_then(|file| file.take(LARGEST_TEXT_BYTES).read_to_end(&mut bytes).ok());
        read.filter(|&count| (count as u64) < LARGEST_TEXT_BYTES)
            .map(|_| bytes)
            .ok_or(PeopleError::BackupDamaged)
    }

    fn text(&mut self, name: &str) -> Result<String, PeopleError> {
        String::from_utf8(self.bytes(name)?).or(Err(PeopleError::BackupDamaged))
    }
}

fn in_backup(error: PeopleError) -> PeopleError {
    match error {
        PeopleError::Damaged => PeopleError::BackupDamaged,
        other => other,
    }
}

/// How a backup's copy of a person stands to the one that is already here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Merged {
    /// Evaluations that only the backup had.
    pub added: usize,
    /// Evaluations that both have, with differences.
    pub differing: usize,
    /// Whether the two records differ.
    pub record_differs: bool,
}

/// Adds to `here` the evaluations that only `backup` has, under a free number. What both have stays
/// as it is here unless `replace` is set, and nothing is ever taken away.
pub fn merge(here: &mut Dossier, mut backup: Dossier, replace: bool) -> Merged {
    backup.person.code.clone_from(&here.person.code);
    let retired = here.person.retired.max(backup.person.retired);
    (here.person.retired, backup.person.retired) = (retired, retired);
    let mut free = here.next_number().max(backup.next_number());
    let mut merged = Merged {
        record_differs: backup.person != here.person,
        ..Merged::default()
    };
    if replace {
        here.person = backup.person;
    }
    for mut evaluation in backup.evaluations {
        if let Some(own) = here
            .evaluations
            .iter_mut()
            .find(|own| own.id == evaluation.id)
        {
            evaluation.number = own.number;
            merged.differing += usize::from(*own != evaluation);
            if replace {
                *own = evaluation;
            }
            continue;
        }
        if here
            .evaluations
            .iter()
            .any(|own| own.number == evaluation.number)
        {
            (evaluation.number, free) = (free, free.saturating_add(1));
        }
        merged.added += 1;
        here.evaluations.push(evaluation);
    }
    here.evaluations.sort_by_key(|one| one.number);
    merged
}

/// A code like `code` that is none of `taken`, for a newcomer whose own belongs to someone here.
pub fn free_code(code: &str, taken: &[String]) -> String {
    let stem: String = code.chars().take(Person::LONGEST_CODE - 8).collect();
    let mut codes = (2_u32..).map(|copy| format!("{stem}x{copy}"));
    codes
        .find(|code| !taken.iter().any(|other| same_code(code, other)))
        .unwrap_or_default()
}
