//! PhysioNet's WFDB: a text header, signal files, and annotation files of the same name.

mod annotations;
mod dat;
mod hea;
mod segments;

use dat::Dat;
use hea::{Hea, Signal};

use crate::{
    Channel, Files, Format, Header, Limit, Problem, Recording, Result, Warning,
    align::{self, Part},
    files::File,
    limits,
    open::{Reader, Request},
    text,
};

pub(crate) const READER: Reader = Reader {
    recognises: |start| hea::recognises(text::first_lines(start)),
    open,
};

/// The name of a signal file or segment that holds nothing.
const NOTHING: &str = "~";

fn open(Request { files, file, .. }: &Request) -> Result<Recording> {
    let hea = hea::parse(file)?;
    let mut recording = if hea.segments.is_empty() {
        single(files, file, &hea)?
    } else {
        segments::open(files, file, &hea)?
    };
    let signal_files: Vec<&str> = hea
        .signals
        .iter()
        .map(|signal| signal.file.as_str())
        .collect();
    recording.header.events = annotations::beside(files, file, &signal_files, hea.frame_hz);
    recording.header.start_unix_s = hea.start_unix_s;
    Ok(recording)
}

fn channel(signal: &Signal, frame_hz: f64) -> Channel {
    Channel::new(
        &signal.label,
        &signal.unit,
        frame_hz * signal.per_frame as f64,
    )
}

/// A record of one segment. It opens if any of its signal files does.
fn single(files: &Files, file: &File, hea: &Hea) -> Result<Recording> {
    let mut header = Header::of_stored(Format::Wfdb, Vec::new(), Vec::new());
    let (mut parts, mut errors) = (Vec::new(), Vec::new());
    for signals in hea.signals.chunk_by(|a, b| a.file == b.file) {
        let found = files.named_by(&file.name, &signals[0].file);
        match found.and_then(|found| Dat::new(found, signals)) {
            Ok(dat) => parts.push(part(dat, hea, &mut header.warnings)?),
            Err(_) if signals[0].file == NOTHING => {}
            Err(error) => errors.push(error),
        }
    }
    if parts.is_empty() {
        return Err(errors
            .into_iter()
            .next()
            .unwrap_or_else(|| file.error(Problem::Empty)));
    }
    header.warnings.extend(
        errors
            .into_iter()
            .map(|error| Warning::PartLeftOut { error }),
    );
    Ok(align::joined(header, parts))
}

fn part(dat: Dat, hea: &Hea, warnings: &mut Vec<Warning>) -> Result<Part> {
    let frames = hea.frames.unwrap_or(u64::MAX).min(dat.frames());
    if hea.frames.is_some_and(|promised| promised > frames) {
        warnings.push(dat.file.cut_off());
    }
    // The other signals wait in memory while a skewed one catches up.
    let skew = dat
        .signals
        .iter()
        .map(|signal| signal.skew.min(frames))
        .max()
        .unwrap_or(0);
    let waiting: u64 = dat
        .signals
        .iter()
        .map(|signal| signal.per_frame * skew)
        .sum();
    dat.file
        .check(Limit::Part.require(waiting <= limits::PART_BYTES / size_of::<f64>() as u64))?;
    let channels = dat
        .signals
        .iter()
        .map(|signal| channel(signal, hea.frame_hz))
        .collect();
    let stored = dat
        .signals
        .iter()
        .map(|signal| frames * signal.per_frame)
        .collect();
    let header = Header::of_stored(Format::Wfdb, channels, stored);
    Ok(Part::new(Recording::selective(header, move |wanted| {
        dat.clone().blocks(frames, wanted.to_vec())
    })))
}

/// The names of the files that the header `file` speaks for.
pub(crate) fn named_in(file: &File) -> Vec<String> {
    let hea = hea::parse(file).unwrap_or_default();
    let segments = hea
        .segments
        .into_iter()
        .map(|(name, _)| format!("{name}.hea"));
    segments
        .chain(hea.signals.into_iter().map(|signal| signal.file))
        .collect()
}
