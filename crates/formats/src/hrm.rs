//! Polar's `.hrm`: sections of settings, then intervals between beats or a sampled heart rate.

use crate::{
    Channel, Decimal, Format, Problem, Recording, Result, TimeUnit, clock,
    open::{Reader, Request},
    table::{Known, Syntax},
    text::{self, Lines},
};

pub(crate) const READER: Reader = Reader {
    recognises: |start| {
        text::first_lines(start)
            .find(|line| !line.trim().is_empty())
            .is_some_and(|line| line.trim().eq_ignore_ascii_case("[Params]"))
    },
    open,
};

/// The `Interval` that stands for one value a beat.
const EVERY_BEAT: f64 = 238.0;

fn open(Request { file, .. }: &Request) -> Result<Recording> {
    let mut lines = Lines::new(file.clone());
    let (mut interval_s, mut day_s, mut time_s) = (None, None, None);
    loop {
        let line = lines
            .next()?
            .ok_or_else(|| file.error(Problem::Empty))?
            .trim()
            .to_lowercase();
        match line.split_once('=') {
            Some(("interval", value)) => interval_s = value.parse::<f64>().ok(),
            Some(("date", value)) => {
                day_s = value.parse::<u32>().ok().and_then(|date| {
                    clock::midnight((date / 10_000) as i32, date / 100 % 100, date % 100)
                })
            }
            Some(("starttime", value)) => time_s = clock::time_of_day(value),
            None if line == "[hrdata]" => break,
            _ => {}
        }
    }
    let syntax = Syntax {
        separator: ' ',
        decimal: Decimal::Point,
    };
    let values = Known {
        file,
        syntax,
        first_line: lines.number + 1,
    };
    let mut recording = match interval_s {
        Some(EVERY_BEAT) => values.intervals(TimeUnit::Ms)?,
        Some(interval_s) => values.signals(&[Channel::new("HR", "bpm", 1.0 / interval_s)])?,
        None => return Err(file.error(Problem::bad_field("Interval", ""))),
    };
    recording.header.format = Format::Polar;
    // The other columns, such as speed, are not notes.
    recording.header.events.clear();
    recording.header.start_unix_s = day_s.zip(time_s).map(|(day_s, time_s)| day_s + time_s);
    Ok(recording)
}
