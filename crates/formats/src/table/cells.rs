//! Cuts a line into cells, and reads a cell as a number.

use crate::{Decimal, kind::is_among};

/// What stands for a value that was not measured, in lower case.
const MISSING: &[&str] = &[
    "nan",
    "-nan",
    "na",
    "n/a",
    "n/d",
    "null",
    "none",
    "-",
    "--",
    "?",
    "!",
    ".",
    "#*",
    "inf",
    "-inf",
    "+inf",
    "infinity",
    "-infinity",
    "<na>",
];
/// Marks that only ever group thousands.
const GROUPING: [char; 4] = ['\u{a0}', '\u{202f}', '\u{2009}', '\u{2019}'];

/// How a table is punctuated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Syntax {
    /// A space stands for any run of white space.
    pub(crate) separator: char,
    pub(crate) decimal: Decimal,
}

/// The cells of one row, without their quotes or padding. Reused from row to row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cells {
    text: String,
    spans: Vec<(usize, usize)>,
}

impl Cells {
    pub(crate) fn of(line: &str, separator: char) -> Self {
        let mut cells = Self::default();
        cells.split(line, separator);
        cells
    }

    /// Says whether every quote was closed.
    pub(crate) fn split(&mut self, line: &str, separator: char) -> bool {
        self.text.clear();
        self.spans.clear();
        if separator != ' ' && separator.is_ascii() && self.split_plain(line, separator as u8) {
            return true;
        }
        let by_space = separator == ' ';
        let ends_cell = |letter: char| letter == separator || (by_space && letter == '\t');
        let mut rest = if by_space { line.trim() } else { line };
        let mut closed = true;
        loop {
            let start = self.text.len();
            rest = rest.trim_start_matches(|letter| letter == ' ' || (by_space && letter == '\t'));
            if let Some(quoted) = rest.strip_prefix('"') {
                let after = self.unquote(quoted);
                closed = after.is_some();
                rest = after.unwrap_or_default();
            }
            let next = rest.split_once(ends_cell);
            self.text.push_str(next.map_or(rest, |(cell, _)| cell));
            self.spans.push((start, self.text.len()));
            match next {
                Some((_, after)) => rest = after,
                None => return closed,
            }
        }
    }

    /// Most lines have no quote, and are cut several times sooner. Says whether this was one.
    fn split_plain(&mut self, line: &str, separator: u8) -> bool {
        let mut start = 0;
        for at in memchr::memchr2_iter(separator, b'"', line.as_bytes()) {
            if line.as_bytes()[at] == b'"' {
                self.spans.clear();
                return false;
            }
            self.spans.push((start, at));
            start = at + 1;
        }
        self.spans.push((start, line.len()));
        self.text.push_str(line);
        true
    }

    /// Copies up to the closing quote, and gives what follows it.
    fn unquote<'a>(&mut self, mut rest: &'a str) -> Option<&'a str> {
        while let Some((inside, after)) = rest.split_once('"') {
            self.text.push_str(inside);
            let Some(more) = after.strip_prefix('"') else {
                return Some(after);
            };
            self.text.push('"');
            rest = more;
        }
        self.text.push_str(rest);
        None
    }

    /// Takes from each column's cell the unit that all of that column end in, if there is one.
    pub(crate) fn drop_units(&mut self, units: &[String]) {
        for ((start, end), unit) in self.spans.iter_mut().zip(units) {
            if let Some(number) = self.text[*start..*end]
                .trim_end()
                .strip_suffix(unit.as_str())
            {
                *end = *start + number.len();
            }
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.spans.len()
    }

    /// Empty past the last cell. PhysioNet's exports put single quotes around cells.
    pub(crate) fn get(&self, column: usize) -> &str {
        let cell = self
            .spans
            .get(column)
            .map_or("", |&(start, end)| &self.text[start..end]);
        if let [b'-' | b'0'..=b'9', .., b'0'..=b'9'] = cell.as_bytes() {
            return cell;
        }
        let cell = cell.trim();
        cell.strip_prefix('\'')
            .and_then(|cell| cell.strip_suffix('\''))
            .unwrap_or(cell)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.get(column))
    }

    /// The number of cells up to the last that holds something.
    pub(crate) fn width(&self) -> usize {
        (0..self.len())
            .rfind(|&column| !self.get(column).is_empty())
            .map_or(0, |last| last + 1)
    }
}

pub(super) fn has_open_quote(line: &str) -> bool {
    line.matches('"').count() % 2 == 1
}

pub(crate) fn is_missing(cell: &str) -> bool {
    if let [b'-' | b'0'..=b'9', .., b'0'..=b'9'] | [b'0'..=b'9'] = cell.as_bytes() {
        return false;
    }
    let is_comment = cell.starts_with('#') && cell.contains(' ');
    cell.is_empty() || (cell.len() <= 10 && !is_comment && is_among(&cell.to_lowercase(), MISSING))
}

/// Whether a cell is surely a number with a decimal point, told without working out its value.
pub(crate) fn is_plain_number(cell: &str) -> bool {
    let size = cell.strip_prefix('-').unwrap_or(cell).as_bytes();
    let others = size.iter().fold(0_u8, |count, byte| {
        count.wrapping_add(u8::from(!byte.is_ascii_digit()))
    });
    (2..40).contains(&size.len()) && (others == 0 || (others == 1 && size.contains(&b'.')))
}

/// A finite number with this decimal mark, and perhaps the other mark between thousands.
pub(crate) fn number(cell: &str, decimal: Decimal) -> Option<f64> {
    let (mark, thousands) = match decimal {
        Decimal::Point => ('.', ','),
        Decimal::Comma => (',', '.'),
    };
    let finite = |text: &str| {
        fast_float2::parse(text)
            .ok()
            .filter(|value: &f64| value.is_finite())
    };
    if decimal == Decimal::Point
        && let Some(value) = finite(cell)
    {
        return Some(value);
    }
    // A comma at the end separates cells.
    if cell.is_empty() || cell.contains(':') || cell.ends_with(',') {
        return None;
    }
    let mut plain = cell.trim_start_matches('\'').to_owned();
    if !plain.is_ascii() {
        plain = plain
            .chars()
            .filter(|letter| !GROUPING.contains(letter))
            .map(narrow)
            .collect();
    }
    // Accountants' ways of writing a negative number.
    let in_brackets = plain
        .strip_prefix('(')
        .and_then(|inside| inside.strip_suffix(')'));
    if let Some(size) = in_brackets.or(plain.strip_suffix('-')) {
        plain = format!("-{size}");
    }
    if is_grouped(plain.split(mark).next()?, thousands) {
        plain = plain.replace(thousands, "");
    } else if plain.contains(thousands) && decimal == Decimal::Point {
        return None;
    }
    finite(&plain.replace(mark, "."))
}

/// The ASCII form of a typographic minus, or of what an East Asian keyboard types.
fn narrow(letter: char) -> char {
    match letter {
        '−' => '-',
        '！'..='～' => char::from((u32::from(letter) - 0xfee0) as u8),
        _ => letter,
    }
}

/// Whether `text` could be a whole number such as `12,345`, with `mark` between its thousands.
pub(crate) fn is_grouped(text: &str, mark: char) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(['-', '+'])
        .split_once(mark)
        .is_some_and(|(first, rest)| {
            (1..=3).contains(&first.len())
                && digits(first)
                && !first.starts_with('0')
                && rest
                    .split(mark)
                    .all(|group| group.len() == 3 && digits(group))
        })
}

/// A cell's text without the `'` that kept a spreadsheet from running it.
pub(crate) fn unguarded(cell: &str) -> &str {
    let text = cell
        .strip_prefix('\'')
        .filter(|text| crate::write::looks_like_formula(text));
    text.unwrap_or(cell)
}
