//! Finds a table's column of times, and its unit.

use std::ops::RangeInclusive;

use super::{
    head::Head,
    names::Name,
    plan::{Plan, Role, Signal},
    stamp,
    timing::{median, simplest, steps},
};
use crate::{
    Kind, Options, Problem, TimeUnit, Warning, error::excerpt, kind::is_among, text::words,
};

const NAMES: &[&str] = &[
    "time",
    "times",
    "timer",
    "timestamp*",
    "elapsed",
    "datetime",
    "epoch",
    "unix",
    "tiempo*",
    "hora",
    "zeit",
    "zeitstempel",
    "uhrzeit",
    "temps",
    "horodatage",
    "tempo",
    "tijd",
    "tid",
    "aika",
    "czas",
    "zaman",
    "waktu",
    "время",
    "时间*",
    "時間*",
    "時刻",
    "시간",
];
/// What a column of beats is called when it counts samples.
const PEAKS: &[&str] = &["peak*", "rpeak*", "pico*", "qrs", "loc", "locs", "rloc*"];
/// Seconds since 1970 of any recording made with a computer.
pub(super) const UNIX_S: RangeInclusive<f64> = 6e8..=4e9;
pub(super) const USUAL_UNITS: [TimeUnit; 4] =
    [TimeUnit::S, TimeUnit::Ms, TimeUnit::Us, TimeUnit::Ns];
/// From 1970 as spreadsheets count days, to this century's end as MATLAB does.
const SERIAL_DAYS: RangeInclusive<f64> = 25_569.0..=770_000.0;
/// Two seconds in days. In seconds it would be a rate of 40 kHz.
const LONGEST_STEP_DAYS: f64 = 2.5e-5;

pub(super) fn names_time(label: &str) -> bool {
    let all = words(label);
    all.iter().any(|word| is_among(word, NAMES))
        || is_among(&all.concat(), &["t", "ts"])
        || label.parse::<TimeUnit>().is_ok()
}

pub(super) fn names_peaks(label: &str) -> bool {
    words(label).iter().any(|word| is_among(word, PEAKS))
}

/// Whether a variable holds times, or the places of beats.
pub(crate) fn is_time(label: &str, values: &[f64]) -> bool {
    let values = &values[..values.len().min(3000)];
    let is_named = names_time(label) || names_peaks(label);
    is_named && values.is_sorted() || Kind::of(label, "") == Kind::Other && climbs_steadily(values)
}

/// The unit that a column's name states, or that its size gives away.
pub(super) fn unit_of(name: &Name, numbers: &[f64]) -> Option<TimeUnit> {
    let stated = name.unit.parse().ok().or(name.label.parse().ok());
    stated.or_else(|| {
        let (first, last) = (numbers.first()?, numbers.last()?);
        let step = (last - first) / numbers.len() as f64;
        let is_serial = SERIAL_DAYS.contains(first) && step > 0.0 && step < LONGEST_STEP_DAYS;
        let since_1970 = |unit: &TimeUnit| UNIX_S.contains(&(first * unit.seconds()));
        is_serial
            .then_some(TimeUnit::Day)
            .or(USUAL_UNITS.into_iter().find(since_1970))
    })
}

/// The usual rise, if the values never fall and rise by much the same amount, evenly often.
fn usual_rise(values: &[f64]) -> Option<f64> {
    // A counter that runs over falls once.
    if values
        .windows(2)
        .filter(|two| two[1] < two[0])
        .nth(values.len() / 1000)
        .is_some()
    {
        return None;
    }
    let (rows, rises): (Vec<f64>, Vec<f64>) = ((0..).map(f64::from).zip(steps(values)))
        .filter(|it| it.1 > 0.0)
        .unzip();
    let mostly_near = |all: Vec<f64>, factor: f64| {
        let usual = median(all.clone());
        let near = all
            .iter()
            .filter(|&it| (usual / factor..=usual * factor).contains(it));
        (5 * near.count() >= 4 * all.len()).then_some(usual)
    };
    mostly_near(steps(&rows), 2.0).filter(|_| rises.len() >= 8)?;
    // Times of arrival rise by anything, but no signal rises in every one of so many rows.
    let is_relentless = rises.len() >= 1000;
    mostly_near(rises.clone(), 2.5).or_else(|| is_relentless.then(|| median(rises)))
}

/// A slow wave may rise for seconds, but not by as much in each third of them.
fn climbs_steadily(values: &[f64]) -> bool {
    let Some(usual) = usual_rise(values) else {
        return false;
    };
    let steps = steps(values);
    let longest = (5.0 * usual).max(
        median(
            steps
                .iter()
                .copied()
                .filter(|&it| it > 5.0 * usual)
                .collect(),
        )
        .min(1e4 * usual),
    );
    let rise = |part: &[f64]| part.iter().map(|it| it.max(0.0).min(longest)).sum::<f64>();
    let without_pauses = |part: &[f64]| {
        part.iter()
            .map(|it| it.max(0.0).min(2.0 * usual))
            .sum::<f64>()
    };
    let is_even = |rise: &dyn Fn(&[f64]) -> f64| {
        let third = rise(&steps) / 3.0;
        steps
            .chunks(steps.len().div_ceil(3))
            .all(|part| (rise(part) / third - 1.0).abs() < 0.3)
    };
    is_even(&rise) || is_even(&without_pauses)
}

impl Plan {
    /// Takes the column that the user named; or, if no name says, one that climbs as times do.
    pub(super) fn find_time(
        &mut self,
        head: &Head,
        names: &[Name],
        options: &Options,
    ) -> Result<(), Problem> {
        if let Some(choice) = &options.time_column {
            return self.take_time(head, names, choice.trim());
        }
        let is_alone = self.signals().count() == 1;
        let climbs = |&(column, signal): &(usize, &Signal)| {
            let (name, numbers) = (&names[column], head.numbers(column));
            let could_be = Kind::of(&name.label, "") == Kind::Other
                && (signal.unit.is_empty() || signal.unit.parse::<TimeUnit>().is_ok());
            // The heart changes its pace, so beats need not climb evenly.
            let lists_beats = || {
                let is_named = names_peaks(&name.label)
                    && numbers.len() > 2
                    && numbers.is_sorted_by(|a, b| a < b);
                is_named
                    || is_alone
                        && usual_rise(numbers).is_some_and(|rise| {
                            rise >= 10.0 || rise != 1.0 && (0.25..2.5).contains(&rise)
                        })
            };
            could_be && (lists_beats() || !is_alone && climbs_steadily(numbers))
        };
        if self.time_column().is_some() {
            return Ok(());
        }
        let found = Vec::from_iter(self.signals().filter(climbs).map(|(column, _)| column));
        for column in found {
            let (name, numbers) = (&names[column], head.numbers(column));
            let unit = unit_of(name, numbers);
            if unit.is_none() && median(steps(numbers)) == 1.0 {
                self.roles[column] = Role::Counter;
            } else if self.time_column().is_none() {
                self.roles[column] = Role::Time(unit);
                self.time_is_a_guess = unit.is_none();
            }
        }
        Ok(())
    }

    fn take_time(&mut self, head: &Head, names: &[Name], choice: &str) -> Result<(), Problem> {
        let titles = Vec::from_iter(
            names
                .iter()
                .enumerate()
                .map(|(column, it)| it.title(column)),
        );
        let is_chosen = |&column: &usize| {
            [&titles[column], &names[column].label]
                .iter()
                .any(|it| it.to_lowercase() == choice.to_lowercase())
        };
        let width = names.len().min(self.roles.len());
        let column = choice
            .parse()
            .ok()
            .filter(|&it| it < width)
            .or_else(|| (0..width).find(is_chosen));
        let role = |column: usize| match head.numbers(column) {
            [] if head.cells(column).any(|it| stamp::parse(it).is_some()) => Some(Role::Stamp),
            [] => None,
            numbers => Some(Role::Time(unit_of(&names[column], numbers))),
        };
        let chosen = column.and_then(|column| Some((column, role(column)?)));
        if chosen.is_none() && !choice.eq_ignore_ascii_case("none") {
            let quoted = titles
                .iter()
                .take(12)
                .map(|it| format!("\"{}\"", excerpt(it)));
            let columns = Vec::from_iter(quoted).join(", ");
            return Err(Problem::NoSuchColumn {
                name: excerpt(choice),
                columns,
            });
        }
        for role in self
            .roles
            .iter_mut()
            .filter(|it| matches!(it, Role::Time(_) | Role::Stamp))
        {
            *role = Role::Ignored;
        }
        if let Some((column, role)) = chosen {
            self.roles[column] = role;
        }
        self.time_is_a_guess = false;
        Ok(())
    }

    /// Gives a unit to a time column that states none, if only one makes sense of the signals.
    pub(super) fn settle_time_unit(
        &mut self,
        head: &Head,
        names: &[Name],
        options: &Options,
    ) -> Result<(), Problem> {
        let Some(column) =
            (self.time_column()).filter(|&it| matches!(self.roles[it], Role::Time(None)))
        else {
            return Ok(());
        };
        let times = head.numbers(column);
        let mean_step = (times.last().unwrap_or(&0.0) - times.first().unwrap_or(&0.0))
            / times.len().saturating_sub(1) as f64;
        let step = Some(median(steps(times)))
            .filter(|&step| step > mean_step / 10.0)
            .unwrap_or(mean_step);
        let known_hz = self.stated_rate_hz.or(options.rate_hz);
        let plausible_hz = known_hz.map_or_else(|| self.plausible_hz(), |hz| hz / 1.5..=hz * 1.5);
        // Steps of exactly one may as well be counting rows.
        let counts_rows = steps(times).iter().all(|&step| step == 1.0) && known_hz.is_none();
        let rate_hz = |unit: TimeUnit| 1.0 / (step * unit.seconds());
        let fitting = |range: RangeInclusive<f64>| {
            Vec::from_iter(
                USUAL_UNITS
                    .into_iter()
                    .filter(|&it| range.contains(&rate_hz(it)) && !counts_rows),
            )
        };
        self.roles[column] = match (options.time_unit, &fitting(plausible_hz)[..], known_hz) {
            (Some(unit), ..) | (None, &[unit], _) => Role::Time(Some(unit)),
            (None, [], None) if step < 1.0 => Role::Time(Some(TimeUnit::S)),
            (.., Some(used_hz)) => {
                let other = fitting(used_hz / 30.0..=used_hz * 30.0)
                    .pop()
                    .filter(|_| step != 1.0);
                let other_hz = other.map(|unit| simplest(rate_hz(unit), 1e-3));
                self.warnings
                    .extend(other_hz.map(|other_hz| Warning::TwoRates { used_hz, other_hz }));
                Role::Counter
            }
            _ => return Err(unit_needed(&names[column], column, step)),
        };
        Ok(())
    }

    /// The rates at which people sample the most demanding of these signals.
    fn plausible_hz(&self) -> RangeInclusive<f64> {
        let range = |(_, signal): (usize, &Signal)| match signal.kind {
            Kind::Ecg | Kind::Eeg | Kind::Emg => (25.0, 10_000.0),
            Kind::Pulse => (10.0, 5_000.0),
            Kind::Breathing | Kind::RightNostril | Kind::LeftNostril => (3.0, 2_500.0),
            _ => (0.05, 2_500.0),
        };
        let (low, high) = self
            .signals()
            .map(range)
            .max_by(|a, b| f64::total_cmp(&a.0, &b.0))
            .unwrap_or((0.05, 10.0));
        low..=high
    }
}

pub(super) fn unit_needed(name: &Name, column: usize, step: f64) -> Problem {
    Problem::TimeUnitNeeded {
        column: excerpt(&name.title(column)),
        step: simplest(step, 1e-3),
    }
}
