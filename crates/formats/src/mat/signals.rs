//! Tells which of a workspace's variables are signals, and finds their names, units and rates.

use super::variable::{Matrix, Workspace};
use crate::{Channel, Limit, Problem, TimeUnit, kind::is_among, limits, text::words};

const RATE: &[&str] = &[
    "fs",
    "sr",
    "sf",
    "srate",
    "sfreq",
    "fsample",
    "fsamp",
    "samplerate*",
    "samplingrate*",
    "samplingfreq*",
    "samplefreq*",
];
/// These name a rate only as the whole of a name: `heart_rate` is none.
const RATE_ALONE: &[&str] = &["rate", "freq", "frequency", "hz"];
const PERIOD: &[&str] = &[
    "isi",
    "dt",
    "interval",
    "sampleinterval",
    "samplinginterval",
];
/// A field with such a name goes by that of its struct.
const ANONYMOUS: &[&str] = &[
    "y", "v", "data", "val", "values", "signal", "samples", "raw",
];
const LABELS: &[&str] = &[
    "label*",
    "title*",
    "channels",
    "channelnames",
    "chnames",
    "names",
];
const UNITS: &[&str] = &["unit", "units"];
/// A variable that lasts less than this share of the longest is a result or a list of marks.
const LEAST_SHARE: f64 = 0.8;

/// A channel, whose rate is NaN if the file states none.
pub(super) type Signal = (Channel, Vec<f64>);

/// The path of the struct that holds a variable, and its own name.
fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('.').unwrap_or(("", path))
}

fn is_named(path: &str, names: &[&str]) -> bool {
    is_among(&words(split(path).1).concat(), names)
}

fn label(path: &str) -> &str {
    match split(path) {
        (parent, _) if !parent.is_empty() && is_named(path, ANONYMOUS) => split(parent).1,
        (_, own) => own,
    }
}

impl Workspace {
    /// The texts with one of these names in the same struct as `path`.
    fn texts_beside(&self, path: &str, names: &[&str], count: usize) -> Option<&[String]> {
        let fits = |(own, texts): &&(String, Vec<String>)| {
            split(own).0 == split(path).0 && is_named(own, names) && texts.len() == count
        };
        self.texts.iter().find(fits).map(|(_, texts)| &texts[..])
    }

    fn rates(&self) -> Vec<(&str, f64)> {
        let rate = |matrix: &Matrix| {
            let (path, first) = (&matrix.path, matrix.values[0]);
            if first <= 0.0
                || matrix.values.len() > 64
                || matrix.values.iter().any(|&it| it != first)
            {
                return None;
            }
            let all = words(path);
            let pairs = all.windows(2).map(<[String]>::concat);
            if is_named(path, RATE_ALONE)
                || all
                    .iter()
                    .cloned()
                    .chain(pairs)
                    .any(|it| is_among(&it, RATE))
            {
                return Some(first);
            }
            // Biopac states the unit of its period. Without one, only a short period is surely in seconds.
            let unit = self
                .texts_beside(path, &["isiunits"], 1)
                .and_then(|it| it[0].parse().ok());
            let unit = unit.or((first < 0.1 && !is_named(path, &["isi"])).then_some(TimeUnit::S))?;
            is_named(path, PERIOD)
                .then(|| crate::table::simplest(1.0 / (first * unit.seconds()), 1e-9))
        };
        let rates = self
            .matrices
            .iter()
            .filter_map(|it| Some((it.path.as_str(), rate(it)?)));
        rates.take(limits::CHANNELS).collect()
    }

    /// LabChart lays all channels end to end in `data`, and lists where each starts and ends.
    fn of_labchart(&self) -> Option<Result<Vec<Signal>, Problem>> {
        let get = |name: &str| self.matrices.iter().find(|it| it.path == name);
        let (data, starts, ends, rates) = (
            get("data")?,
            get("datastart")?,
            get("dataend")?,
            get("samplerate")?,
        );
        if starts.values.len() > starts.rows {
            return Some(Err(Problem::unsupported(
                "several LabChart blocks in one .mat",
            )));
        }
        let texts = |name: &str| self.texts.iter().find(|it| it.0 == name).map(|it| &it.1);
        let mut from = 0;
        let signal = |index: usize| {
            let start = (starts.values[index] as usize)
                .checked_sub(1)
                .filter(|&it| it >= from)?;
            let values = data.values.get(start..*ends.values.get(index)? as usize)?;
            from = start + values.len();
            let unit = || {
                texts("unittext")?
                    .get((*get("unittextmap")?.values.get(index)? as usize).checked_sub(1)?)
            };
            let (label, unit) = (
                texts("titles")?.get(index)?,
                unit().map_or("", String::as_str),
            );
            Some((
                Channel::new(label, unit, *rates.values.get(index)?),
                values.to_vec(),
            ))
        };
        Some(Ok((0..starts.rows.min(limits::CHANNELS + 1))
            .filter_map(signal)
            .collect()))
    }

    /// The signals, and the paths of the other long variables.
    pub(super) fn signals(&self) -> Result<(Vec<Signal>, Vec<&str>), Problem> {
        if let Some(signals) = self.of_labchart() {
            return Ok((signals?, Vec::new()));
        }
        let rates = self.rates();
        let long = Vec::from_iter(self.matrices.iter().filter(|it| it.length() > 2));
        let longest = long.iter().map(|it| it.length()).max().unwrap_or(0);
        let rated = Vec::from_iter(
            long.into_iter()
                .map(|it| (it, rate_of(it, &rates, longest))),
        );
        // A rate for the lesser variables alone says nothing of the main ones.
        let is_rated = rated
            .iter()
            .any(|(it, rate_hz)| it.length() == longest && rate_hz.is_some());
        let duration_s = |(it, rate_hz): &(&Matrix, Option<f64>)| {
            rate_hz.map_or(0.0, |hz| it.length() as f64 / hz)
        };
        let whole_s = rated
            .iter()
            .filter(|it| it.0.length() == longest)
            .map(duration_s)
            .fold(0.0, f64::max);
        let (mut signals, mut others) = (Vec::new(), Vec::new());
        for entry @ &(matrix, rate_hz) in &rated {
            let (path, width) = (matrix.path.as_str(), matrix.width());
            let is_signal = match is_rated {
                true => duration_s(entry) >= LEAST_SHARE * whole_s,
                false => matrix.length() == longest,
            };
            if !is_signal {
                others.extend((matrix.length() > 64).then_some(path));
                continue;
            }
            Limit::Channels.require(signals.len() + width <= limits::CHANNELS)?;
            let is_alone = width > 1 || is_named(path, ANONYMOUS);
            let [labels, units] = [LABELS, UNITS]
                .map(|names| self.texts_beside(path, names, width).filter(|_| is_alone));
            for index in 0..width {
                let label = match labels {
                    Some(labels) => labels[index].clone(),
                    None if width == 1 => label(path).to_owned(),
                    None => format!("{} {}", label(path), index + 1),
                };
                let unit = units.map_or("", |units| &units[index]);
                let rate_hz = rate_hz.filter(|_| is_rated).unwrap_or(f64::NAN);
                signals.push((Channel::new(&label, unit, rate_hz), matrix.signal(index)));
            }
        }
        Ok((signals, others))
    }
}

/// The rate that is named after a variable; else the only one in its struct, or in the file.
fn rate_of(matrix: &Matrix, rates: &[(&str, f64)], longest: usize) -> Option<f64> {
    let only = |fits: &dyn Fn(&str) -> bool| {
        let mut all = rates.iter().filter(|(path, _)| fits(path)).map(|it| it.1);
        all.next().filter(|&first| all.all(|other| other == first))
    };
    let (name, parent) = (words(label(&matrix.path)), split(&matrix.path).0);
    let is_beside = |path: &str| !parent.is_empty() && split(path).0 == parent;
    let names_it = |path: &str| {
        name.first()
            .is_some_and(|word| words(split(path).1).contains(word))
    };
    only(&names_it)
        .or_else(|| {
            only(&is_beside)
                .filter(|_| is_named(&matrix.path, ANONYMOUS) || matrix.length() == longest)
        })
        .or_else(|| only(&|_| true).filter(|_| matrix.length() == longest))
}
