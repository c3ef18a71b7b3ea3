//! Trains the pooled gauge on several studies, and scores it on each one left out.

use dsp::stats;
use formats::Cell;
use learn::{Metric, Prediction, Predictions};

use super::{BASELINE, STRESS, Study, StudyError};
use crate::{
    core::{Features, Table},
    models::{Example, Model, Training, Validation, is_moving},
};

/// The state of exercise without stress, which is never learnt from.
const MOVEMENT: &str = "movement";
const PEOPLE_FOLDS: usize = 10;
const COLUMNS: [&str; 10] = [
    "left_out",
    "corpus",
    "people",
    "windows",
    "balanced_accuracy",
    "auc",
    "rest_called_stress",
    "answered",
    "seated_called_moving",
    "movement_called_moving",
];

/// Studies of rest against stress from different places, each with its name. Each weighs the same.
pub struct Corpora(Vec<(String, Study)>);

/// A window of rest or stress, with the number of its person among all the corpora's.
struct Labelled<'a> {
    example: Example<'a>,
    person: usize,
}

impl Corpora {
    /// Refuses a study that lacks the state `baseline` or `stress`.
    pub fn new(studies: Vec<(String, Study)>) -> Result<Self, StudyError> {
        for (_, study) in &studies {
            let present = study.states();
            if let Some(state) = [BASELINE, STRESS]
                .into_iter()
                .find(|&it| present.iter().all(|own| own != it))
            {
                let state = state.into();
                return Err(StudyError::MissingState { state, present });
            }
        }
        Ok(Self(studies))
    }

    fn labelled(&self) -> Vec<Labelled<'_>> {
        let (mut all, mut before) = (Vec::new(), 0);
        for (corpus, (_, study)) in self.0.iter().enumerate() {
            let seated = study
                .windows()
                .filter(|it| [BASELINE, STRESS].contains(&it.1.state.as_str()));
            all.extend(seated.map(|(person, it)| Labelled {
                example: (&it.features, it.state == STRESS, corpus),
                person: before + person,
            }));
            before += study.people.len();
        }
        all
    }

    fn fit(
        &self,
        examples: &[Example],
        training: Training,
        validation: Option<Validation>,
    ) -> Result<Model, StudyError> {
        let window_s = self.0.first().map_or(0.0, |it| it.1.window_s);
        Model::pooled(examples, window_s, training, validation).ok_or(StudyError::TooFewToPool)
    }

    /// Predictions for the windows of each fold from all the others.
    fn held_out(
        &self,
        all: &[Labelled],
        folds: usize,
        fold_of: fn(&Labelled) -> usize,
    ) -> Result<Vec<Prediction>, StudyError> {
        let mut predictions = Vec::new();
        for fold in 0..folds {
            let others = all.iter().filter(|it| fold_of(it) != fold);
            let examples: Vec<Example> = others.map(|it| it.example).collect();
            let model = self.fit(&examples, Training::default(), None)?;
            let own = all.iter().enumerate().filter(|it| fold_of(it.1) == fold);
            predictions.extend(own.filter_map(|(place, it)| {
                let (features, positive, _) = it.example;
                Some(Prediction::new(
                    place,
                    it.person,
                    positive,
                    model.probability(features).ok()?,
                ))
            }));
        }
        Ok(predictions)
    }

    /// The gauge trained on them all, and its scores with each corpus and with a tenth of the people
    /// left out in turn. `training` credits the data; the rest of it is filled in.
    pub fn train(&self, mut training: Training) -> Result<(Model, Table), StudyError> {
        let all = self.labelled();
        let by_corpus = self.held_out(&all, self.0.len(), |it| it.example.2)?;
        let by_person = self.held_out(&all, PEOPLE_FOLDS, |it| it.person % PEOPLE_FOLDS)?;
        let scores = |predictions: &[Prediction]| -> Vec<[Option<f64>; 6]> {
            (0..self.0.len())
                .map(|corpus| self.scores(corpus, &all, predictions))
                .collect()
        };
        let [corpus_scores, person_scores] = [&by_corpus, &by_person].map(|it| scores(it));

        let answered = by_corpus.len() as f64 / all.len() as f64;
        let whole: Predictions = by_corpus.into_iter().collect();
        let mut validation = Validation::new(whole.scores(0), answered, whole.reliability());
        validation.corpora = (self.0.iter().zip(&corpus_scores))
            .filter_map(|((name, _), scores)| Some((name.clone(), scores[0]?)))
            .collect();
        let names: Vec<&str> = self.0.iter().map(|it| it.0.as_str()).collect();
        training.data = names.join(", ");
        training.groups = all.chunk_by(|a, b| a.person == b.person).count();
        training.windows = all.len();
        training.states = [BASELINE, STRESS].map(String::from);
        training.simulated = self.0.iter().any(|it| it.1.is_simulated());
        let simulated = training.simulated;
        let examples: Vec<Example> = all.iter().map(|it| it.example).collect();
        let model = self.fit(&examples, training, Some(validation))?;

        let rows = [("corpus", corpus_scores), ("people", person_scores)]
            .map(|(left_out, scores)| self.rows(left_out, &all, &scores));
        let mut table = Table::new("gauge", &COLUMNS, rows.concat());
        table.mark_simulated(simulated);
        Ok((model, table))
    }

    /// The last six columns.
    fn scores(
        &self,
        corpus: usize,
        all: &[Labelled],
        predictions: &[Prediction],
    ) -> [Option<f64>; 6] {
        let own = predictions
            .iter()
            .filter(|it| all[it.example].example.2 == corpus);
        let own: Predictions = own.copied().collect();
        let seated: Vec<&Features> = (all.iter().filter(|it| it.example.2 == corpus))
            .map(|it| it.example.0)
            .collect();
        let exercise = self.0[corpus]
            .1
            .windows()
            .filter(|it| it.1.state == MOVEMENT);
        let moving = |windows: &[&Features]| {
            let sensed = windows.iter().filter(|it| it.get("motion_g").is_some());
            let flags: Vec<f64> = sensed.map(|it| f64::from(is_moving(it))).collect();
            (!flags.is_empty()).then(|| stats::mean(&flags))
        };
        [
            own.value(Metric::BalancedAccuracy),
            own.value(Metric::Auc),
            own.value(Metric::Specificity).map(|it| 1.0 - it),
            Some(own.as_slice().len() as f64 / seated.len() as f64),
            moving(&seated),
            moving(&exercise.map(|it| &it.1.features).collect::<Vec<_>>()),
        ]
    }

    /// A row for each corpus, then their mean, and then the worst of each column.
    fn rows(
        &self,
        left_out: &str,
        all: &[Labelled],
        scores: &[[Option<f64>; 6]],
    ) -> Vec<Vec<Cell>> {
        const LOWER_IS_BETTER: [bool; 6] = [false, false, true, false, true, false];
        let row = |name: &str, counts: [Option<usize>; 2], scores: [Option<f64>; 6]| {
            let counts = counts.map(|it| it.map(|count| count as f64).into());
            let scores = scores.map(|it| Cell::rounded(it, 3));
            ([left_out.into(), name.into()]
                .into_iter()
                .chain(counts)
                .chain(scores))
            .collect()
        };
        let mut rows: Vec<Vec<Cell>> = Vec::new();
        for (corpus, ((name, _), scores)) in self.0.iter().zip(scores).enumerate() {
            let own: Vec<&Labelled> = all.iter().filter(|it| it.example.2 == corpus).collect();
            let people = own.chunk_by(|a, b| a.person == b.person).count();
            rows.push(row(name, [Some(people), Some(own.len())], *scores));
        }
        let column = |index: usize| scores.iter().filter_map(move |it| it[index]);
        let mean =
            |index| Some(stats::mean(&column(index).collect::<Vec<_>>())).filter(|x| x.is_finite());
        let worst = |index| {
            column(index).reduce(if LOWER_IS_BETTER[index] {
                f64::max
            } else {
                f64::min
            })
        };
        rows.push(row("mean", [None; 2], std::array::from_fn(mean)));
        rows.push(row("worst", [None; 2], std::array::from_fn(worst)));
        rows
    }
}
