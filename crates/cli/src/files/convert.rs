//! `sosiego convert`, and saving a recording for any command.

use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use formats::Output;
use sosiego::Recording;

use crate::{
    input::{Input, wrong_call},
    messages::{warn, warn_of},
    saving,
};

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
        save(&self.input.open()?, self.title.as_deref(), &self.out)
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
    let message = format!("{} should end in {allowed}", path.display());
    wrong_call(ErrorKind::InvalidValue, message)
}

/// Writes a simulated recording. It replaces only another such; any other file is moved aside.
pub(crate) fn save_simulated(samples: formats::Recording, path: &Path) -> anyhow::Result<()> {
    output_of(path)?;
    saving::check(path)?;
    let is_filled = path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0);
    if is_filled && !sosiego::open(path).is_ok_and(|old| old.header().simulated) {
        saving::move_aside(path, "is not a simulated recording")?;
    }
    save(
        &Recording::new(&path.display().to_string(), samples),
        None,
        path,
    )
}

/// Writes `recording` in the format of `path`'s extension.
pub(super) fn save(recording: &Recording, title: Option<&str>, path: &Path) -> anyhow::Result<()> {
    let name = path.display().to_string();
    let Some(output) = output_of(path)? else {
        let lacks = saving::replace(path, |file| Ok(recording.write_archive(title, file)?))?;
        warn_of(&name, lacks);
        return Ok(());
    };
    let write =
        |file: &mut dyn std::io::Write| Ok(formats::write(recording.samples(), output, file)?);
    for warning in saving::replace(path, write)? {
        warn(format!("{name}: {warning}"));
    }
    if *recording.work() != Default::default() {
        warn(format!(
            "{name}: only a .zip keeps the edits, settings, blocks and models"
        ));
    }
    Ok(())
}
