//! Gathers the events that a table holds in columns of text or in digital lines.

use super::{
    cells,
    plan::{Plan, Role},
    rows::Rows,
};
use crate::{Event, limits};

/// Between the events that share a cell.
pub(crate) const JOIN: &str = " | ";
/// A longer note is cut, so that a million of them fit in memory.
const LONGEST: usize = 200;

/// A row, by its count among the rows and by the table's own time.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) row: u64,
    pub(super) time_s: f64,
}

struct Run {
    text: String,
    first: Place,
    last: Place,
}

#[derive(Default)]
pub(super) struct Notes {
    runs: Vec<Run>,
    /// For each column, its run that reaches the row before.
    open: Vec<Option<usize>>,
    /// For each digital line, its level in the first row.
    resting: Vec<Option<f64>>,
    has_levels: Option<bool>,
}

impl Notes {
    pub(super) fn push(&mut self, plan: &Plan, rows: &Rows, place: Place) {
        let has_levels = *(self.has_levels)
            .get_or_insert_with(|| plan.roles.iter().any(|it| matches!(it, Role::Level(_))));
        let width = match rows.is_plain {
            true if !has_levels => return self.open.clear(),
            true => plan.roles.len(),
            false => rows.cells.len().min(2 * limits::CHANNELS),
        };
        self.open.resize(width, None);
        self.resting.resize(plan.roles.len(), None);
        for column in 0..width {
            let cell = if rows.is_plain {
                ""
            } else {
                rows.cells.get(column)
            };
            match plan.roles.get(column) {
                Some(Role::Notes) | None
                    if !cell.is_empty() && (cell.starts_with('#') || !cells::is_missing(cell)) =>
                {
                    self.extend(column, cells::unguarded(cell), place);
                }
                Some(Role::Level(name)) => match rows.number(column) {
                    Some(level) if level != *self.resting[column].get_or_insert(level) => {
                        self.extend(column, &format!("{name} = {level}"), place);
                    }
                    _ => self.open[column] = None,
                },
                _ => self.open[column] = None,
            }
        }
    }

    fn extend(&mut self, column: usize, text: &str, place: Place) {
        let room = if self.runs.len() < 1000 {
            text.len()
        } else {
            text.floor_char_boundary(LONGEST)
        };
        let text = &text[..room];
        let is_full = self.runs.len() >= limits::EVENTS;
        match self.open[column].map(|index| &mut self.runs[index]) {
            Some(run) if run.text == text => run.last = place,
            _ if is_full => {}
            _ => {
                self.open[column] = Some(self.runs.len());
                self.runs.push(Run {
                    text: text.to_owned(),
                    first: place,
                    last: place,
                });
            }
        }
    }

    /// `onset_s` places a row on the recording's timeline, on which one lasts `row_s`.
    pub(super) fn events(self, onset_s: impl Fn(Place) -> f64, row_s: f64) -> Vec<Event> {
        let mut events = Vec::new();
        for Run { text, first, last } in self.runs {
            let duration_s = if last.row > first.row {
                onset_s(last) - onset_s(first) + row_s
            } else {
                0.0
            };
            let event = |label: &str| Event {
                onset_s: onset_s(first),
                duration_s,
                label: without_channel(label).to_owned(),
            };
            events.extend(
                text.split(JOIN)
                    .map(event)
                    .take(limits::EVENTS - events.len()),
            );
        }
        events
    }
}

/// LabChart starts a comment with `#*` or with its channel's number.
fn without_channel(note: &str) -> &str {
    let is_channel = |tag: &str| tag == "*" || tag.parse::<u8>().is_ok();
    match note.strip_prefix('#').and_then(|note| note.split_once(' ')) {
        Some((tag, text)) if is_channel(tag) => text,
        _ => note,
    }
}
