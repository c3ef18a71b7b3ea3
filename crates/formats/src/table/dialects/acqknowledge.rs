//! AcqKnowledge's text: the number of channels, a line for each name and each unit, a row of
//! `CH1`, `CH2`…, and a row that counts their samples.

use crate::{
    Format,
    table::{
        head::{Head, Line},
        names::Name,
        plan::{Plan, Role, Signal},
    },
};

fn bare(line: &Line) -> &str {
    line.text.trim_matches(['"', ',', ';', '\t', ' '])
}

/// The number of the line that counts the channels, and that count.
pub(super) fn channels(head: &Head) -> Option<(u64, usize)> {
    let [period, count] = head
        .above
        .windows(2)
        .find(|two| two[0].text.to_lowercase().contains("sec/sample"))?
    else {
        return None;
    };
    let (number, word) = bare(count).split_once(' ')?;
    let number = number
        .parse()
        .ok()
        .filter(|&it| it <= head.holds_values.len())?;
    (word.to_lowercase().starts_with("channel") && period.number < count.number)
        .then_some((count.number, number))
}

pub(super) fn apply(plan: &mut Plan, head: &Head, names: &mut [Name], (line, count): (u64, usize)) {
    // A channel with no unit leaves its line empty.
    let text = |number: u64| {
        head.above
            .iter()
            .find(|it| it.number == number)
            .map_or("", bare)
            .to_owned()
    };
    let filled = head.rows.last().map_or(0, |it| it.cells.width());
    // The times, if they were exported, are too coarse to be of use.
    let first = usize::from(filled > count);
    plan.roles.fill(Role::Ignored);
    for (column, number) in (first..plan.roles.len())
        .take(count)
        .zip((line + 1..).step_by(2))
    {
        names[column] = Name {
            label: text(number),
            unit: text(number + 1),
        };
        plan.roles[column] = Role::Signal(Signal::new(&names[column].label, &names[column].unit));
    }
    let counts = |row: &Line| {
        (first..first + count).all(|it| row.cells.get(it).parse::<u64>().is_ok_and(|it| it > 1))
    };
    let is_of_counts =
        |row: &Line, next: &Line| counts(row) && (!counts(next) || row.cells.get(0).is_empty());
    if let [row, next, ..] = &head.rows[..]
        && is_of_counts(row, next)
    {
        plan.first_line = next.number;
    }
    plan.format = Format::Biopac;
    plan.warnings.clear();
}
