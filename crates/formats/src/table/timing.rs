//! Works out a sampling rate and the gaps from a column of times, in one pass and little memory.
//!
//! Times may be exact, rounded, jittery, or stamped in bursts as they reached a computer. A long
//! step is a gap only if the rows after it stay late: a delay is made up, a loss is not.

use std::collections::VecDeque;

use crate::{align::Hole, limits};

/// The rows from which the usual step is learnt.
const LEARNING_ROWS: usize = 20_000;
/// Fewer rows than this give their rate from their span; more, from a fitted line.
const FITTED_FROM_ROWS: u64 = 1000;
/// Radios deliver at least this often, so longer pauses between regular samples are gaps.
const LONGEST_BURST_S: f64 = 2.5;
/// A measured rate is never rounded by more than this share of it.
const MOST_ROUNDING: f64 = 5e-4;

pub(crate) fn steps(values: &[f64]) -> Vec<f64> {
    values.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    let index = (share * values.len() as f64) as usize;
    match index < values.len() {
        true => *values.select_nth_unstable_by(index, f64::total_cmp).1,
        false => f64::NAN,
    }
}

/// NaN of nothing.
pub(crate) fn median(values: Vec<f64>) -> f64 {
    quantile(values, 0.5)
}

/// The number with the fewest digits that is within this share of `value`.
pub(crate) fn simplest(value: f64, within: f64) -> f64 {
    let rounded = |digits: usize| format!("{value:.digits$e}").parse::<f64>().ok();
    (0..15)
        .filter_map(rounded)
        .find(|near| (near - value).abs() <= within * value.abs())
        .unwrap_or(value)
}

/// What the first rows say is usual.
#[derive(Clone, Copy)]
struct Habit {
    period_s: f64,
    /// A longer step may be a gap.
    longest_s: f64,
    /// How far a time may be from where it should be.
    scatter_s: f64,
    /// How many rows on each side show whether a step lasts.
    reach: usize,
    in_bursts: bool,
    exact: bool,
}

impl Habit {
    fn of(times: &[f64]) -> Self {
        let steps = steps(times);
        let usual = median(steps.clone()).max(0.0);
        let long: Vec<f64> = steps
            .iter()
            .copied()
            .filter(|&step| step > 1.5 * usual)
            .collect();
        let mean_up_to = |longest: f64| {
            let kept = || steps.iter().filter(|step| step.abs() <= longest);
            kept().sum::<f64>() / kept().count() as f64
        };
        let pause_s = median(long.clone());
        let in_bursts = usual == 0.0
            || (long.len() >= 4
                && pause_s <= LONGEST_BURST_S
                && usual < 0.2 * mean_up_to(3.0 * pause_s));
        let exact = !in_bursts && is_on_grid(&steps, usual);
        let longest_s = match long.len() {
            _ if exact => 1.5 * usual,
            20.. => 3.0 * quantile(long.clone(), 0.9),
            _ if in_bursts => 2.5 * pause_s,
            _ => 5.0 * usual,
        };
        let of_bursts = in_bursts.then(|| burst_period_s(times, 1.5 * usual..=longest_s));
        let period_s = of_bursts
            .filter(|period_s| period_s.is_finite())
            .unwrap_or_else(|| mean_up_to(longest_s));
        let errors = steps
            .iter()
            .filter(|step| step.abs() <= longest_s)
            .map(|step| (step - period_s).abs());
        // Lateness rises and falls within a burst, so only whole ones are compared.
        let burst_rows = ((pause_s / period_s).round() as usize).clamp(1, LEARNING_ROWS / 8);
        let whole_bursts = (4 * burst_rows).max(16).next_multiple_of(burst_rows);
        let reach = if in_bursts { whole_bursts } else { 16 };
        Self {
            period_s,
            longest_s,
            scatter_s: quantile(errors.collect(), 0.999),
            reach,
            in_bursts,
            exact,
        }
    }
}

/// The mean period over the whole bursts, each of which ends in a step of `pause_s`.
fn burst_period_s(times: &[f64], pause_s: std::ops::RangeInclusive<f64>) -> f64 {
    let step = |row: usize| times[row] - times[row - 1];
    let starts: Vec<usize> = (1..times.len())
        .filter(|&row| step(row) > *pause_s.start())
        .collect();
    let whole = || {
        starts
            .windows(2)
            .filter(|pair| pause_s.contains(&step(pair[1])))
    };
    let rows: usize = whole().map(|pair| pair[1] - pair[0]).sum();
    whole()
        .map(|pair| times[pair[1]] - times[pair[0]])
        .sum::<f64>()
        / rows as f64
}

/// Whether nearly every step is a whole number of usual steps, so that a double one is a lost row.
fn is_on_grid(steps: &[f64], usual: f64) -> bool {
    let multiple = |step: f64| (step / usual).round().max(1.0);
    let on_grid = steps
        .iter()
        .filter(|&&step| (step / usual - multiple(step)).abs() <= 0.3);
    // Times rounded to about a period also show double steps, but evenly spaced.
    let doubles = (0..steps.len())
        .filter(|&row| multiple(steps[row]) == 2.0)
        .map(|row| row as f64);
    let spacings = self::steps(&doubles.collect::<Vec<_>>());
    let rounded =
        spacings.len() >= 8 && quantile(spacings.clone(), 0.9) - quantile(spacings, 0.1) <= 1.0;
    on_grid.count() as f64 >= 0.9 * steps.len() as f64 && !rounded
}

/// Lines of one slope through each stretch between gaps.
#[derive(Clone, Default)]
struct Fit {
    count: f64,
    mean: (f64, f64),
    last: (f64, f64),
    products: f64,
    squares: f64,
    span: (f64, f64),
}

impl Fit {
    fn add(&mut self, row: f64, time_s: f64) {
        if self.count == 0.0 {
            self.mean = (row, time_s);
        } else {
            self.span = (
                self.span.0 + row - self.last.0,
                self.span.1 + time_s - self.last.1,
            );
        }
        self.count += 1.0;
        self.last = (row, time_s);
        let from_mean = row - self.mean.0;
        // This way the division need not wait for the means.
        let weight = 1.0 / self.count;
        self.mean = (
            self.mean.0 + from_mean * weight,
            self.mean.1 + (time_s - self.mean.1) * weight,
        );
        self.products += from_mean * (time_s - self.mean.1);
        self.squares += from_mean * (row - self.mean.0);
    }
}

/// Takes each row's time in turn.
#[derive(Clone, Default)]
pub(crate) struct Timer {
    habit: Option<Habit>,
    /// The times, counted from `first_s`, and the lines of the rows from `oldest` on.
    recent: VecDeque<(f64, u64)>,
    oldest: u64,
    judged: u64,
    first_s: Option<f64>,
    fit: Fit,
    /// The row after each gap, and the time lost in it.
    losses: Vec<(u64, f64)>,
    goes_back: Option<u64>,
}

pub(crate) struct Timing {
    pub(crate) first_s: f64,
    pub(crate) rate_hz: f64,
    /// Whether the times are good enough to count lost samples.
    pub(crate) exact: bool,
    losses: Vec<(u64, f64)>,
}

/// Why times give no rate.
pub(crate) enum Unusable {
    GoBack { line: u64 },
    StandStill,
}

impl Timing {
    pub(crate) fn holes(&self, rate_hz: f64) -> Vec<Hole> {
        let hole = |&(before, lost_s): &(u64, f64)| Hole {
            before,
            length: (lost_s * rate_hz).round() as u64,
        };
        self.losses
            .iter()
            .map(hole)
            .filter(|hole| hole.length > 0)
            .collect()
    }
}

impl Timer {
    pub(crate) fn push(&mut self, time_s: f64, line: u64) {
        self.recent
            .push_back((time_s - *self.first_s.get_or_insert(time_s), line));
        if self.habit.is_some() || self.recent.len() >= LEARNING_ROWS {
            self.judge(false);
        }
    }

    pub(crate) fn finish(mut self) -> Result<Timing, Unusable> {
        let habit = self.judge(true);
        if let Some(line) = self.goes_back {
            return Err(Unusable::GoBack { line });
        }
        let Fit {
            products,
            squares,
            span,
            ..
        } = self.fit;
        let measured_hz = if self.judged >= FITTED_FROM_ROWS {
            squares / products
        } else {
            span.0 / span.1
        };
        if !(measured_hz.is_finite() && measured_hz > 0.0) {
            return Err(Unusable::StandStill);
        }
        let uncertainty = (2.0 * habit.scatter_s / span.1).clamp(1e-10, MOST_ROUNDING);
        Ok(Timing {
            first_s: self.first_s.unwrap_or_default(),
            rate_hz: simplest(measured_hz, uncertainty),
            exact: habit.exact,
            losses: self.losses,
        })
    }

    /// Judges the rows that have enough others after them, or all that are left.
    fn judge(&mut self, to_the_end: bool) -> Habit {
        let times = || {
            self.recent
                .iter()
                .map(|(time_s, _)| *time_s)
                .collect::<Vec<_>>()
        };
        let habit = self.habit.unwrap_or_else(|| Habit::of(&times()));
        self.habit = Some(habit);
        let unjudged = if to_the_end { 0 } else { habit.reach as u64 };
        while self.judged + unjudged < self.oldest + self.recent.len() as u64 {
            let at = (self.judged - self.oldest) as usize;
            self.judge_row(at, &habit);
            self.judged += 1;
            if at >= habit.reach {
                self.recent.pop_front();
                self.oldest += 1;
            }
        }
        habit
    }

    fn judge_row(&mut self, at: usize, habit: &Habit) {
        let (time_s, line) = self.recent[at];
        let step_s = time_s - self.recent[at.saturating_sub(1)].0;
        let is_usual = step_s.abs() <= habit.longest_s;
        if !is_usual && self.goes_back.is_none() && self.losses.len() < limits::EVENTS {
            let lateness = |rows: std::ops::Range<usize>| {
                median(
                    rows.map(|row| self.recent[row].0 - row as f64 * habit.period_s)
                        .collect(),
                )
            };
            let after = lateness(at..self.recent.len().min(at + habit.reach));
            let shift_s = after - lateness(at.saturating_sub(habit.reach)..at);
            if step_s < 0.0 && (shift_s < -habit.longest_s || habit.longest_s.is_nan()) {
                self.goes_back = Some(line);
            } else if step_s > 0.0 && shift_s > habit.longest_s / 3.0 {
                let excess_s = step_s - habit.period_s;
                let lasts = habit.exact && shift_s > excess_s / 2.0;
                self.losses.push((
                    self.judged,
                    if lasts {
                        excess_s
                    } else {
                        shift_s.min(excess_s)
                    },
                ));
                self.fit.count = 0.0;
            }
        }
        // In bursts only the first row of each has a time of its own.
        let has_own_time = !habit.in_bursts || step_s > habit.period_s;
        if has_own_time && (is_usual || self.fit.count == 0.0) {
            self.fit.add(self.judged as f64, time_s);
        }
    }
}
