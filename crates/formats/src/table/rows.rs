//! Walks through a table's rows. Every pass over a table sees the same ones.

use super::{
    cells::{self, Cells},
    head::{is_comment, is_value},
    plain::Plain,
    plan::{Plan, Role},
    stamp::Unwrapper,
};
use crate::{Decimal, Result, TimeUnit, clock, kind::is_among, text::Lines};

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
    decimal: Decimal,
    stamps: Unwrapper,
    /// `None` if no row of this table can be plain.
    plain: Option<Plain>,
    /// Whether the row was nothing but numbers. They are then in `numbers`, and `cells` is not its own.
    pub(super) is_plain: bool,
    /// Those of a run of plain rows, where this row's start, and how many rows of it are to come.
    numbers: Vec<f64>,
    start: usize,
    waiting: usize,
    width: usize,
    pub(super) cells: Cells,
}

impl Rows {
    pub(super) fn new(plan: &Plan) -> Self {
        let mut rows = Self::as_text(plan);
        let has_stamps = plan.roles.iter().any(|it| matches!(it, Role::Stamp));
        if plan.syntax.decimal == Decimal::Point
            && plan.units.is_empty()
            && !has_stamps
            && !rows.valued.is_empty()
        {
            rows.plain = Some(Plain {
                separator: plan.syntax.separator as u8,
                notes: plan
                    .roles
                    .iter()
                    .map(|it| matches!(it, Role::Notes))
                    .collect(),
            });
        }
        rows
    }

    /// Every row is cut into `cells`.
    pub(super) fn as_text(plan: &Plan) -> Self {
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
            plain: None,
            start: 0,
            waiting: 0,
            width: plan.roles.len(),
            is_plain: false,
            numbers: Vec::new(),
            cells: Cells::default(),
        }
    }

    pub(super) fn line(&self) -> u64 {
        self.lines.number - self.waiting as u64
    }

    #[inline]
    pub(super) fn next(&mut self) -> Result<Option<Row>> {
        if self.waiting == 0 {
            return self.read();
        }
        (self.start, self.waiting) = (self.start + self.width, self.waiting - 1);
        Ok(Some(Row::Values))
    }

    /// Passes over the plain rows that are at hand after this one, and gives their numbers row by row.
    pub(super) fn take_run(&mut self) -> std::slice::ChunksExact<'_, f64> {
        let length = self.width * std::mem::take(&mut self.waiting);
        let run = self
            .numbers
            .get(self.start + self.width..)
            .unwrap_or_default();
        run[..length].chunks_exact(self.width.max(1))
    }

    fn read(&mut self) -> Result<Option<Row>> {
        while self.lines.number + 1 < self.first_line && self.lines.next()?.is_some() {}
        let run = (self.plain.as_ref()).map(|it| it.run(self.lines.ahead(), &mut self.numbers));
        let Some((rows @ 1.., length)) = run else {
            self.is_plain = false;
            return self.next_as_text();
        };
        self.lines.pass(rows, length);
        (self.is_plain, self.start, self.waiting) = (true, 0, rows - 1);
        Ok(Some(Row::Values))
    }

    fn next_as_text(&mut self) -> Result<Option<Row>> {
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

    #[inline]
    pub(super) fn number(&self, column: usize) -> Option<f64> {
        match self.is_plain {
            true => Some(self.numbers[self.start + column]),
            false => cells::number(self.cells.get(column), self.decimal),
        }
    }

    #[inline]
    pub(super) fn time_s(&mut self) -> Option<f64> {
        match self.time.as_ref()? {
            (column, Role::Time(Some(TimeUnit::Day))) => {
                Some((self.number(*column)? - clock::EXCEL_EPOCH_DAYS) * clock::DAY_S)
            }
            (column, Role::Time(unit)) => Some(self.number(*column)? * (*unit)?.seconds()),
            (column, _) => self.stamps.seconds(self.cells.get(*column)),
        }
    }
}
