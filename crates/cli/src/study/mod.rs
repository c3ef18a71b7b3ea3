//! `compare`, `train`, `tune` and `evaluate`: a study of labelled recordings.

mod compare;
mod data;
mod evaluate;
mod gauge;
mod output;
mod train;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Compare each feature between each pair of states, with the person as the unit
    Compare(compare::Options),
    /// Train a model, and save it with its settings, data and scores
    Train(train::Options),
    /// Train a gauge for any sensors on several corpora, and score it on each one left out
    TrainGauge(gauge::Options),
    /// Score each of a classifier's settings, as training does to choose among them
    Tune(train::Tuning),
    /// Score models on people that they were not trained on
    Evaluate(evaluate::Options),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Compare(options) => options.run(),
            Self::Train(options) => options.run(),
            Self::TrainGauge(options) => options.run(),
            Self::Tune(options) => options.run(),
            Self::Evaluate(options) => options.run(),
        }
    }
}
