//! Walks through a table's rows. Every pass over a table sees the same ones.

use super::{
    cells::{self, Cells},
    head::{is_comment, is_value},
    plan::{Plan, Role},
    stamp::Unwrapper,
};
use crate::{Result, kind::is_among, text::Lines};

/// What people write before the sums under their columns.
const SUMMARIES: &[&str] = &[
    "total*", "sum*", "mean", "average", "media", "promedio", "min*", "max*", "sd", "std*",
];

/// A quote left open for longer than this is a stray one.
const MOST_LINES_IN_A_CELL: usize = 20;

/// What a line among the samples is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Row {
    Values,
    /// Separators or quotes with nothing between them.
    Hollow,
    Blank,
    /// A comment, a repeated header or a footer.
    Words,
    /// The last line, which stops short.
    CutOff,
}

pub(super) struct Rows {
    lines: Lines,
    separator: char,
    first_line: u64,
    /// The columns that should hold a value.
    valued: Vec<usize>,
    units: Vec<String>,
    time: Option<(usize, Role)>,
    decimal: crate::Decimal,
    stamps: Unwrapper,
    pub(super) cells: Cells,
}

impl Rows {
    pub(super) fn new(plan: &Plan) -> Self {
        let holds_value =
            |column: &usize| !matches!(plan.roles[*column], Role::Notes | Role::Ignored);
        Self {
            lines: Lines::new(plan.file.clone()),
            separator: plan.syntax.separator,
            first_line: plan.first_line,
            valued: (0..plan.roles.len()).filter(holds_value).collect(),
            units: plan.units.clone(),
            time: plan
                .time_column()
                .map(|column| (column, plan.roles[column].clone())),
            decimal: plan.syntax.decimal,
            stamps: Unwrapper::default(),
            cells: Cells::default(),
        }
    }

    pub(super) fn line(&self) -> u64 {
        self.lines.number
    }

    pub(super) fn next(&mut self) -> Result<Option<Row>> {
        while self.lines.number + 1 < self.first_line && self.lines.next()?.is_some() {}
        let Some(line) = self.lines.next()? else {
            return Ok(None);
        };
        let closed = self.cells.split(&line, self.separator);
        if line.trim().is_empty() && self.cells.len() == 1 {
            return Ok(Some(Row::Blank));
        } else if is_comment(&line) {
            return Ok(Some(Row::Words));
        } else if !closed {
            let start = line.into_owned();
            self.close_quote(start)?;
        }
        self.cells.drop_units(&self.units);
        let is_short = self
            .valued
            .last()
            .is_some_and(|&last| self.cells.get(last).is_empty());
        let mut filled = self
            .valued
            .iter()
            .map(|&column| self.cells.get(column))
            .filter(|cell| !cell.is_empty());
        let fits = |cell: &str| is_value(cell) || cells::is_missing(cell);
        Ok(Some(match filled.next() {
            None if self.cells.width() == 0 => Row::Hollow,
            Some(_) if !self.lines.ended && is_short && self.cells.len() < self.valued.len() => {
                Row::CutOff
            }
            Some(first)
                if cells::is_plain_number(first) || first.parse::<f64>().is_ok() || fits(first) =>
            {
                Row::Values
            }
            Some(first) if is_among(&first.to_lowercase(), SUMMARIES) => Row::Words,
            // One bad cell does not make a row a remark, but a setting's name does.
            Some(first)
                if !is_short
                    && !first.ends_with(['=', ':'])
                    && self.time.is_none()
                    && filled.any(fits) =>
            {
                Row::Values
            }
            _ => Row::Words,
        }))
    }

    /// Joins the lines of a note that has line breaks in it.
    fn close_quote(&mut self, start: String) -> Result<()> {
        let mut joined = start.clone();
        for _ in 0..MOST_LINES_IN_A_CELL {
            let Some(line) = self.lines.next()? else {
                break;
            };
            let is_row = is_value(Cells::of(&line, self.separator).get(0)) && !line.contains('"');
            if is_row {
                self.lines.put_back();
                break;
            }
            joined = format!("{joined}\n{line}");
            if self.cells.split(&joined, self.separator) {
                return Ok(());
            }
        }
        self.cells.split(&start, self.separator);
        Ok(())
    }

    pub(super) fn number(&self, column: usize) -> Option<f64> {
        cells::number(self.cells.get(column), self.decimal)
    }

    pub(super) fn has_number(&self, column: usize) -> bool {
        let cell = self.cells.get(column);
        (self.decimal == crate::Decimal::Point && cells::is_plain_number(cell))
            || cells::number(cell, self.decimal).is_some()
    }

    pub(super) fn time_s(&mut self) -> Option<f64> {
        match self.time.as_ref()? {
            (column, Role::Time(unit)) => Some(self.number(*column)? * (*unit)?.seconds()),
            (column, _) => self.stamps.seconds(self.cells.get(*column)),
        }
    }
}
