//! Lab Streaming Layer's XDF: chunks of several streams, each stamped by its own computer's clock.

mod stream;

use std::{collections::BTreeMap, rc::Rc};

use stream::{Description, take_length};

use crate::{
    Beats, Block, Blocks, Event, Format, Header, Limit, Recording, Result, TimeUnit, Warning,
    align::{self, Hole, Part},
    binary::little_endian,
    files::File,
    limits,
    open::{Reader, Request},
    recording::blocks_from,
    table::{self, Timer},
};

pub(crate) const READER: Reader = Reader {
    recognises: |start| start.starts_with(MARK),
    open,
};

const MARK: &[u8] = b"XDF:";
const STREAM_HEADER: u64 = 2;
const SAMPLES: u64 = 3;
const CLOCK_OFFSET: u64 = 4;
/// A stream's nominal rate is used unless its stamps are further from it than this share.
const AGREEMENT: f64 = 0.01;
const READ_AHEAD_BYTES: u64 = 1 << 16;

/// The chunks of a file, in order.
struct Chunks {
    file: File,
    /// What has been read from `start` on, of which `used` bytes are behind.
    buffer: Vec<u8>,
    start: u64,
    used: usize,
    cut_off: bool,
}

impl Chunks {
    fn new(file: &File) -> Self {
        Self {
            file: file.clone(),
            buffer: Vec::new(),
            start: MARK.len() as u64,
            used: 0,
            cut_off: false,
        }
    }

    /// The next `length` bytes, or as many as there are.
    fn peek(&mut self, length: u64) -> Result<&[u8]> {
        if ((self.buffer.len() - self.used) as u64) < length {
            self.buffer.drain(..self.used);
            self.start += std::mem::take(&mut self.used) as u64;
            let more = self.file.read(
                self.start + self.buffer.len() as u64,
                length.max(READ_AHEAD_BYTES),
            )?;
            self.buffer.extend(more);
        }
        let rest = &self.buffer[self.used..];
        Ok(&rest[..length.min(rest.len() as u64) as usize])
    }

    /// A chunk's tag, its stream and its content.
    fn next(&mut self) -> Result<Option<(u64, u64, &[u8])>> {
        let mut lead = self.peek(9)?;
        let available = lead.len();
        let Some(length) = take_length(&mut lead) else {
            self.cut_off |= available > 0;
            return Ok(None);
        };
        self.used += available - lead.len();
        let held = self.peek(length)?.len();
        self.cut_off |= (held as u64) < length;
        self.used += held;
        Ok(Some(
            match self.buffer[self.used - held..self.used].split_at_checked(6) {
                Some((lead, content)) => (
                    little_endian(&lead[..2]),
                    little_endian(&lead[2..]),
                    content,
                ),
                None => (0, 0, &[]),
            },
        ))
    }
}

/// What the first pass learns of a stream.
#[derive(Default)]
struct Seen {
    description: Description,
    samples: u64,
    last_s: f64,
    timer: Timer,
    /// What to add to its stamps to get the recorder's time.
    offsets_s: Vec<f64>,
    events: Vec<Event>,
    intervals: Vec<(f64, f64)>,
}

impl Seen {
    fn lists_beats(&self) -> bool {
        let Description {
            name,
            content,
            count,
            nominal_hz,
            stored,
            ..
        } = &self.description;
        *nominal_hz == 0.0
            && *count == 1
            && stored.is_some()
            && [name, content]
                .iter()
                .any(|text| table::names_intervals(text))
    }

    fn lists_events(&self) -> bool {
        let Description {
            content,
            nominal_hz,
            stored,
            ..
        } = &self.description;
        stored.is_none()
            || (*nominal_hz == 0.0 && crate::Kind::of(content, "") == crate::Kind::Marker)
    }

    fn add(&mut self, chunk: &[u8], room: &mut usize) {
        let (lists_beats, lists_events) = (self.lists_beats(), self.lists_events());
        let period_s = Some(1.0 / self.description.nominal_hz)
            .filter(|period_s| period_s.is_finite())
            .unwrap_or(0.0);
        for (stamp, values) in self.description.samples(chunk) {
            self.last_s = stamp
                .filter(|stamp| stamp.is_finite())
                .unwrap_or(self.last_s + period_s);
            self.samples += 1;
            if !lists_events && !lists_beats {
                self.timer.push(self.last_s, self.samples);
            } else if let Some(less) = room.checked_sub(1) {
                *room = less;
                if lists_events {
                    self.events
                        .push(Event::instant(self.last_s, self.description.text(values)));
                } else {
                    self.intervals.extend(
                        self.description
                            .numbers(values)
                            .map(|interval| (self.last_s, interval)),
                    );
                }
            }
        }
    }
}

fn scan(file: &File) -> Result<(BTreeMap<u64, Seen>, bool)> {
    let (mut chunks, mut streams) = (Chunks::new(file), BTreeMap::<u64, Seen>::new());
    let (mut room, mut channels) = (limits::EVENTS, 0_usize);
    while let Some((tag, id, content)) = chunks.next()? {
        match (tag, streams.get_mut(&id)) {
            (STREAM_HEADER, None) => {
                let description = Description::parse(content);
                channels = channels.saturating_add(description.count.max(1));
                file.check(Limit::Channels.require(channels <= limits::CHANNELS))?;
                streams.insert(
                    id,
                    Seen {
                        description,
                        ..Seen::default()
                    },
                );
            }
            (SAMPLES, Some(seen)) => seen.add(content, &mut room),
            (CLOCK_OFFSET, Some(seen)) => seen.offsets_s.extend(
                content
                    .get(8..16)
                    .map(|bytes| f64::from_bits(little_endian(bytes))),
            ),
            _ => {}
        }
    }
    Ok((streams, chunks.cut_off))
}

/// A regular stream, placed on the recorder's clock.
struct Placed {
    source: Recording,
    first_s: f64,
    holes: Vec<Hole>,
    /// Its own seconds in one of the recorder's.
    pace: f64,
}

fn open(Request { file, .. }: &Request) -> Result<Recording> {
    let (streams, cut_off) = scan(file)?;
    let mut header = Header::of_stored(Format::Xdf, Vec::new(), Vec::new());
    header.warnings.extend(cut_off.then(|| file.cut_off()));
    let (mut placed, mut intervals) = (Vec::new(), Vec::new());
    for (id, seen) in streams.into_iter().filter(|(_, seen)| seen.samples > 0) {
        let offset_s = if seen.offsets_s.is_empty() {
            0.0
        } else {
            table::median(seen.offsets_s.clone())
        };
        let label = seen.description.name.clone();
        if seen.lists_events() {
            header
                .events
                .extend(seen.events.into_iter().map(|event| Event {
                    onset_s: event.onset_s + offset_s,
                    ..event
                }));
        } else if seen.lists_beats() && intervals.is_empty() {
            intervals = seen
                .intervals
                .iter()
                .map(|(time_s, interval)| (time_s + offset_s, *interval))
                .collect();
        } else if let Some(stream) = place(file, id, seen, offset_s) {
            placed.push(stream);
        } else {
            header.warnings.push(Warning::ChannelLeftOut { label });
        }
    }
    let starts = placed
        .iter()
        .map(|stream| stream.first_s)
        .chain(intervals.first().map(|(time_s, _)| *time_s));
    let origin_s = starts.reduce(f64::min).unwrap_or(0.0);
    // Events keep their place among the first stream's samples, whose clock is not the recorder's.
    let pace = placed.first().map_or(1.0, |stream| stream.pace);
    header
        .events
        .iter_mut()
        .for_each(|event| event.onset_s = (event.onset_s - origin_s) * pace);
    header.beats = beats(&intervals, origin_s);
    let part = |Placed {
                    source,
                    first_s,
                    holes,
                    ..
                }| {
        let late = Hole {
            before: 0,
            length: ((first_s - origin_s) * source.header.channels[0].rate_hz).round() as u64,
        };
        let holes: Rc<[Hole]> = std::iter::once(late).chain(holes).collect();
        Part::with_holes(source, |_| Rc::clone(&holes))
    };
    Ok(align::joined(
        header,
        placed.into_iter().map(part).collect(),
    ))
}

fn beats(intervals: &[(f64, f64)], origin_s: f64) -> Option<Beats> {
    let unit: TimeUnit =
        table::interval_unit(intervals.iter().map(|(_, interval)| *interval).collect())?;
    let entries: Vec<_> = intervals
        .iter()
        .map(|&(time_s, interval)| {
            (
                Some(time_s),
                Some(interval).filter(|&interval| interval > 0.0),
            )
        })
        .collect();
    let (mut beats, own_origin_s) = table::place_beats(&entries, unit);
    let shift_s =
        (own_origin_s - origin_s).max(beats.intervals.first()? * unit.seconds() - beats.ends_s[0]);
    beats.ends_s.iter_mut().for_each(|end_s| *end_s += shift_s);
    Some(beats)
}

fn place(file: &File, id: u64, seen: Seen, offset_s: f64) -> Option<Placed> {
    let Seen {
        description,
        samples,
        timer,
        ..
    } = seen;
    let timing = timer.finish().ok().filter(|_| description.count > 0)?;
    let agrees = (description.nominal_hz / timing.rate_hz - 1.0).abs() < AGREEMENT;
    let rate_hz = if agrees {
        description.nominal_hz
    } else {
        timing.rate_hz
    };
    let header = Header::of_stored(
        Format::Xdf,
        description.channels(rate_hz),
        vec![samples; description.count],
    );
    let file = file.clone();
    Some(Placed {
        source: Recording::new(header, move || blocks(&file, id, description.clone())),
        first_s: timing.first_s + offset_s,
        holes: timing.holes(rate_hz),
        pace: timing.rate_hz / rate_hz,
    })
}

fn blocks(file: &File, own: u64, description: Description) -> Blocks {
    let mut chunks = Chunks::new(file);
    blocks_from(move || {
        while let Some((tag, id, content)) = chunks.next()? {
            if (tag, id) == (SAMPLES, own) {
                let mut block = Block::empty(description.count);
                for (_, values) in description.samples(content) {
                    block
                        .samples
                        .iter_mut()
                        .zip(description.numbers(values))
                        .for_each(|(all, value)| all.push(value));
                }
                return Ok(Some(block));
            }
        }
        Ok(None)
    })
}
