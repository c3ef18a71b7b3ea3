//! `beats`, `breaths`, `hrv` and `eda`.

mod eda;
mod hrv;
mod marks;
mod variability;

use engine::core::Organ;
use sosiego::Recording;

use crate::{
    channels::Detection,
    input::{Editing, Input},
};

pub(crate) use self::variability::Variability;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// List the heartbeats of an ECG or a pulse wave, before any correction
    Beats(marks::Beats),
    /// List the breaths of a breathing signal, or derive them from an ECG
    Breaths(marks::Breaths),
    /// Heart rate variability of an ECG, a pulse wave or a list of intervals
    Hrv(hrv::Hrv),
    /// List the skin conductance responses
    Eda(eda::Eda),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Beats(command) => command.run(),
            Self::Breaths(command) => command.run(),
            Self::Hrv(command) => command.run(),
            Self::Eda(command) => command.run(),
        }
    }
}

/// The arguments that the commands share.
#[derive(clap::Args)]
struct Common {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    detection: Detection,
    #[command(flatten)]
    editing: Editing,
}

impl Common {
    fn open(&self) -> anyhow::Result<Recording> {
        let mut recording = self.input.open()?;
        self.detection.apply(&mut recording);
        self.editing.apply(&mut recording)?;
        Ok(recording)
    }
}

/// Spares the reading of every other channel.
fn keep_only(recording: &mut Recording, organs: &[Organ]) {
    let mut settings = recording.work().settings.clone();
    settings.keep_only(organs, recording.header());
    *recording.settings_mut() = settings;
}
