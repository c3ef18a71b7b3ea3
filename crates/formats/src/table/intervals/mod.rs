//! Tables that list beats, as the intervals between them or as their times.

mod joints;
mod pace;
mod read;

pub(super) use self::pace::times;
pub(super) use self::read::open;
pub(crate) use self::read::place;
use self::{
    joints::Joints,
    pace::{in_ticks, keeps_pace, pace},
};
use super::{
    head::Head,
    names::Name,
    plan::{Plan, Role},
    time,
    timing::{median, steps},
};
use crate::{Decimal, Kind, Options, Problem, TimeUnit, kind::is_among, text::words};

const NAMES: &[&str] = &[
    "rr",
    "rri",
    "rrs",
    "rrinterval*",
    "ibi",
    "ibis",
    "nn",
    "nni",
    "pp",
    "ppi",
    "interval*",
    "interbeat",
];
/// From 240 beats a minute down to 24.
const USUAL_S: std::ops::RangeInclusive<f64> = 0.25..=2.5;
/// Intervals that add up to more than this many times their span are a sampled series.
const MOST_OVERRUN: f64 = 1.5;

/// Where the beats of a table are.
#[derive(Clone)]
pub(super) struct List {
    /// `None` where only times are given.
    joints: Option<Joints>,
    unit: TimeUnit,
    /// Where the values count samples, their rate.
    rate_hz: Option<f64>,
    /// Whether some row has several intervals, so that one with none has lost nothing.
    is_ragged: bool,
    /// Whether nothing but the values said that these are beats, or gave their unit.
    inferred: bool,
}

pub(crate) fn names_intervals(label: &str) -> bool {
    let label = words(label);
    let is_name =
        label.iter().any(|word| is_among(word, NAMES)) || label.concat().starts_with("rr");
    is_name && Kind::of(&label.concat().replace("interval", ""), "") != Kind::Breathing
}

/// The unit in which these values are those of a beating heart.
pub(crate) fn unit_of(values: Vec<f64>) -> Option<TimeUnit> {
    let usual = median(values);
    [TimeUnit::S, TimeUnit::Ms]
        .into_iter()
        .find(|unit| USUAL_S.contains(&(usual * unit.seconds())))
}

fn stated_unit(name: &Name) -> Option<TimeUnit> {
    let in_ticks = name.label.contains("1024").then_some(TimeUnit::Ticks1024);
    name.unit.parse().ok().or(in_ticks)
}

impl List {
    pub(super) fn in_first_column(unit: TimeUnit, decimal: Decimal) -> Self {
        Self::new(Some(Joints::plain(0, decimal)), unit, false)
    }

    fn new(joints: Option<Joints>, unit: TimeUnit, inferred: bool) -> Self {
        Self {
            joints,
            unit,
            rate_hz: None,
            is_ragged: false,
            inferred,
        }
    }

    /// Whether its commas are neither decimal marks nor those of thousands.
    pub(super) fn is_joined_by_commas(&self) -> bool {
        self.joints.as_ref().is_some_and(|it| it.by_commas)
    }

    pub(super) fn holds(&self, column: usize) -> bool {
        self.joints.as_ref().is_some_and(|it| it.holds(column))
    }

    pub(super) fn find(
        plan: &mut Plan,
        head: &Head,
        names: &[Name],
        options: &Options,
    ) -> Result<Option<Self>, Problem> {
        let has = |is_kind: fn(Kind) -> bool| plan.signals().any(|(_, it)| is_kind(it.kind));
        let has_wave = has(|it| matches!(it, Kind::Ecg | Kind::Pulse));
        let has_known = has(|it| !matches!(it, Kind::Other | Kind::HeartRate | Kind::Marker));
        // A wave gives better beats than the device's, unless it is only sampled as often as they come.
        let step_s = plan
            .time_column()
            .map(|it| median(steps(&times(plan, head, it))));
        if has_wave && !step_s.is_some_and(|it| (0.25..2.5).contains(&it))
            || has_known && step_s.is_none() && options.rate_hz.or(plan.stated_rate_hz).is_some()
        {
            return Ok(None);
        }
        for (column, name) in names
            .iter()
            .enumerate()
            .filter(|(_, it)| names_intervals(&it.label))
        {
            let is_free = matches!(plan.roles.get(column), Some(Role::Signal(_) | Role::Notes));
            if is_free
                && let Some(list) =
                    Self::named(plan, head, Joints::of(head, names, column), name, options)
            {
                return Ok(Some(list));
            }
        }
        let lists_peaks = plan
            .time_column()
            .is_some_and(|it| names.get(it).is_some_and(|it| time::names_peaks(&it.label)));
        match Vec::from_iter(plan.signals().map(|(column, _)| column))[..] {
            _ if has_known => Ok(None),
            [] => Self::of_times(plan, head, names, options),
            _ if lists_peaks => Self::of_times(plan, head, names, options),
            [column] => Self::unnamed(
                plan,
                head,
                Joints::of(head, names, column),
                &names[column],
                options,
            ),
            _ if is_wrapped(plan, head, names) => Self::unnamed(
                plan,
                head,
                Joints::whole_rows(head.syntax.decimal),
                &names[0],
                options,
            ),
            _ => Ok(None),
        }
    }

    fn named(
        plan: &mut Plan,
        head: &Head,
        joints: Joints,
        name: &Name,
        options: &Options,
    ) -> Option<Self> {
        let rows = joints.in_head(head);
        if options.intervals.is_none() && are_held(&rows.concat()) {
            return None;
        }
        let usual = median(rows.concat());
        let rate_hz = (plan.stated_rate_hz.or(options.rate_hz))
            .filter(|_| is_among(&name.unit.to_lowercase(), &["sample*", "muestra*"]));
        // A heading may say seconds above milliseconds.
        let stated = stated_unit(name).filter(|it| (0.1..5.0).contains(&(usual * it.seconds())));
        let given = rate_hz
            .map(|_| TimeUnit::S)
            .or(stated)
            .or(options.intervals);
        let ticks = given
            .is_none()
            .then(|| in_ticks(plan, head, &rows))
            .flatten();
        let unit = given
            .or(ticks)
            .or(unit_of(rows.concat()))
            .filter(|_| usual > 0.0)?;
        if let Some((column, pace)) = pace(plan, head, &rows) {
            let overrun =
                |time: &TimeUnit| pace * unit.seconds() / rate_hz.unwrap_or(1.0) / time.seconds();
            let fits = |time: &TimeUnit| (0.3..MOST_OVERRUN).contains(&overrun(time));
            let found = match plan.roles[column] {
                Role::Time(None) => options.time_unit.or(time::USUAL_UNITS
                    .into_iter()
                    .chain([TimeUnit::Min])
                    .find(fits)),
                Role::Time(Some(time)) => Some(time).filter(|it| overrun(it) < MOST_OVERRUN),
                _ => Some(TimeUnit::S).filter(|it| overrun(it) < MOST_OVERRUN),
            };
            if found.is_none() && options.intervals.is_none() {
                return None;
            } else if let Role::Time(unit) = &mut plan.roles[column] {
                *unit = unit.or(found);
            }
        }
        let inferred = ticks.is_some() || given.is_none() && stated_unit(name).is_some();
        Some(Self {
            rate_hz,
            is_ragged: rows.iter().any(|it| it.len() > 1),
            ..Self::new(Some(joints), unit, inferred)
        })
    }

    /// Only the values say that these are intervals, so anything else that is known goes before.
    fn unnamed(
        plan: &mut Plan,
        head: &Head,
        joints: Joints,
        name: &Name,
        options: &Options,
    ) -> Result<Option<Self>, Problem> {
        let rows = joints.in_head(head);
        let is_ragged = rows.iter().any(|it| it.len() > 1);
        let values = if is_ragged {
            &rows.concat()
        } else {
            head.numbers(joints.column)
        };
        let own =
            name.label.parse().ok().filter(|it: &TimeUnit| {
                USUAL_S.contains(&(median(values.to_vec()) * it.seconds()))
            });
        let Some(unit) = options
            .intervals
            .or(own)
            .or_else(|| in_ticks(plan, head, &rows).filter(|_| !could_be_a_signal(values)))
            .or_else(|| unit_of(values.to_vec()))
        else {
            return Ok(None);
        };
        let inferred = options.intervals.is_none();
        let has_rate = plan.stated_rate_hz.or(options.rate_hz).is_some();
        let has_other_unit = !name.unit.is_empty() && name.unit.parse() != Ok(unit);
        if inferred && (has_rate || has_other_unit) {
            return Ok(None);
        }
        match keeps_pace(plan, head, median(values.to_vec()) * unit.seconds()) {
            Some(false) if inferred => Ok(None),
            None if inferred && could_be_a_signal(values) => Err(Problem::SignalOrIntervals),
            _ => Ok(Some(Self {
                is_ragged,
                ..Self::new(Some(joints), unit, inferred)
            })),
        }
    }

    fn of_times(
        plan: &mut Plan,
        head: &Head,
        names: &[Name],
        options: &Options,
    ) -> Result<Option<Self>, Problem> {
        let mut list = Self::new(None, TimeUnit::S, true);
        let Some(column) = plan.time_column() else {
            return Ok(None);
        };
        let Role::Time(stated) = plan.roles[column] else {
            return Ok(Some(list));
        };
        let (numbers, name) = (head.numbers(column), &names[column]);
        let (stated, found) = (stated.or(options.time_unit), unit_of(steps(numbers)));
        let step = median(steps(numbers));
        let may_count_samples = stated.is_none()
            && !time::names_time(&name.label)
            && step >= 10.0
            && numbers.iter().all(|it| it.fract() == 0.0);
        // At 250 or 360 Hz, sample numbers read as ms would give a heart of 170 a minute or more.
        let is_surely_ms = found.is_some() && step >= 500.0 && name.label.is_empty();
        let unit = match plan.stated_rate_hz.or(options.rate_hz) {
            Some(rate_hz) if may_count_samples => {
                list.rate_hz = Some(rate_hz);
                Some(TimeUnit::S)
            }
            None if may_count_samples && !is_surely_ms => {
                return Err(time::unit_needed(name, column, step));
            }
            _ => stated
                .or(found)
                .filter(|it| USUAL_S.contains(&(step * it.seconds()))),
        };
        plan.roles[column] = Role::Time(unit.or(stated));
        Ok(unit.map(|_| list))
    }
}

/// Whether each value stands in many rows, as when a logger repeats the last interval until the next.
fn are_held(values: &[f64]) -> bool {
    let changes = values.windows(2).filter(|two| two[0] != two[1]).count();
    changes >= 10 && 3 * changes < values.len()
}

/// Whether rows of uneven length, with no names or one, are a single list cut into lines.
fn is_wrapped(plan: &Plan, head: &Head, names: &[Name]) -> bool {
    let usual = median(head.numbers(0).to_vec());
    let is_alike =
        |column: usize| (0.8..1.25).contains(&(median(head.numbers(column).to_vec()) / usual));
    plan.signals().count() == names.len()
        && names[1..].iter().all(|it| it.label.is_empty())
        && head
            .rows
            .iter()
            .any(|it| it.cells.width() != head.rows[0].cells.width())
        && (1..names.len()).all(is_alike)
}

/// A converter's counts can have the size of intervals, but they move smoothly or hardly at all.
fn could_be_a_signal(values: &[f64]) -> bool {
    let steps = steps(values);
    let moment =
        |power: i32| steps.iter().map(|step| step.powi(power)).sum::<f64>() / steps.len() as f64;
    let persistence = steps.windows(2).map(|pair| pair[0] * pair[1]).sum::<f64>()
        / steps.len() as f64
        / moment(2);
    let is_spiky = moment(4) / moment(2).powi(2) > 8.0;
    let creeps =
        median(steps.iter().map(|step| step.abs()).collect()) < 0.002 * median(values.to_vec());
    values.iter().any(|&value| value < 0.0)
        || (values.len() > 20 && (creeps || persistence > 0.85 || (is_spiky && persistence > 0.25)))
}
