//! Tables as delimited text.

use std::{
    fmt,
    io::{self, Write},
};

use super::cell::{Cell, looks_like_formula};

/// Writes rows of CSV. Text that a spreadsheet would run gets a `'` in front.
pub struct CsvWriter<W> {
    out: W,
    /// Tabs, `n/a` for what is absent, and one line a row.
    for_bids: bool,
}

impl<W: Write> CsvWriter<W> {
    /// `out` should be buffered.
    pub fn new(out: W) -> Self {
        Self {
            out,
            for_bids: false,
        }
    }

    pub(crate) fn for_bids(out: W) -> Self {
        Self {
            out,
            for_bids: true,
        }
    }

    /// Writes one row.
    pub fn row(&mut self, cells: impl IntoIterator<Item = Cell>) -> io::Result<()> {
        let mut blank = true;
        for (index, cell) in cells.into_iter().enumerate() {
            if index > 0 {
                self.out
                    .write_all(if self.for_bids { b"\t" } else { b"," })?;
            }
            blank = index == 0 && cell == Cell::Empty && !self.for_bids;
            match cell {
                Cell::Number(value) if value.is_finite() => write!(self.out, "{}", Digits(value))?,
                Cell::Text(text) if self.for_bids => {
                    let text = text.replace(char::is_control, " ");
                    match text.contains('"') {
                        true => self.out.write_all(quoted(&text).as_bytes())?,
                        false => write!(self.out, "{}{text}", guard(&text))?,
                    }
                }
                Cell::Text(text) => self.out.write_all(quoted(&text).as_bytes())?,
                _ if self.for_bids => self.out.write_all(b"n/a")?,
                _ => {}
            }
        }
        // Readers skip a blank line, which would close up the row.
        self.out.write_all(if blank { b"\"\"\n" } else { b"\n" })
    }

    /// Gives back what was written to, not yet flushed.
    pub fn into_inner(self) -> W {
        self.out
    }
}

/// The shortest digits that read back as `value`, with an exponent where zeros would run on.
pub(crate) struct Digits(pub(crate) f64);

impl fmt::Display for Digits {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            value if value == 0.0 || (1e-5..1e16).contains(&value.abs()) => {
                let mut buffer = zmij::Buffer::new();
                let digits = buffer.format_finite(value);
                out.write_str(digits.strip_suffix(".0").unwrap_or(digits))
            }
            value => write!(out, "{value:e}"),
        }
    }
}

fn guard(text: &str) -> &'static str {
    if looks_like_formula(text) { "'" } else { "" }
}

fn quoted(text: &str) -> String {
    let guard = guard(text);
    if guard.is_empty() && !text.contains([',', ';', '\t', '"', '\n', '\r']) {
        return text.to_owned();
    }
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}
