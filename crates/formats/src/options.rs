//! What a user may say of a file.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{Kind, table, text};

/// Answers to what a file leaves open. A file that says otherwise is believed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// The sampling rate of a file that states none.
    pub rate_hz: Option<f64>,
    /// The unit of a time column that states none.
    pub time_unit: Option<TimeUnit>,
    /// The decimal mark of a table in which it could be either.
    pub decimal: Option<Decimal>,
    /// A bare column holds intervals between beats, in this unit.
    pub intervals: Option<TimeUnit>,
    /// Keeps a converter's counts even where the format says how to turn them into a unit.
    pub keep_counts: bool,
    /// What the channels with these indices measure, whatever their labels say.
    pub kinds: Vec<(usize, Kind)>,
    /// A table's column of times, by name or by index from 0; or `none`.
    pub time_column: Option<String>,
}

impl Options {
    /// The options for a file whose only open question is its rate.
    pub fn with_rate(rate_hz: f64) -> Self {
        Self {
            rate_hz: Some(rate_hz),
            ..Self::default()
        }
    }
}

/// A unit in which files give times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TimeUnit {
    /// Minutes.
    Min,
    /// Seconds.
    S,
    /// Milliseconds.
    Ms,
    /// Microseconds.
    Us,
    /// Nanoseconds.
    Ns,
    /// 1/1024 s, in which Bluetooth straps send intervals.
    Ticks1024,
    /// 1/256 s, in which Hexoskin counts.
    Ticks256,
    /// Days, as spreadsheets count them.
    Day,
}

impl TimeUnit {
    /// How many seconds one of these is.
    pub fn seconds(self) -> f64 {
        match self {
            Self::Min => 60.0,
            Self::S => 1.0,
            Self::Ms => 1e-3,
            Self::Us => 1e-6,
            Self::Ns => 1e-9,
            Self::Ticks1024 => 1.0 / 1024.0,
            Self::Ticks256 => 1.0 / 256.0,
            Self::Day => crate::clock::DAY_S,
        }
    }
}

impl fmt::Display for TimeUnit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ticks1024 => out.write_str("1/1024 s"),
            Self::Ticks256 => out.write_str("1/256 s"),
            _ => out.write_str(&format!("{self:?}").to_lowercase()),
        }
    }
}

impl FromStr for TimeUnit {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let plain = text::ascii(text.trim().trim_end_matches('.')).to_lowercase();
        match plain
            .strip_suffix('s')
            .filter(|singular| singular.len() > 1)
            .unwrap_or(&plain)
        {
            "min" | "minute" | "minuto" => Ok(Self::Min),
            "s" | "sec" | "seg" | "second" | "segundo" => Ok(Self::S),
            "ms" | "msec" | "mseg" | "milli" | "millisec" | "millisecond" | "milisegundo" => {
                Ok(Self::Ms)
            }
            "us" | "usec" | "micro" | "microsec" | "microsecond" | "microsegundo" => Ok(Self::Us),
            "ns" | "nsec" | "nano" | "nanosecond" | "nanosegundo" => Ok(Self::Ns),
            _ => match plain.replace(' ', "").replace("sec", "s").as_str() {
                "1/1024" | "1/1024s" | "s/1024" => Ok(Self::Ticks1024),
                "1/256" | "1/256s" | "s/256" => Ok(Self::Ticks256),
                _ => Err("expected s, ms, us, ns, min, 1/1024 or 1/256"),
            },
        }
    }
}

/// The mark before a number's fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Decimal {
    /// `1.5`
    Point,
    /// `1,5`
    Comma,
}

impl Decimal {
    /// The finite number in a cell with this mark, and perhaps the other between its thousands.
    pub fn number(self, cell: &str) -> Option<f64> {
        table::number(cell, self)
    }
}
