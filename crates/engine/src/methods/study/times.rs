//! Times as people type them: seconds, a time from the start such as `5:30`, or a time of day.

use chrono::{NaiveDate, NaiveTime, Timelike};
use formats::{Decimal, Header};
use serde::{Deserialize, Serialize};

use crate::core::Span;

const DAY_S: f64 = 86_400.0;
/// A phase may have begun this long before the recorder was started, or end this long after.
const SLACK_S: f64 = 60.0;

/// What times with colons count from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Clock {
    /// The recording's start.
    Elapsed,
    /// Midnight, on the recorder's clock.
    Day,
}

/// Each way in which one typed time can be read.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Typed {
    pub(super) elapsed_s: Option<f64>,
    of_day_s: Option<f64>,
    /// The midnight of the date that it names, in seconds since 1970.
    date_s: Option<f64>,
}

impl Typed {
    pub(super) fn parse(text: &str, mark: Option<Decimal>) -> Option<Self> {
        if !text.contains(':') {
            let elapsed_s = mark?.number(text).filter(|&it| it >= 0.0)?;
            return Some(Self {
                elapsed_s: Some(elapsed_s),
                of_day_s: None,
                date_s: None,
            });
        }
        let text = text
            .to_lowercase()
            .replace(',', ".")
            .replace(". m.", "m")
            .replace(".m.", "m");
        let (date, text) = match text.split_once([' ', 't']).filter(|it| !it.0.contains(':')) {
            Some((date, time)) => (Some(date), time),
            None => (None, text.as_str()),
        };
        let half = ["am", "pm"].iter().position(|it| text.ends_with(it));
        let number = |it: &str| {
            it.trim()
                .parse::<f64>()
                .ok()
                .filter(|it| it.is_finite() && *it >= 0.0)
        };
        let parts: Vec<f64> = text
            .trim_end_matches(['a', 'p', 'm'])
            .split(':')
            .map(number)
            .collect::<Option<_>>()?;
        let ([first, second], third) = (*parts.first_chunk()?, parts.get(2).copied());
        if parts.len() > 3 || parts[1..].iter().any(|&it| it >= 60.0) {
            return None;
        }
        let hour = half.map_or(first, |half| first % 12.0 + 12.0 * half as f64);
        let of_day = NaiveTime::from_hms_opt(hour as u32, second as u32, 0)
            .filter(|_| second.fract() == 0.0);
        let is_bare = date.is_none() && half.is_none();
        // A date with its day or its month first could be either, so the time of day alone is used.
        let date = date
            .and_then(|it| it.replace('/', "-").parse::<NaiveDate>().ok())
            .filter(|it| *it > NaiveDate::default());
        let typed = Self {
            elapsed_s: is_bare.then(|| parts.iter().fold(0.0, |sum, it| 60.0 * sum + it)),
            of_day_s: of_day
                .map(|it| f64::from(it.num_seconds_from_midnight()) + third.unwrap_or(0.0)),
            date_s: date.map(|it| (it - NaiveDate::default()).num_seconds() as f64),
        };
        typed.elapsed_s.or(typed.of_day_s).map(|_| typed)
    }

    /// Whether a span ends no later than it starts, however it is read. Times of day may pass midnight.
    pub(super) fn are_backwards([start, end]: [Self; 2]) -> bool {
        let by_day = start.of_day_s.zip(end.of_day_s);
        let is_forwards_by_day =
            by_day.is_some_and(|(start_s, end_s)| end_s > start_s || start_s - end_s > DAY_S / 2.0);
        !is_forwards_by_day
            && start
                .elapsed_s
                .zip(end.elapsed_s)
                .is_some_and(|(start_s, end_s)| end_s <= start_s)
    }

    fn by(self, clock: Clock, header: &Header) -> Option<f64> {
        let from_midnight = |of_day_s: f64| {
            let start_s = header.start_unix_s?;
            let next_s = (of_day_s - start_s + SLACK_S).rem_euclid(DAY_S) - SLACK_S;
            Some(
                self.date_s
                    .map_or(next_s, |date_s| date_s + of_day_s - start_s),
            )
        };
        match (clock, self.elapsed_s, self.of_day_s) {
            (Clock::Elapsed, Some(elapsed_s), _) | (_, Some(elapsed_s), None) => Some(elapsed_s),
            (.., of_day_s) => from_midnight(of_day_s?),
        }
    }
}

/// Why typed times give no spans.
pub(crate) enum Unplaced {
    Outside,
    Ambiguous,
}

/// The spans of one recording. Unless the clock is given, it is the one that puts more of them inside.
pub(crate) fn place(
    all: &[[Typed; 2]],
    header: &Header,
    clock: Option<Clock>,
) -> Result<Vec<Span>, Unplaced> {
    let by = |clock| {
        let span = |[start, end]: &[Typed; 2]| {
            Some(Span::new(start.by(clock, header)?, end.by(clock, header)?))
        };
        all.iter()
            .map(span)
            .collect::<Option<Vec<_>>>()
            .filter(|it| it.iter().all(|it| it.length_s() > 0.0))
    };
    let inside = |spans: &Option<Vec<Span>>| {
        let is_inside = |it: &&Span| {
            it.start_s >= -SLACK_S
                && it.start_s < header.duration_s
                && it.end_s <= header.duration_s + SLACK_S
        };
        spans.iter().flatten().filter(is_inside).count()
    };
    let (elapsed, of_day) = (by(Clock::Elapsed), by(Clock::Day));
    let spans = match (clock, inside(&elapsed).cmp(&inside(&of_day))) {
        (Some(Clock::Day), _) | (None, std::cmp::Ordering::Less) => of_day,
        (None, std::cmp::Ordering::Equal) if elapsed != of_day && inside(&elapsed) > 0 => {
            return Err(Unplaced::Ambiguous);
        }
        _ => elapsed,
    };
    spans.ok_or(Unplaced::Outside)
}
