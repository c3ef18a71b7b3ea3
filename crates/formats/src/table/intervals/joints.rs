//! Reads the intervals of one row, of which a strap's log has none, one or several.

use crate::{
    Decimal,
    table::{
        cells::{self, Cells},
        head::Head,
        names::Name,
    },
    text::words,
};

/// Where a row's intervals are, and what joins them.
#[derive(Clone)]
pub(super) struct Joints {
    pub(super) column: usize,
    /// The column after the last that may hold more of them.
    end: usize,
    /// Whether `762,800` is two intervals.
    pub(super) by_commas: bool,
    decimal: Decimal,
}

/// Whether two numbers could be neighbouring intervals, and not one's whole part and fraction.
fn are_neighbours(first: &str, second: &str) -> bool {
    let number = |text: &str| {
        text.trim_matches(|it: char| !it.is_ascii_digit())
            .parse::<f64>()
            .ok()
    };
    let both = number(first).zip(number(second));
    both.is_some_and(|(a, b)| (a >= 100.0 || first.contains('.')) && (0.5..2.0).contains(&(a / b)))
}

impl Joints {
    /// One interval a row.
    pub(super) fn plain(column: usize, decimal: Decimal) -> Self {
        Self {
            column,
            end: column + 1,
            by_commas: false,
            decimal,
        }
    }

    pub(super) fn of(head: &Head, names: &[Name], column: usize) -> Self {
        let with_commas = Vec::from_iter(head.cells(column).filter(|it| it.contains(',')));
        let joins = |cell: &&&str| {
            Vec::from_iter(cell.split(','))
                .windows(2)
                .all(|two| are_neighbours(two[0], two[1]))
        };
        let filled = |column: usize| {
            head.cells(column)
                .filter(|it| Decimal::Point.number(it).is_some_and(|it| it > 0.0))
                .count()
        };
        // `RR1,RR2` are two people's where both are always filled.
        let goes_on = |&next: &usize| {
            let label = &names[next].label;
            (label.is_empty() || words(label) == words(&names[column].label))
                && 10 * filled(next) < 9 * filled(column)
        };
        Self {
            column,
            end: (column + 1..names.len())
                .find(|it| !goes_on(it))
                .unwrap_or(usize::MAX),
            by_commas: !with_commas.is_empty()
                && 10 * with_commas.iter().filter(joins).count() >= 9 * with_commas.len(),
            decimal: head.syntax.decimal,
        }
    }

    /// Every cell of a row.
    pub(super) fn whole_rows(decimal: Decimal) -> Self {
        Self {
            end: usize::MAX,
            ..Self::plain(0, decimal)
        }
    }

    pub(super) fn holds(&self, column: usize) -> bool {
        (self.column..self.end).contains(&column)
    }

    /// A row's intervals, or its first cell that is neither empty nor intervals.
    pub(super) fn values<'a>(&self, row: &'a Cells) -> Result<Vec<f64>, &'a str> {
        let mut values = Vec::new();
        for column in self.column..self.end.min(row.len()) {
            match self.in_cell(row.get(column)) {
                Some(more) => values.extend(more),
                // Words after the intervals are a note.
                None if column > self.column => break,
                None => return Err(row.get(column)),
            }
        }
        Ok(values)
    }

    fn in_cell(&self, cell: &str) -> Option<Vec<f64>> {
        let decimal = if self.by_commas {
            Decimal::Point
        } else {
            self.decimal
        };
        let one = cells::number(cell, decimal)
            .filter(|_| !(self.by_commas && cell.contains(',') || cell.starts_with('(')));
        if one.is_some() || cells::is_missing(cell) {
            return Some(Vec::from_iter(one));
        }
        let is_joint =
            |it: char| !it.is_alphanumeric() && it != '.' && (it != ',' || self.by_commas);
        let pieces = cell
            .split(is_joint)
            .map(|it| it.trim_matches(','))
            .filter(|it| !it.is_empty());
        let values: Vec<f64> = pieces
            .map(|it| cells::number(it, decimal))
            .collect::<Option<_>>()?;
        // `1 114` is one number, and a date is none.
        let are_alike = |two: &[f64]| two.contains(&0.0) || (0.2..5.0).contains(&(two[0] / two[1]));
        values.windows(2).all(are_alike).then_some(values)
    }

    /// Those of each of the first rows.
    pub(super) fn in_head(&self, head: &Head) -> Vec<Vec<f64>> {
        let of_row = |row: &crate::table::head::Line| {
            let mut values = self.values(&row.cells).unwrap_or_default();
            values.retain(|&it| it > 0.0);
            values
        };
        head.rows.iter().map(of_row).collect()
    }
}
