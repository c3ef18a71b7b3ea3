//! Blocks from a recording's annotations or states, or from a labels table.

use formats::{Event, Header};
use serde::{Deserialize, Serialize};

use crate::{
    core::{Block, Condition, Schedule, Span},
    methods::study::{StudyError, label_table},
};

/// More than a long session has trials.
const MOST_BLOCKS: usize = 5000;
/// Times written by hand may be this far off without anything being wrong.
const SLACK_S: f64 = 1.0;
/// First words that give a label's condition away. T0 to T2 are BCI2000's, as PhysioNet spells them.
const WORDS: [(Condition, &[&str]); 3] = [
    (Condition::Baseline, &["baseline", "basal", "linea"]),
    (
        Condition::Rest,
        &[
            "rest",
            "resting",
            "restperiod",
            "reposo",
            "descanso",
            "calm",
            "calma",
            "relax",
            "t0",
        ],
    ),
    (
        Condition::Task,
        &["task", "tarea", "stress", "estres", "t1", "t2"],
    ),
];
/// BCI2000's states that last as long as a trial. The first that the file has marks the task.
const TRIAL_STATES: [&str; 3] = ["TargetCode", "StimulusCode", "Feedback"];

/// Which labels mean what. A BCI2000 state's name stands for all its values but zero.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Naming {
    /// The labels of the task. Without any, the usual words are looked for.
    pub task: Vec<String>,
    /// The labels of rest, likewise. If none is found, rest is what lies between two tasks.
    pub rest: Vec<String>,
}

/// Why no blocks can be marked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
#[allow(
    missing_docs,
    reason = "each message says what its variant and fields mean"
)]
pub enum MarkingError {
    #[error(transparent)]
    Table(StudyError),
    #[error("the table has no column `{column}`; its header must name start_s, end_s and label")]
    MissingColumn { column: String },
    #[error(
        "no row of the table is about {recording}; name it in the `recording` column, or remove that column"
    )]
    OtherRecording { recording: String },
    #[error("nothing is labelled \"{label}\"; the labels are: {}", present.join(", "))]
    NoSuchLabel { label: String, present: Vec<String> },
    #[error("no label says task or rest; choose among: {}", present.join(", "))]
    Unnamed { present: Vec<String> },
    #[error("two rows of the table overlap at {at_s} s; give each moment to one block")]
    Overlap { at_s: f64 },
    #[error(
        "a row starts at {at_s} s, after the recording ends; check that the times are in seconds"
    )]
    PastTheEnd { at_s: f64 },
    #[error(
        "these labels mark more than {MOST_BLOCKS} blocks; choose those that mark whole blocks"
    )]
    TooMany,
}

/// The name of a BCI2000 state from one of its events; any other label as it is.
fn state(label: &str) -> &str {
    label.split_once(" = ").map_or(label, |(name, _)| name)
}

fn means(choice: &str, label: &str) -> bool {
    [label, state(label)]
        .iter()
        .any(|it| it.trim().to_lowercase() == choice.trim().to_lowercase())
}

/// A file's name without its folder and its extension.
fn stem(name: &str) -> String {
    let base = name
        .trim_end_matches(['/', '\\'])
        .rsplit(['/', '\\'])
        .next()
        .unwrap_or(name);
    let is_extension = |ending: &str| ending.chars().all(|letter| letter.is_ascii_alphabetic());
    base.rsplit_once('.')
        .filter(|(_, ending)| is_extension(ending))
        .map_or(base, |(stem, _)| stem)
        .to_lowercase()
}

impl Naming {
    /// The different labels of some events, the commonest first; no more than can be chosen from.
    pub fn labels(events: &[Event]) -> Vec<String> {
        const MOST: usize = 40;
        let mut labels: Vec<&str> = events.iter().map(|event| event.label.as_str()).collect();
        labels.sort_unstable();
        let mut counted: Vec<&[&str]> = labels.chunk_by(|a, b| a == b).collect();
        counted.sort_by_key(|same| std::cmp::Reverse(same.len()));
        counted
            .iter()
            .take(MOST)
            .map(|same| same[0].to_owned())
            .collect()
    }

    /// The condition that each event stands for, if any.
    fn conditions(&self, events: &[Event]) -> Result<Vec<Option<Condition>>, MarkingError> {
        let is_present = |choice: &str| events.iter().any(|event| means(choice, &event.label));
        if let Some(label) = self
            .task
            .iter()
            .chain(&self.rest)
            .find(|choice| !is_present(choice))
        {
            return Err(MarkingError::NoSuchLabel {
                label: label.clone(),
                present: Self::labels(events),
            });
        }
        let trial = TRIAL_STATES.into_iter().find(|name| is_present(name));
        let chosen = [(Condition::Task, &self.task), (Condition::Rest, &self.rest)];
        let condition = |Event { label, .. }: &Event| {
            let named = chosen
                .iter()
                .find(|(_, choices)| choices.iter().any(|choice| means(choice, label)));
            let plain = label_table::plain(label);
            let first = plain.split(' ').next().unwrap_or_default();
            let spellings = [
                first,
                first.trim_end_matches(|letter: char| letter.is_ascii_digit()),
            ];
            let usual = WORDS
                .iter()
                .find(|(_, words)| spellings.iter().any(|word| words.contains(word)))
                .map(|it| it.0);
            let usual = usual.or((trial == Some(state(label))).then_some(Condition::Task));
            let is_open = |usual: &Condition| {
                chosen
                    .iter()
                    .all(|(condition, choices)| condition != usual || choices.is_empty())
            };
            named.map(|it| it.0).or(usual.filter(is_open))
        };
        Ok(events.iter().map(condition).collect())
    }
}

impl Schedule {
    /// The blocks that some events mark in a recording. The events are in order.
    ///
    /// An instant lasts until the next event that marks a block or, where none marks rest, until
    /// the next of any sort. Where two overlap, the shorter one wins.
    pub fn from_events(
        events: &[Event],
        header: &Header,
        naming: &Naming,
    ) -> Result<Self, MarkingError> {
        let (conditions, duration_s) = (naming.conditions(events)?, header.duration_s);
        let marked = conditions.iter().flatten();
        match marked.clone().count() {
            0 => {
                return Err(MarkingError::Unnamed {
                    present: Naming::labels(events),
                });
            }
            count if count > MOST_BLOCKS => return Err(MarkingError::TooMany),
            _ => {}
        }
        let has_rest = marked
            .into_iter()
            .any(|&condition| condition == Condition::Rest);
        let block = |(index, event): (usize, &Event)| {
            let ends_it = |&next: &usize| {
                events[next].onset_s > event.onset_s && (conditions[next].is_some() || !has_rest)
            };
            let condition = conditions[index]?;
            let end_s = match event.duration_s > 0.0 {
                true => event.onset_s + event.duration_s,
                false => (index..events.len())
                    .find(ends_it)
                    .map_or(duration_s, |next| events[next].onset_s),
            };
            Some(Block {
                span: Span::new(event.onset_s.max(0.0), end_s.min(duration_s)),
                condition,
                name: event.label.clone(),
            })
        };
        let mut blocks: Vec<Block> = events.iter().enumerate().filter_map(block).collect();
        blocks.sort_by(|a, b| b.span.length_s().total_cmp(&a.span.length_s()));
        let mut schedule = Self::from(blocks);
        if !has_rest {
            let tasks = schedule
                .blocks()
                .windows(2)
                .filter(|two| two.iter().all(|it| it.condition == Condition::Task));
            let pauses: Vec<Span> = tasks
                .map(|two| Span::new(two[0].span.end_s, two[1].span.start_s))
                .collect();
            // Nobody knows what was done between two runs, or while the recording was down.
            let breaks = || header.gaps.iter().filter(|gap| gap.duration_s > SLACK_S);
            pauses
                .into_iter()
                .filter(|pause| {
                    !breaks().any(|gap| {
                        gap.onset_s < pause.end_s && gap.onset_s + gap.duration_s > pause.start_s
                    })
                })
                .for_each(|pause| schedule.insert(Block::new(pause, Condition::Rest)));
        }
        Ok(schedule)
    }

    /// The labels of the events that have given no block.
    pub fn unused(&self, events: &[Event]) -> Vec<String> {
        let mut labels = Naming::labels(events);
        labels.retain(|label| self.blocks().iter().all(|block| block.name != *label));
        labels
    }

    /// A labels table's rows as events of the recording `title`, for [`Schedule::from_events`].
    ///
    /// It needs `start_s`, `end_s` and `label`. If it has `recording` too, only the rows about this
    /// recording count, or about a run that was joined into it.
    pub fn read_table(
        name: &str,
        bytes: &[u8],
        header: &Header,
        title: &str,
    ) -> Result<Vec<Event>, MarkingError> {
        let runs: Vec<(String, &Event)> = header
            .events
            .iter()
            .filter(|it| it.duration_s > 0.0)
            .map(|it| (stem(&it.label), it))
            .collect();
        let mut events = Vec::new();
        let rows = label_table::read_spans(name, bytes, header).map_err(|error| match error {
            StudyError::MissingColumn { column } => MarkingError::MissingColumn { column },
            other => MarkingError::Table(other),
        });
        let rows = rows?;
        let is_empty = rows.is_empty();
        for row in rows {
            let about = stem(&row.recording);
            let (late_s, length_s) = match runs
                .iter()
                .find(|(run, _)| *run == about && !about.is_empty())
            {
                Some((_, run)) => (run.onset_s, run.duration_s),
                None if about.is_empty() || about == stem(title) => (0.0, header.duration_s),
                None => continue,
            };
            let Span { start_s, end_s } = row.span;
            if start_s >= length_s {
                return Err(MarkingError::PastTheEnd { at_s: start_s });
            }
            events.push(Event {
                onset_s: late_s + start_s,
                duration_s: end_s.min(length_s) - start_s,
                label: row.state,
            });
        }
        events.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
        events.dedup();
        match events
            .windows(2)
            .find(|two| two[0].onset_s + two[0].duration_s > two[1].onset_s + SLACK_S)
        {
            Some(two) => Err(MarkingError::Overlap {
                at_s: two[1].onset_s,
            }),
            None if is_empty => Err(MarkingError::Table(StudyError::NoLabels)),
            None if events.is_empty() => Err(MarkingError::OtherRecording {
                recording: title.to_owned(),
            }),
            None => Ok(events),
        }
    }
}
