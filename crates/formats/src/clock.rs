//! Dates and times of day as files write them.

use chrono::NaiveDate;

pub(crate) const DAY_S: f64 = 86_400.0;
/// From the day that Excel counts from to 1970.
pub(crate) const EXCEL_EPOCH_DAYS: f64 = 25_569.0;

/// Seconds from 1970 to this day's midnight.
pub(crate) fn midnight(year: i32, month: u32, day: u32) -> Option<f64> {
    let start = NaiveDate::from_ymd_opt(year, month, day)?.and_hms_opt(0, 0, 0)?;
    Some(start.and_utc().timestamp() as f64)
}

/// Seconds in `h:m:s` or `m:s`, with any fraction after a point or a comma.
pub(crate) fn time_of_day(text: &str) -> Option<f64> {
    let (larger, seconds) = text.rsplit_once(':')?;
    let (hours, minutes) = larger.split_once(':').unwrap_or(("0", larger));
    let seconds: f64 = seconds.replace(',', ".").parse().ok()?;
    let whole = |text: &str| text.parse::<u32>().ok().map(f64::from);
    let total = 3600.0 * whole(hours)? + 60.0 * whole(minutes)? + seconds;
    (0.0..=61.0).contains(&seconds).then_some(total)
}

/// The three whole numbers of a date such as `15/08/1994`, in the order written.
pub(crate) fn three_numbers(text: &str) -> Option<[u32; 3]> {
    let mut numbers = text
        .split(['/', '-', '.', ':'])
        .map(|part| part.trim().parse().ok());
    let three = [numbers.next()??, numbers.next()??, numbers.next()??];
    numbers.next().is_none().then_some(three)
}

pub(crate) fn unix_s(time: chrono::NaiveDateTime) -> f64 {
    time.and_utc().timestamp_micros() as f64 / 1e6
}
