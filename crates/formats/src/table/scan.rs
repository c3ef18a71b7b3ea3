//! The first pass over a table: counts its samples and finds its rate, gaps and events.

use std::rc::Rc;

use super::{
    cells,
    counter::Counter,
    dialects::labchart::Blocks,
    lanes::{self, Lane},
    notes::{Notes, Place},
    plan::{Plan, Role},
    rows::{Row, Rows},
    time::UNIX_S,
    timing::{Timer, Unusable},
};
use crate::{
    Channel, Format, Gap, Header, Problem, Recording, Result, TimeUnit, Warning,
    align::{Hole, Part},
    error::excerpt,
    held,
};

/// A rate that was stated or given is used if the times agree with it this closely.
const AGREEMENT: f64 = 0.01;
/// Two rates that differ by more than this are worth a warning.
const NOTABLE: f64 = 0.003;
/// The samples of a file up to this size are kept, which spares reading it a second time.
const KEPT_BYTES: u64 = 4 << 20;

/// How often something happened, and where first.
#[derive(Clone, Default)]
pub(crate) struct Tally {
    count: u64,
    line: u64,
    value: String,
}

impl Tally {
    pub(crate) fn add(&mut self, line: u64, value: &str) {
        if self.count == 0 {
            (self.line, self.value) = (line, excerpt(value));
        }
        self.count += 1;
    }

    /// The count and the first line, if it happened at all.
    pub(super) fn first(&self) -> Option<(u64, u64)> {
        (self.count > 0).then_some((self.count, self.line))
    }

    pub(crate) fn rows_skipped(&self) -> Option<Warning> {
        self.first()
            .map(|(count, line)| Warning::RowsSkipped { count, line })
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
    /// For each signal its samples, if they are kept.
    samples: Vec<Vec<f64>>,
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
    is_timed: bool,
    /// Whether a plain row holds nothing but samples and a time, so that many can be taken at once.
    takes_runs: bool,
    /// Whether the known rate goes before the times.
    is_firm: bool,
    /// Empty rows count only once values follow them.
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
    let is_kept = |lane: &Lane| plan.file.size() <= KEPT_BYTES && lane.signals.len() <= 16;
    // Few cells are shorter. Room that is never written to costs nothing, and growing would copy.
    let room = || Vec::with_capacity(plan.file.size() as usize / (6 * plan.roles.len().max(1)));
    let progress = |lane: &Lane| Progress {
        usable: vec![false; lane.signals.len()],
        samples: lane
            .signals
            .iter()
            .filter(|_| is_kept(lane))
            .map(|_| room())
            .collect(),
        ..Progress::default()
    };
    let mut scan = Scan {
        lanes: lanes.iter().map(progress).collect(),
        is_timed: plan.time_column().is_some(),
        is_firm: plan.time_is_a_guess,
        warnings: plan.warnings.clone(),
        takes_runs: counter.is_none()
            && !plan
                .roles
                .iter()
                .any(|it| matches!(it, Role::Level(_) | Role::Time(Some(TimeUnit::Day)))),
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
        let timed = self.is_timed;
        match (row, &mut self.blocks) {
            (Row::Values, _) => {
                self.push_values(plan, lanes, rows);
                if let ([lane], true) = (lanes, self.takes_runs && rows.is_plain) {
                    self.push_run(plan, lane, rows);
                }
            }
            (Row::CutOff, _) => {
                self.warnings.push(plan.file.cut_off());
                self.skip(rows.line());
            }
            (Row::Words, Some(blocks)) => {
                let goes_on = blocks.push(&rows.cells, self.rows);
                self.warnings
                    .extend((!goes_on).then(|| Warning::StoppedAt { line: rows.line() }));
                return goes_on;
            }
            (Row::Hollow, _) if !timed => self.unsure.1.add(rows.line(), ""),
            (Row::Words, None) => self.skip(rows.line()),
            // With one column, a blank line could as well be an empty cell.
            (Row::Blank, _) if plan.roles.len() == 1 => self.unsure.0.add(rows.line(), ""),
            (Row::Hollow | Row::Blank, _) => {}
        }
        true
    }

    fn skip(&mut self, line: u64) {
        self.unsure.0.add(line, "");
        self.skipped.add(line, "");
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
            for (index, (column, signal)) in lane.signals.iter().enumerate() {
                let number = rows.number(*column);
                if number.is_some() {
                    progress.usable[index] = true;
                } else if !cells::is_missing(rows.cells.get(*column)) {
                    self.bad_cells.add(self.last_line, rows.cells.get(*column));
                }
                if let Some(samples) = progress.samples.get_mut(index) {
                    if hollow_rows > 0 {
                        samples.resize(progress.rows as usize - 1, f64::NAN);
                    }
                    samples.push(number.map_or(f64::NAN, |it| signal.gain * it + signal.offset));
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

    /// What [`Self::push_values`] would do with each of the plain rows that follow.
    fn push_run(&mut self, plan: &Plan, lane: &Lane, rows: &mut Rows) {
        let (progress, run) = (&mut self.lanes[0], rows.take_run());
        let count = run.len() as u64;
        for ((column, signal), samples) in lane.signals.iter().zip(&mut progress.samples) {
            samples.extend(
                run.clone()
                    .map(|row| signal.gain * row[*column] + signal.offset),
            );
        }
        if let Some(column) = plan.time_column()
            && let Role::Time(Some(unit)) = plan.roles[column]
        {
            for (row, line) in run.zip(self.last_line + 1..) {
                self.time_s = row[column] * unit.seconds();
                progress.timer.push(self.time_s, line);
            }
        }
        progress.rows += count;
        self.rows += count;
        self.last_line += count;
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
        let (mut whole, mut kept) = (None, Vec::new());
        for (lane, progress) in lanes.iter_mut().zip(std::mem::take(&mut self.lanes)) {
            let placed = match self.place(
                progress.timer,
                known_hz.filter(|_| lane.only_where.is_none()),
                plan.stated_rate_hz,
            ) {
                Err(problem) if lane.only_where.is_none() => return Err(plan.file.error(problem)),
                placed => placed.ok(),
            };
            let (mut usable, mut samples) =
                (progress.usable.into_iter(), progress.samples.into_iter());
            lane.signals.retain(|(_, signal)| {
                let samples = samples.next();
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
                kept.extend(samples);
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
        let kept = (kept.len() == header.channels.len()).then(|| Rc::new(kept));
        let source = Recording::selective(header, move |wanted| match &kept {
            Some(samples) => held::blocks(samples, wanted),
            None => lanes::blocks(&plan, lanes.clone(), last_line, wanted.to_vec()),
        });
        Ok(Part::with_holes(source, |index| Rc::clone(&holes[index])).into())
    }

    /// A lane's rate and holes, from its times if they are of use.
    fn place(
        &mut self,
        timer: Timer,
        known_hz: Option<f64>,
        stated_hz: Option<f64>,
    ) -> std::result::Result<Placed, Problem> {
        let rate_hz = match (timer.finish(), known_hz) {
            (Ok(timing), _) => {
                let apart = |hz: f64| (hz / timing.rate_hz - 1.0).abs();
                let agreed_hz = known_hz.filter(|&hz| apart(hz) < AGREEMENT);
                let rate_hz = agreed_hz
                    .or(known_hz.filter(|_| self.is_firm))
                    .unwrap_or(timing.rate_hz);
                // A rate that was given and is not used has its own warning.
                let other_hz = if rate_hz == timing.rate_hz {
                    stated_hz
                } else {
                    Some(timing.rate_hz)
                };
                if known_hz.is_some_and(|hz| apart(hz) > NOTABLE) {
                    self.warnings
                        .extend(other_hz.map(|other_hz| Warning::TwoRates {
                            used_hz: rate_hz,
                            other_hz,
                        }));
                }
                let late =
                    ((timing.first_s - self.first_s.unwrap_or_default()) * rate_hz).round() as u64;
                let start = (late > 0).then_some(Hole {
                    before: 0,
                    length: late,
                });
                let holes = start
                    .into_iter()
                    .chain(timing.holes(agreed_hz.unwrap_or(timing.rate_hz)))
                    .collect();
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
        warnings.extend(skipped.rows_skipped());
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
