//! The first pass over a table: counts its samples and finds its rate, gaps and events.

use std::rc::Rc;

use super::{
    cells,
    counter::Counter,
    dialects::labchart::Blocks,
    lanes::{self, Lane},
    notes::{Notes, Place},
    plan::{Plan, UNIX_S},
    rows::{Row, Rows},
    timing::{Timer, Unusable},
};
use crate::{
    Channel, Format, Gap, Header, Problem, Recording, Result, Warning,
    align::{Hole, Part},
    error::excerpt,
};

/// A rate that was stated or given is used if the times agree with it this closely.
const AGREEMENT: f64 = 0.01;

/// How often something happened, and where first.
#[derive(Clone, Default)]
pub(super) struct Tally {
    count: u64,
    line: u64,
    value: String,
}

impl Tally {
    pub(super) fn add(&mut self, line: u64, value: &str) {
        if self.count == 0 {
            (self.line, self.value) = (line, excerpt(value));
        }
        self.count += 1;
    }

    pub(super) fn bad_cells(self) -> Option<Warning> {
        let Self { count, line, value } = self;
        (count > 0).then_some(Warning::BadCells { count, line, value })
    }
}

/// What a lane holds so far.
#[derive(Default)]
struct Progress {
    rows: u64,
    timer: Timer,
    /// For each signal, whether any cell was a number.
    usable: Vec<bool>,
}

#[derive(Default)]
struct Scan {
    lanes: Vec<Progress>,
    notes: Notes,
    counter: Option<Counter>,
    blocks: Option<Blocks>,
    rows: u64,
    last_line: u64,
    first_s: Option<f64>,
    time_s: f64,
    bad_cells: Tally,
    /// Rows with no values count only once values follow them.
    skipped: Tally,
    hollow: Tally,
    unsure: (Tally, Tally),
    warnings: Vec<Warning>,
}

pub(super) fn open(
    plan: Plan,
    lanes: Vec<Lane>,
    counter: Option<Counter>,
    given_hz: Option<f64>,
) -> Result<Recording> {
    let known_hz = plan.stated_rate_hz.or(given_hz);
    if known_hz.is_none() && plan.time_column().is_none() {
        return Err(plan.file.error(Problem::RateNeeded));
    }
    let progress = |lane: &Lane| Progress {
        usable: vec![false; lane.signals.len()],
        ..Progress::default()
    };
    let mut scan = Scan {
        lanes: lanes.iter().map(progress).collect(),
        counter,
        blocks: (plan.format == Format::LabChart).then(|| Blocks::new(&plan)),
        ..Scan::default()
    };
    let mut rows = Rows::new(&plan);
    while let Some(row) = rows.next()? {
        if !scan.push(&plan, &lanes, row, &mut rows) {
            break;
        }
    }
    scan.finish(plan, lanes, known_hz)
}

impl Scan {
    /// Says whether to go on.
    fn push(&mut self, plan: &Plan, lanes: &[Lane], row: Row, rows: &mut Rows) -> bool {
        let timed = plan.time_column().is_some();
        match (row, &mut self.blocks) {
            (Row::Values, _) => self.push_values(plan, lanes, rows),
            (Row::CutOff, _) => self.warnings.push(plan.file.cut_off()),
            (Row::Words, Some(blocks)) => {
                let goes_on = blocks.push(&rows.cells, self.rows);
                self.warnings
                    .extend((!goes_on).then(|| Warning::StoppedAt { line: rows.line() }));
                return goes_on;
            }
            (Row::Hollow, _) if !timed => self.unsure.1.add(rows.line(), ""),
            (Row::Words, None) => self.unsure.0.add(rows.line(), ""),
            // With one column, a blank line could as well be an empty cell.
            (Row::Blank, _) if plan.roles.len() == 1 => self.unsure.0.add(rows.line(), ""),
            (Row::Hollow | Row::Blank, _) => {}
        }
        true
    }

    fn push_values(&mut self, plan: &Plan, lanes: &[Lane], rows: &mut Rows) {
        let hollow_rows = self.unsure.1.count - self.hollow.count;
        if hollow_rows > 0 || self.unsure.0.count > self.skipped.count {
            (self.skipped, self.hollow) = self.unsure.clone();
        }
        self.rows += hollow_rows;
        self.last_line = rows.line();
        if let Some(time_s) = rows.time_s() {
            self.first_s.get_or_insert(time_s);
            self.time_s = time_s;
        }
        for (lane, progress) in lanes
            .iter()
            .zip(&mut self.lanes)
            .filter(|(lane, _)| lane.has(Row::Values, rows, true))
        {
            progress.rows += 1 + hollow_rows;
            if self.first_s.is_some() {
                progress.timer.push(self.time_s, self.last_line);
            }
            for ((column, _), usable) in lane.signals.iter().zip(&mut progress.usable) {
                if rows.has_number(*column) {
                    *usable = true;
                } else if !cells::is_missing(rows.cells.get(*column)) {
                    self.bad_cells.add(self.last_line, rows.cells.get(*column));
                }
            }
        }
        if let Some(counter) = &mut self.counter {
            counter.push(rows, self.rows);
        }
        self.notes.push(
            plan,
            rows,
            Place {
                row: self.rows,
                time_s: self.time_s,
            },
        );
        self.rows += 1;
    }

    fn finish(
        mut self,
        plan: Plan,
        mut lanes: Vec<Lane>,
        known_hz: Option<f64>,
    ) -> Result<Recording> {
        let mut header = Header::of_stored(plan.format, Vec::new(), Vec::new());
        let mut holes: Vec<Rc<[Hole]>> = Vec::new();
        let first_s = self.first_s.unwrap_or_default();
        let mut whole = None;
        for (lane, progress) in lanes.iter_mut().zip(std::mem::take(&mut self.lanes)) {
            let placed = match self.place(
                progress.timer,
                known_hz.filter(|_| lane.only_where.is_none()),
            ) {
                Err(problem) if lane.only_where.is_none() => return Err(plan.file.error(problem)),
                placed => placed.ok(),
            };
            let mut usable = progress.usable.into_iter();
            lane.signals.retain(|(_, signal)| {
                let Some(placed) = placed.as_ref().filter(|_| usable.next() == Some(true)) else {
                    header.warnings.push(Warning::ChannelLeftOut {
                        label: signal.label.clone(),
                    });
                    return false;
                };
                let (label, unit) = (signal.label.clone(), signal.unit.clone());
                header.channels.push(Channel {
                    label,
                    kind: signal.kind,
                    unit,
                    rate_hz: placed.rate_hz,
                });
                header.stored.push(progress.rows);
                holes.push(Rc::clone(&placed.holes));
                true
            });
            whole = placed.filter(|_| lane.only_where.is_none());
        }
        header.warnings.extend(self.take_warnings());
        header.events = match &whole {
            Some(placed) => {
                header.gaps = placed.gaps();
                self.notes.events(placed.timeline(), 1.0 / placed.rate_hz)
            }
            None => self.notes.events(|place| place.time_s - first_s, 0.0),
        };
        header.start_unix_s = plan
            .start_unix_s
            .or(self.first_s.filter(|first_s| UNIX_S.contains(first_s)));
        let last_line = self.last_line;
        let source = Recording::selective(header, move |wanted| {
            lanes::blocks(&plan, lanes.clone(), last_line, wanted.to_vec())
        });
        Ok(Part::with_holes(source, |index| Rc::clone(&holes[index])).into())
    }

    /// A lane's rate and holes, from its times if they are of use.
    fn place(
        &mut self,
        timer: Timer,
        known_hz: Option<f64>,
    ) -> std::result::Result<Placed, Problem> {
        let rate_hz = match (timer.finish(), known_hz) {
            (Ok(timing), _) => {
                let agrees = |hz: &f64| (hz / timing.rate_hz - 1.0).abs() < AGREEMENT;
                let rate_hz = known_hz.filter(agrees).unwrap_or(timing.rate_hz);
                let late =
                    ((timing.first_s - self.first_s.unwrap_or_default()) * rate_hz).round() as u64;
                let start = (late > 0).then_some(Hole {
                    before: 0,
                    length: late,
                });
                let holes = start.into_iter().chain(timing.holes(rate_hz)).collect();
                return Ok(Placed {
                    rate_hz,
                    holes,
                    estimated: !timing.exact,
                });
            }
            (Err(_), Some(rate_hz)) => rate_hz,
            (Err(Unusable::GoBack { line }), None) => return Err(Problem::TimeGoesBack { line }),
            (Err(Unusable::StandStill), None) => return Err(Problem::RateNeeded),
        };
        self.warnings
            .extend(self.first_s.map(|_| Warning::TimesIgnored));
        let (holes, estimated) = match (self.blocks.take(), self.counter.take()) {
            (Some(blocks), _) => (blocks.holes(rate_hz), true),
            (None, counter) => (counter.map(Counter::holes).unwrap_or_default(), false),
        };
        Ok(Placed {
            rate_hz,
            holes: holes.into(),
            estimated,
        })
    }

    fn take_warnings(&mut self) -> Vec<Warning> {
        let (skipped, hollow) = (&self.skipped, &self.hollow);
        let mut warnings = std::mem::take(&mut self.warnings);
        warnings.extend(self.bad_cells.clone().bad_cells());
        warnings.extend((skipped.count > 0).then_some(Warning::RowsSkipped {
            count: skipped.count,
            line: skipped.line,
        }));
        warnings.extend((hollow.count > 0).then_some(Warning::EmptyRows {
            count: hollow.count,
            line: hollow.line,
        }));
        warnings
    }
}

/// Where a lane's rows lie in time.
struct Placed {
    rate_hz: f64,
    holes: Rc<[Hole]>,
    estimated: bool,
}

impl Placed {
    fn timeline(&self) -> impl Fn(Place) -> f64 {
        let mut missing = vec![0.0];
        for hole in self.holes.iter() {
            missing.push(missing[missing.len() - 1] + hole.length as f64);
        }
        move |Place { row, .. }| {
            (row as f64 + missing[self.holes.partition_point(|hole| hole.before <= row)])
                / self.rate_hz
        }
    }

    fn gaps(&self) -> Vec<Gap> {
        let onset_s = self.timeline();
        let gap = |hole: &Hole| {
            let duration_s = hole.length as f64 / self.rate_hz;
            let end_s = onset_s(Place {
                row: hole.before,
                time_s: 0.0,
            });
            Gap {
                onset_s: end_s - duration_s,
                duration_s,
                estimated: self.estimated,
            }
        };
        self.holes.iter().map(gap).collect()
    }
}
