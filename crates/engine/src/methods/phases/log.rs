//! Markers from another program's log: PsychoPy's `.log` and `.csv`, BIDS events, or any table of
//! times and labels.

use formats::{Decimal, Event};

use crate::methods::study::label_table::plain;

const ONSETS: [&str; 9] = [
    "onset",
    "onset s",
    "time",
    "time s",
    "timestamp",
    "start s",
    "start",
    "tiempo",
    "inicio",
];
const LABELS: [&str; 11] = [
    "trial type",
    "label",
    "marker",
    "event",
    "trigger",
    "value",
    "name",
    "condition",
    "etiqueta",
    "marca",
    "evento",
];
const LEVELS: [&str; 7] = [
    "DATA", "EXP", "INFO", "DEBUG", "WARNING", "ERROR", "CRITICAL",
];

/// A marker, with the other cells of its row.
#[derive(Clone, Debug)]
pub(super) struct Mark {
    pub(super) event: Event,
    pub(super) columns: Vec<(String, String)>,
}

impl From<Event> for Mark {
    fn from(event: Event) -> Self {
        Self {
            event,
            columns: Vec::new(),
        }
    }
}

pub(super) fn number(text: &str) -> Option<f64> {
    // PsychoPy writes a list where it keeps every key.
    let text = text.trim_matches(['[', ']', ' ']);
    (Decimal::Point.number(text))
        .or_else(|| Decimal::Comma.number(text))
        .filter(|it| it.is_finite())
}

/// Its markers in order; none if it is no log. One whose time cannot be read has NaN, and comes last.
pub(super) fn read(name: &str, bytes: &[u8]) -> Vec<Mark> {
    let mut marks = lines(&formats::read_text(bytes));
    if marks.is_empty() {
        let rows = Vec::from_iter(
            formats::read_rows(name, bytes)
                .into_iter()
                .flatten()
                .map(|it| it.1),
        );
        // Titles may stand above the header.
        let mut tables =
            (0..rows.len().min(20)).map(|header| table(&rows[header], &rows[header + 1..]));
        marks = tables
            .find(|it| it.iter().any(|it| it.event.onset_s.is_finite()))
            .unwrap_or_default();
    }
    marks.sort_by(|a, b| a.event.onset_s.total_cmp(&b.event.onset_s));
    marks
}

/// PsychoPy's lines of a time, a level and a message.
fn lines(text: &str) -> Vec<Mark> {
    let mark = |line: &str| {
        let (time, rest) = line.trim().split_once(char::is_whitespace)?;
        let (level, message) = rest.trim().split_once(char::is_whitespace)?;
        let event = Event {
            onset_s: number(time)?,
            duration_s: 0.0,
            label: message.trim().into(),
        };
        LEVELS.contains(&level).then(|| event.into())
    };
    text.lines().filter_map(mark).collect()
}

fn table(names: &[String], rows: &[Vec<String>]) -> Vec<Mark> {
    let place = |wanted: &[&str]| {
        wanted
            .iter()
            .find_map(|wanted| names.iter().position(|it| plain(it) == *wanted))
    };
    let ending =
        |stem: &str, ending: &str| names.iter().position(|it| *it == format!("{stem}{ending}"));
    // Each sort of marker that a row can hold: its onset's column, its end's and its name.
    let mut sorts = Vec::from_iter(names.iter().enumerate().filter_map(|(onset, name)| {
        let part = name.strip_suffix(".started")?;
        Some((onset, ending(part, ".stopped"), Some(part)))
    }));
    let (label, duration) = (
        place(&LABELS),
        place(&["duration", "duration s", "duracion"]),
    );
    if sorts.is_empty() && label.is_some() {
        sorts.extend(
            place(&ONSETS).map(|onset| (onset, place(&["end s", "end", "offset", "fin"]), None)),
        );
    }
    let is_timing = |column: usize| {
        Some(column) == duration
            || sorts
                .iter()
                .any(|it| it.0 == column || it.1 == Some(column))
    };
    let mut marks = Vec::new();
    for cells in rows {
        let time = |column: Option<usize>| number(cells.get(column?)?);
        let others = names.iter().zip(cells).enumerate().filter(|(column, it)| {
            !is_timing(*column) && !["", "n/a", "None"].contains(&it.1.as_str())
        });
        let columns = Vec::from_iter(others.map(|(_, (name, cell))| (name.clone(), cell.clone())));
        for &(onset, end, part) in &sorts {
            let label = part
                .or_else(|| Some(cells.get(label?)?.as_str()))
                .unwrap_or_default();
            // PsychoPy leaves a part's time blank in the rows of other routines.
            let is_absent = cells
                .get(onset)
                .is_none_or(|it| ["", "None"].contains(&it.as_str()));
            if is_absent && (part.is_some() || label.is_empty()) {
                continue;
            }
            let onset_s = time(Some(onset)).unwrap_or(f64::NAN);
            let duration_s = time(end)
                .map(|it| it - onset_s)
                .or(time(duration))
                .unwrap_or(0.0)
                .max(0.0);
            marks.push(Mark {
                event: Event {
                    onset_s,
                    duration_s,
                    label: label.into(),
                },
                columns: columns.clone(),
            });
        }
    }
    marks
}
