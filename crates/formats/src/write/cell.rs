//! One value of a table.

use serde::{Deserialize, Serialize};

/// A number, some text or nothing. Text stays text in every spreadsheet.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Cell {
    /// An absent value.
    #[default]
    Empty,
    /// Written with the digits that give it back exactly. NaN is written as absent.
    Number(f64),
    /// Any text.
    Text(String),
}

impl Cell {
    /// `value` rounded to this many decimals.
    pub fn rounded(value: impl Into<Option<f64>>, decimals: i32) -> Self {
        let scale = 10_f64.powi(decimals);
        // Adding zero turns a negative zero into a plain one.
        value
            .into()
            .map(|value| (value * scale).round() / scale + 0.0)
            .into()
    }
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        if value.is_finite() {
            Self::Number(value)
        } else {
            Self::Empty
        }
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        if text.is_empty() {
            Self::Empty
        } else {
            Self::Text(text)
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// Whether a spreadsheet would take this text for a formula.
pub(crate) fn looks_like_formula(text: &str) -> bool {
    text.starts_with(['\t', '\r', '\n'])
        || text
            .trim_start()
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}
