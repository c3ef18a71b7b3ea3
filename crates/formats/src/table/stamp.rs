//! Clock times in cells.

use crate::clock::{self, DAY_S};

const HOUR_S: f64 = 3600.0;

/// A time of day or an elapsed time, with or without a date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stamp {
    /// Since 1970 if `wraps_s` is `None`.
    pub(super) seconds: f64,
    /// After how long such a time starts again from zero.
    pub(super) wraps_s: Option<f64>,
}

pub(super) fn is_date(cell: &str) -> bool {
    !cell.contains(':')
        && clock::three_numbers(cell).is_some_and(|[first, middle, last]| {
            (1..=31).contains(&middle) && (first.min(last) <= 31) && cell.len() <= 10
        })
}

pub(super) fn parse(cell: &str) -> Option<Stamp> {
    let cell = cell.trim_matches(['[', ']']);
    let colon = cell.find(':')?;
    let (date, time) = match cell[..colon].rfind([' ', 'T', '_']) {
        Some(space) => (
            cell[..space].trim_end_matches([' ', ',']),
            &cell[space + 1..],
        ),
        None => ("", cell),
    };
    let is_clock = |letter: char| letter.is_ascii_digit() || matches!(letter, ':' | '.' | ',');
    let (time, after) = time.split_at(time.find(|letter| !is_clock(letter)).unwrap_or(time.len()));
    let (seconds, wraps_s) = match time.matches(':').count() {
        1 if date.is_empty() && after.is_empty() => (clock::time_of_day(time)?, HOUR_S),
        1 => (clock::time_of_day(&format!("{time}:0"))?, DAY_S),
        2 => (clock::time_of_day(time)?, DAY_S),
        _ => {
            let (whole, thousandths) = time.rsplit_once(':')?;
            (
                clock::time_of_day(whole)? + f64::from(thousandths.parse::<u16>().ok()?) / 1e3,
                DAY_S,
            )
        }
    };
    let seconds = with_suffix(seconds, after.trim())?;
    if date.is_empty() {
        return Some(Stamp {
            seconds,
            wraps_s: Some(wraps_s),
        });
    }
    // Only a date that starts with its year has one reading. The others are passed over.
    let with_month_name = || {
        let numbers = date
            .split(|letter: char| !letter.is_ascii_digit())
            .filter(|digits| !digits.is_empty());
        (numbers.count() == 2 && crate::text::words(date).len() <= 3).then_some([0; 3])
    };
    let [year, month, day] = clock::three_numbers(date).or_else(with_month_name)?;
    Some(
        match clock::midnight(year as i32, month, day).filter(|_| year > 1000) {
            Some(midnight) => Stamp {
                seconds: midnight + seconds,
                wraps_s: None,
            },
            None => Stamp {
                seconds,
                wraps_s: Some(wraps_s),
            },
        },
    )
}

/// Applies what follows a time: AM or PM, a zone, or a date.
fn with_suffix(seconds: f64, suffix: &str) -> Option<f64> {
    let half_day_s = DAY_S / 2.0;
    match crate::text::words(suffix).concat().as_str() {
        "am" => Some(seconds % half_day_s),
        "pm" => Some(seconds % half_day_s + half_day_s),
        "z" | "utc" | "gmt" => Some(seconds),
        "" if suffix.is_empty() || is_date(suffix) => Some(seconds),
        "" if suffix.starts_with(['+', '-']) => {
            let zone: i32 = suffix.replace(':', "").parse().ok()?;
            let (hours, minutes) = if suffix.len() <= 3 {
                (zone, 0)
            } else {
                (zone / 100, zone % 100)
            };
            Some(seconds - f64::from(hours) * HOUR_S - f64::from(minutes) * 60.0)
        }
        _ => None,
    }
}

/// Makes stamps that start again at midnight, or on the hour, run on.
#[derive(Clone, Default)]
pub(super) struct Unwrapper {
    last_s: Option<f64>,
}

impl Unwrapper {
    pub(super) fn seconds(&mut self, cell: &str) -> Option<f64> {
        let Stamp {
            mut seconds,
            wraps_s,
        } = parse(cell)?;
        if let (Some(last_s), Some(wraps_s)) = (self.last_s, wraps_s) {
            seconds += ((last_s - seconds) / wraps_s).round().max(0.0) * wraps_s;
        }
        self.last_s = Some(seconds);
        self.last_s
    }
}
