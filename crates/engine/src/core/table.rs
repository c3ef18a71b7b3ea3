//! Tables, for files that other tools open.

use std::io::{self, Write};

use formats::{Cell, CsvWriter, Workbook};
use serde::{Deserialize, Serialize};

/// Named columns and their rows.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Table {
    /// What it holds, which also names its sheet.
    pub name: String,
    /// The names of its columns.
    pub columns: Vec<String>,
    /// A cell for each column in each row.
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    /// A table with these columns and rows.
    pub fn new(
        name: &str,
        columns: &[impl AsRef<str>],
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Self {
        Self {
            name: name.to_owned(),
            columns: columns
                .iter()
                .map(|column| column.as_ref().to_owned())
                .collect(),
            rows: rows.into_iter().collect(),
        }
    }

    /// A table with every column of any row.
    pub(crate) fn of_named(name: &str, rows: impl IntoIterator<Item = Named>) -> Self {
        let mut table = Self::new(name, &[""; 0], []);
        for Named(named) in rows {
            let mut row = Vec::new();
            for (at, (column, cell)) in named.into_iter().enumerate() {
                let usual = (table.columns.get(at) == Some(&column)).then_some(at);
                let place = usual.or_else(|| table.place(&column)).unwrap_or_else(|| {
                    table.columns.push(column);
                    table.columns.len() - 1
                });
                row.resize(table.columns.len(), Cell::Empty);
                row[place] = cell;
            }
            table.rows.push(row);
        }
        for row in &mut table.rows {
            row.resize(table.columns.len(), Cell::Empty);
        }
        table
    }

    /// The index of a column.
    pub fn place(&self, column: &str) -> Option<usize> {
        self.columns.iter().position(|it| it == column)
    }

    /// Adds a last column that says that the recording is simulated, if it is.
    pub(crate) fn mark_simulated(&mut self, simulated: bool) {
        if simulated && !self.columns.iter().any(|column| column == "simulated") {
            self.columns.push("simulated".to_owned());
            self.rows.iter_mut().for_each(|row| row.push(1.0.into()));
        }
    }

    /// The names of the columns, and then each row.
    pub(crate) fn lines(&self) -> impl Iterator<Item = Vec<Cell>> {
        let names = self
            .columns
            .iter()
            .map(|name| name.as_str().into())
            .collect();
        std::iter::once(names).chain(self.rows.iter().cloned())
    }

    /// Writes it as CSV.
    pub fn csv(&self, out: impl Write) -> io::Result<()> {
        let mut csv = CsvWriter::new(io::BufWriter::new(out));
        self.lines().try_for_each(|line| csv.row(line))?;
        csv.into_inner().flush()
    }
}

/// A row of named cells, so that a column's name stands next to its value.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Named(pub(crate) Vec<(String, Cell)>);

impl Named {
    pub(crate) fn with(mut self, column: &str, value: impl Into<Cell>) -> Self {
        self.0.push((column.into(), value.into()));
        self
    }

    pub(crate) fn with_estimate(self, column: &str, estimate: Option<learn::Estimate>) -> Self {
        let end = |end: usize| Some(estimate?.interval?[end]);
        self.with(column, estimate.map(|it| it.value))
            .with(&format!("{column}_low"), end(0))
            .with(&format!("{column}_high"), end(1))
    }

    pub(crate) fn and(mut self, more: impl IntoIterator<Item = (String, Cell)>) -> Self {
        self.0.extend(more);
        self
    }

    pub(crate) fn number(&self, column: &str) -> Option<f64> {
        match self.0.iter().find(|it| it.0 == column)? {
            (_, Cell::Number(value)) => Some(*value),
            _ => None,
        }
    }

    /// A cell as text; empty if the row has none.
    pub(crate) fn text(&self, column: &str) -> String {
        match self.0.iter().find(|it| it.0 == column) {
            Some((_, Cell::Text(text))) => text.clone(),
            Some((_, Cell::Number(value))) => value.to_string(),
            _ => String::new(),
        }
    }
}

/// A value of any size, to seven figures.
pub(crate) fn significant(value: Option<f64>) -> Cell {
    let power = value.map_or(0.0, |value| value.abs().log10().clamp(-200.0, 6.0).floor());
    Cell::rounded(value, 6 - power as i32)
}

/// Writes a workbook with a sheet for each table.
pub fn xlsx(tables: &[Table], out: impl Write) -> io::Result<()> {
    let mut book = Workbook::new(out);
    for table in tables {
        book.sheet(&table.name)?;
        table.lines().try_for_each(|line| book.row(line))?;
    }
    book.finish()
}
