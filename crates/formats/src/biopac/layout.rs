//! Where an AcqKnowledge file keeps things, which depends on its revision. Biopac documents only
//! the revisions before 4.0; the later offsets are those that the bioread project worked out.

use crate::{
    Event, Limit, Problem, Result,
    binary::{Stored, big_endian, little_endian},
    files::File,
    limits,
    packed::Slice,
    text,
};

const V3_5: u64 = 36;
const V3_7: u64 = 38;
const V3_8_1: u64 = 41;
const V4_0: u64 = 61;
const V4_2: u64 = 108;
const V4_2_X: u64 = 121;
const V4_3: u64 = 124;
const V4_4: u64 = 128;
const REVISIONS: std::ops::RangeInclusive<u64> = 30..=255;
/// Stray bytes may lie before the list of sample types.
const TYPES_WITHIN_BYTES: u64 = 4096;
const JOURNAL_MARK: [u8; 4] = [0x44, 0x33, 0x22, 0x11];

pub(super) type ByteOrder = fn(&[u8]) -> u64;

/// The byte order in which the start of a file has a revision, a header length, a number of
/// channels and a sampling period that make sense.
pub(super) fn byte_order(start: &[u8]) -> Option<ByteOrder> {
    let start = start.get(..24)?;
    [little_endian as ByteOrder, big_endian]
        .into_iter()
        .find(|read| {
            REVISIONS.contains(&read(&start[2..6]))
                && (100..1 << 20).contains(&read(&start[6..10]))
                && read(&start[10..12]) > 0
                && (1e-6..1e7).contains(&f64::from_bits(read(&start[16..24])))
        })
}

#[derive(Clone)]
pub(super) struct Signal {
    pub(super) label: String,
    pub(super) unit: String,
    pub(super) samples: u64,
    /// It has a sample at every this many ticks.
    pub(super) divider: u64,
    pub(super) stored: Stored,
    gain: f64,
    offset: f64,
}

impl Signal {
    pub(super) fn physical(&self, bits: u64) -> f64 {
        match self.stored {
            Stored::I16 => self.stored.value(bits) * self.gain + self.offset,
            _ => self.stored.value(bits),
        }
    }

    pub(super) fn bytes(&self) -> u64 {
        self.samples * self.stored.bytes() as u64
    }
}

/// A place in the file.
pub(super) struct Cursor {
    file: File,
    pub(super) order: ByteOrder,
    revision: u64,
    pub(super) at: u64,
}

impl Cursor {
    pub(super) fn new(file: &File) -> Result<Self> {
        let start = file.read_header(0, 24)?;
        let order = byte_order(&start).ok_or_else(|| file.damaged())?;
        Ok(Self {
            file: file.clone(),
            order,
            revision: order(&start[2..6]),
            at: 0,
        })
    }

    fn whole(&self, offset: u64, bytes: u64) -> Result<u64> {
        Ok((self.order)(
            &self.file.read_header(self.at + offset, bytes)?,
        ))
    }

    fn real(&self, offset: u64) -> Result<f64> {
        self.whole(offset, 8).map(f64::from_bits)
    }

    fn text(&self, offset: u64, bytes: u64) -> Result<String> {
        let field = self.file.read_header(self.at + offset, bytes)?;
        Ok(
            text::decode(field.split(|&byte| byte == 0).next().unwrap_or_default())
                .trim()
                .to_owned(),
        )
    }

    /// `bytes`, if the file is of revision `from` or later.
    fn since(&self, from: u64, bytes: u64) -> u64 {
        if self.revision >= from { bytes } else { 0 }
    }

    /// Reads the first header: the ticks a second, whether the samples are compressed, and the signals.
    pub(super) fn graph(&mut self) -> Result<(f64, bool, Vec<Signal>)> {
        let (count, tick_hz) = (self.whole(10, 2)? as usize, 1000.0 / self.real(16)?);
        self.file
            .check(Limit::Channels.require(count <= limits::CHANNELS))?;
        let compressed = match self.revision {
            V4_0.. => self.whole(972, 4)? != 0,
            V3_8_1.. => self.whole(1936, 4)? != 0,
            _ => false,
        };
        let paddings = if self.revision >= V4_3 {
            self.whole(2398, 2)?
        } else {
            0
        };
        self.at = self.whole(6, 4)?;
        for _ in 0..paddings {
            self.at += self.whole(0, 4)?;
        }
        let mut signals = (0..count)
            .map(|_| self.signal())
            .collect::<Result<Vec<_>>>()?;
        self.at += self.whole(0, 2 + self.since(V4_0, 2))?;
        self.types(&mut signals)?;
        Ok((tick_hz, compressed, signals))
    }

    fn signal(&mut self) -> Result<Signal> {
        let divider = match self.revision {
            V4_0.. => self.whole(152, 2)?,
            V3_7.. => self.whole(250, 2)?,
            _ => 1,
        };
        let signal = Signal {
            label: self.text(6, 40)?,
            unit: self.text(68, 20)?,
            samples: self.whole(88, 4)?,
            divider: divider.max(1),
            stored: Stored::I16,
            gain: self.real(92)?,
            offset: self.real(100)?,
        };
        self.at += self.whole(0, 4)?;
        Ok(signal)
    }

    /// Each signal's size and type: eight bytes for a real number, two for a whole one.
    fn types(&mut self, signals: &mut [Signal]) -> Result<()> {
        let length = 4 * signals.len();
        let near = self
            .file
            .read(self.at, TYPES_WITHIN_BYTES + length as u64)?;
        let stored = |pair: &[u8]| match ((self.order)(&pair[..2]), (self.order)(&pair[2..])) {
            (8, 0 | 1) => Some(Stored::F64),
            (2, 2) => Some(Stored::I16),
            _ => None,
        };
        let list = |(skipped, bytes): (usize, &[u8])| {
            Some((
                skipped,
                bytes.chunks(4).map(stored).collect::<Option<Vec<_>>>()?,
            ))
        };
        let Some((skipped, types)) = near.windows(length).enumerate().find_map(list) else {
            return Err(self.file.error(if near.len() < length {
                Problem::HeaderCutOff
            } else {
                Problem::Damaged
            }));
        };
        signals
            .iter_mut()
            .zip(types)
            .for_each(|(signal, stored)| signal.stored = stored);
        self.at += (skipped + length) as u64;
        Ok(())
    }

    /// Reads the markers, which follow the samples unless those are compressed.
    pub(super) fn markers(&mut self, tick_hz: f64) -> Result<Vec<Event>> {
        let dated = self.since(V4_2_X, 8) + self.since(V4_4, 8);
        let (count, header_bytes, item_bytes) = match self.revision {
            V4_0.. => (self.whole(4, 4)?.saturating_sub(1), 25 + dated, 16 + dated),
            _ => (self.whole(4, 4)?, 8, 10 + self.since(V3_5, 2)),
        };
        self.at += header_bytes;
        let mut events = Vec::new();
        for _ in 0..count.min(limits::EVENTS as u64) {
            let closing_zero = u64::from((V3_5..V4_0).contains(&self.revision));
            let text_bytes = self.whole(item_bytes - 2, 2)? + closing_zero;
            // Where the start of a recording was cut away, its markers lie before the first sample.
            events.push(Event::instant(
                f64::from(self.whole(0, 4)? as i32) / tick_hz,
                self.text(item_bytes, text_bytes)?,
            ));
            self.at += item_bytes + text_bytes;
        }
        Ok(events)
    }

    /// Passes the journal, and gives each signal's zlib stream.
    pub(super) fn compressed(&mut self, signals: usize, markers: usize) -> Result<Vec<File>> {
        if self.revision >= V4_0 {
            self.at += self.whole(0, 4)?;
            self.at += 52 + self.since(V4_2, 6) + self.whole(24, 4)? + self.whole(28, 4)?;
        } else {
            if self.file.read(self.at, 4)? != JOURNAL_MARK {
                self.at += 84 + 28 * markers as u64;
            }
            self.at += 10 + self.whole(6, 4)?;
            self.at += 38 + self.whole(34, 4)?;
        }
        let mut next = || -> Result<File> {
            let (start, size) = (
                self.at + 60 + self.whole(44, 4)? + self.whole(48, 4)?,
                self.whole(56, 4)?,
            );
            self.at = start + size;
            Ok(Slice::of(&self.file, start, size))
        };
        // A file that is cut off still has its first signals.
        Ok(std::iter::from_fn(|| next().ok()).take(signals).collect())
    }
}
