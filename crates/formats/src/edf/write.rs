//! Writes EDF+C as strictly as its most demanding readers want it.

use std::{collections::VecDeque, io::Write};

use chrono::{DateTime, Datelike};

use super::{
    ANNOTATIONS, CHANNEL_GAP, END, EQUIPMENT, ESTIMATED_GAP, GAP,
    annotations::{AFTER_TEXT, BEFORE_DURATION},
    layout::{FIRST_YEAR, HEADER_BYTES, MAIN_WIDTHS, SIGNAL_WIDTHS},
    range::{self, Range},
};
use crate::{Channel, Error, Event, Problem, Recording, Result, align, write::telling_label};

/// Room for the annotation that gives each record's start.
const START_BYTES: usize = 20;
/// EDFlib keeps no more of an annotation's text.
const LONGEST_TEXT: usize = 512;
/// More losses than this are still stored as lost, but not annotated.
const MOST_GAPS: usize = 10_000;
const LONGEST_RECORD_S: u32 = 60;

pub(crate) fn write(recording: &Recording, out: &mut impl Write) -> Result<()> {
    if recording.header.channels.is_empty() {
        return Err(Error::new("", Problem::NoSignals));
    }
    let recording = align::aligned(recording.clone());
    let header = &recording.header;
    let record_s = record_seconds(&header.channels);
    let counts: Vec<usize> = header
        .channels
        .iter()
        .map(|channel| ((channel.rate_hz * record_s).round() as usize).max(1))
        .collect();
    let records = ((header.duration_s / record_s - 1e-9).ceil() as usize).max(1);
    let lists = annotation_lists(&recording, records as f64 * record_s)?;
    let per_record = lists.len().div_ceil(records);
    let longest = lists
        .chunks(per_record.max(1))
        .map(|lists| lists.concat().len())
        .max();
    let list_bytes = (START_BYTES + longest.unwrap_or(0)).next_multiple_of(2);
    let ranges = range::ranges(&recording)?;

    let mut signals: Vec<_> = header
        .channels
        .iter()
        .zip(&ranges)
        .zip(&counts)
        .map(|((channel, range), &count)| signal_fields(channel, range, count))
        .collect();
    signals.push(
        [
            ANNOTATIONS,
            "",
            "",
            "-1",
            "1",
            "-32768",
            "32767",
            "",
            &(list_bytes / 2).to_string(),
            "",
        ]
        .map(String::from),
    );
    write_header(out, header.start_unix_s, records, record_s, &signals)?;

    let mut waiting = vec![VecDeque::new(); counts.len()];
    let (mut blocks, mut lists) = (recording.blocks(), lists.into_iter());
    for record in 0..records {
        while waiting
            .iter()
            .zip(&counts)
            .any(|(queue, &count)| queue.len() < count)
        {
            let Some(block) = blocks.next() else { break };
            waiting
                .iter_mut()
                .zip(block?.samples)
                .for_each(|(queue, values)| queue.extend(values));
        }
        for ((queue, range), &count) in waiting.iter_mut().zip(&ranges).zip(&counts) {
            for _ in 0..count {
                out.write_all(
                    &range
                        .digital(queue.pop_front().unwrap_or(f64::NAN))
                        .to_le_bytes(),
                )?;
            }
        }
        let mut bytes = list(&Event::instant(record as f64 * record_s, ""));
        bytes.extend(lists.by_ref().take(per_record).flatten());
        bytes.resize(list_bytes, 0);
        out.write_all(&bytes)?;
    }
    Ok(())
}

/// The shortest record, from one second up, that holds a whole number of every channel's samples.
/// Where none does, the one that changes the rates least.
fn record_seconds(channels: &[Channel]) -> f64 {
    let worst_error = |seconds: &f64| {
        let error = |channel: &Channel| {
            ((channel.rate_hz * seconds).round().max(1.0) / seconds / channel.rate_hz - 1.0).abs()
        };
        channels.iter().map(error).fold(0.0, f64::max)
    };
    // A length has eight characters, so it can be a whole number of periods to the microsecond.
    let periods = |channel: &Channel, seconds: u32| {
        ((f64::from(seconds) * channel.rate_hz).ceil() / channel.rate_hz * 1e5).round() / 1e5
    };
    let fitted = (1..=LONGEST_RECORD_S).flat_map(|seconds| {
        channels
            .iter()
            .map(move |channel| periods(channel, seconds))
    });
    let lengths = (1..=LONGEST_RECORD_S)
        .map(f64::from)
        .chain(fitted)
        .filter(|seconds| seconds.to_string().len() <= 8);
    let exact = lengths.clone().find(|seconds| worst_error(seconds) < 1e-12);
    exact
        .or_else(|| lengths.min_by(|a, b| worst_error(a).total_cmp(&worst_error(b))))
        .unwrap_or(1.0)
}

/// The events, the gaps and the true end.
fn annotation_lists(recording: &Recording, padded_s: f64) -> Result<Vec<Vec<u8>>> {
    let header = &recording.header;
    let mut events = crate::write::events(header);
    events.retain(|event| !event.label.is_empty());
    events.extend(gaps(recording)?);
    events.extend(
        (padded_s > header.duration_s + 1e-9).then(|| Event::instant(header.duration_s, END)),
    );
    events.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
    Ok(events.iter().map(list).collect())
}

/// The gaps that the header states, and each channel's other runs of lost samples.
fn gaps(recording: &Recording) -> Result<Vec<Event>> {
    let header = &recording.header;
    let mut runs: Vec<Vec<(u64, u64)>> = vec![Vec::new(); header.channels.len()];
    let mut counts = vec![0; runs.len()];
    for block in recording.blocks() {
        for ((runs, count), values) in runs.iter_mut().zip(&mut counts).zip(block?.samples) {
            for (index, _) in (*count..).zip(&values).filter(|(_, value)| value.is_nan()) {
                let has_room = runs.len() < MOST_GAPS;
                match runs.last_mut() {
                    Some((_, end)) if *end == index => *end += 1,
                    _ if has_room => runs.push((index, index + 1)),
                    _ => {}
                }
            }
            *count += values.len() as u64;
        }
    }
    let stated = header.gaps.iter().map(|gap| Event {
        onset_s: gap.onset_s,
        duration_s: gap.duration_s,
        label: if gap.estimated { ESTIMATED_GAP } else { GAP }.to_owned(),
    });
    let mut events: Vec<Event> = stated.collect();
    for (channel, runs) in header.channels.iter().zip(runs) {
        for (start, end) in runs {
            let (onset_s, duration_s) = (
                start as f64 / channel.rate_hz,
                (end - start) as f64 / channel.rate_hz,
            );
            let near = |a: f64, b: f64| (a - b).abs() <= 1.5 / channel.rate_hz;
            let next = header
                .gaps
                .partition_point(|gap| gap.onset_s < onset_s && !near(gap.onset_s, onset_s));
            if !header
                .gaps
                .get(next)
                .is_some_and(|gap| near(gap.onset_s, onset_s) && near(gap.duration_s, duration_s))
            {
                events.push(Event {
                    onset_s,
                    duration_s,
                    label: format!("{CHANNEL_GAP}{}", channel.label),
                });
            }
        }
    }
    Ok(events)
}

fn list(event: &Event) -> Vec<u8> {
    let seconds = |value: f64| (value * 1e7).round() / 1e7 + 0.0;
    let mut bytes = format!("{:+}", seconds(event.onset_s)).into_bytes();
    if event.duration_s > 0.0 {
        bytes.push(BEFORE_DURATION);
        bytes.extend(seconds(event.duration_s).to_string().bytes());
    }
    let text = event
        .label
        .replace(|letter: char| letter.is_control() && letter != '\n', " ");
    bytes.push(AFTER_TEXT);
    bytes.extend(text[..text.floor_char_boundary(LONGEST_TEXT)].bytes());
    bytes.extend([AFTER_TEXT, 0]);
    bytes
}

fn signal_fields(channel: &Channel, range: &Range, count: usize) -> [String; 10] {
    let label = match telling_label(channel) {
        reserved if reserved.starts_with(ANNOTATIONS) => format!("_{reserved}"),
        label => label,
    };
    let [low, high] = range.physical.clone();
    let [digital_low, digital_high] = range.digital.map(|end| end.to_string());
    let unit = if channel.unit.eq_ignore_ascii_case("microsiemens") {
        "uS"
    } else {
        &channel.unit
    };
    [
        label.clone(),
        label,
        unit.to_owned(),
        low,
        high,
        digital_low,
        digital_high,
        String::new(),
        count.to_string(),
        String::new(),
    ]
}

fn write_header(
    out: &mut impl Write,
    start_unix_s: Option<f64>,
    records: usize,
    record_s: f64,
    signals: &[[String; 10]],
) -> Result<()> {
    let start = start_unix_s.and_then(|start_s| DateTime::from_timestamp(start_s as i64, 0));
    let start = start.filter(|start| (0..100).contains(&(start.year() - FIRST_YEAR as i32)));
    let spelt = |pattern: &str, unknown: &str| {
        start.map_or(unknown.to_owned(), |start| {
            start.format(pattern).to_string().to_uppercase()
        })
    };
    let main = [
        "0".to_owned(),
        "X X X X".to_owned(),
        format!("Startdate {} X X {EQUIPMENT}", spelt("%d-%b-%Y", "X")),
        spelt("%d.%m.%y", "01.01.85"),
        spelt("%H.%M.%S", "00.00.00"),
        (HEADER_BYTES * (signals.len() as u64 + 1)).to_string(),
        "EDF+C".to_owned(),
        records.to_string(),
        record_s.to_string(),
        signals.len().to_string(),
    ];
    let by_field = SIGNAL_WIDTHS
        .iter()
        .enumerate()
        .flat_map(|(field, &width)| signals.iter().map(move |signal| (&signal[field], width)));
    for (text, width) in main.iter().zip(MAIN_WIDTHS).chain(by_field) {
        write!(out, "{:width$.width$}", crate::text::ascii(text))?;
    }
    Ok(())
}
