//! `fatigue` and `blocks`, which may make one recording of several files.

mod blocks;
mod fatigue;

use std::path::{Path, PathBuf};

use anyhow::Context;
use engine::{
    export::{self, Table},
    review::Edits,
    store::Journal,
};
use formats::{Format, Join, Recording};

use crate::{
    channels::Channels,
    input::{Reading, printable},
};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// A driver's HRV, muscle, skin and movement every 30 s, and the fatigue lamp
    Fatigue(fatigue::Fatigue),
    /// Features, EEG contrast, classifier and trends of task and rest blocks
    Blocks(blocks::Blocks),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Fatigue(command) => command.run(),
            Self::Blocks(command) => command.run(),
        }
    }
}

/// The arguments that the two commands share.
#[derive(clap::Args)]
struct Common {
    /// A recording, or the files or the folder that make one together
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    channels: Channels,
    /// Apply the edits downloaded from the review screen, in place of an archive's own
    #[arg(long, value_name = "FILE")]
    edits: Option<PathBuf>,
    /// Also write every table to this workbook
    #[arg(long, value_name = "FILE.xlsx")]
    xlsx: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

fn warn(message: impl std::fmt::Display) {
    eprintln!("warning: {}", printable(&message.to_string()));
}

fn read(path: &Path) -> anyhow::Result<Vec<u8>> {
    std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

impl Common {
    /// The recording, and its journal if it is one archive.
    fn open(&self, how: Join) -> anyhow::Result<(Recording, Option<Journal>)> {
        let mut named = Vec::new();
        for given in &self.files {
            let found = formats::find_paths(given).unwrap_or_default();
            for path in if found.len() > 1 {
                found
            } else {
                vec![given.clone()]
            } {
                named.push((
                    path.to_string_lossy().into_owned(),
                    self.reading.open(&path)?,
                ));
            }
        }
        let is_archive = matches!(&named[..], [(_, only)] if only.header.format == Format::Archive);
        let archive = formats::Files::on_disk(&self.files[0])
            .ok()
            .filter(|_| is_archive);
        let recording = formats::join(named, how)?;
        if recording.header.simulated {
            warn("the recording is simulated");
        }
        Ok((
            recording,
            archive.and_then(|(files, name)| engine::archive::journal(&files, &name)),
        ))
    }

    fn name(&self) -> String {
        self.files[0].display().to_string()
    }

    fn edits(&self, journal: Option<Journal>) -> anyhow::Result<Edits> {
        match &self.edits {
            Some(path) => {
                Edits::from_json(&read(path)?).with_context(|| path.display().to_string())
            }
            None => Ok(journal.map(|journal| journal.edits).unwrap_or_default()),
        }
    }

    /// Writes the workbook if one was asked for, and prints one table.
    fn finish(&self, tables: &[Table], printed: &Table) -> anyhow::Result<()> {
        if let Some(path) = &self.xlsx {
            let filled: Vec<Table> = tables
                .iter()
                .filter(|table| !table.rows.is_empty())
                .cloned()
                .collect();
            crate::files::replace(path, |file| Ok(export::xlsx(&filled, file)?))?;
        }
        Ok(printed.csv(std::io::stdout())?)
    }
}
