//! `sosiego export`: a recording's results as files.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use engine::{
    export::{self, Contents, Results},
    models::Models,
    monitor::Settings,
};

use super::convert::{extension, replace, wrong_extension};
use crate::{channels::Channels, input::Input};

#[derive(clap::Args)]
pub(crate) struct Export {
    #[command(flatten)]
    input: Input,
    /// The file to write; its extension chooses the format
    out: PathBuf,
    /// The table to write. Without it, CSV has the summary and xlsx a sheet for each table
    #[arg(long, value_parser = contents())]
    table: Option<Contents>,
    /// Add every feature to the table of windows
    #[arg(long)]
    features: bool,
    #[command(flatten)]
    channels: Channels,
}

fn contents() -> impl TypedValueParser<Value = Contents> {
    let named = |name: String| {
        Contents::ALL
            .iter()
            .copied()
            .find(|it| it.name() == name)
            .unwrap_or(Contents::Summary)
    };
    PossibleValuesParser::new(Contents::ALL.iter().map(|it| it.name())).map(named)
}

impl Export {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        let extension = extension(&self.out);
        if !["csv", "xlsx", "txt"].contains(&extension.as_str()) {
            return Err(wrong_extension(&self.out, ".csv, .xlsx or .txt").into());
        }
        let recording = self.input.open()?;
        let mut settings = Settings::default();
        settings.features = self.features;
        self.channels.apply(&recording.header, &mut settings)?;
        let journal = self.input.journal(&recording);
        let results = Results::of(
            &recording,
            journal.as_ref(),
            &settings,
            &Models::bundled(),
            &mut |_| {},
        )?;
        let chosen = self
            .table
            .map_or_else(|| results.contents().collect(), |it| vec![it]);
        if results.contents().all(|it| it != chosen[0]) {
            anyhow::bail!("there is no skin channel; name one with --eda");
        }
        replace(&self.out, |file| {
            Ok(match extension.as_str() {
                "csv" => results.table(chosen[0]).csv(file),
                "xlsx" => export::xlsx(
                    &chosen
                        .iter()
                        .map(|&it| results.table(it))
                        .collect::<Vec<_>>(),
                    file,
                ),
                _ => results.rr_list(file),
            }?)
        })
    }
}
