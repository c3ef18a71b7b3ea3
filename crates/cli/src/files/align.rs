//! `sosiego align`.

use std::path::PathBuf;

use anyhow::Context;
use engine::core::Table;
use formats::Cell;

use super::convert::{extension, save, wrong_extension};
use crate::{
    input::{Input, Reading},
    messages::warn,
};

/// What a user may expect of the triggers.
const PROMISED_MS: f64 = 2.0;

#[derive(clap::Args)]
pub(crate) struct Align {
    /// The archive of a session that sent triggers or flashes
    session: PathBuf,
    #[command(flatten)]
    input: Input,
    /// The archive to write (.zip): the recording, with the session on its clock
    out: PathBuf,
}

impl Align {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        if extension(&self.out) != "zip" {
            return Err(wrong_extension(&self.out, ".zip").into());
        }
        let session = Reading::default().open(&self.session)?;
        let mut recording = self.input.open()?;
        let both = format!("{} in {}", session.name(), recording.name());
        let fit = recording.take_session(&session).context(both.clone())?;
        save(&recording, None, &self.out)?;
        if fit.found < fit.sent {
            warn(format!(
                "{both}: the recorder has {} of the {} triggers",
                fit.found, fit.sent
            ));
        }
        if fit.largest_error_ms > PROMISED_MS {
            warn(format!(
                "{both}: a trigger lies {:.1} ms from its pulse; a low sampling rate or a busy computer does that",
                fit.largest_error_ms
            ));
        }
        let columns = [
            "line",
            "sent",
            "found",
            "offset_s",
            "drift_ppm",
            "median_error_ms",
            "largest_error_ms",
        ];
        let row = vec![
            fit.line.into(),
            fit.sent.into(),
            fit.found.into(),
            Cell::rounded(fit.offset_s, 6),
            Cell::rounded(fit.drift_ppm, 1),
            Cell::rounded(fit.median_error_ms, 3),
            Cell::rounded(fit.largest_error_ms, 3),
        ];
        Ok(Table::new("", &columns, [row]).csv(std::io::stdout())?)
    }
}
