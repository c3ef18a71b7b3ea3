//! `train-gauge`: one gauge from several corpora.

use std::path::PathBuf;

use anyhow::Context;
use engine::{methods::study::Corpora, models::Training};

use super::data::Data;
use crate::{output::print, saving};

#[derive(clap::Args)]
#[command(mut_arg("labels", |it| it.help("The last corpus")))]
#[group(id = "gauge")]
pub(crate) struct Options {
    /// Each corpus: a labels table with the states baseline and stress, or a folder of sessions
    #[arg(value_name = "LABELS", required = true)]
    others: Vec<PathBuf>,
    #[command(flatten)]
    data: Data,
    /// Where to save the model
    #[arg(long, value_name = "MODEL.json")]
    out: PathBuf,
    /// Whom the data is owed to, and its licence
    #[arg(long, value_name = "TEXT")]
    credit: Option<String>,
}

impl Options {
    pub(super) fn run(mut self) -> anyhow::Result<()> {
        saving::check(&self.out)?;
        let mut studies = Vec::new();
        for path in self.others.into_iter().chain([self.data.labels.clone()]) {
            self.data.labels = path;
            let (study, _) = self.data.study()?;
            studies.push((self.data.folder_name().unwrap_or_default(), study));
        }
        let mut training = Training::default();
        training.credit = self.credit.unwrap_or_default();
        let corpora = Corpora::new(studies).context("every corpus needs both states")?;
        let (model, scores) = corpora.train(training)?;
        saving::save(&self.out, model.to_json())?;
        print(&scores)
    }
}
