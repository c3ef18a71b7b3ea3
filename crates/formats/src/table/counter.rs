//! Finds lost rows from a column that counts them.

use super::{
    head::Head,
    plan::{Plan, Role},
    rows::Rows,
    timing::steps,
};
use crate::{align::Hole, limits};

/// A counter that skips more often than this counts something else, such as packets.
const LEAST_REGULAR: f64 = 0.95;

pub(super) struct Counter {
    column: usize,
    /// After how many rows it starts again, if it was seen to.
    cycle: Option<f64>,
    last: Option<(f64, u64)>,
    holes: Vec<Hole>,
}

impl Counter {
    pub(super) fn of(plan: &Plan, head: &Head) -> Option<Self> {
        let column = plan
            .roles
            .iter()
            .position(|role| matches!(role, Role::Counter))?;
        let counts = head.numbers(column);
        let steps = steps(counts);
        let highest = counts.iter().copied().reduce(f64::max)?;
        let cycle = highest - counts.iter().copied().reduce(f64::min)? + 1.0;
        let cycle = steps.contains(&(1.0 - cycle)).then_some(cycle);
        let regular = steps
            .iter()
            .filter(|&&step| step == 1.0 || Some(1.0 - step) == cycle)
            .count();
        let counter = Self {
            column,
            cycle,
            last: None,
            holes: Vec::new(),
        };
        (regular as f64 >= LEAST_REGULAR * steps.len() as f64).then_some(counter)
    }

    pub(super) fn push(&mut self, rows: &Rows, row: u64) {
        let Some(count) = rows.number(self.column) else {
            return;
        };
        if let Some((last, last_row)) = self.last.replace((count, row)) {
            let step = self
                .cycle
                .map_or(count - last, |cycle| (count - last).rem_euclid(cycle));
            let length = (step as u64).saturating_sub(row - last_row);
            if length > 0 && self.holes.len() < limits::EVENTS {
                self.holes.push(Hole {
                    before: row,
                    length,
                });
            }
        }
    }

    pub(super) fn holes(self) -> Vec<Hole> {
        self.holes
    }
}
