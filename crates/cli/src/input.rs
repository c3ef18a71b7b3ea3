//! What every command shares: opening a recording, choosing a channel and printing a table.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, anyhow, bail};
use clap::builder::TypedValueParser;
use engine::review::Edits;
use formats::{Decimal, Header, Kind, Options, Recording, TimeUnit};

/// One recording, and how to read it.
#[derive(clap::Args)]
pub(crate) struct Input {
    /// A recording: a file, or a folder or zip that holds one
    pub(crate) file: PathBuf,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

impl Input {
    /// Opens it and prints its warnings.
    pub(crate) fn open(&self) -> anyhow::Result<Recording> {
        self.reading.open(&self.file)
    }

    /// The session and the edits, if what was opened is an archive that has them.
    pub(crate) fn journal(&self, opened: &Recording) -> Option<engine::store::Journal> {
        journal(&self.file, opened)
    }
}

fn journal(path: &Path, opened: &Recording) -> Option<engine::store::Journal> {
    let is_archive = opened.header.format == formats::Format::Archive;
    let (files, name) = is_archive.then(|| formats::Files::on_disk(path))?.ok()?;
    engine::archive::journal(&files, &name)
}

/// The edits in the file that the user `named`, or else those of the archive at `path`.
pub(crate) fn edits(
    named: Option<&Path>,
    path: &Path,
    opened: &Recording,
) -> anyhow::Result<Edits> {
    let Some(named) = named else {
        return Ok(journal(path, opened).map(|it| it.edits).unwrap_or_default());
    };
    let read = || anyhow::Ok(Edits::from_json(&std::fs::read(named)?)?);
    read().with_context(|| named.display().to_string())
}

/// Answers to what a file leaves open.
#[derive(clap::Args, Clone, Default)]
pub(crate) struct Reading {
    /// The sampling rate of a file that states none
    #[arg(long, value_name = "HZ", value_parser = positive, help_heading = HEADING)]
    rate: Option<f64>,
    /// The unit of a time column that states none: s, ms, us, ns or min
    #[arg(long, value_name = "UNIT", help_heading = HEADING)]
    time_unit: Option<TimeUnit>,
    /// The decimal mark, where it could be either
    #[arg(long, value_name = "MARK", value_parser = decimal(), help_heading = HEADING)]
    decimal: Option<Decimal>,
    /// Read a bare column as intervals between beats, in ms or s
    #[arg(long, value_name = "UNIT", conflicts_with = "rate", help_heading = HEADING)]
    intervals: Option<TimeUnit>,
    /// Read this channel as a pulse wave (PPG), whatever its label
    #[arg(long, value_name = "C", help_heading = HEADING)]
    ppg: Option<String>,
}

const HEADING: &str = "Reading";

/// Parses an argument that must be a number above zero.
pub(crate) fn positive(text: &str) -> Result<f64, String> {
    let number = text
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value > 0.0);
    number.ok_or_else(|| "expected a number above zero".to_owned())
}

fn decimal() -> impl TypedValueParser<Value = Decimal> {
    clap::builder::PossibleValuesParser::new(["point", "comma"]).map(|mark| {
        if mark == "comma" {
            Decimal::Comma
        } else {
            Decimal::Point
        }
    })
}

impl Reading {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        options.rate_hz = self.rate;
        options.time_unit = self.time_unit;
        options.decimal = self.decimal;
        options.intervals = self.intervals;
        options
    }

    /// Opens `path`, and leaves its warnings to the caller.
    pub(crate) fn open_quietly(&self, path: &Path) -> anyhow::Result<Recording> {
        let mut recording = formats::open_path(path, &self.options())?;
        if let Some(choice) = &self.ppg {
            let index = channel(&recording.header, choice);
            recording.header.channels[index.with_context(|| path.display().to_string())?].kind =
                Kind::Pulse;
        }
        Ok(recording)
    }

    /// Opens `path` and prints its warnings.
    pub(crate) fn open(&self, path: &Path) -> anyhow::Result<Recording> {
        let recording = self.open_quietly(path)?;
        warn(path, &recording.header.warnings);
        Ok(recording)
    }
}

pub(crate) fn warn(path: &Path, warnings: &[formats::Warning]) {
    for warning in warnings {
        eprintln!(
            "warning: {}: {}",
            path.display(),
            printable(&warning.to_string())
        );
    }
}

/// A file's text without the characters that a terminal would obey.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// The channel that the user named by its label, in any letter case, or by its index from 0.
pub(crate) fn channel(header: &Header, choice: &str) -> anyhow::Result<usize> {
    let labels = || header.channels.iter().map(|channel| channel.label.as_str());
    // A number is an index first, since some formats label their channels 1, 2, 3.
    let by_index = choice
        .parse()
        .ok()
        .filter(|&index| index < header.channels.len());
    let wanted = choice.trim().trim_end_matches(',');
    by_index
        .or_else(|| labels().position(|label| label == wanted))
        .or_else(|| labels().position(|label| label.to_lowercase() == wanted.to_lowercase()))
        .ok_or_else(|| anyhow!("there is no channel \"{choice}\"; {}", listing(header)))
}

/// The channel that the user named, or else the best one of the first of `kinds` that is present,
/// or else a lone channel of no known kind. `option` is what the user should pass when none is.
pub(crate) fn channel_or_kind(
    header: &Header,
    choice: Option<&str>,
    kinds: &[Kind],
    option: &str,
) -> anyhow::Result<usize> {
    if let Some(choice) = choice {
        return channel(header, choice);
    }
    match (
        kinds.iter().find_map(|&kind| header.channel_of(kind)),
        header.channels.as_slice(),
    ) {
        (Some(index), _) => Ok(index),
        (None, [only]) if only.kind == Kind::Other => Ok(0),
        (None, _) => bail!(
            "no channel is labelled as the signal needed; name one with {option}: {}",
            listing(header)
        ),
    }
}

pub(crate) fn listing(header: &Header) -> String {
    let entry = |(index, channel): (usize, &formats::Channel)| {
        format!("{index} \"{}\"", printable(&channel.label))
    };
    let entries: Vec<String> = header.channels.iter().enumerate().map(entry).collect();
    if entries.is_empty() {
        return "the file has no sampled signals".to_owned();
    }
    format!("the file has {}", entries.join(", "))
}

/// A CSV table on standard output.
pub(crate) struct Table(formats::CsvWriter<io::BufWriter<io::Stdout>>);

impl Table {
    /// Prints the header row.
    pub(crate) fn new(columns: impl IntoIterator<Item = impl AsRef<str>>) -> io::Result<Self> {
        let mut table = Self(formats::CsvWriter::new(io::BufWriter::new(io::stdout())));
        table.row(
            columns
                .into_iter()
                .map(|name| formats::Cell::from(name.as_ref())),
        )?;
        Ok(table)
    }

    /// Prints a row. An absent value or NaN is an empty cell, and text never becomes a formula.
    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item = formats::Cell>) -> io::Result<()> {
        self.0.row(cells)
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        self.0.into_inner().flush()
    }
}

/// Prints `value` as JSON on standard output.
pub(crate) fn print_json(value: &impl serde::Serialize) -> anyhow::Result<()> {
    Ok(writeln!(
        io::stdout(),
        "{}",
        serde_json::to_string_pretty(value)?
    )?)
}
