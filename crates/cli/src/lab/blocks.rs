//! `blocks`.

use std::path::PathBuf;

use anyhow::{Context, anyhow, bail, ensure};
use clap::builder::PossibleValuesParser;
use engine::{
    blocks::{Inputs, MarkingError, Naming, Outcome, Schedule, Settings, Signals},
    monitor::Input,
};
use formats::{Header, Join, Kind};

use super::{Common, read, warn};
use crate::{
    channels::look_up,
    input::{self, positive, printable},
};

#[derive(clap::Args)]
#[command(after_help = "\
Blocks come from --labels, else from those marked in an archive, else from the recording's annotations \
or BCI2000 states. Several files are runs that follow each other, and each one's name is a label too.")]
pub(crate) struct Blocks {
    #[command(flatten)]
    common: Common,
    /// A table with start_s, end_s and label, and perhaps recording
    #[arg(long, value_name = "FILE")]
    labels: Option<PathBuf>,
    /// A label or a BCI2000 state that marks the task. May be repeated [default: task, stress, TargetCode…]
    #[arg(long, value_name = "LABEL")]
    task: Vec<String>,
    /// Likewise for rest [default: rest, calm…, or else what lies between tasks]
    #[arg(long, value_name = "LABEL")]
    rest: Vec<String>,
    /// The EEG channels behind each block's band powers, by label, site or index from 0
    #[arg(long, value_name = "C,…", value_delimiter = ',')]
    eeg: Vec<String>,
    /// The pulse wave, by label or by index from 0; or "none"
    #[arg(long, value_name = "C")]
    pulse: Option<String>,
    /// Leave out EEG frames that swing further than this [default: 200]
    #[arg(long, value_name = "UV", value_parser = positive)]
    reject: Option<f64>,
    /// Keep every EEG frame
    #[arg(long, conflicts_with = "reject")]
    no_reject: bool,
    /// The length of the classifier's examples [default: 10]
    #[arg(long, value_name = "S", value_parser = positive)]
    epoch: Option<f64>,
    /// The files ran at the same time: align them by their clocks
    #[arg(long)]
    together: bool,
    /// The table to print
    #[arg(long, default_value = "blocks", value_parser = PossibleValuesParser::new(Outcome::TABLES))]
    table: String,
}

/// By label or index, or else by the site that the label names.
fn electrode(header: &Header, choice: &str) -> anyhow::Result<usize> {
    let site = physio::eeg::site(choice).map(|site| site.1);
    let is_there = |channel: &formats::Channel| {
        site.is_some() && physio::eeg::site(&channel.label).map(|it| it.1) == site
    };
    input::channel(header, choice)
        .or_else(|error| header.channels.iter().position(is_there).ok_or(error))
}

impl Blocks {
    fn schedule(&self, header: &Header, kept: Option<Schedule>) -> anyhow::Result<Schedule> {
        let mut naming = Naming::default();
        (naming.task, naming.rest) = (self.task.clone(), self.rest.clone());
        let events = match (&self.labels, kept) {
            (Some(path), _) => {
                let name = path.display().to_string();
                Schedule::read_table(&name, &read(path)?, header, &self.common.name())
                    .context(name)?
            }
            (None, Some(kept)) if naming == Naming::default() => return Ok(kept),
            _ => header.events.clone(),
        };
        Schedule::from_events(&events, header, &naming)
            .map_err(|error| match error {
                _ if events.is_empty() => {
                    anyhow!("it has no annotations; give its blocks with --labels")
                }
                MarkingError::Unnamed { .. } => anyhow!(
                    "{} (--task, --rest), or give --labels",
                    printable(&error.to_string())
                ),
                _ => anyhow!(printable(&error.to_string())),
            })
            .with_context(|| self.common.name())
            .inspect(|schedule| {
                let unused = schedule.unused(&events);
                if !unused.is_empty() {
                    warn(format!(
                        "these labels mark no block (--task, --rest): {}",
                        unused.join(", ")
                    ));
                }
            })
    }

    pub(super) fn run(self) -> anyhow::Result<()> {
        let (common, name) = (&self.common, self.common.name());
        let (mut recording, journal) = common.open(if self.together {
            Join::ByClock
        } else {
            Join::InTurn
        })?;
        let header = &mut recording.header;
        let schedule = self.schedule(
            header,
            journal.as_ref().and_then(|journal| journal.blocks.clone()),
        )?;
        ensure!(
            !schedule.blocks().is_empty(),
            "{name}: no block lies within it; check the labels' times"
        );
        let (mut inputs, mut settings) = (Inputs::default(), Settings::default());
        inputs.sources = common.channels.sources(header)?;
        (inputs.skin, inputs.pulse) =
            (common.channels.skin(header)?, look_up(header, &self.pulse)?);
        settings.channels = self
            .eeg
            .iter()
            .map(|choice| electrode(header, choice))
            .collect::<Result<_, _>>()?;
        settings
            .channels
            .iter()
            .for_each(|&index| header.channels[index].kind = Kind::Eeg);
        settings.reject_uv = self
            .reject
            .or(settings.reject_uv)
            .filter(|_| !self.no_reject);
        settings.epoch_s = self.epoch.unwrap_or(settings.epoch_s);

        let mut signals =
            Signals::read(&recording, &inputs, &mut |_| {}).with_context(|| name.clone())?;
        let outcome = signals.compare(&schedule, common.edits(journal)?, &settings);
        ensure!(
            !outcome.features.is_empty(),
            "{name}: no channel is labelled as a signal that blocks use; name one with --ecg, --breathing, --eda, --pulse or --eeg: {}",
            input::listing(&recording.header)
        );
        let is_read = |index: usize| {
            outcome
                .eeg
                .iter()
                .flat_map(|eeg| &eeg.electrodes)
                .any(|it| it.index == index)
        };
        let named = [
            inputs.sources.heart,
            inputs.sources.breathing,
            inputs.skin.input,
            inputs.pulse,
        ];
        for (index, channel) in recording.header.channels.iter().enumerate() {
            if channel.kind == Kind::Eeg
                && !is_read(index)
                && !named.contains(&Input::Channel(index))
            {
                warn(format!(
                    "\"{}\" is left out: EEG needs 64 Hz or more",
                    channel.label
                ));
            }
        }
        let tables = outcome.tables();
        let table = tables
            .iter()
            .find(|table| table.name == self.table)
            .context("there is no such table")?;
        match (self.table.as_str(), &outcome.classification) {
            ("predictions" | "scores", Err(why)) => bail!("{name}: {why}"),
            _ if table.rows.is_empty() => {
                bail!("{name}: this table needs EEG; name its channels with --eeg")
            }
            _ => {}
        }
        if schedule.sides().iter().any(Vec::is_empty) {
            warn("the blocks are all of one condition, so nothing is compared (--task, --rest)");
        }
        if outcome.eeg.as_ref().is_some_and(|eeg| !eeg.in_microvolts) {
            warn(
                "the EEG states no voltage, so its powers are in its own unit and no frame is rejected",
            );
        }
        common.finish(&tables, table)
    }
}
