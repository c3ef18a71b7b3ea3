//! `compare`: features between states, and the survey.

use anyhow::bail;
use engine::methods::study::{Comparison, Figures};

use super::{data::Data, output::Exports};
use crate::output::print;

/// How many features of each pair of states are drawn, from the highest Fisher score down.
const FEATURES_DRAWN: usize = 12;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The table to print
    #[arg(long, value_enum, default_value_t = Choice::Features)]
    table: Choice,
    #[command(flatten)]
    exports: Exports,
    #[command(flatten)]
    data: Data,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Choice {
    /// Each feature between each pair of states
    Features,
    /// What the participants said of each stimulus
    Survey,
    /// Each labelled window, with every feature
    Windows,
}

impl Options {
    pub(super) fn run(self) -> anyhow::Result<()> {
        let (study, labels) = self.data.study()?;
        let survey = labels.survey();
        let comparisons = match self.table {
            Choice::Features => study.compare()?,
            _ => study.compare().unwrap_or_default(),
        };
        let all = comparisons.iter().flat_map(|it| &it.features);
        if let count @ 1.. = all.filter(|it| it.people() != [it.pairs(); 2]).count() {
            crate::messages::warn(format!(
                "in {count} rows some people lack one state: mean_a and mean_b count them, while the paired test and paired_mean_a and paired_mean_b do not"
            ));
        }
        let tables = || {
            vec![
                study.comparison_table(&comparisons),
                study.survey_table(&survey),
                study.window_table(),
            ]
        };
        self.exports
            .write(&study, tables, |look| figures(look, &comparisons))?;
        print(&match self.table {
            Choice::Features => study.comparison_table(&comparisons),
            Choice::Survey if survey.is_empty() => {
                bail!("there are no survey answers; they come with session archives")
            }
            Choice::Survey => study.survey_table(&survey),
            Choice::Windows => study.window_table(),
        })
    }
}

fn figures(look: Figures, comparisons: &[Comparison]) -> Vec<(String, String)> {
    let mut all = Vec::new();
    for Comparison {
        states, features, ..
    } in comparisons
    {
        for it in features.iter().take(FEATURES_DRAWN) {
            let name = format!("{}-{}", states.join("-"), it.feature);
            all.push((name, look.feature(states, it)));
        }
    }
    all
}
