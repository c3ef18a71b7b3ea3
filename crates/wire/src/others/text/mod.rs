//! Lines for Arduino's Serial Plotter: `value`, `label:value` or `label = value`, between spaces,
//! tabs, commas or semicolons. A line of labels alone names the columns, and a remark between the
//! samples takes none of their time.

mod line;

use alloc::{format, string::String, vec::Vec};

use self::line::Line;
use super::{Decode, Item};

/// Longer lines are not a plotter's, and are not kept.
const LONGEST_LINE: usize = 1024;
/// Text is recognised when this many lines have one shape: two in three of all, and four in five of
/// those that are no remarks.
const FEWEST_LINES: usize = 8;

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
        let mut lines = Vec::from_iter(bytes.split(|&byte| ends_line(byte)).map(Line::parse));
        lines.pop();
        lines.retain(|line| !line.is_blank());
        let samples = || lines.iter().filter(|line| line.could_be_sample());
        let likes = |line: &Line| samples().filter(|it| it.is_like(line)).count();
        let leads_off = lines.iter().filter(|it| it.is_leads_off()).count();
        let bare = Line::parse(b"0");
        // While the leads are off, a few lines with a number may all be remarks.
        let usual = (samples()
            .rev()
            .take(FEWEST_LINES)
            .max_by_key(|it| likes(it)))
        .filter(|it| leads_off == 0 || likes(it) >= FEWEST_LINES / 2)
        .unwrap_or(&bare);
        let fits = |it: &Line| it.could_be_sample() && it.is_like(usual) || it.is_leads_off();
        // What a board prints as it starts is not held against it.
        let (banner, lines) = lines.split_at(lines.iter().position(fits)?);
        let fitting = lines.iter().filter(|it| fits(it)).count();
        let judged = lines.iter().filter(|it| !it.is_remark_beside(usual));
        let is_most = 5 * fitting >= 4 * judged.count() && 3 * fitting >= 2 * lines.len();
        if fitting < FEWEST_LINES || !is_most || usual.labels.len() > 255 {
            return None;
        }
        let is_unnamed = usual.labels.iter().all(String::is_empty);
        let heading = (banner.last()).filter(|it| is_unnamed && it.is_heading(usual.labels.len()));
        let labels = heading.map_or(&usual.labels, |it| &it.words).clone();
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
    /// A line whose shape the samples have.
    usual: Option<Line>,
    /// One of another shape, with its length. The samples take that on if the next line has it too.
    doubted: Option<(Line, usize)>,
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
        if line.is_blank() || line.is_heading(self.columns) {
            return;
        }
        let fits =
            line.could_be_sample() && line.values.len() == self.columns && bytes <= LONGEST_LINE;
        let is_bare = line.names().next().is_none();
        match self.doubted.take() {
            Some((before, bytes)) if fits && before.is_like(&line) => {
                self.give(&before.values, bytes, found);
                self.usual = Some(before);
            }
            Some((before, bytes)) => self.pass_over(&before, bytes),
            None => {}
        }
        if fits && self.usual.as_ref().map_or(is_bare, |it| it.is_like(&line)) {
            self.give(&line.values, bytes, found);
            self.usual = Some(line);
        } else if fits {
            self.doubted = Some((line, bytes));
        } else if line.is_leads_off() {
            // The device is sampling, and says that there is nothing to read.
            let nothing = alloc::vec![f64::NAN; self.columns];
            self.give(&nothing, self.usual_bytes.max(bytes), found);
        } else {
            self.pass_over(&line, bytes);
        }
    }

    /// Counts the samples that a line may have been, unless it is a remark.
    fn pass_over(&mut self, line: &Line, bytes: usize) {
        if !line.is_remark_beside(self.usual.as_ref().unwrap_or(&Line::default()))
            && let Some(lines) = (bytes + self.usual_bytes / 2).checked_div(self.usual_bytes)
        {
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
