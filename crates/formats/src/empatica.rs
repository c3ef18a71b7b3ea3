//! Empatica E4: a table for each signal, which starts with its own Unix time and its rate.

use crate::{
    Beats, Channel, Event, Files, Format, Header, Limit, Options, Problem, Recording, Result,
    TimeUnit, Warning,
    align::{self, Hole, Part},
    files::{File, stem_and_extension},
    limits,
    table::{self, Cells, Head, Known, Syntax},
    text::{self, Lines},
};

/// Each file's name and unit, in the order of the channels.
const SIGNALS: [(&str, &str); 5] = [
    ("EDA", "uS"),
    ("BVP", ""),
    ("TEMP", "degC"),
    ("HR", "bpm"),
    ("ACC", "1/64 g"),
];
const RATES_HZ: [f64; 4] = [1.0, 4.0, 32.0, 64.0];
const INTERVALS: &str = "IBI";
const TAGS: &str = "TAGS";
/// Unix times from 2001 on.
const START_S: std::ops::Range<f64> = 1e9..4e9;

/// Which of an export's files this is. People add to the names, as in `S02_EDA.csv`.
fn member(name: &str) -> Option<&'static str> {
    let (stem, extension) = stem_and_extension(name);
    let words = text::words(stem);
    let known = SIGNALS
        .iter()
        .map(|(label, _)| *label)
        .chain([INTERVALS, TAGS]);
    known
        .filter(|_| extension == "csv")
        .into_iter()
        .find(|label| words.contains(&label.to_lowercase()))
}

pub(crate) fn is_member(name: &str) -> bool {
    member(name).is_some()
}

/// Whether these files of one folder hold one export: none of its members twice.
pub(crate) fn is_export(files: &Files, names: &[String]) -> bool {
    let members: Vec<&String> = names.iter().filter(|name| is_member(name)).collect();
    let distinct: std::collections::BTreeSet<_> = members.iter().map(|name| member(name)).collect();
    let is_signal = |name: &&String| {
        files
            .get(name)
            .is_ok_and(|file| Top::read(&file, &Options::default()).is_some())
    };
    members.len() > 1 && distinct.len() == members.len() && members.iter().any(is_signal)
}

/// The first two rows of a file.
struct Top {
    syntax: Syntax,
    start_s: f64,
    /// `None` for the intervals.
    rate_hz: Option<f64>,
    columns: usize,
    first_line: u64,
}

impl Top {
    fn read(file: &File, options: &Options) -> Option<Self> {
        let head = Head::read(file, options).ok()?;
        let mut lines = head.above.iter().chain(&head.rows);
        let (first, second) = (lines.next()?, lines.next());
        let number = |cells: &Cells| table::number(cells.get(0), head.syntax.decimal);
        let start_s = number(&first.cells).filter(|start_s| START_S.contains(start_s))?;
        let (rate_hz, last) = if first.cells.get(1).eq_ignore_ascii_case(INTERVALS) {
            (None, first)
        } else {
            (
                Some(number(&second?.cells).filter(|&rate_hz| rate_hz > 0.0 && rate_hz <= 1000.0)?),
                second?,
            )
        };
        Some(Self {
            syntax: head.syntax,
            start_s,
            rate_hz,
            columns: first.cells.width(),
            first_line: last.number + 1,
        })
    }

    fn signals(&self, file: &File, rate_hz: f64) -> Result<Recording> {
        let known = SIGNALS
            .iter()
            .find(|(label, _)| Some(*label) == member(&file.name));
        let (label, unit) = known
            .copied()
            .unwrap_or((stem_and_extension(&file.name).0, ""));
        let channels = match self.columns {
            3 => ["x", "y", "z"]
                .map(|axis| Channel::new(&format!("{label}_{axis}"), unit, rate_hz))
                .to_vec(),
            _ => vec![Channel::new(label, unit, rate_hz)],
        };
        Known {
            file,
            syntax: self.syntax,
            first_line: self.first_line,
        }
        .signals(&channels)
    }

    fn beats(&self, file: &File, late_s: f64) -> Result<Option<Beats>> {
        let mut beats = Beats {
            label: INTERVALS.to_owned(),
            unit: TimeUnit::S,
            intervals: Vec::new(),
            ends_s: Vec::new(),
        };
        for_each_row(file, self.syntax, |end_s, interval| {
            if let Some(interval) = interval.filter(|&interval| interval > 0.0) {
                beats.intervals.push(interval);
                beats.ends_s.push(end_s + late_s);
            }
        })?;
        Ok((!beats.intervals.is_empty()).then_some(beats))
    }
}

/// Gives the first two numbers of each row that starts with one.
fn for_each_row(file: &File, syntax: Syntax, mut take: impl FnMut(f64, Option<f64>)) -> Result<()> {
    let (mut lines, mut cells) = (Lines::new(file.clone()), Cells::default());
    while let Some(line) = lines.next()? {
        cells.split(&line, syntax.separator);
        if let [Some(first), second] =
            [0, 1].map(|column| table::number(cells.get(column), syntax.decimal))
        {
            take(first, second);
        }
        file.check(Limit::Beats.require(lines.number <= limits::BEATS as u64))?;
    }
    Ok(())
}

/// One file of an export by itself, if that is what it is.
pub(crate) fn open_file(file: &File, options: &Options) -> Option<Result<Recording>> {
    let starts_with_a_time = |line: String| {
        line.trim_start_matches('"')
            .bytes()
            .take_while(u8::is_ascii_digit)
            .count()
            == 10
    };
    text::first_lines(&file.read(0, 64).ok()?)
        .next()
        .is_some_and(starts_with_a_time)
        .then_some(())?;
    // A start time above bare samples looks the same, but for its second number.
    let is_own = |rate_hz: f64| {
        let is_agreed = is_member(&file.name) || options.rate_hz.is_none_or(|it| it == rate_hz);
        RATES_HZ.contains(&rate_hz) && is_agreed
    };
    let top = Top::read(file, options).filter(|top| top.rate_hz.is_none_or(is_own))?;
    Some(join(&file.name, vec![(file.clone(), top)], Vec::new()))
}

pub(crate) fn open_folder(files: &Files, folder: &str, options: &Options) -> Result<Recording> {
    let names = files.list(folder);
    let get = |label: &str| {
        names
            .iter()
            .find(|name| member(name) == Some(label))
            .map(|name| files.get(name))
    };
    let (mut members, mut warnings) = (Vec::new(), Vec::new());
    for file in SIGNALS
        .iter()
        .map(|(label, _)| *label)
        .chain([INTERVALS])
        .filter_map(get)
    {
        let file = file?;
        match Top::read(&file, options) {
            Some(top) => members.push((file, top)),
            // A device that found no beats leaves their file all but empty.
            None if member(&file.name) == Some(INTERVALS) && file.size() < 64 => {}
            None => warnings.push(Warning::PartLeftOut {
                error: file.error(Problem::Empty),
            }),
        }
    }
    let mut recording = join(folder, members, warnings)?;
    let header = &mut recording.header;
    if let (Some(tags), Some(start_s)) = (get(TAGS).transpose()?, header.start_unix_s) {
        let syntax = Head::read(&tags, options).map_or(
            Syntax {
                separator: ',',
                decimal: crate::Decimal::Point,
            },
            |head| head.syntax,
        );
        for_each_row(&tags, syntax, |unix_s, _| {
            header.events.push(Event::instant(unix_s - start_s, "tag"))
        })?;
    }
    Ok(recording)
}

/// Lays the files on one timeline, which starts with the earliest.
fn join(name: &str, members: Vec<(File, Top)>, warnings: Vec<Warning>) -> Result<Recording> {
    let start_s = members.iter().map(|(_, top)| top.start_s).reduce(f64::min);
    let start_s = start_s.ok_or_else(|| crate::Error::new(name, Problem::Empty))?;
    let mut header = Header::of_stored(Format::EmpaticaE4, Vec::new(), Vec::new());
    (header.start_unix_s, header.warnings) = (Some(start_s), warnings);
    let mut parts = Vec::new();
    for (file, top) in members {
        let late_s = top.start_s - start_s;
        let Some(rate_hz) = top.rate_hz else {
            header.beats = top.beats(&file, late_s)?;
            continue;
        };
        let signals = top.signals(&file, rate_hz)?;
        header
            .warnings
            .extend(signals.header.warnings.iter().cloned());
        let late = Hole {
            before: 0,
            length: (late_s * rate_hz).round() as u64,
        };
        parts.push(Part::with_holes(signals, |_| [late].into()));
    }
    Ok(align::joined(header, parts))
}
