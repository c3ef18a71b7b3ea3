//! Reads the labels table, however a spreadsheet or a person has written it.

use formats::{Decimal, Header};
use serde::{Deserialize, Serialize};

use super::{
    Clock, Label, StudyError,
    times::{self, Typed, Unplaced},
};
use crate::core::Span;

/// Each column's name, with its other spellings as [`plain`] gives them.
const COLUMNS: [(&str, &[&str]); 5] = [
    (
        "recording",
        &[
            "recording",
            "file",
            "filename",
            "file name",
            "registro",
            "grabacion",
            "archivo",
        ],
    ),
    (
        "subject",
        &[
            "subject",
            "participant",
            "participant id",
            "subject id",
            "person",
            "sujeto",
            "participante",
            "persona",
            "id",
        ],
    ),
    (
        "start_s",
        &[
            "start s",
            "starts",
            "start",
            "start time",
            "onset",
            "inicio s",
            "inicio",
        ],
    ),
    (
        "end_s",
        &["end s", "ends", "end", "end time", "stop", "fin s", "fin"],
    ),
    (
        "label",
        &[
            "label",
            "state",
            "etiqueta",
            "estado",
            "phase",
            "fase",
            "condition",
            "condicion",
        ],
    ),
];

/// The places of `start_s` and `end_s` among them.
const TIMES: std::ops::Range<usize> = 2..4;

type Places = [Option<usize>; COLUMNS.len()];

/// A start and an end as they were typed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Times {
    typed: [Typed; 2],
    /// For an error to quote, where they are no plain seconds.
    text: Option<String>,
}

impl Times {
    /// The spans of one recording's rows.
    pub(crate) fn place(
        all: &[&Self],
        recording: &str,
        header: &Header,
        clock: Option<Clock>,
    ) -> Result<Vec<Span>, StudyError> {
        times::place(
            &Vec::from_iter(all.iter().map(|it| it.typed)),
            header,
            clock,
        )
        .map_err(|why| {
            let text = all.iter().find_map(|it| it.text.clone());
            let (recording, text) = (recording.to_owned(), text.unwrap_or_default());
            match why {
                Unplaced::Outside => StudyError::TimeOutside { recording, text },
                Unplaced::Ambiguous => StudyError::AmbiguousTime { recording, text },
            }
        })
    }
}

/// One row. A column that the table lacks is empty.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) recording: String,
    pub(crate) subject: String,
    pub(crate) label: String,
    pub(crate) times: Option<Times>,
    /// The user's own columns.
    pub(crate) others: Vec<(String, String)>,
}

impl From<Row> for Label {
    fn from(
        Row {
            recording,
            subject,
            label,
            times,
            ..
        }: Row,
    ) -> Self {
        let elapsed = times
            .as_ref()
            .and_then(|it| Some(Span::new(it.typed[0].elapsed_s?, it.typed[1].elapsed_s?)));
        Self {
            recording,
            subject,
            span: elapsed.unwrap_or(Span::new(0.0, 0.0)),
            state: label,
            times,
        }
    }
}

pub(crate) fn is_group(column: &str) -> bool {
    matches!(&*plain(column), "group" | "grupo")
}

pub(crate) fn is_visit(column: &str) -> bool {
    matches!(
        &*plain(column),
        "visit" | "visita" | "session" | "sesion" | "session id"
    )
}

/// The labels of a table that has all five columns, and the names of its others.
pub(super) fn read(name: &str, bytes: &[u8]) -> Result<(Vec<Label>, Vec<String>), StudyError> {
    let rows = read_needing(name, bytes, |_| 0..COLUMNS.len())?;
    let others = rows
        .iter()
        .take(1)
        .flat_map(|it| &it.others)
        .map(|it| it.0.clone())
        .collect();
    Ok((rows.into_iter().map(Label::from).collect(), others))
}

/// The same for a table that need not name a recording or a subject, placed in this recording.
pub(crate) fn read_spans(
    name: &str,
    bytes: &[u8],
    header: &Header,
) -> Result<Vec<Label>, StudyError> {
    let place = |row: Row| {
        let spans = Times::place(&Vec::from_iter(&row.times), name, header, None);
        let label = Label::from(row);
        // Another recording's row may well lie outside this one.
        Label {
            span: spans
                .ok()
                .and_then(|it| it.first().copied())
                .unwrap_or(label.span),
            ..label
        }
    };
    Ok(read_needing(name, bytes, |_| TIMES.start..COLUMNS.len())?
        .into_iter()
        .map(place)
        .collect())
}

/// The rows of a table of phases, or of one with no times that tells of recordings or of people.
pub(crate) fn read_any(name: &str, bytes: &[u8]) -> Result<Vec<Row>, StudyError> {
    read_needing(name, bytes, |places| match places {
        [_, _, Some(_), ..] | [_, _, _, Some(_), _] => TIMES.start..COLUMNS.len(),
        [None, Some(_), ..] => 1..2,
        _ => 0..1,
    })
}

/// `needed` gives the columns that must be there, and filled.
fn read_needing(
    name: &str,
    bytes: &[u8],
    needed: impl Fn(&Places) -> std::ops::Range<usize>,
) -> Result<Vec<Row>, StudyError> {
    let rows = formats::read_rows(name, bytes)?;
    let found = |places: &Places| places.iter().flatten().count();
    // Titles may stand above the header, which is the first row that names the most columns.
    let headers = rows
        .iter()
        .map(|(_, cells)| places(cells))
        .enumerate()
        .rev();
    let (header, places) = headers.max_by_key(|(_, it)| found(it)).unwrap_or_default();
    let needed = needed(&places);
    if let Some(missing) = needed.clone().find(|&column| places[column].is_none()) {
        let column = COLUMNS[missing].0.into();
        return Err(StudyError::MissingColumn { column });
    }
    let others = |cells: &[String]| {
        let names = rows[header]
            .1
            .iter()
            .enumerate()
            .filter(|(place, it)| !it.is_empty() && !places.contains(&Some(*place)));
        Vec::from_iter(
            names
                .map(|(place, name)| (name.clone(), cells.get(place).cloned().unwrap_or_default())),
        )
    };
    let body = rows[header + 1..].iter();
    let body = body.filter(|(_, cells)| self::places(cells) != places);
    let pick = |cells: &'_ [String]| {
        places
            .map(|it| cells.get(it?).cloned())
            .map(Option::unwrap_or_default)
    };
    let body: Vec<_> = (body.map(|(line, cells)| (*line, pick(cells), others(cells))))
        .filter(|(_, cells, _)| cells.iter().any(|cell| !cell.is_empty()))
        .collect();
    let decimal = decimal(
        body.iter()
            .flat_map(|it| &it.1[TIMES])
            .filter(|it| !it.contains(':')),
    );
    body.into_iter()
        .map(|(line, cells, others)| row(line, cells, others, needed.clone(), decimal))
        .collect()
}

/// The decimal mark that the times give away; `None` if a time such as `1,200` could have either.
fn decimal<'a>(mut times: impl Iterator<Item = &'a String> + Clone) -> Option<Decimal> {
    let needs_comma = |time: &String| {
        Decimal::Point.number(time).is_none() && Decimal::Comma.number(time).is_some()
    };
    if times.clone().any(needs_comma) {
        return Some(Decimal::Comma);
    }
    times
        .any(|time| time.contains('.'))
        .then_some(Decimal::Point)
}

fn places(header: &[String]) -> Places {
    let header: Vec<String> = header.iter().map(|cell| plain(cell)).collect();
    let place = |name: &&str| header.iter().position(|cell| cell == name);
    COLUMNS.map(|(_, spellings)| spellings.iter().find_map(place))
}

fn row(
    line: u64,
    cells: [String; COLUMNS.len()],
    others: Vec<(String, String)>,
    mut needed: std::ops::Range<usize>,
    decimal: Option<Decimal>,
) -> Result<Row, StudyError> {
    let is_timed = needed.contains(&TIMES.start);
    if let Some(empty) = needed.find(|&column| cells[column].is_empty()) {
        let column = COLUMNS[empty].0.into();
        return Err(StudyError::EmptyCell { line, column });
    }
    let time = |place: usize| {
        let mark = decimal.or((!cells[place].contains(',')).then_some(Decimal::Point));
        Typed::parse(&cells[place], mark).ok_or_else(|| StudyError::NotATime {
            line,
            column: COLUMNS[place].0.into(),
            text: cells[place].clone(),
        })
    };
    let mut times = None;
    if is_timed {
        let typed = [time(TIMES.start)?, time(TIMES.start + 1)?];
        if Typed::are_backwards(typed) {
            return Err(StudyError::EmptySpan { line });
        }
        times = Some(Times {
            typed,
            text: Some(cells[TIMES].join(" – ")).filter(|it| it.contains(':')),
        });
    }
    let [recording, subject, _, _, label] = cells;
    Ok(Row {
        recording,
        subject,
        label,
        times,
        others,
    })
}

/// The words of `text` in lower case, without accents, and with one space between them.
pub(crate) fn plain(text: &str) -> String {
    let unaccented = |letter| match letter {
        'á' => Some('a'),
        'é' => Some('e'),
        'í' => Some('i'),
        'ó' => Some('o'),
        'ú' => Some('u'),
        '\u{301}' => None,
        other => Some(other),
    };
    let text: String = text.to_lowercase().chars().filter_map(unaccented).collect();
    let words = text.split(|it: char| !it.is_alphanumeric());
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}
