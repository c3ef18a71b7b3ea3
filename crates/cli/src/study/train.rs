//! `train` and `tune`: one model.

use std::path::PathBuf;

use engine::{
    methods::study::{Candidate, Checks, Contrast, Family, Study, StudyError},
    models::{Slot, Training, Unit},
};

use super::{
    data::{Data, contrast, family, space},
    output::on_every_core,
};
use crate::{messages::warn, output::print, saving};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Where to save the model
    #[arg(long, value_name = "MODEL.json")]
    out: PathBuf,
    /// Train as a live model was: calibrated, calibrated_heart or model_1 to model_6
    #[arg(long, value_name = "NAME", default_value_t = Slot::Calibrated, conflicts_with = "space")]
    recipe: Slot,
    /// Or train on this feature space, such as psd_flow or msc_union
    #[arg(long, value_name = "NAME", value_parser = space(&[]))]
    space: Option<String>,
    /// The classifier for that space [default: svm]
    #[arg(long, value_parser = family(), requires = "space")]
    classifier: Option<Family>,
    #[command(flatten)]
    task: Task,
    /// The model's name [default: the recipe's, or the space's and classifier's]
    #[arg(long)]
    name: Option<String>,
    /// The data's name, shown beside the model [default: its folder's]
    #[arg(long = "data", value_name = "NAME")]
    data_name: Option<String>,
    /// Whom the data is owed to, and its licence
    #[arg(long, value_name = "TEXT")]
    credit: Option<String>,
    /// What the subject column counts
    #[arg(long, value_enum, default_value_t = Subjects::Person)]
    unit: Subjects,
    #[command(flatten)]
    data: Data,
}

#[derive(clap::Args)]
pub(crate) struct Tuning {
    /// The feature space, such as psd_flow or msc_union
    #[arg(long, value_name = "NAME", value_parser = space(&[]))]
    space: String,
    /// The classifier
    #[arg(long, value_parser = family(), default_value_t = Family::Svm)]
    classifier: Family,
    #[command(flatten)]
    task: Task,
    #[command(flatten)]
    data: Data,
}

#[derive(clap::Args)]
struct Task {
    /// The states that read as 0 and as 1 [default: baseline,stress]
    #[arg(long, value_name = "A,B", value_parser = contrast)]
    states: Option<Contrast>,
    /// Use only this minute of each span, counted from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    minute: Option<u32>,
    /// The same seed gives the same result
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Subjects {
    Person,
    Drive,
    Recording,
}

impl Task {
    fn contrast(&self, study: &Study) -> Result<Contrast, StudyError> {
        let mut contrast = match &self.states {
            Some(chosen) => chosen.clone(),
            None => study.contrasts()?.swap_remove(0),
        };
        contrast.minute = self.minute;
        Ok(contrast)
    }
}

impl Options {
    pub(super) fn run(self) -> anyhow::Result<()> {
        let (study, _) = self.data.study()?;
        saving::check(&self.out)?;
        let candidate = self.candidate(&study)?;
        let mut checks = Checks::default();
        checks.seed = self.task.seed;
        let mut assessed = on_every_core("training", &[&candidate], |candidate, progress| {
            study.assess(candidate, &checks, progress)
        });
        let outcome = match assessed.swap_remove(0) {
            Err(few @ StudyError::TooFewPeople { .. }) => {
                warn(format!("the model is saved without a score: {few}"));
                None
            }
            outcome => Some(outcome?),
        };
        let model = study.train(&candidate, outcome.as_ref(), self.training(), checks.seed)?;
        saving::save(&self.out, model.to_json())?;
        outcome.map_or(Ok(()), |it| print(&study.model_table(&[it])))
    }

    fn candidate(&self, study: &Study) -> Result<Candidate, StudyError> {
        let contrast = self.task.contrast(study)?;
        let mut candidate = match &self.space {
            Some(space) => {
                Candidate::of_space(space, self.classifier.unwrap_or(Family::Svm), &contrast)?
            }
            None => study.live(self.recipe, &contrast),
        };
        // The file holds one model, so the scores printed must be that model's own.
        candidate.fallback = None;
        candidate.name = self.name.clone().unwrap_or(candidate.name);
        Ok(candidate)
    }

    fn training(&self) -> Training {
        let mut training = Training::default();
        training.data = self
            .data_name
            .clone()
            .or_else(|| self.data.folder_name())
            .unwrap_or_default();
        training.credit = self.credit.clone().unwrap_or_default();
        training.unit = match self.unit {
            Subjects::Person => Unit::Person,
            Subjects::Drive => Unit::Drive,
            Subjects::Recording => Unit::Recording,
        };
        training
    }
}

impl Tuning {
    pub(super) fn run(self) -> anyhow::Result<()> {
        let (study, _) = self.data.study()?;
        let contrast = self.task.contrast(&study)?;
        let candidate = Candidate::of_space(&self.space, self.classifier, &contrast)?;
        print(&study.tuning_table(&study.tuning(&candidate, self.task.seed)?))
    }
}
