//! BIDS physiological recordings: a table with no header, described by JSON files above it.

mod write;

use serde_json::{Map, Value};
pub(crate) use write::{Group, groups, write_rows};

use crate::{
    Channel, Decimal, Event, Files, Format, Problem, Recording, Result, Warning,
    files::{File, base, folder},
    limits, packed,
    table::{self, Known, Syntax},
    text,
};

pub(crate) const SYNTAX: Syntax = Syntax {
    separator: '\t',
    decimal: Decimal::Point,
};
/// A description may lie beside its table, or as far up as the data set's root.
const LEVELS: usize = 4;

/// A file's name up to its first dot.
fn stem(name: &str) -> &str {
    base(name).split('.').next().unwrap_or_default()
}

/// The files that end in `ending` and apply to `name`, the most general first: those whose every
/// entity, such as `task-rest`, is one of `name`'s.
fn inherited(files: &Files, name: &str, ending: &str) -> Vec<String> {
    let own: Vec<&str> = stem(name).split('_').collect();
    let applies = |other: &String| match base(other).strip_suffix(ending) {
        Some(entities) => entities
            .split_terminator('_')
            .all(|entity| own.contains(&entity)),
        None => false,
    };
    let (mut found, mut place) = (Vec::new(), folder(name));
    for _ in 0..LEVELS {
        let mut here: Vec<String> = files.list(place).into_iter().filter(applies).collect();
        here.sort_by_key(String::len);
        found.splice(0..0, here);
        if place.is_empty() || files.has(&format!("{place}dataset_description.json")) {
            break;
        }
        place = folder(place.trim_end_matches('/'));
    }
    found
}

/// Opens `file`, already unpacked, if it is a table that BIDS describes.
pub(crate) fn open(files: &Files, file: &File) -> Option<Result<Recording>> {
    let suffix = stem(&file.name)
        .rsplit('_')
        .next()
        .filter(|_| file.name.contains(".tsv"))?;
    let descriptions = inherited(files, &file.name, &format!("{suffix}.json"));
    let is_named_so = matches!(suffix, "physio" | "stim") && file.name.ends_with(".gz");
    let mut description = Map::new();
    for name in &descriptions {
        match read_json(files, name) {
            Ok(more) => description.extend(more),
            Err(error) => return is_named_so.then_some(Err(error)),
        }
    }
    if descriptions.is_empty() && is_named_so {
        return Some(Err(file.error(Problem::MissingFile {
            name: format!("{}.json", stem(&file.name)),
        })));
    }
    (is_named_so || description.contains_key("SamplingFrequency"))
        .then(|| described(files, file, &description))
}

fn read_json(files: &Files, name: &str) -> Result<Map<String, Value>> {
    let file = files.get(name)?;
    let text: String = text::first_lines(&file.read(0, file.size())?).collect();
    serde_json::from_str(&text).map_err(|_| file.damaged())
}

fn described(files: &Files, file: &File, description: &Map<String, Value>) -> Result<Recording> {
    let field = |key: &str| description.get(key).unwrap_or(&Value::Null);
    let number = |key: &str| {
        field(key)
            .as_f64()
            .or_else(|| field(key).as_str()?.parse().ok())
    };
    let bad = |key: &str| file.error(Problem::bad_field(key, field(key)));
    let rate_hz = number("SamplingFrequency").ok_or_else(|| bad("SamplingFrequency"))?;
    let columns = field("Columns")
        .as_array()
        .filter(|columns| columns.len() <= limits::CHANNELS);
    let channel = |column: &Value| {
        let name = column.as_str().unwrap_or_default();
        let about = |key: &str| field(name)[key].as_str();
        Channel::new(
            about("LongName").unwrap_or(name),
            about("Units").unwrap_or_default(),
            rate_hz,
        )
    };
    let channels: Vec<Channel> = columns
        .ok_or_else(|| bad("Columns"))?
        .iter()
        .map(channel)
        .collect();
    let mut recording = Known {
        file,
        syntax: SYNTAX,
        first_line: 1,
    }
    .signals(&channels)?;
    let header = &mut recording.header;
    header.format = Format::BidsPhysio;
    if let Some(name) = inherited(files, &file.name, "events.tsv").pop() {
        match events(files, &name, number("StartTime").unwrap_or(0.0)) {
            Ok(events) => header.events = events,
            Err(error) => header.warnings.push(Warning::PartLeftOut { error }),
        }
    }
    Ok(recording)
}

/// Onsets count from the scan, and the table from `start_s` after it.
fn events(files: &Files, name: &str, start_s: f64) -> Result<Vec<Event>> {
    let (file, _) = packed::gunzipped(files.get(name)?)?;
    let mut rows = table::small(&file)?.into_iter().map(|(_, cells)| cells);
    let names = rows.next().unwrap_or_default();
    let event = |cells: Vec<String>| {
        let cell = |name: &str| {
            cells
                .get(names.iter().position(|other| other == name)?)
                .filter(|cell| *cell != "n/a")
        };
        Some(Event {
            onset_s: Decimal::Point.number(cell("onset")?)? - start_s,
            duration_s: cell("duration")
                .and_then(|cell| Decimal::Point.number(cell))
                .unwrap_or(0.0),
            label: cell("trial_type")
                .or(cell("value"))
                .map_or("event", |label| table::unguarded(label))
                .to_owned(),
        })
    };
    Ok(rows.filter_map(event).collect())
}
