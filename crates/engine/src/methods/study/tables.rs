//! A study's results as tables, for the terminal and for spreadsheets.

use formats::Cell;
use learn::{Metric, Params, Split};

use super::{Comparison, FeatureComparison, Outcome, Study, Tally};
use crate::{
    analysis::Report,
    core::{Features, Named as Row, Table},
};

fn naming(outcome: &Outcome) -> Row {
    let contrast = &outcome.candidate.contrast;
    Row::default()
        .with("name", outcome.candidate.name.as_str())
        .with("negative", contrast.states[0].as_str())
        .with("positive", contrast.states[1].as_str())
        .with("minute", contrast.minute.map(f64::from))
}

/// Says in every row that the study is simulated, or that some of its features come from a pulse.
fn marked(study: &Study, name: &str, rows: impl IntoIterator<Item = Row>) -> Table {
    let simulated = study.is_simulated();
    let mark = |row: Row| {
        if simulated {
            row.with("data", "simulated")
        } else {
            row
        }
    };
    let of_pulse = study
        .people
        .iter()
        .flat_map(|it| &it.notes)
        .any(|it| matches!(it, super::Note::Pulse { .. }));
    let warn = |row: Row| match of_pulse && matches!(name, "features" | "windows") {
        true => row.with("warnings", Report::OF_PULSE),
        false => row,
    };
    Table::of_named(name, rows.into_iter().map(mark).map(warn))
}

impl Study {
    /// A row for each model, with its scores by person and the checks that were asked for.
    pub fn model_table(&self, outcomes: &[Outcome]) -> Table {
        marked(self, "models", outcomes.iter().map(model_row))
    }

    /// That table, and those of the models' ROC and reliability curves.
    pub fn outcome_tables(&self, outcomes: &[Outcome]) -> Vec<Table> {
        let tables = [Self::model_table, Self::roc_table, Self::reliability_table];
        tables.map(|table| table(self, outcomes)).into()
    }

    fn roc_table(&self, outcomes: &[Outcome]) -> Table {
        let rows = outcomes.iter().flat_map(|outcome| {
            outcome.roc.iter().map(move |&(x, y)| {
                naming(outcome)
                    .with("false_positive_rate", x)
                    .with("sensitivity", y)
            })
        });
        marked(self, "roc", rows)
    }

    fn reliability_table(&self, outcomes: &[Outcome]) -> Table {
        let rows = outcomes.iter().flat_map(|outcome| {
            outcome.reliability.iter().map(move |bin| {
                (naming(outcome).with("predicted", bin.predicted))
                    .with("observed", bin.observed)
                    .with("windows", bin.count)
            })
        });
        marked(self, "reliability", rows)
    }

    /// A row for each feature and pair of states.
    pub fn comparison_table(&self, comparisons: &[Comparison]) -> Table {
        let rows = comparisons.iter().flat_map(|comparison| {
            (comparison.features.iter()).map(|it| comparison_row(&comparison.states, it))
        });
        marked(self, "features", rows)
    }

    /// A row for each stimulus of the survey.
    pub fn survey_table(&self, tallies: &[Tally]) -> Table {
        marked(self, "survey", tallies.iter().map(survey_row))
    }

    /// A row for each labelled window, with every feature.
    pub fn window_table(&self) -> Table {
        let rows = self.windows().map(|(person, window)| {
            let row = Row::default()
                .with("recording", window.recording.as_str())
                .with("subject", self.people[person].subject.as_str())
                .with("start_s", Cell::rounded(window.span.start_s, 3))
                .with("end_s", Cell::rounded(window.span.end_s, 3))
                .with("label", window.state.as_str())
                .with("minute", f64::from(window.minute));
            let add = |row: Row, name: &String| row.with(name, window.features.get(name));
            Features::names().iter().fold(row, add)
        });
        marked(self, "windows", rows)
    }

    /// A row for each of the settings that [`Study::tuning`] tried.
    pub fn tuning_table(&self, scores: &[(Params, f64)]) -> Table {
        let row = |&(params, score): &(Params, f64)| {
            let add = |row: Row, (name, value)| row.with(name, value);
            let row = settings(params).into_iter().fold(Row::default(), add);
            row.with("balanced_accuracy", score)
        };
        marked(self, "tuning", scores.iter().map(row))
    }
}

fn model_row(outcome: &Outcome) -> Row {
    let scores = &outcome.scores;
    let mut row = naming(outcome);
    for &metric in Metric::ALL {
        row = row.with_estimate(metric.name(), scores.get(metric));
    }
    let chosen = settings(outcome.params).into_iter();
    let chosen: Vec<_> = chosen
        .map(|(name, value)| format!("{name}={value}"))
        .collect();
    row = row
        .with("people", scores.groups)
        .with("windows", outcome.windows)
        .with("answered", outcome.answered)
        .with("true_positives", scores.confusion.true_positives)
        .with("false_negatives", scores.confusion.false_negatives)
        .with("false_positives", scores.confusion.false_positives)
        .with("true_negatives", scores.confusion.true_negatives)
        .with("settings", chosen.join(" "));
    for (split, mixed) in &outcome.mixed {
        let name = split_name(*split);
        for &metric in Metric::ALL {
            let column = format!("{name}_{}", metric.name());
            row = row.with(&column, mixed.get(metric).map(|it| it.value));
        }
        row = row.with(&format!("{name}_gap"), outcome.gap(mixed));
    }
    if let Some(test) = &outcome.permutation {
        row = row
            .with("permutation_observed", test.observed)
            .with("permutation_shuffled", dsp::stats::mean(&test.shuffled))
            .with("permutation_p", test.p);
    }
    row
}

fn comparison_row(states: &[String; 2], it: &FeatureComparison) -> Row {
    Row::default()
        .with("feature", it.feature.as_str())
        .with("state_a", states[0].as_str())
        .with("state_b", states[1].as_str())
        .with("people_a", it.people()[0])
        .with("people_b", it.people()[1])
        .with_estimate("mean_a", Some(it.means[0]))
        .with_estimate("mean_b", Some(it.means[1]))
        .with("mann_whitney_u", it.mann_whitney.map(|it| it.statistic))
        .with("mann_whitney_p", it.mann_whitney.map(|it| it.p))
        .with("mann_whitney_q", it.mann_whitney_q)
        .with("pairs", it.pairs())
        .with("wilcoxon_w", it.wilcoxon.map(|it| it.statistic))
        .with("wilcoxon_p", it.wilcoxon.map(|it| it.p))
        .with("wilcoxon_q", it.wilcoxon_q)
        .with("hedges_g", it.hedges_g)
        .with("rank_biserial", it.mann_whitney.map(|it| it.effect))
        .with("paired_rank_biserial", it.wilcoxon.map(|it| it.effect))
        .with("fisher_score", it.fisher_score)
        .with("paired_mean_a", it.paired_means()[0])
        .with("paired_mean_b", it.paired_means()[1])
}

fn survey_row(tally: &Tally) -> Row {
    let row = Row::default()
        .with("state", tally.state.as_str())
        .with("stimulus", tally.stimulus.label())
        .with("people", tally.people)
        .with_estimate("stress", tally.stress);
    (tally.emotions.iter())
        .fold(row, |row, &(emotion, count)| {
            row.with(emotion.label(), count)
        })
        .with("other_words", tally.other_words.join("; "))
}

/// The settings that tuning chooses, by name.
fn settings(params: Params) -> Vec<(&'static str, f64)> {
    match params {
        Params::FuzzyKnn { k, .. } => vec![("k", k as f64)],
        Params::Svm { gamma, c } => vec![("gamma", gamma), ("c", c)],
        Params::Logistic { c } => vec![("c", c)],
        Params::Mlp { units, decay } => vec![("units", units as f64), ("decay", decay)],
        _ => Vec::new(),
    }
}

fn split_name(split: Split) -> &'static str {
    match split {
        Split::Random(_) => "random",
        Split::KFold(_) => "kfold",
        Split::LeaveOneOut => "loo",
        _ => "grouped",
    }
}
