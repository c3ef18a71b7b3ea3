//! What a protocol of trials, ratings and questionnaires adds to an archive's tables.

use formats::Cell;

use crate::session::protocol::{Onset, Session, TrialRun, cell_of, distinct, key_name};

/// The names that BIDS gives a meaning in a table of events.
const RESERVED: [&str; 6] = [
    "sample",
    "value",
    "hed",
    "stim_file",
    "channel",
    "response_time",
];

const FIXED: [(&str, &str); 11] = [
    ("phase", "The name of the phase that a trial is in"),
    (
        "trial",
        "A trial's place in its block, from 1, with the practice",
    ),
    ("condition", "A trial's condition"),
    ("practice", "1 for a practice trial"),
    ("word", "The text that a trial showed"),
    ("expected", "The right key"),
    ("answer", "The key pressed"),
    ("correct", "1 if it was the right key"),
    ("response_time", "Seconds from the onset to that key"),
    ("trigger", "The code sent to another recorder"),
    ("trigger_s", "When its byte was handed to the serial port"),
];

/// The further columns of the table of events.
pub(super) struct Extras {
    /// Each one's name in the file, and its meaning.
    pub(super) columns: Vec<(String, &'static str)>,
    /// The names, as the session has them, of those after the fixed ones.
    own: Vec<String>,
}

impl Extras {
    /// None for a session that has nothing to put in them. `taken` are the table's other columns.
    pub(super) fn of(session: Option<&Session>, taken: &[&str]) -> Self {
        let runs = || session.iter().flat_map(|it| &it.phases);
        let of_trials = runs().flat_map(|it| &it.trials).flat_map(TrialRun::columns);
        let own = distinct(
            runs()
                .flat_map(|it| &it.ratings)
                .map(|it| it.column())
                .chain(of_trials)
                .map(|it| it.0),
        );
        if own.is_empty()
            && runs().all(|it| it.trials.is_empty())
            && !session.is_some_and(Session::has_triggers)
        {
            return Self {
                columns: Vec::new(),
                own,
            };
        }
        let mut columns = Vec::from(FIXED.map(|(name, meaning)| (name.to_owned(), meaning)));
        for name in &own {
            let meaning = if name.starts_with("rating_") {
                "The participant's rating on this scale"
            } else {
                "A column of the lab's list of trials"
            };
            let mut free = name.replace(|it: char| !it.is_alphanumeric(), "_");
            while (taken
                .iter()
                .chain(&RESERVED)
                .copied()
                .chain(columns.iter().map(|it| it.0.as_str())))
            .any(|it| it.eq_ignore_ascii_case(&free))
            {
                free.insert_str(0, "lab_");
            }
            columns.push((free, meaning));
        }
        Self { columns, own }
    }

    fn row(&self, mut fixed: Vec<Cell>, onset: &Onset, own: &[(String, Cell)]) -> Vec<Cell> {
        fixed.resize(FIXED.len() - 2, Cell::Empty);
        fixed.push(onset.trigger.map(|it| f64::from(it.code)).into());
        fixed.push(Cell::rounded(onset.trigger.and_then(|it| it.sent_s), 6));
        let cell = |name: &String| {
            own.iter()
                .find(|it| it.0 == *name)
                .map(|it| it.1.clone())
                .unwrap_or_default()
        };
        fixed.extend(self.own.iter().map(cell));
        fixed.truncate(self.columns.len());
        fixed
    }

    /// The cells of a phase with its ratings, or of an item.
    pub(super) fn of_onset(&self, onset: &Onset, ratings: &[(String, Cell)]) -> Vec<Cell> {
        self.row(Vec::new(), onset, ratings)
    }

    pub(super) fn of_trial(&self, phase: &str, place: usize, trial: &TrialRun) -> Vec<Cell> {
        let fixed = vec![
            phase.into(),
            (place + 1).into(),
            cell_of(&trial.row.condition),
            usize::from(trial.row.practice).into(),
            cell_of(&trial.row.word),
            key_name(&trial.row.answer).into(),
            trial.key.as_deref().into(),
            trial.correct().map(usize::from).into(),
            Cell::rounded(trial.reaction_ms.map(|it| it / 1000.0), 4),
        ];
        self.row(fixed, &trial.onset, &trial.columns())
    }
}

pub(super) const FORM_COLUMNS: &[(&str, &str)] = &[
    ("questionnaire", "The questionnaire's name"),
    ("when", "before or after the phases"),
    ("item", "The item's id; absent in the row of a score"),
    (
        "scale",
        "The scores that the item counts towards, or the score of this row",
    ),
    ("reversed", "1 if the item counts in reverse"),
    ("answer", "The answer as it was given"),
    ("score", "What the item counts, or the scale's score"),
];

/// A row for each item of each questionnaire, and then one for each of its scores.
pub(super) fn form_rows(session: &Session) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    for filled in &session.forms {
        let Some(form) = session.protocol.questionnaires.get(filled.questionnaire) else {
            continue;
        };
        let mut add = |rest: [Cell; 5]| {
            rows.push(
                [form.name.as_str().into(), filled.when.label().into()]
                    .into_iter()
                    .chain(rest)
                    .collect(),
            )
        };
        for (item, answer) in form.items.iter().zip(&filled.answers) {
            let counted = answer.map(|it| item.counted(it));
            add([
                item.id.as_str().into(),
                item.scales.join("|").into(),
                usize::from(item.reversed).into(),
                answer.map(f64::from).into(),
                counted.into(),
            ]);
        }
        for (scale, score) in form.scores(&filled.answers) {
            add([
                Cell::Empty,
                scale.into(),
                Cell::Empty,
                Cell::Empty,
                Cell::rounded(score, 4),
            ]);
        }
    }
    rows
}
