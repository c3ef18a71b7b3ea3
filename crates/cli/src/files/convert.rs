//! `sosiego convert`, and saving a recording for any command.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::Context;
use clap::error::ErrorKind;
use formats::{Output, Recording};

use crate::input::{self, Input};

#[derive(clap::Args)]
pub(crate) struct Convert {
    #[command(flatten)]
    input: Input,
    /// The file to write; its extension chooses the format
    out: PathBuf,
}

impl Convert {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        output_of(&self.out)?;
        save(&self.input.open()?, &self.out)
    }
}

fn output_of(path: &Path) -> Result<Output, clap::Error> {
    match path
        .extension()
        .unwrap_or_default()
        .to_ascii_lowercase()
        .to_str()
    {
        Some("edf") => Ok(Output::Edf),
        Some("csv") => Ok(Output::Csv),
        Some("xlsx") => Ok(Output::Xlsx),
        _ => {
            let message = format!(
                "{} should end in .edf, .csv, .xlsx or .zip\n",
                path.display()
            );
            Err(clap::Error::raw(ErrorKind::InvalidValue, message))
        }
    }
}

/// Writes `recording` in the format of `path`'s extension.
pub(crate) fn save(recording: &Recording, path: &Path) -> anyhow::Result<()> {
    let output = output_of(path)?;
    let warnings = replace(path, |file| Ok(formats::write(recording, output, file)?))?;
    input::warn(path, &warnings);
    Ok(())
}

/// Writes beside `path` and then renames, so that a failure leaves what was there, and a file can
/// be written from itself.
fn replace<T>(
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
