//! A recording as a table: a row for each moment at which some channel has a sample.

use std::io::{self, Write};

use super::{Cell, CsvWriter, Workbook, telling_label};
use crate::{Beats, Channel, Recording, Result, align, table::NOTE_JOIN};

/// Times are written to the nanosecond, and samples closer than that share a row.
const TIME_DECIMALS: i32 = 9;
const SAME_ROW_S: f64 = 1e-9;

pub(super) fn csv(recording: &Recording, out: impl Write) -> Result<()> {
    let mut csv = CsvWriter::new(out);
    match &recording.header.beats {
        Some(beats) if recording.header.channels.is_empty() => {
            Ok(beat_rows(beats).try_for_each(|row| csv.row(row))?)
        }
        _ => signal_rows(recording, |row| csv.row(row)),
    }
}

pub(super) fn xlsx(recording: &Recording, out: impl Write) -> Result<()> {
    let header = &recording.header;
    let mut book = Workbook::new(out);
    if !header.channels.is_empty() {
        book.sheet("Signals")?;
        signal_rows(recording, |row| book.row(row))?;
    }
    if let Some(beats) = &header.beats {
        book.sheet("Beats")?;
        beat_rows(beats).try_for_each(|row| book.row(row))?;
    }
    book.sheet("Events")?;
    book.row(["onset_s", "duration_s", "label"].map(Cell::from))?;
    for event in super::events(header) {
        book.row([
            event.onset_s.into(),
            event.duration_s.into(),
            event.label.into(),
        ])?;
    }
    Ok(book.finish()?)
}

fn beat_rows(beats: &Beats) -> impl Iterator<Item = Vec<Cell>> {
    let names = vec![
        "time_s".into(),
        format!("{} ({})", beats.label, beats.unit).into(),
    ];
    let row = |(&end_s, &interval): (&f64, &f64)| {
        vec![Cell::rounded(end_s, TIME_DECIMALS), interval.into()]
    };
    std::iter::once(names).chain(beats.ends_s.iter().zip(&beats.intervals).map(row))
}

fn column_name(channel: &Channel) -> Cell {
    let label = telling_label(channel);
    if channel.unit.is_empty() {
        label
    } else {
        format!("{label} ({})", channel.unit)
    }
    .into()
}

/// Where rates differ, an empty cell is a moment that the channel does not sample, and so a lost
/// sample is spelt out.
fn signal_rows(
    recording: &Recording,
    mut write: impl FnMut(Vec<Cell>) -> io::Result<()>,
) -> Result<()> {
    let channels = &recording.header.channels;
    let mut events = super::events(&recording.header).into_iter().peekable();
    let has_events = events.peek().is_some();
    let names = channels
        .iter()
        .map(column_name)
        .chain(has_events.then(|| "event".into()));
    write(std::iter::once("time_s".into()).chain(names).collect())?;
    let fastest_hz = channels
        .iter()
        .map(|channel| channel.rate_hz)
        .fold(0.0, f64::max);
    let lost = if channels.iter().all(|channel| channel.rate_hz == fastest_hz) {
        Cell::Empty
    } else {
        "NaN".into()
    };
    let last_s = recording.header.duration_s - 1.5 / fastest_hz;
    let mut waiting = vec![(0_u64, std::collections::VecDeque::new()); channels.len()];
    let mut blocks = align::aligned(recording.clone()).blocks();
    let mut ended = false;
    while !ended {
        let block = blocks.next().transpose()?;
        ended = block.is_none();
        for ((_, queue), values) in waiting.iter_mut().zip(block.unwrap_or_default().samples) {
            queue.extend(values);
        }
        loop {
            let due = waiting
                .iter()
                .zip(channels)
                .filter(|((_, queue), _)| !(ended && queue.is_empty()));
            let next = due.map(|((count, queue), channel)| {
                (*count as f64 / channel.rate_hz, queue.is_empty())
            });
            let Some(time_s) = next.clone().map(|(time_s, _)| time_s).reduce(f64::min) else {
                break;
            };
            if next
                .into_iter()
                .any(|(own_s, unread)| unread && own_s < time_s + SAME_ROW_S)
            {
                break;
            }
            let mut row = vec![Cell::rounded(time_s, TIME_DECIMALS)];
            for ((count, queue), channel) in waiting.iter_mut().zip(channels) {
                let value = (*count as f64 / channel.rate_hz < time_s + SAME_ROW_S)
                    .then(|| queue.pop_front())
                    .flatten();
                *count += u64::from(value.is_some());
                row.push(if value.is_some_and(f64::is_nan) {
                    lost.clone()
                } else {
                    value.into()
                });
            }
            if has_events {
                let now = std::iter::from_fn(|| {
                    events.next_if(|event| {
                        event.onset_s < time_s + 0.5 / fastest_hz || time_s > last_s
                    })
                });
                row.push(
                    now.map(|event| event.label)
                        .collect::<Vec<_>>()
                        .join(NOTE_JOIN)
                        .into(),
                );
            }
            write(row)?;
        }
    }
    Ok(())
}
