//! Tables as delimited text.

use std::io::{self, Write};

use super::cell::{Cell, looks_like_formula};

/// Writes rows of CSV. Text that a spreadsheet would run gets a `'` in front.
pub struct CsvWriter<W> {
    out: W,
}

impl<W: Write> CsvWriter<W> {
    /// `out` should be buffered.
    pub fn new(out: W) -> Self {
        Self { out }
    }

    /// Writes one row.
    pub fn row(&mut self, cells: impl IntoIterator<Item = Cell>) -> io::Result<()> {
        let mut blank = true;
        for (index, cell) in cells.into_iter().enumerate() {
            if index > 0 {
                self.out.write_all(b",")?;
            }
            blank = index == 0 && cell == Cell::Empty;
            match cell {
                Cell::Number(value) if value.is_finite() => write!(self.out, "{}", number(value))?,
                Cell::Text(text) => self.out.write_all(quoted(&text).as_bytes())?,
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
pub(crate) fn number(value: f64) -> String {
    if value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

fn quoted(text: &str) -> String {
    let guard = if looks_like_formula(text) { "'" } else { "" };
    if guard.is_empty() && !text.contains([',', ';', '\t', '"', '\n', '\r']) {
        return text.to_owned();
    }
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}
