//! Tables that list beats, as the intervals between them or as their times.

use super::{
    cells,
    head::Head,
    names::Name,
    plan::{Plan, Role, UNIX_S},
    rows::{Row, Rows},
    scan::Tally,
    timing::{median, steps},
};
use crate::{
    Beats, Format, Header, Kind, Limit, Options, Problem, Recording, Result, TimeUnit, Warning,
    align, kind::is_among, limits, text::words,
};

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
/// Times that match the intervals this closely are the beats' own.
const OWN_TIMES_S: f64 = 0.05;
/// Times of arrival show a loss only when they run later than this.
const ARRIVAL_S: f64 = 5.0;

/// Where the beats of a table are.
#[derive(Clone, Copy)]
pub(super) struct List {
    /// The intervals' column, or `None` where only times are given.
    pub(super) column: Option<usize>,
    pub(super) unit: TimeUnit,
    /// Whether nothing but the values said that these are beats.
    pub(super) inferred: bool,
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

impl List {
    pub(super) fn find(
        plan: &mut Plan,
        head: &Head,
        names: &[Name],
        options: &Options,
    ) -> std::result::Result<Option<Self>, Problem> {
        let signals: Vec<usize> = plan.signals().map(|(column, _)| column).collect();
        if plan
            .signals()
            .any(|(_, signal)| !matches!(signal.kind, Kind::Other | Kind::HeartRate | Kind::Marker))
        {
            return Ok(None);
        }
        let unit_in = |column: usize| options.intervals.or_else(|| unit_of(head.numbers(column)));
        let is_named =
            |column: &usize| names_intervals(&names[*column].label) && unit_in(*column).is_some();
        let named = signals.iter().copied().find(is_named);
        let column = match (named, signals.as_slice()) {
            (Some(column), _) | (None, &[column]) => column,
            (None, []) => return Ok(Self::of_times(plan, head)),
            _ => return Ok(None),
        };
        let stated = names[column]
            .unit
            .parse::<TimeUnit>()
            .ok()
            .filter(|_| named.is_some());
        let Some(unit) = stated.or(unit_in(column)) else {
            return Ok(None);
        };
        let values = head.numbers(column);
        let inferred = named.is_none() && options.intervals.is_none();
        let has_rate = plan.stated_rate_hz.or(options.rate_hz).is_some();
        let has_other_unit =
            !names[column].unit.is_empty() && names[column].unit.parse() != Ok(unit);
        let keeps_pace = keeps_pace(plan, head, median(values.clone()) * unit.seconds());
        if keeps_pace == Some(false) && options.intervals.is_none()
            || inferred && (has_rate || has_other_unit)
        {
            return Ok(None);
        }
        if inferred && keeps_pace.is_none() && could_be_a_signal(&values) {
            return Err(Problem::SignalOrIntervals);
        }
        Ok(Some(Self {
            column: Some(column),
            unit,
            inferred,
        }))
    }

    fn of_times(plan: &mut Plan, head: &Head) -> Option<Self> {
        let column = plan.time_column()?;
        if let Role::Time(unit) = &mut plan.roles[column] {
            let found = unit_of(steps(&head.numbers(column)))?;
            *unit = Some(
                unit.filter(|&unit| unit != found)
                    .map_or(Some(found), |_| None)?,
            );
        }
        Some(Self {
            column: None,
            unit: TimeUnit::S,
            inferred: true,
        })
    }
}

/// Whether the rows come about one a beat, if there are times. Settles their unit if they do.
fn keeps_pace(plan: &mut Plan, head: &Head, usual_s: f64) -> Option<bool> {
    let column = plan.time_column()?;
    let Role::Time(stated) = &mut plan.roles[column] else {
        let mut stamps = super::stamp::Unwrapper::default();
        let times: Vec<f64> = head
            .cells(column)
            .filter_map(|cell| stamps.seconds(cell))
            .collect();
        return Some(
            steps(&times).iter().sum::<f64>()
                >= 0.7 * usual_s * times.len().saturating_sub(1) as f64,
        );
    };
    let steps = steps(&head.numbers(column));
    let (step, mean) = (
        median(steps.clone()),
        steps.iter().sum::<f64>() / steps.len() as f64,
    );
    let is_even = steps.iter().all(|other| (other - step).abs() < 1e-3 * step);
    let fits = |unit: &TimeUnit| {
        [step, mean]
            .iter()
            .any(|step| (0.7..1.5).contains(&(step * unit.seconds() / usual_s)))
    };
    let unit = stated
        .map_or(vec![TimeUnit::S, TimeUnit::Ms, TimeUnit::Min], |unit| {
            vec![unit]
        })
        .into_iter()
        .find(fits)
        .filter(|_| !is_even);
    *stated = stated.or(unit);
    Some(unit.is_some())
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

pub(super) fn open(plan: &Plan, list: List) -> Result<Recording> {
    let mut header = Header::of_stored(
        if plan.format == Format::Text {
            Format::RrList
        } else {
            plan.format
        },
        Vec::new(),
        Vec::new(),
    );
    let (mut rows, mut bad_cells) = (Rows::new(plan), Tally::default());
    let mut entries: Vec<(Option<f64>, Option<f64>)> = Vec::new();
    while let Some(row) = rows.next()? {
        header
            .warnings
            .extend((row == Row::CutOff).then(|| plan.file.cut_off()));
        if row == Row::Values {
            let interval = list.column.and_then(|column| rows.number(column));
            if let Some(cell) = list
                .column
                .map(|column| rows.cells.get(column))
                .filter(|cell| interval.is_none() && !cells::is_missing(cell))
            {
                bad_cells.add(rows.line(), cell);
            }
            entries.push((rows.time_s(), interval.filter(|&interval| interval > 0.0)));
            plan.file
                .check(Limit::Beats.require(entries.len() <= limits::BEATS))?;
        }
    }
    if list.column.is_none() {
        let times: Vec<f64> = entries.iter().filter_map(|(time_s, _)| *time_s).collect();
        entries = times
            .windows(2)
            .filter(|pair| pair[1] > pair[0])
            .map(|pair| (Some(pair[1]), Some(pair[1] - pair[0])))
            .collect();
    }
    let (beats, origin_s) = place(&entries, list.unit);
    if beats.intervals.is_empty() {
        return Err(plan.file.error(Problem::Empty));
    }
    header.beats = Some(beats);
    header.start_unix_s = plan
        .start_unix_s
        .or(Some(origin_s).filter(|origin_s| UNIX_S.contains(origin_s)));
    header.warnings.extend(bad_cells.bad_cells());
    header.warnings.extend(
        list.inferred
            .then_some(Warning::ReadAsIntervals { unit: list.unit }),
    );
    Ok(align::joined(header, Vec::new()))
}

/// Lays intervals end to end, and apart where their times show that some are missing. Also gives
/// the table's time at the recording's start.
pub(crate) fn place(entries: &[(Option<f64>, Option<f64>)], unit: TimeUnit) -> (Beats, f64) {
    let scale = unit.seconds();
    let mismatch = |side: usize| {
        let error = |pair: &[(Option<f64>, Option<f64>)]| {
            Some((pair[1].0? - pair[0].0? - pair[side].1? * scale).abs())
        };
        median(entries.windows(2).filter_map(error).collect())
    };
    let times_are_starts = mismatch(0) < mismatch(1);
    let tolerance_s = if mismatch(0).min(mismatch(1)) < OWN_TIMES_S / 10.0 {
        OWN_TIMES_S
    } else {
        ARRIVAL_S
    };
    let mut beats = Beats {
        label: "RR".to_owned(),
        unit,
        intervals: Vec::new(),
        ends_s: Vec::new(),
    };
    let (mut end_s, mut origin_s) = (0.0, None);
    for &(time_s, interval) in entries {
        let Some(interval) = interval else {
            // A lost interval with no time beside it is taken to be as long as the last.
            end_s += beats
                .intervals
                .last()
                .filter(|_| time_s.is_none())
                .map_or(0.0, |last| last * scale);
            continue;
        };
        end_s += interval * scale;
        if let Some(time_s) = time_s.map(|time_s| {
            if times_are_starts {
                time_s + interval * scale
            } else {
                time_s
            }
        }) {
            // Times that count from the recording's start are kept; a clock's are not.
            let is_elapsed = (end_s - OWN_TIMES_S..crate::clock::DAY_S).contains(&time_s)
                && tolerance_s == OWN_TIMES_S;
            let stated_s =
                time_s - *origin_s.get_or_insert(if is_elapsed { 0.0 } else { time_s - end_s });
            if stated_s - end_s > tolerance_s {
                end_s = stated_s;
            }
        }
        beats.intervals.push(interval);
        beats.ends_s.push(end_s);
    }
    (beats, origin_s.unwrap_or_default())
}
