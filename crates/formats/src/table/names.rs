//! Finds the name and unit of each column in the lines above a table.

use super::{
    cells::{self, Cells},
    head::{Head, Line, is_comment},
};
use crate::{Kind, TimeUnit, kind::is_among, text::words};

/// Units as [`words`] joins them, besides those of time.
const UNITS: &[&str] = &[
    "v",
    "mv",
    "uv",
    "nv",
    "volt*",
    "millivolt*",
    "microvolt*",
    "microsiemens",
    "umho",
    "ohm*",
    "kohm*",
    "bpm",
    "lpm",
    "rpm",
    "hz",
    "g",
    "mg",
    "degc",
    "c",
    "mmhg",
    "kpa",
    "au",
    "ua",
    "nu",
    "counts",
    "adc",
    "nounits",
    "ls",
    "l",
    "hhmmss*",
    "mmss*",
];

#[derive(Clone, Debug, Default)]
pub(super) struct Name {
    pub(super) label: String,
    pub(super) unit: String,
}

pub(super) fn is_unit(text: &str) -> bool {
    // `V1` is a lead.
    let is_known = !text.contains(char::is_numeric) && is_among(&words(text).concat(), UNITS);
    is_known || text == "%" || text.parse::<TimeUnit>().is_ok()
}

fn unbracketed(text: &str) -> Option<&str> {
    let inside = |open, close| text.strip_prefix(open)?.strip_suffix(close);
    inside('(', ')').or(inside('[', ']')).map(str::trim)
}

impl Name {
    /// What a user calls the column.
    pub(super) fn title(&self, column: usize) -> String {
        match (self.label.as_str(), self.unit.as_str()) {
            ("", _) => format!("Column {}", column + 1),
            (label, "") => label.to_owned(),
            (label, unit) => format!("{label} ({unit})"),
        }
    }
    /// Takes the unit from `ECG (mV)`, `ecg [uV]`, `time_s` or `ECG/mV`.
    fn of(cell: &str) -> Self {
        // Hexoskin follows each name with its address in the maker's API.
        let cell = cell.split("(/api/").next().unwrap_or(cell);
        let cell = &cells::unguarded(cell).replace('（', "(").replace('）', ")");
        let named = |label: &str, unit: &str| Self {
            label: label.trim().to_owned(),
            // A header in capitals has the Greek capital of µ, which looks like the M of mega.
            unit: unit.replace('Μ', "µ"),
        };
        let opens = cell
            .match_indices(['(', '['])
            .rev()
            .map(|(at, _)| at)
            .filter(|&at| at > 0);
        let balanced = |unit: &str| unit.matches('(').count() == unit.matches(')').count();
        let bracketed = opens
            .filter_map(|at| Some((&cell[..at], unbracketed(&cell[at..])?)))
            .find(|(_, unit)| balanced(unit));
        // A single letter after a name is more often a lead or an axis than a unit.
        let is_suffix = |(_, unit): &(&str, &str)| {
            is_unit(unit) && (unit.chars().count() > 1 || unit.eq_ignore_ascii_case("s"))
        };
        match bracketed.or(cell.rsplit_once(['_', ' ', '/', '.']).filter(is_suffix)) {
            Some((label, unit)) => named(label, unit),
            None => named(cell, ""),
        }
    }
}

fn cells_of(line: &Line, separator: char) -> Vec<String> {
    let text = if is_comment(&line.text) {
        line.text.trim_start_matches(['#', '%', '/', ' '])
    } else {
        &line.text
    };
    let mut cells: Vec<String> = Vec::new();
    for cell in Cells::of(text, separator).iter() {
        match cells.last_mut() {
            Some(name)
                if separator == ' '
                    && unbracketed(cell).is_some()
                    && unbracketed(name).is_none() =>
            {
                *name = format!("{name} {cell}");
            }
            _ => cells.push(cell.to_owned()),
        }
    }
    cells
}

fn is_units_row(cells: &[String]) -> bool {
    let filled = || cells.iter().filter(|cell| !cells::is_missing(cell));
    let units = filled()
        .filter(|cell| is_unit(cell) || unbracketed(cell).is_some())
        .count();
    let names_a_signal = filled().any(|cell| !is_unit(cell) && Kind::of(cell, "") != Kind::Other);
    units > 0 && 4 * units >= filled().count() && !names_a_signal
}

/// One for each column; a column with no name has an empty label.
pub(super) fn of(head: &Head) -> Vec<Name> {
    let separator = head.syntax.separator;
    let width = head.holds_values.len();
    let is_lone = !head.holds_values.iter().skip(1).any(|&holds| holds);
    if is_lone && let Some(name) = super::stated::lone_column(&head.above) {
        return vec![name];
    }
    let needed = head
        .holds_values
        .iter()
        .filter(|&&holds| holds)
        .count()
        .saturating_sub(1)
        .max(1);
    let could_name = |cells: &Vec<String>| {
        let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
        let is_setting = cells[0].contains([':', '='])
            && !["mm:", "Unnamed:"]
                .iter()
                .any(|name| cells[0].contains(name));
        filled >= needed
            && cells.len() + 1 >= width
            && (cells.len() > 1 || width == 1)
            && !is_setting
    };
    let is_rule = |line: &&Line| !line.text.contains(char::is_alphanumeric);
    let mut upwards = head
        .above
        .iter()
        .rev()
        .filter(|line| !is_rule(line) && !head.is_row(line))
        .map(|line| cells_of(line, separator));
    let (labels, units) = match (upwards.next(), upwards.next()) {
        (Some(units), Some(labels))
            if is_units_row(&units) && could_name(&labels) && !is_units_row(&labels) =>
        {
            (labels, units)
        }
        (Some(labels), _) if could_name(&labels) => (labels, Vec::new()),
        (Some(_), Some(labels)) if width > 1 && could_name(&labels) => (labels, Vec::new()),
        _ => (
            listed(head, &["labels", "label", "columns"]),
            listed(head, &["units", "unit"]),
        ),
    };
    let mut names: Vec<Name> = labels.iter().map(|label| Name::of(label)).collect();
    // R leaves out the name of its column of row numbers.
    if names.len() + 1 == width
        && head.rows[0].cells.width() == width
        && head.rows[0].cells.get(0) == "1"
    {
        names.insert(0, Name::default());
    }
    names.resize(width.max(names.len()), Name::default());
    for (name, unit) in names
        .iter_mut()
        .zip(&units)
        .filter(|(_, unit)| !cells::is_missing(unit))
    {
        name.unit = unbracketed(unit).unwrap_or(unit).to_owned();
    }
    for (name, unit) in names
        .iter_mut()
        .zip(&head.units)
        .filter(|(_, unit)| !unit.is_empty())
    {
        name.unit.clone_from(unit);
    }
    names
}

fn listed(head: &Head, keys: &[&str]) -> Vec<String> {
    let list = head
        .setting(|key| keys.contains(&key))
        .map_or("", |(_, list)| list);
    Cells::of(list, head.syntax.separator)
        .iter()
        .map(str::to_owned)
        .collect()
}
