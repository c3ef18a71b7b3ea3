//! Reads a list of beats, lays it out in time, and holds it against the file's own times.

use super::List;
use crate::{
    Beats, Format, Header, Limit, Problem, Recording, Result, TimeUnit, Warning, align, limits,
    table::{
        plan::Plan,
        rows::{Row, Rows},
        scan::Tally,
        time::UNIX_S,
        timing::median,
    },
};

/// Times that match the intervals this closely are the beats' own.
const OWN_TIMES_S: f64 = 0.05;
/// Times of arrival show a loss only when they run later than this.
const ARRIVAL_S: f64 = 5.0;

/// A longer step between two rows is a pause, and says nothing of the intervals.
const PAUSE_S: f64 = 10.0;
/// Intervals may differ from their times by this share, and by `ARRIVAL_S`.
const AGREEMENT: f64 = 0.015;

/// An interval, and its row's time if it is the row's last. Either may be missing.
type Entry = (Option<f64>, Option<f64>);

/// The recording, and the table's time at its start.
pub(in crate::table) fn open(plan: &Plan, list: &List) -> Result<(Recording, f64)> {
    let mut header = Header::empty(match plan.format {
        Format::Text => Format::RrList,
        other => other,
    });
    header.warnings.clone_from(&plan.warnings);
    let entries = entries(plan, list, &mut header.warnings)?;
    let (mut beats, origin_s) = place(&entries, list.unit);
    if beats.intervals.is_empty() {
        return Err(plan.file.error(Problem::Empty));
    }
    header.warnings.extend(disagreement(&entries, list.unit));
    if !matches!(list.unit, TimeUnit::S | TimeUnit::Ms) {
        beats
            .intervals
            .iter_mut()
            .for_each(|it| *it *= 1e3 * list.unit.seconds());
        beats.unit = TimeUnit::Ms;
    }
    header.beats = Some(beats);
    header.start_unix_s = (plan.start_unix_s).or(Some(origin_s).filter(|it| UNIX_S.contains(it)));
    header.warnings.extend(match list.rate_hz {
        Some(rate_hz) if list.joints.is_none() => Some(Warning::ReadAsPeaks { rate_hz }),
        _ => list
            .inferred
            .then_some(Warning::ReadAsIntervals { unit: list.unit }),
    });
    Ok((align::joined(header, Vec::new()), origin_s))
}

fn entries(plan: &Plan, list: &List, warnings: &mut Vec<Warning>) -> Result<Vec<Entry>> {
    let (mut rows, mut entries) = (Rows::as_text(plan), Vec::new());
    let [mut bad_cells, mut skipped, mut left_out] = <[Tally; 3]>::default();
    let (per_s, mut last_s) = (list.rate_hz.unwrap_or(1.0), None);
    let is_alone = plan.roles.len() == 1;
    while let Some(row) = rows.next()? {
        let (line, time_s) = (rows.line(), rows.time_s());
        let values = list.joints.as_ref().map(|it| it.values(&rows.cells));
        match (row, values) {
            (Row::Blank | Row::Hollow, _) => {}
            (Row::CutOff, _) if !list.is_ragged => {
                warnings.push(plan.file.cut_off());
                skipped.add(line, "");
            }
            (Row::Words, Some(Ok(values))) if values.is_empty() || !is_alone => {
                skipped.add(line, "")
            }
            (Row::Words, Some(Err(_)) | None) => skipped.add(line, ""),
            (_, Some(Err(cell))) => {
                bad_cells.add(line, cell);
                entries.push((time_s, None));
            }
            (_, Some(Ok(values))) if values.is_empty() => {
                // A strap reports every second, whether or not the heart has beaten.
                entries.extend((!list.is_ragged || time_s.is_some()).then_some((time_s, None)));
            }
            (_, Some(Ok(mut values))) => {
                // Columns for further intervals may be filled with zeros.
                while values.len() > 1 && values.pop_if(|it| *it == 0.0).is_some() {}
                for (index, &value) in values.iter().enumerate() {
                    if value <= 0.0 {
                        left_out.add(line, "");
                    }
                    let time_s = time_s.filter(|_| index + 1 == values.len());
                    entries.push((time_s, (value > 0.0).then_some(value / per_s)));
                }
            }
            (_, None) => match (time_s.map(|it| it / per_s), last_s) {
                (None, _) => skipped.add(line, ""),
                (Some(time_s), Some(last_s)) if time_s <= last_s => left_out.add(line, ""),
                (Some(time_s), _) => {
                    let before_s = last_s.replace(time_s);
                    entries.extend(before_s.map(|it| (Some(time_s), Some(time_s - it))));
                }
            },
        }
        (plan.file).check(Limit::Beats.require(entries.len() <= limits::BEATS))?;
    }
    warnings.extend(bad_cells.bad_cells());
    warnings.extend(skipped.rows_skipped());
    warnings.extend(
        left_out
            .first()
            .map(|(count, line)| Warning::IntervalsLeftOut { count, line }),
    );
    Ok(entries)
}

/// How far the times are from being those of each interval's start, and of its end.
fn mismatches(entries: &[Entry], unit: TimeUnit) -> [f64; 2] {
    [0, 1].map(|side| {
        let error =
            |pair: &[Entry]| Some((pair[1].0? - pair[0].0? - pair[side].1? * unit.seconds()).abs());
        median(entries.windows(2).filter_map(error).collect())
    })
}

/// Times that are the beats' own show where some are missing. Times of arrival only show that they are.
fn disagreement(entries: &[Entry], unit: TimeUnit) -> Option<Warning> {
    let (mut sum_s, mut span_s, mut waiting_s, mut last_s) = (0.0, 0.0, 0.0, None);
    for &(time_s, interval) in entries {
        waiting_s += interval.unwrap_or(0.0) * unit.seconds();
        if let Some(time_s) = time_s.filter(|_| interval.is_some()) {
            let step_s = last_s.replace(time_s).map(|last_s: f64| time_s - last_s);
            let own_s = std::mem::take(&mut waiting_s);
            if let Some(step_s) = step_s.filter(|it| (0.0..PAUSE_S + own_s).contains(it)) {
                (sum_s, span_s) = (sum_s + own_s, span_s + step_s);
            }
        }
    }
    let are_own = mismatches(entries, unit)
        .iter()
        .any(|&it| it < OWN_TIMES_S / 10.0);
    if are_own || (sum_s - span_s).abs() <= (AGREEMENT * span_s).max(ARRIVAL_S / 2.0) {
        None
    } else if sum_s < span_s {
        Some(Warning::IntervalsFallShort { sum_s, span_s })
    } else {
        let in_ticks = unit == TimeUnit::Ms && (sum_s / span_s - 1.024).abs() < 0.01;
        Some(Warning::IntervalsRunOver {
            sum_s,
            span_s,
            in_ticks,
        })
    }
}

/// Lays intervals end to end, and apart where their times show that some are missing. Also gives
/// the table's time at the recording's start.
pub(crate) fn place(entries: &[Entry], unit: TimeUnit) -> (Beats, f64) {
    let scale = unit.seconds();
    let [as_starts, as_ends] = mismatches(entries, unit);
    let are_own = as_starts.min(as_ends) < OWN_TIMES_S / 10.0;
    let times_are_starts = as_starts < as_ends;
    let tolerance_s = if are_own { OWN_TIMES_S } else { ARRIVAL_S };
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
