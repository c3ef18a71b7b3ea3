//! LabChart: blocks, each under its own settings and with its time starting again.

use crate::{
    Decimal, Format,
    align::Hole,
    clock::{DAY_S, EXCEL_EPOCH_DAYS},
    table::{
        cells::{self, Cells},
        head::Head,
        plan::{Plan, Role, Signal},
    },
};

/// Stands for a pause whose length is unknown, or too long to be worth holding as samples.
const TOKEN_PAUSE_S: f64 = 1.0;
const LONGEST_PAUSE_S: f64 = 6.0 * 3600.0;

fn unix_s(cells: &Cells, decimal: Decimal) -> Option<f64> {
    Some((cells::number(cells.get(1), decimal)? - EXCEL_EPOCH_DAYS) * DAY_S)
}

pub(super) fn apply(plan: &mut Plan, head: &Head) {
    let setting = |key: &str| {
        head.above
            .iter()
            .map(|line| &line.cells)
            .find(|cells| cells.get(0).eq_ignore_ascii_case(key))
    };
    let Some(titles) = setting("ChannelTitle=") else {
        return;
    };
    let unit = |column| match (setting("UnitName="), setting("Range=")) {
        (Some(units), _) => units.get(column),
        (None, ranges) => ranges
            .and_then(|ranges| ranges.get(column).split_once(' '))
            .map_or("", |(_, unit)| unit),
    };
    let signals = (1..titles.width())
        .map(|column| Role::Signal(Signal::new(titles.get(column), unit(column))));
    // A time and a date may come before the signals.
    let valued = head
        .holds_values
        .iter()
        .rposition(|&holds| holds)
        .map_or(0, |last| last + 1);
    let has_time = matches!(plan.roles[0], Role::Time(_) | Role::Stamp);
    let before = valued.saturating_sub(signals.len()).max(has_time.into());
    plan.roles = std::iter::repeat_n(Role::Counter, before)
        .chain(signals)
        .collect();
    plan.format = Format::LabChart;
    plan.start_unix_s =
        setting("ExcelDateTime=").and_then(|cells| unix_s(cells, plan.syntax.decimal));
}

/// Follows the settings that stand between blocks.
pub(in crate::table) struct Blocks {
    decimal: Decimal,
    labels: Vec<String>,
    rate_hz: Option<f64>,
    /// Each block's first row, and its start if it is stated.
    starts: Vec<(u64, Option<f64>)>,
}

impl Blocks {
    pub(in crate::table) fn new(plan: &Plan) -> Self {
        Self {
            decimal: plan.syntax.decimal,
            labels: plan
                .signals()
                .map(|(_, signal)| signal.label.clone())
                .collect(),
            rate_hz: plan.stated_rate_hz,
            starts: vec![(0, plan.start_unix_s)],
        }
    }

    /// Takes a line of words that comes before `row`. Says whether the signals go on unchanged.
    pub(in crate::table) fn push(&mut self, cells: &Cells, row: u64) -> bool {
        let key = cells.get(0).to_lowercase();
        if key.ends_with('=') && self.starts.last().is_some_and(|&(first, _)| first < row) {
            self.starts.push((row, None));
        }
        match (key.as_str(), self.starts.last_mut()) {
            ("exceldatetime=", Some((_, start))) => *start = unix_s(cells, self.decimal),
            ("channeltitle=", _) => {
                return self
                    .labels
                    .iter()
                    .zip(1..)
                    .all(|(label, column)| label == cells.get(column));
            }
            ("interval=", _) => return self.same_rate(cells.get(1)) != Some(false),
            _ => {}
        }
        true
    }

    fn same_rate(&self, interval: &str) -> Option<bool> {
        let (number, unit) = interval.split_once(' ')?;
        let period_s =
            cells::number(number, self.decimal)? * unit.parse::<crate::TimeUnit>().ok()?.seconds();
        Some((period_s * self.rate_hz? - 1.0).abs() < 1e-6)
    }

    pub(in crate::table) fn holes(self, rate_hz: f64) -> Vec<Hole> {
        let hole = |pair: &[(u64, Option<f64>)]| {
            let ((first, start_s), (before, next_s)) = (pair[0], pair[1]);
            let pause_s = next_s
                .zip(start_s)
                .map(|(next_s, start_s)| next_s - start_s - (before - first) as f64 / rate_hz);
            let pause_s = pause_s
                .filter(|pause_s| (0.0..=LONGEST_PAUSE_S).contains(pause_s))
                .unwrap_or(TOKEN_PAUSE_S);
            Hole {
                before,
                length: (pause_s * rate_hz).ceil() as u64,
            }
        };
        self.starts.windows(2).map(hole).collect()
    }
}
