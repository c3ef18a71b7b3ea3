//! Holds the first rows' values against their times, to tell whether they are intervals and in what unit.

use super::USUAL_S;
use crate::{
    TimeUnit,
    table::{
        head::Head,
        plan::{Plan, Role},
        stamp,
        timing::{median, steps},
    },
};

/// The first rows' times: in seconds if their unit is known, and NaN where there is none.
pub(in crate::table) fn times(plan: &Plan, head: &Head, column: usize) -> Vec<f64> {
    let mut stamps = stamp::Unwrapper::default();
    let time = |cell| match plan.roles[column] {
        Role::Time(unit) => head
            .syntax
            .decimal
            .number(cell)
            .map(|it| it * unit.map_or(1.0, TimeUnit::seconds)),
        _ => stamps.seconds(cell),
    };
    head.cells(column)
        .map(time)
        .map(|it| it.unwrap_or(f64::NAN))
        .collect()
}

/// The column of times, and the intervals' sum over the span of those times, each in its own unit.
pub(super) fn pace(plan: &Plan, head: &Head, rows: &[Vec<f64>]) -> Option<(usize, f64)> {
    let column = plan.time_column()?;
    let filled = times(plan, head, column)
        .into_iter()
        .zip(rows)
        .filter(|(time, row)| time.is_finite() && !row.is_empty());
    let (times, sums): (Vec<f64>, Vec<f64>) = filled
        .map(|(time, row)| (time, row.iter().sum::<f64>()))
        .unzip();
    let steps = steps(&times);
    let longest = 4.0 * median(steps.iter().copied().filter(|&it| it > 0.0).collect());
    let kept = || {
        steps
            .iter()
            .zip(sums.iter().skip(1))
            .filter(|(step, _)| (0.0..=longest).contains(*step))
    };
    let scale = match plan.roles[column] {
        Role::Time(Some(unit)) => unit.seconds(),
        _ => 1.0,
    };
    let pace = scale * kept().map(|it| it.1).sum::<f64>() / kept().map(|it| it.0).sum::<f64>();
    pace.is_finite().then_some((column, pace))
}

/// The fraction of a second in which the intervals are, if the file's times show it.
pub(super) fn in_ticks(plan: &Plan, head: &Head, rows: &[Vec<f64>]) -> Option<TimeUnit> {
    let (column, pace) = pace(plan, head, rows)?;
    let units = match plan.roles[column] {
        Role::Time(Some(unit)) => vec![unit],
        Role::Time(None) => vec![TimeUnit::S, TimeUnit::Ms],
        _ => vec![TimeUnit::S],
    };
    let fits = |ticks: TimeUnit, within: f64| {
        units
            .iter()
            .any(|time| (pace * ticks.seconds() / time.seconds() - 1.0).abs() < within)
    };
    // Times to the second tell 1024 from 1000 only after minutes.
    let is_long = rows.len() >= 150;
    let usual = median(rows.concat());
    [
        (TimeUnit::Ticks1024, if is_long { 0.008 } else { 0.0005 }),
        (TimeUnit::Ticks256, 0.03),
    ]
    .into_iter()
    .find(|&(ticks, within)| fits(ticks, within) && USUAL_S.contains(&(usual * ticks.seconds())))
    .map(|(ticks, _)| ticks)
}

/// Whether the rows come about one a beat, if there are times. Settles their unit if they do.
pub(super) fn keeps_pace(plan: &mut Plan, head: &Head, usual_s: f64) -> Option<bool> {
    let column = plan.time_column()?;
    let Role::Time(stated) = &mut plan.roles[column] else {
        let mut stamps = stamp::Unwrapper::default();
        let times: Vec<f64> = head
            .cells(column)
            .filter_map(|cell| stamps.seconds(cell))
            .collect();
        return Some(
            steps(&times).iter().sum::<f64>()
                >= 0.7 * usual_s * times.len().saturating_sub(1) as f64,
        );
    };
    let steps = steps(head.numbers(column));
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
