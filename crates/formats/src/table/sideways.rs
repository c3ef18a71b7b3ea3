//! Values that run along one line, or a few, are turned into columns.

use super::{
    cells::is_missing,
    head::{is_comment, is_value},
};
use crate::{Result, files::File, limits, read_text};

const LOOKED_AT_BYTES: u64 = 16 << 10;
/// More lines than this are a table's rows, however long.
const MOST_LINES: usize = 12;
/// The values that one line must have, and that each of several must.
const FEWEST: [usize; 2] = [3, 64];

type Series<'a> = (&'a str, Vec<&'a str>);

fn cells(line: &str) -> Vec<&str> {
    let line = line.trim_matches(|it: char| it.is_whitespace() || "[](){},;".contains(it));
    let is_list = line.contains(", ")
        || !line
            .trim_start_matches(|it: char| !it.is_ascii_digit())
            .contains(' ');
    let separator = [';', '\t', '|'].into_iter().find(|&it| line.contains(it));
    let bare = |cell| str::trim_matches(cell, [' ', '"', '\'', '[', ']']);
    match separator {
        Some(separator) => line.split(separator).map(bare).collect(),
        None if line.contains("\",\"") => line.split("\",\"").map(bare).collect(),
        None if line.contains(", ") => line.split(", ").map(bare).collect(),
        None if is_list && line.contains(',') => line.split(',').map(bare).collect(),
        None => line.split_whitespace().map(bare).collect(),
    }
}

/// A line's name, if it starts with one, and its values.
fn series(line: &str) -> Option<Series<'_>> {
    let (name, rest) = match line.split_once([':', '=']) {
        Some((name, rest))
            if name.contains(char::is_alphabetic)
                && name.len() < 40
                && !name.ends_with(char::is_numeric) =>
        {
            (name.trim(), rest)
        }
        _ => ("", line),
    };
    let mut values = cells(rest);
    let is_named = values
        .first()
        .is_some_and(|it| !is_value(it) && !is_missing(it));
    let name = if is_named { values.remove(0) } else { name };
    let numbers = values.iter().filter(|it| is_value(it)).count();
    (values.len() >= FEWEST[0] && 10 * numbers >= 9 * values.len()).then_some((name, values))
}

/// The lines above the series, and the series; `None` for any other text.
fn split(text: &str) -> Option<(Vec<&str>, Vec<Series<'_>>)> {
    let mut lines = text
        .split(['\n', '\r'])
        .filter(|line| line.contains(char::is_alphanumeric));
    let mut above = Vec::from_iter(lines.by_ref().take(MOST_LINES));
    lines.next().is_none().then_some(())?;
    let mut all = Vec::new();
    while let Some(last) = above
        .last()
        .filter(|it| !is_comment(it))
        .and_then(|it| series(it))
    {
        above.pop();
        all.insert(0, last);
    }
    let length = all.first()?.1.len();
    let is_heading = |line: &&str| cells(line).len() > length / 2 || is_value(line.trim());
    (length >= FEWEST[usize::from(all.len() > 1)] && !above.iter().any(is_heading))
        .then_some((above, all))
}

pub(super) fn turned(file: &File) -> Result<Option<File>> {
    let top = read_text(&file.read(0, LOOKED_AT_BYTES)?);
    // The look may have ended anywhere in its last line.
    let whole_lines = top.rfind(['\n', '\r']).map_or("", |end| &top[..end]);
    if file.size() > limits::PART_BYTES || split(&top).or_else(|| split(whole_lines)).is_none() {
        return Ok(None);
    }
    let text = read_text(&file.read(0, u64::MAX)?);
    let Some((above, all)) = split(&text) else {
        return Ok(None);
    };
    let length = all[0].1.len();
    if all.iter().any(|(_, values)| values.len() != length) {
        return Ok(None);
    }
    let mut table = String::from_iter(above.iter().flat_map(|line| [line, "\n"]));
    if all.iter().any(|(name, _)| !name.is_empty()) {
        table += &(Vec::from_iter(all.iter().map(|it| it.0)).join("\t") + "\n");
    }
    for row in 0..length {
        for (_, values) in &all {
            table.extend([
                if values[row].is_empty() {
                    "NaN"
                } else {
                    values[row]
                },
                "\t",
            ]);
        }
        table.pop();
        table.push('\n');
    }
    Ok(Some(file.with(table.into_bytes())))
}
