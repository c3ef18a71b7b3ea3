//! Garmin's FIT: the intervals between beats or, where none were logged, the heart rate.

use crc::{CRC_16_ARC, Crc};

use crate::{
    Channel, Format, Header, Limit, Problem, Recording, Result, TimeUnit, Warning, align,
    binary::{Cursor, Stored},
    clock::DAY_S,
    files::base,
    held, limits,
    open::{Reader, Request},
    table,
};

pub(crate) const READER: Reader = Reader { recognises, open };

/// From 1970 to the last day of 1989, from which FIT counts.
const EPOCH_S: f64 = 631_065_600.0;
/// Smaller times count from when the device was switched on.
const LEAST_DATE_S: f64 = 268_435_456.0;
const TIMESTAMP: u8 = 253;
// Fields, by the numbers of their message and their own.
const HRV_TIMES: (u64, u8) = (78, 0);
const BEAT_INTERVALS: (u64, u8) = (290, 1);
const HEART_RATE: (u64, u8) = (20, 3);
/// "Smart recording" writes a heart rate only when something has changed, and at least this often.
const LONGEST_HOLD_S: f64 = 15.0;

fn recognises(start: &[u8]) -> bool {
    matches!(start, [12 | 14, ..]) && start.get(8..12) == Some(b".FIT")
}

#[derive(Clone)]
struct Definition {
    message: u64,
    is_big_endian: bool,
    /// Each field's number and size.
    fields: Vec<(u8, u8)>,
    developer_bytes: u64,
}

#[derive(Default)]
struct Log {
    definitions: [Option<Definition>; 16],
    time_s: Option<u64>,
    /// In ms, the last of each message with the time at which it had come.
    intervals: Vec<(Option<f64>, Option<f64>)>,
    rates: Vec<(f64, f64)>,
}

impl Log {
    fn record(&mut self, bytes: &mut Cursor) -> std::result::Result<(), Problem> {
        let mark = bytes.number(1)?;
        let local = match mark {
            0x80.. => {
                // It holds the five lowest bits of its time.
                self.time_s = self
                    .time_s
                    .map(|last| last + (mark.wrapping_sub(last) & 31));
                mark >> 5 & 3
            }
            0x40.. => return self.define(mark, bytes),
            _ => mark & 15,
        };
        let definition = self.definitions[local as usize]
            .as_ref()
            .ok_or(Problem::Damaged)?;
        let (before, mut rate) = (self.intervals.len(), None);
        for &(field, size) in &definition.fields {
            let value = bytes.take(size.into())?;
            let read = |stored: Stored, bytes| stored.read(bytes, definition.is_big_endian);
            match ((definition.message, field), value) {
                ((_, TIMESTAMP), [_, _, _, _]) if value != [0xff; 4] => {
                    self.time_s = Some(read(Stored::U32, value) as u64);
                }
                (HRV_TIMES | BEAT_INTERVALS, _) => {
                    let all = value.chunks_exact(2).map(|two| read(Stored::U16, two));
                    let valid = all.filter(|ms| (1.0..65_535.0).contains(ms));
                    self.intervals.extend(valid.map(|ms| (None, Some(ms))));
                }
                (HEART_RATE, &[bpm @ 1..=254]) => rate = Some(f64::from(bpm)),
                _ => {}
            }
        }
        bytes.take(definition.developer_bytes)?;
        let time_s = self.time_s.map(|it| it as f64);
        self.rates.extend(time_s.zip(rate));
        if let Some(last) = self.intervals[before..].last_mut() {
            last.0 = time_s;
        }
        Ok(())
    }

    fn define(&mut self, mark: u64, bytes: &mut Cursor) -> std::result::Result<(), Problem> {
        let is_big_endian = bytes.take(2)?[1] == 1;
        let message = Stored::U16.read(bytes.take(2)?, is_big_endian) as u64;
        let mut fields = || -> std::result::Result<Vec<(u8, u8)>, Problem> {
            let count = bytes.number(1)?;
            Ok(bytes
                .take(3 * count)?
                .chunks(3)
                .map(|it| (it[0], it[1]))
                .collect())
        };
        let (own, developers) = (
            fields()?,
            if mark & 0x20 > 0 {
                fields()?
            } else {
                Vec::new()
            },
        );
        self.definitions[mark as usize & 15] = Some(Definition {
            message,
            is_big_endian,
            fields: own.into_iter().filter(|&(_, size)| size > 0).collect(),
            developer_bytes: developers.iter().map(|&(_, size)| u64::from(size)).sum(),
        });
        Ok(())
    }

    /// A value a second, from the first.
    fn heart_rate(&self, first_s: f64) -> std::result::Result<Vec<f64>, Problem> {
        let mut values = Vec::new();
        for &(time_s, bpm) in &self.rates {
            Limit::Duration.require(time_s - first_s <= limits::DAYS * DAY_S)?;
            let index = (time_s - first_s) as usize;
            if index >= values.len() {
                let is_held = (index - values.len()) as f64 <= LONGEST_HOLD_S;
                let between = values.last().copied().filter(|_| is_held);
                values.resize(index, between.unwrap_or(f64::NAN));
                values.push(bpm);
            }
        }
        Ok(values)
    }
}

fn open(Request { file, .. }: &Request) -> Result<Recording> {
    let all = file.read(0, u64::MAX)?;
    let (mut log, mut header, mut rest) = (Log::default(), Header::empty(Format::Fit), &all[..]);
    // One file may hold several, end to end.
    while recognises(rest) {
        let size = crate::binary::little_endian(&rest[4..8]);
        let end = (u64::from(rest[0]) + size).min(rest.len() as u64) as usize;
        let mut records = Cursor::new(rest.get(rest[0].into()..end).unwrap_or_default());
        let mut is_sound = true;
        while is_sound && !records.is_empty() {
            is_sound = log.record(&mut records).is_ok();
        }
        let Some((whole, after)) = rest.split_at_checked(end + 2) else {
            header.warnings.push(file.cut_off());
            break;
        };
        let is_checked = whole[end..] != [0, 0];
        if !is_sound || is_checked && Crc::<u16>::new(&CRC_16_ARC).checksum(whole) != 0 {
            let part = base(&file.name).to_owned();
            header.warnings.push(Warning::FailsItsCheck { file: part });
            break;
        }
        rest = after;
    }
    file.check(Limit::Beats.require(log.intervals.len() <= limits::BEATS))?;
    let (start_s, parts) = match log.rates.first() {
        _ if !log.intervals.is_empty() => {
            let (beats, origin_s) = table::place_beats(&log.intervals, TimeUnit::Ms);
            header.beats = Some(beats);
            (origin_s, Vec::new())
        }
        Some(&(first_s, _)) => {
            header.warnings.push(Warning::NoIntervalsLogged);
            let values = file.check(log.heart_rate(first_s))?;
            (
                first_s,
                vec![held::part(Channel::new("HR", "bpm", 1.0), values, 0.0, &[])],
            )
        }
        None => return Err(file.error(Problem::Empty)),
    };
    header.start_unix_s = (start_s >= LEAST_DATE_S).then_some(start_s + EPOCH_S);
    Ok(align::joined(header, parts))
}
