//! The parts of a workbook that say what its cells hold.

use std::{collections::BTreeMap, io::BufReader};

use crate::{
    Files, Limit, Result,
    clock::{DAY_S, EXCEL_EPOCH_DAYS},
    files::File,
    limits,
    xml::{self, Node},
};

pub(super) const WORKBOOK: &str = "xl/workbook.xml";
pub(super) const FIRST_SHEET: &str = "xl/worksheets/sheet1.xml";
const MOST_SHEETS: usize = 256;
const MOST_TEXT_BYTES: usize = 4 * limits::PART_BYTES as usize;
/// The built-in number formats that show a date or a time, the East Asian and Thai among them.
const CLOCK_FORMATS: [std::ops::RangeInclusive<u32>; 5] =
    [14..=22, 27..=36, 45..=47, 50..=58, 71..=81];

pub(super) struct Sheet {
    pub(super) name: String,
    part: String,
}

pub(super) struct Book {
    file: File,
    parts: Files,
    pub(super) sheets: Vec<Sheet>,
    strings: Vec<String>,
    /// For each style, whether it shows its number as a date or a time.
    clock_styles: Vec<bool>,
}

/// The cell being read.
#[derive(Default)]
struct Cell {
    kind: String,
    is_clock: bool,
    value: String,
}

impl Book {
    pub(super) fn open(file: &File, parts: Files) -> Result<Self> {
        let mut book = Self {
            file: file.clone(),
            parts,
            sheets: Vec::new(),
            strings: Vec::new(),
            clock_styles: Vec::new(),
        };
        book.sheets = book.list_sheets()?;
        book.strings = book.shared_strings()?;
        book.clock_styles = book.styles()?;
        Ok(book)
    }

    /// Walks a part that describes the workbook, if it is there.
    fn walk(&self, part: &str, mut visit: impl FnMut(&str, Node)) -> Result<()> {
        if let Ok(part) = self.parts.get(part) {
            self.file
                .check(Limit::Part.require(part.size() <= limits::PART_BYTES))?;
            xml::walk(BufReader::new(part.stream()), |path, node| {
                visit(path, node);
                true
            });
        }
        Ok(())
    }

    fn list_sheets(&self) -> Result<Vec<Sheet>> {
        let mut targets = BTreeMap::new();
        self.walk("xl/_rels/workbook.xml.rels", |_, node| {
            if let Node::Start(link) = node {
                targets.extend(link.get("Id").zip(link.get("Target")));
            }
        })?;
        let mut sheets = Vec::new();
        self.walk(WORKBOOK, |path, node| {
            if let (Node::Start(sheet), "/workbook/sheets/sheet") = (node, path)
                && let Some(target) = sheet.get("id").and_then(|id| targets.remove(&id))
            {
                let part = target
                    .strip_prefix('/')
                    .map_or_else(|| format!("xl/{target}"), str::to_owned);
                sheets.push(Sheet {
                    name: sheet.get("name").unwrap_or_default(),
                    part,
                });
            }
        })?;
        sheets.retain(|sheet| self.parts.has(&sheet.part));
        sheets.truncate(MOST_SHEETS);
        if sheets.is_empty() {
            sheets.push(Sheet {
                name: String::new(),
                part: FIRST_SHEET.to_owned(),
            });
        }
        Ok(sheets)
    }

    fn shared_strings(&self) -> Result<Vec<String>> {
        let mut strings: Vec<String> = Vec::new();
        self.walk("xl/sharedStrings.xml", |path, node| {
            match (node, path, strings.last_mut()) {
                (Node::Start(_), "/sst/si", _) => strings.push(String::new()),
                (Node::Text(text), "/sst/si/t" | "/sst/si/r/t", Some(last)) => last.push_str(text),
                _ => {}
            }
        })?;
        Ok(strings)
    }

    fn styles(&self) -> Result<Vec<bool>> {
        let (mut own, mut styles) = (BTreeMap::new(), Vec::new());
        self.walk("xl/styles.xml", |path, node| {
            let Node::Start(element) = node else { return };
            let Some(id) = element
                .get("numFmtId")
                .and_then(|id| id.parse::<u32>().ok())
            else {
                return;
            };
            if path.ends_with("/numFmts/numFmt") {
                own.insert(
                    id,
                    element
                        .get("formatCode")
                        .is_some_and(|code| shows_a_clock(&code)),
                );
            } else if path.ends_with("/cellXfs/xf") {
                styles.push(
                    own.get(&id)
                        .copied()
                        .unwrap_or(CLOCK_FORMATS.iter().any(|range| range.contains(&id))),
                );
            }
        })?;
        Ok(styles)
    }

    /// A sheet as tab-separated text, followed by the sheets that it runs on to, and whether all
    /// of it could be read.
    pub(super) fn text(&self, index: usize) -> Result<(File, bool)> {
        let (mut text, first) = (String::new(), &self.sheets[index]);
        let mut whole = self.append(first, &mut text)?;
        let runs_on = |(sheet, number): &(&Sheet, usize)| {
            sheet.name == format!("{} ({number})", first.name) && first.name == "Signals"
        };
        for (sheet, _) in self.sheets[index + 1..].iter().zip(2..).take_while(runs_on) {
            let start = text.len();
            whole &= self.append(sheet, &mut text)?;
            let names = text[start..].find('\n').map_or(0, |end| end + 1);
            text.replace_range(start..start + names, "");
        }
        Ok((self.file.with(text.into_bytes()), whole))
    }

    fn append(&self, sheet: &Sheet, text: &mut String) -> Result<bool> {
        let part = self
            .parts
            .get(&sheet.part)
            .map_err(|_| self.file.damaged())?;
        let (mut cell, mut tabs, mut cells, mut widest, mut ended) =
            (Cell::default(), 0, 0, 0, text.len());
        let whole = xml::walk(
            BufReader::with_capacity(1 << 16, part.stream()),
            |path, node| {
                match (node, path.strip_prefix("/worksheet/sheetData/row")) {
                    (Node::Start(element), Some("/c")) => {
                        let column = element
                            .get("r")
                            .map_or(cells, |place| column_of(&place))
                            .min(2 * limits::CHANNELS);
                        text.extend(std::iter::repeat_n('\t', column.saturating_sub(tabs)));
                        (tabs, cells) = (tabs.max(column), column + 1);
                        let style = element
                            .get("s")
                            .and_then(|style| self.clock_styles.get(style.parse::<usize>().ok()?));
                        cell = Cell {
                            kind: element.get("t").unwrap_or_default(),
                            is_clock: style == Some(&true),
                            value: String::new(),
                        };
                    }
                    (Node::Text(value), Some("/c/v" | "/c/is/t" | "/c/is/r/t")) => {
                        cell.value.push_str(value)
                    }
                    (Node::End, Some("/c")) => text.push_str(&self.shown(&cell)),
                    (Node::End, Some("")) => {
                        // Excel stores nothing for the empty cells that end a row.
                        widest = widest.max(tabs);
                        text.extend(std::iter::repeat_n('\t', widest - tabs));
                        text.push('\n');
                        (tabs, cells, ended) = (0, 0, text.len());
                    }
                    _ => {}
                }
                text.len() <= MOST_TEXT_BYTES
            },
        );
        self.file
            .check(Limit::Sheet.require(text.len() <= MOST_TEXT_BYTES))?;
        text.truncate(ended);
        Ok(whole)
    }

    fn shown(&self, cell: &Cell) -> String {
        let text = match cell.kind.as_str() {
            "s" => cell
                .value
                .parse()
                .ok()
                .and_then(|index: usize| self.strings.get(index))
                .map_or("", String::as_str),
            "" | "n" => {
                return cell
                    .value
                    .parse()
                    .ok()
                    .filter(|_| cell.is_clock)
                    .and_then(clock)
                    .unwrap_or_else(|| cell.value.clone());
            }
            _ => &cell.value,
        };
        format!(
            "\"{}\"",
            text.replace('"', "\"\"").replace(char::is_control, " ")
        )
    }
}

/// Whether a number format has a letter for a part of a date or time, outside its literal text.
fn shows_a_clock(code: &str) -> bool {
    let mut letters = code.chars().map(|it| it.to_ascii_lowercase());
    while let Some(letter) = letters.next() {
        match letter {
            '"' => drop(letters.find(|&it| it == '"')),
            '[' => drop(letters.find(|&it| it == ']')),
            '\\' | '_' | '*' => drop(letters.next()),
            // Digits come first in `0.0 ms`, which some writers leave unquoted.
            '0' | '#' => return false,
            'y' | 'd' | 'h' | 'm' | 's' => return true,
            _ => {}
        }
    }
    false
}

/// `B7` is in column 1.
fn column_of(place: &str) -> usize {
    let letters = place.bytes().take_while(u8::is_ascii_uppercase).take(3);
    letters
        .fold(0, |number, letter| {
            26 * number + usize::from(letter - b'A' + 1)
        })
        .saturating_sub(1)
}

/// A count of days as a date and time, or as a time alone if it is too small for a date.
fn clock(days: f64) -> Option<String> {
    let time = chrono::DateTime::from_timestamp_micros(
        ((days - EXCEL_EPOCH_DAYS) * DAY_S * 1e6).round() as i64,
    )?;
    Some(
        time.format(if days < 366.0 {
            "%H:%M:%S%.6f"
        } else {
            "%Y-%m-%d %H:%M:%S%.6f"
        })
        .to_string(),
    )
}
