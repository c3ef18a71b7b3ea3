//! `sosiego convert`, and saving a recording for any command.

use std::{
    fs,
    io::BufWriter,
    path::{Path, PathBuf},
};

use anyhow::Context;
use clap::error::ErrorKind;
use engine::{archive, models::Models};
use formats::{Output, Recording};

use crate::input::{self, Input};

#[derive(clap::Args)]
pub(crate) struct Convert {
    #[command(flatten)]
    input: Input,
    /// The file to write; its extension chooses the format
    out: PathBuf,
    /// A title for the archive, which otherwise holds no name
    #[arg(long)]
    title: Option<String>,
}

impl Convert {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        output_of(&self.out)?;
        let recording = self.input.open()?;
        let mut options = archive::Options::default();
        options.journal = self.input.journal(&recording);
        // An archive that is written again keeps the title that was chosen for it.
        let own_title = options
            .journal
            .as_ref()
            .map(|journal| journal.title.clone());
        options.title = self.title.or(own_title).unwrap_or_default();
        save_with(&recording, &options, &self.out)
    }
}

/// `None` for the archive.
fn output_of(path: &Path) -> Result<Option<Output>, clap::Error> {
    match extension(path).as_str() {
        "edf" => Ok(Some(Output::Edf)),
        "csv" => Ok(Some(Output::Csv)),
        "xlsx" => Ok(Some(Output::Xlsx)),
        "zip" => Ok(None),
        _ => Err(wrong_extension(path, ".edf, .csv, .xlsx or .zip")),
    }
}

pub(super) fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

pub(super) fn wrong_extension(path: &Path, allowed: &str) -> clap::Error {
    clap::Error::raw(
        ErrorKind::InvalidValue,
        format!("{} should end in {allowed}\n", path.display()),
    )
}

/// Writes `recording` in the format of `path`'s extension.
pub(crate) fn save(recording: &Recording, path: &Path) -> anyhow::Result<()> {
    save_with(recording, &archive::Options::default(), path)
}

fn save_with(recording: &Recording, options: &archive::Options, path: &Path) -> anyhow::Result<()> {
    let output = output_of(path)?;
    replace(path, |file| {
        match output {
            Some(output) => input::warn(path, &formats::write(recording, output, file)?),
            None => archive::write(
                recording,
                options,
                &Models::bundled(),
                BufWriter::new(file),
                &mut |_| {},
            )?,
        }
        Ok(())
    })
}

/// Writes beside `path` and then renames, so that a failure leaves what was there, and a file can
/// be written from itself.
pub(crate) fn replace<T>(
    path: &Path,
    write: impl FnOnce(&fs::File) -> anyhow::Result<T>,
) -> anyhow::Result<T> {
    let draft = path.with_added_extension(format!("{}.part", std::process::id()));
    let attempt = || -> anyhow::Result<T> {
        let outcome = write(&fs::File::create(&draft)?)?;
        fs::rename(&draft, path)?;
        Ok(outcome)
    };
    let outcome = attempt().with_context(|| format!("cannot write {}", path.display()));
    if outcome.is_err() {
        let _ = fs::remove_file(&draft);
    }
    outcome
}
