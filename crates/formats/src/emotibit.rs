//! EmotiBit's card file: a packet a line, with a time in ms, a tag and some values of that sensor.

use crate::{
    Channel, Event, Format, Header, Kind, Problem, Recording, Result, TimeUnit,
    align::{self, Hole},
    clock,
    held::{self, Room},
    limits,
    open::{Reader, Request},
    table::{self, Tally},
    text::{self, Lines},
};

pub(crate) const READER: Reader = Reader {
    recognises: |start| {
        let lines = text::first_lines(start).take(12);
        // The tables that its parser writes have such rows too, under a heading.
        let lines = lines.take_while(|line| !line.contains("TypeTag"));
        lines.filter(|line| Packet::of(line).is_some()).count() >= 6
    },
    open,
};

/// The tags that are read as signals. Green light goes first: it gives the best pulse.
pub(crate) const SIGNALS: [(&str, Kind, &str); 9] = [
    ("EA", Kind::Eda, "µS"),
    ("PG", Kind::Pulse, ""),
    ("PI", Kind::Pulse, ""),
    ("PR", Kind::Pulse, ""),
    ("T1", Kind::Other, "°C"),
    ("TH", Kind::Other, "°C"),
    ("AX", Kind::Motion, "g"),
    ("AY", Kind::Motion, "g"),
    ("AZ", Kind::Motion, "g"),
];
pub(crate) const INTERVALS: &str = "BI";
const NOTE: &str = "UN";
const LOCAL_TIME: &str = "TL";
/// A packet that comes this much later than its samples account for follows a loss.
const LATE_S: f64 = 0.25;

struct Packet<'a> {
    /// That of its last value.
    time_s: f64,
    count: usize,
    tag: &'a str,
    payload: Vec<&'a str>,
}

impl<'a> Packet<'a> {
    fn of(line: &'a str) -> Option<Self> {
        // A spreadsheet may have saved it again.
        let separator = line
            .chars()
            .find(|it| matches!(it, ',' | ';' | '\t' | '|'))?;
        let mut cells = line.split(separator).map(|it| it.trim().trim_matches('"'));
        let mut whole = || cells.next()?.parse::<u32>().ok();
        let (time_ms, _, count) = (whole()?, whole()?, whole()?);
        let (tag, version, reliability) = (cells.next()?, cells.next()?, cells.next()?);
        let is_tag = tag.len() == 2 && tag.starts_with(|it: char| it.is_ascii_uppercase());
        (is_tag && version == "1" && reliability.parse::<u8>().is_ok()).then(|| Self {
            time_s: f64::from(time_ms) / 1e3,
            count: count as usize,
            tag,
            payload: cells.take(count as usize).collect(),
        })
    }

    /// `None` unless it has as many as it says.
    fn numbers(&self) -> Option<Vec<f64>> {
        let all: Vec<f64> = (self.payload.iter())
            .map_while(|it| it.replace(',', ".").parse().ok())
            .collect();
        (all.len() == self.count).then_some(all)
    }
}

#[derive(Default)]
struct Sensor {
    values: Vec<f64>,
    /// Each packet's time, and the number of values up to its end.
    packets: Vec<(f64, usize)>,
}

impl Sensor {
    /// The rate, the time of the first value, and the losses. The file states none of them.
    fn timing(&self) -> Option<(f64, f64, Vec<Hole>)> {
        let steps = || {
            self.packets
                .windows(2)
                .map(|two| (two[1].0 - two[0].0, (two[1].1 - two[0].1) as f64, two[0].1))
        };
        let rough_s = table::median(steps().map(|(step_s, count, _)| step_s / count).collect());
        let is_loss =
            |&(step_s, count, _): &(f64, f64, usize)| (step_s - count * rough_s).abs() > LATE_S;
        let (span_s, count) = (steps().filter(|it| !is_loss(it)))
            .fold((0.0, 0.0), |sum, it| (sum.0 + it.0, sum.1 + it.1));
        let measured_hz = Some(count / span_s).filter(|it| it.is_finite() && *it > 0.0)?;
        // The ends of the span are known to about a sample each.
        let rate_hz = table::simplest(measured_hz, (2.0 / count).min(0.01));
        let hole = |(step_s, count, before): (f64, f64, usize)| Hole {
            before: before as u64,
            length: (step_s * rate_hz - count).round() as u64,
        };
        let holes = steps()
            .filter(is_loss)
            .map(hole)
            .take(limits::EVENTS)
            .collect();
        let (time_s, count) = self.packets[0];
        Some((rate_hz, time_s - (count - 1) as f64 / rate_hz, holes))
    }
}

fn open(Request { file, .. }: &Request) -> Result<Recording> {
    let (mut lines, mut room) = (Lines::new(file.clone()), Room::for_file_of(file.size()));
    let mut header = Header::empty(Format::EmotiBit);
    let mut sensors = SIGNALS.map(|_| Sensor::default());
    let (mut intervals, mut skipped, mut clock_s) = (Vec::new(), Tally::default(), None);
    while let Some(line) = lines.next()?.map(|it| it.into_owned()) {
        let Some(packet) = Packet::of(&line) else {
            if line.contains(char::is_alphanumeric) {
                skipped.add(lines.number, "");
            }
            continue;
        };
        let (time_s, first) = (
            packet.time_s,
            packet.payload.first().copied().unwrap_or_default(),
        );
        let sensor = SIGNALS.iter().position(|(tag, ..)| *tag == packet.tag);
        if sensor.is_some() || packet.tag == INTERVALS {
            let Some(values) = packet.numbers().filter(|it| !it.is_empty()) else {
                skipped.add(lines.number, "");
                continue;
            };
            file.check(room.take(8 * values.len() as u64 + 16))?;
            if let Some(sensor) = sensor.map(|index| &mut sensors[index]) {
                sensor.values.extend(values);
                sensor.packets.push((time_s, sensor.values.len()));
            } else {
                intervals.extend(
                    values
                        .iter()
                        .map(|&ms| (Some(time_s), (ms > 0.0).then_some(ms))),
                );
            }
        } else if packet.tag == NOTE && header.events.len() < limits::EVENTS {
            let note = packet.payload.last().copied().unwrap_or_default();
            header.events.push(Event::instant(time_s, note));
        } else if packet.tag == LOCAL_TIME && clock_s.is_none() {
            let time = chrono::NaiveDateTime::parse_from_str(first, "%Y-%m-%d_%H-%M-%S-%6f");
            clock_s = time.ok().map(|it| clock::unix_s(it) - time_s);
        }
    }
    let timed = |(sensor, about): (Sensor, _)| Some((sensor.timing()?, sensor.values, about));
    let signals = Vec::from_iter(sensors.into_iter().zip(SIGNALS).filter_map(timed));
    let start_s = signals
        .iter()
        .map(|((_, first_s, _), ..)| *first_s)
        .reduce(f64::min);
    let start_s = start_s.ok_or_else(|| file.error(Problem::Empty))?;
    let (mut beats, origin_s) = table::place_beats(&intervals, TimeUnit::Ms);
    beats
        .ends_s
        .iter_mut()
        .for_each(|it| *it = (*it + origin_s - start_s).max(0.0));
    header.beats = Some(beats).filter(|it| !it.intervals.is_empty());
    header
        .events
        .iter_mut()
        .for_each(|it| it.onset_s -= start_s);
    header.start_unix_s = clock_s.map(|it| it + start_s);
    header.warnings.extend(skipped.rows_skipped());
    let mut parts = Vec::new();
    for ((rate_hz, first_s, holes), values, (tag, kind, unit)) in signals {
        let channel = Channel {
            kind,
            ..Channel::new(tag, unit, rate_hz)
        };
        parts.push(held::part(channel, values, first_s - start_s, &holes));
    }
    Ok(align::joined(header, parts))
}
