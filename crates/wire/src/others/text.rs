//! Lines for Arduino's Serial Plotter: `value`, `label:value` or `label: value`, between spaces,
//! tabs, commas or semicolons. A line of labels alone names the columns.

use alloc::{format, string::String, vec::Vec};

use super::{Decode, Item};

/// Longer lines are not a plotter's, and are not kept.
const LONGEST_LINE: usize = 1024;
/// What AD8232 sketches print in place of a sample while an electrode is off.
const LEADS_OFF: &str = "!";
/// Text is recognised when this many lines, and four in five of all, have one shape.
const FEWEST_LINES: usize = 8;

#[derive(Debug, Default, PartialEq)]
struct Line {
    values: Vec<f64>,
    /// Each value's label, empty where it has none.
    labels: Vec<String>,
    /// Words that no value follows.
    words: Vec<String>,
}

impl Line {
    fn parse(bytes: &[u8]) -> Self {
        let mut line = Self::default();
        let mut label: Option<String> = None;
        let mut text = String::from_utf8_lossy(bytes);
        if text.contains(';') {
            // Between semicolons, a comma is the decimal mark.
            text = text.replace(',', ".").into();
        }
        for field in text.split([' ', '\t', ',', ';']).filter(|f| !f.is_empty()) {
            let value = match field.rsplit_once(':') {
                Some((name, value)) => {
                    line.words.extend(label.replace(name.into()));
                    value
                }
                None => field,
            };
            match value.parse::<f64>() {
                Ok(number) => {
                    line.values
                        .push(if number.is_finite() { number } else { f64::NAN });
                    line.labels.push(label.take().unwrap_or_default());
                }
                Err(_) if value.is_empty() => {}
                Err(_) => line.words.push(value.into()),
            }
        }
        line.words.extend(label);
        line
    }

    fn is_sample(&self) -> bool {
        self.words.is_empty() && !self.values.is_empty()
    }

    fn is_heading(&self, columns: usize) -> bool {
        let is_name = |word: &String| word.starts_with(char::is_alphabetic);
        self.values.is_empty() && self.words.len() == columns && self.words.iter().all(is_name)
    }
}

fn ends_line(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The columns of a stream of text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TextShape {
    /// Each column's name, empty where the stream gives none.
    pub labels: Vec<String>,
}

impl TextShape {
    /// The shape that most lines of these bytes have, if they are a plotter's lines at all.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let mut lines: Vec<Line> = bytes
            .split(|&byte| ends_line(byte))
            .map(Line::parse)
            .collect();
        lines.pop();
        lines.retain(|line| *line != Line::default());
        // What a board prints as it starts is not held against it.
        let leads_off = |line: &Line| line.values.is_empty() && line.words == [LEADS_OFF];
        let first = lines.iter().position(|l| l.is_sample() || leads_off(l))?;
        let (banner, lines) = lines.split_at(first);
        let mut labels = match lines.iter().rfind(|line| line.is_sample()) {
            Some(line) => line.labels.clone(),
            None => [String::new()].into(),
        };
        let fits = |line: &&Line| line.is_sample() && line.labels == labels || leads_off(line);
        let fitting = lines.iter().filter(fits).count();
        if fitting < FEWEST_LINES || 5 * fitting < 4 * lines.len() || labels.len() > 255 {
            return None;
        }
        let heading = banner.last().filter(|line| line.is_heading(labels.len()));
        if let Some(heading) = heading.filter(|_| labels.iter().all(String::is_empty)) {
            labels.clone_from(&heading.words);
        }
        Some(Self { labels })
    }
}

#[derive(Debug, Default)]
pub(super) struct Lines {
    columns: usize,
    line: Vec<u8>,
    line_bytes: usize,
    /// The first line may have been joined in the middle of a number.
    past_first_line: bool,
    /// The labels of the last line that had the right number of values.
    labels: Option<Vec<String>>,
    /// The length of the last good line; zero before the first.
    usual_bytes: usize,
    lost: u64,
    damaged: bool,
}

impl Lines {
    pub(super) fn new(columns: usize) -> Self {
        Self {
            columns,
            ..Self::default()
        }
    }

    fn end_line(&mut self, bytes: usize, found: &mut dyn FnMut(Item)) {
        let line = Line::parse(&self.line);
        if line == Line::default() || line.is_heading(self.columns) {
            return;
        }
        if line.is_sample() && line.values.len() == self.columns && bytes <= LONGEST_LINE {
            let before = self.labels.replace(line.labels);
            if before.is_none() || before == self.labels {
                return self.give(&line.values, bytes, found);
            }
        }
        if line.words == [LEADS_OFF] && line.values.is_empty() {
            // The device is sampling, and says that there is nothing to read.
            let nothing = alloc::vec![f64::NAN; self.columns];
            self.give(&nothing, self.usual_bytes.max(bytes), found);
        } else if let Some(lines) = (bytes + self.usual_bytes / 2).checked_div(self.usual_bytes) {
            self.damaged = true;
            self.lost += lines as u64;
        }
    }

    fn give(&mut self, values: &[f64], bytes: usize, found: &mut dyn FnMut(Item)) {
        if core::mem::take(&mut self.damaged) {
            found(Item::Damage);
            let samples = core::mem::take(&mut self.lost).max(1);
            let counted = false;
            found(Item::Loss { samples, counted });
        }
        self.usual_bytes = bytes;
        found(Item::Sample(values));
    }
}

impl Decode for Lines {
    fn push(&mut self, bytes: &[u8], found: &mut dyn FnMut(Item)) {
        for &byte in bytes {
            self.line_bytes = self.line_bytes.saturating_add(1).min(usize::MAX / 2);
            if ends_line(byte) && self.line.is_empty() {
                // The second byte of a line's end counts towards the next line.
                self.past_first_line = true;
            } else if ends_line(byte) {
                let bytes = core::mem::take(&mut self.line_bytes);
                if core::mem::replace(&mut self.past_first_line, true) {
                    self.end_line(bytes, found);
                }
                self.line.clear();
            } else if self.line.len() < LONGEST_LINE {
                self.line.push(byte);
            }
        }
    }
}

pub(super) fn write(values: &[f64], out: &mut Vec<u8>) {
    let fields: Vec<String> = values.iter().map(|value| format!("{value}")).collect();
    out.extend(fields.join(",").bytes().chain(*b"\r\n"));
}
