//! BrainVision: a header (`.vhdr`) that names a file of samples and one of markers.

use std::collections::BTreeMap;

use crate::{
    Channel, Decimal, Event, Format, Header, Limit, Problem, Recording, Result, Warning,
    align::{self, Part},
    binary::Stored,
    clock,
    files::{File, stem_and_extension},
    frames::{Frames, Scaled},
    limits,
    open::{Reader, Request},
    packed::Slice,
    text::{self, Lines},
};

pub(crate) const READER: Reader = Reader {
    recognises: |start| {
        let first = text::first_lines(start).next().unwrap_or_default();
        first.starts_with("Brain") && first.contains("Header File")
    },
    open,
};

/// The `key=value` lines of a header or of a file of markers, by their keys in lower case.
struct Settings(BTreeMap<String, String>);

impl Settings {
    fn read(file: &File) -> Result<Self> {
        file.check(Limit::Part.require(file.size() <= limits::PART_BYTES))?;
        let (mut lines, mut all) = (Lines::new(file.clone()), BTreeMap::new());
        while let Some(line) = lines.next()? {
            if let Some((key, value)) = line.split_once('=') {
                // Later sections use the channels' keys again, for their coordinates.
                (all.entry(key.trim().to_lowercase())).or_insert_with(|| value.trim().to_owned());
            }
        }
        Ok(Self(all))
    }

    fn get(&self, key: &str) -> &str {
        self.0.get(&key.to_lowercase()).map_or("", String::as_str)
    }

    fn is(&self, key: &str, value: &str) -> bool {
        self.get(key).eq_ignore_ascii_case(value)
    }

    fn positive(&self, key: &str) -> std::result::Result<f64, Problem> {
        let number = Decimal::Point.number(self.get(key)).filter(|&it| it > 0.0);
        number.ok_or_else(|| Problem::bad_field(key, self.get(key)))
    }

    fn channel(&self, number: usize, rate_hz: f64) -> std::result::Result<Scaled, Problem> {
        let key = format!("Ch{number}");
        let [label, _, resolution, unit] = fields(self.get(&key));
        let gain = match resolution.as_str() {
            "" => Some(1.0),
            stated => Decimal::Point.number(stated),
        };
        let or = |text: String, usual: &str| if text.is_empty() { usual.into() } else { text };
        Ok(Scaled {
            gain: gain.ok_or_else(|| Problem::bad_field(&key, self.get(&key)))?,
            channel: Channel::new(&or(label, &key), &or(unit, "µV"), rate_hz),
            zero: 0.0,
        })
    }
}

fn fields<const N: usize>(entry: &str) -> [String; N] {
    let mut fields = entry.split(',');
    std::array::from_fn(|_| fields.next().unwrap_or_default().trim().replace("\\1", ","))
}

/// The files that a header speaks for.
pub(crate) fn named_in(file: &File) -> Vec<String> {
    let stem = stem_and_extension(&file.name).0;
    let stated =
        Settings::read(file).map(|it| ["DataFile", "MarkerFile"].map(|key| it.get(key).to_owned()));
    let usual = [format!("{stem}.eeg"), format!("{stem}.vmrk")];
    stated.into_iter().flatten().chain(usual).collect()
}

fn open(Request { files, file, .. }: &Request) -> Result<Recording> {
    let settings = Settings::read(file)?;
    // People rename the three files, and not what the header calls them.
    let beside = |key: &str, extension: &str| {
        let stem = stem_and_extension(&file.name).0;
        files
            .named_by(&file.name, &settings.get(key).replace("$b", stem))
            .or_else(|error| {
                files
                    .named_by(&file.name, &format!("{stem}.{extension}"))
                    .or(Err(error))
            })
    };
    let stored = match settings.get("BinaryFormat").to_uppercase().as_str() {
        _ if settings.is("DataFormat", "ASCII") => Err("BrainVision's ASCII".to_owned()),
        _ if settings.get("DataType").starts_with("FREQ") => Err("spectra".to_owned()),
        "INT_16" | "" => Ok(Stored::I16),
        "UINT_16" => Ok(Stored::U16),
        "INT_32" => Ok(Stored::I32),
        "IEEE_FLOAT_32" => Ok(Stored::F32),
        other => Err(crate::error::excerpt(other)),
    };
    let stored = file.check(stored.map_err(Problem::unsupported))?;
    let rate_hz = 1e6 / file.check(settings.positive("SamplingInterval"))?;
    let count = file.check(settings.positive("NumberOfChannels"))?.ceil() as usize;
    file.check(Limit::Channels.require(count <= limits::CHANNELS))?;
    let channels = (1..=count).map(|number| settings.channel(number, rate_hz));
    let channels = file.check(channels.collect())?;
    let mut frames = Frames::new(beside("DataFile", "eeg")?, stored, channels);
    frames.is_big_endian = settings.is("UseBigEndianOrder", "YES");

    let mut header = Header::empty(Format::BrainVision);
    let is_short = (settings.positive("DataPoints")).is_ok_and(|it| it > frames.count() as f64);
    let is_cut = is_short || frames.ends_inside_a_frame();
    header
        .warnings
        .extend(is_cut.then(|| frames.file.cut_off()));
    if !settings.get("MarkerFile").is_empty() {
        match beside("MarkerFile", "vmrk").and_then(|file| Settings::read(&file)) {
            Ok(markers) => mark(&mut header, &markers, rate_hz),
            Err(error) => header.warnings.push(Warning::PartLeftOut { error }),
        }
    }
    let parts = match settings.is("DataOrientation", "VECTORIZED") {
        // Where each channel starts is known only from the size of the whole.
        true if is_cut => return Err(frames.file.damaged()),
        true => one_after_another(&frames)?,
        false => vec![frames.part()?],
    };
    Ok(align::joined(header, parts))
}

fn one_after_another(all: &Frames) -> Result<Vec<Part>> {
    let length = all.count() * all.stored.bytes() as u64;
    let part = |(index, channel): (u64, &Scaled)| {
        let file = Slice::of(&all.file, index * length, length);
        let mut frames = Frames::new(file, all.stored, vec![channel.clone()]);
        frames.is_big_endian = all.is_big_endian;
        frames.part()
    };
    (0..).zip(&all.channels).map(part).collect()
}

fn mark(header: &mut Header, markers: &Settings, rate_hz: f64) {
    for (_, entry) in markers.0.iter().filter(|(key, _)| key.starts_with("mk")) {
        let [kind, description, position, size, _, date] = fields(entry);
        let Ok(position) = position.parse::<u64>() else {
            continue;
        };
        if kind == "New Segment" && position <= 1 {
            header.start_unix_s = unix_s(&date);
            continue;
        }
        let size = size.parse::<u64>().ok().filter(|&size| size > 1);
        header.events.push(Event {
            onset_s: position.saturating_sub(1) as f64 / rate_hz,
            duration_s: size.unwrap_or(0) as f64 / rate_hz,
            label: if description.is_empty() {
                kind
            } else {
                description
            },
        });
    }
}

fn unix_s(date: &str) -> Option<f64> {
    let time = chrono::NaiveDateTime::parse_from_str(date, "%Y%m%d%H%M%S%6f").ok()?;
    Some(clock::unix_s(time))
}
