//! Records made of other records, one after another. Their signals may come and go.

use std::{iter, rc::Rc};

use super::{NOTHING, channel, hea, hea::Hea, single};
use crate::{
    Block, Blocks, Channel, Files, Format, Gap, Header, Limit, Problem, Recording, Result, Warning,
    align, files::File, limits,
};

/// A stretch of the record. It is opened again when read, since a record may have thousands.
struct Segment {
    /// `None` for one that holds nothing or does not open.
    name: Option<String>,
    frames: u64,
    /// For each of its channels, the record's channel.
    places: Vec<usize>,
}

fn open_segment(files: &Files, record: &str, name: &str, frames: u64) -> Result<Recording> {
    let file = files.named_by(record, &format!("{name}.hea"))?;
    let mut hea = hea::parse(&file)?;
    hea.frames = Some(frames);
    if frames > 0 {
        let segment = single(files, &file, &hea)?;
        file.check(segment.header.check_limits())?;
        return Ok(segment);
    }
    // A segment of no length only lists the record's signals.
    let channels = hea
        .signals
        .iter()
        .map(|signal| channel(signal, hea.frame_hz));
    Ok(Recording::new(
        Header::new(channels.collect(), 0.0),
        iter::empty,
    ))
}

pub(super) fn open(files: &Files, file: &File, hea: &Hea) -> Result<Recording> {
    let mut header = Header::of_stored(Format::Wfdb, Vec::new(), Vec::new());
    let (mut segments, mut first_error, mut start) = (Vec::new(), None, 0);
    for &(ref name, frames) in &hea.segments {
        let mut segment = Segment {
            name: None,
            frames,
            places: Vec::new(),
        };
        match open_segment(files, &file.name, name, frames) {
            Ok(own) => {
                segment.name = Some(name.clone());
                segment.places = add(own.header, &mut header);
                file.check(Limit::Channels.require(header.channels.len() <= limits::CHANNELS))?;
            }
            Err(error) => {
                first_error = first_error.or((name != NOTHING).then_some(error));
                header.gaps.push(Gap {
                    onset_s: start as f64 / hea.frame_hz,
                    duration_s: frames as f64 / hea.frame_hz,
                    estimated: false,
                });
            }
        }
        segments.push(segment);
        start += frames;
    }
    if header.stored.iter().all(|&count| count == 0) {
        return Err(first_error.unwrap_or_else(|| file.error(Problem::Empty)));
    }
    header
        .warnings
        .extend(first_error.map(|error| Warning::PartLeftOut { error }));
    header.duration_s = start as f64 / hea.frame_hz;
    let record = Rc::new(Record {
        files: files.clone(),
        name: file.name.clone(),
        frame_hz: hea.frame_hz,
        channels: header.channels.clone(),
        segments,
    });
    Ok(align::aligned(Recording::new(header, move || {
        let record = Rc::clone(&record);
        (0..record.segments.len()).flat_map(move |index| record.blocks(&record.segments[index]))
    })))
}

/// Counts a segment into the record, and says where its channels are there.
fn add(own: Header, record: &mut Header) -> Vec<usize> {
    let mut places = Vec::new();
    for (channel, count) in own.channels.into_iter().zip(own.stored) {
        let free = |place: &usize| record.channels[*place] == channel && !places.contains(place);
        let place = (0..record.channels.len())
            .find(free)
            .unwrap_or(record.channels.len());
        if place == record.channels.len() {
            record.channels.push(channel);
            record.stored.push(0);
        }
        record.stored[place] += count;
        places.push(place);
    }
    if record.warnings.is_empty() {
        record.warnings = own.warnings;
    }
    places
}

struct Record {
    files: Files,
    name: String,
    frame_hz: f64,
    channels: Vec<Channel>,
    segments: Vec<Segment>,
}

impl Record {
    /// A segment's blocks with all the record's channels, NaN in those that it lacks.
    fn blocks(&self, segment: &Segment) -> Blocks {
        let duration_s = segment.frames as f64 / self.frame_hz;
        let nothing = Recording::new(Header::new(self.channels.clone(), duration_s), iter::empty);
        let mut parts = vec![align::Part::new(nothing)];
        if let Some(name) = &segment.name {
            match open_segment(&self.files, &self.name, name, segment.frames) {
                Ok(own) => parts.push(align::Part::new(own)),
                Err(error) => return Box::new(iter::once(Err(error))),
            }
        }
        let (count, places) = (self.channels.len(), segment.places.clone());
        let both = align::joined(Header::new(Vec::new(), duration_s), parts);
        let overlay = move |mut block: Block| {
            for (&place, values) in places.iter().zip(block.samples.split_off(count)) {
                block.samples[place] = values;
            }
            block
        };
        Box::new(both.blocks().map(move |block| block.map(&overlay)))
    }
}
