//! What `analyze` can be told.

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use anyhow::Context;
use clap::error::ErrorKind;
use engine::{
    models::{Model, Models, Slot},
    monitor::{BaselineChoice, STANDARD_WINDOW_S, Settings, Span},
};
use formats::Header;

use crate::{
    channels::Channels,
    input::{Reading, positive},
};

/// Far more than any model; it keeps a recording named by mistake from being read whole.
const LARGEST_MODEL_BYTES: u64 = 256 << 20;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Recordings, or folders of them. With more than one, the first column names the recording
    #[arg(required = true, value_name = "FILE")]
    pub(super) files: Vec<PathBuf>,
    /// A window's length in seconds, 20 to 600. The bundled models expect 60
    #[arg(long, value_name = "S", default_value_t = STANDARD_WINDOW_S, value_parser = positive)]
    window: f64,
    /// Seconds from one window's start to the next one's
    #[arg(long, value_name = "S", default_value_t = STANDARD_WINDOW_S, value_parser = positive)]
    hop: f64,
    /// The person's rest, in seconds [default: the session's own, else the first good minute]
    #[arg(long, value_name = "A-B", value_parser = span)]
    baseline: Option<Span>,
    /// A model for the `stress` column, or for another slot as in model_4=FILE. May be repeated
    #[arg(long, value_name = "[SLOT=]FILE")]
    model: Vec<String>,
    /// Apply the edits downloaded from the review screen, in place of an archive's own
    #[arg(long, value_name = "FILE")]
    pub(super) edits: Option<PathBuf>,
    /// Add a column for every feature
    #[arg(long)]
    pub(super) features: bool,
    #[command(flatten)]
    channels: Channels,
    #[command(flatten)]
    pub(super) reading: Reading,
}

fn span(text: &str) -> Result<Span, String> {
    let ends = text.split_once('-');
    let span =
        ends.and_then(|(a, b)| Some(Span::new(a.trim().parse().ok()?, b.trim().parse().ok()?)));
    span.ok_or_else(|| "expected a start and an end in seconds, as in 0-180".into())
}

impl Options {
    /// The settings that are the same for every recording.
    pub(super) fn settings(&self) -> Result<Settings, clap::Error> {
        let mut settings = Settings::default();
        settings.window_s = self.window;
        settings.hop_s = self.hop;
        settings.features = self.features;
        settings.baseline = (self.baseline).map_or(BaselineChoice::Automatic, BaselineChoice::Span);
        let wrong_call = |error| clap::Error::raw(ErrorKind::ValueValidation, format!("{error}\n"));
        settings.check().map_err(wrong_call)?;
        if self.edits.is_some() && (self.files.len() > 1 || self.files[0].is_dir()) {
            let words = "--edits belong to one recording; name only that one\n";
            return Err(clap::Error::raw(ErrorKind::ArgumentConflict, words));
        }
        Ok(settings)
    }

    /// Those, with the channels that were named looked up in this recording.
    pub(super) fn settings_for(&self, header: &Header) -> anyhow::Result<Settings> {
        let mut settings = self.settings()?;
        self.channels.apply(header, &mut settings)?;
        Ok(settings)
    }

    /// The bundled models, with the user's own in their slots.
    pub(super) fn models(&self) -> anyhow::Result<Models> {
        let mut chosen: Vec<(Slot, &str)> = self.model.iter().map(|it| slot_and_path(it)).collect();
        // The gauge's model goes in before its twin, whose slot it empties.
        chosen.sort_by_key(|(slot, _)| *slot != Slot::Calibrated);
        let mut models = Models::bundled();
        for (slot, path) in chosen {
            models.set(slot, read_model(Path::new(path))?);
        }
        if let Some((slot, model)) = models.iter().find(|(_, it)| it.window_s() != self.window) {
            let trained_s = model.window_s();
            eprintln!(
                "warning: {slot} was trained on {trained_s} s windows; its scores hold only for those"
            );
        }
        Ok(models)
    }
}

fn slot_and_path(choice: &str) -> (Slot, &str) {
    let named = choice.split_once('=');
    let named = named.and_then(|(slot, path)| Some((slot.parse().ok()?, path)));
    named.unwrap_or((Slot::Calibrated, choice))
}

/// Reads a model file. An error names it.
pub(crate) fn read_model(path: &Path) -> anyhow::Result<Model> {
    let read = || {
        let mut file = Vec::new();
        let opened = File::open(path).context("cannot open the model")?;
        opened.take(LARGEST_MODEL_BYTES).read_to_end(&mut file)?;
        anyhow::Ok(Model::from_json(file)?)
    };
    read().with_context(|| path.display().to_string())
}
