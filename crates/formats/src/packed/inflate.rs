//! Parts of a file, plain or deflated, as files of their own.

use std::{
    cell::RefCell,
    io::{self, BufReader, Read},
};

use flate2::bufread::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};

use crate::{Bytes, Problem, files::File, held::Room};

const MOST_CURSORS: usize = 16;

/// A stretch of a file.
pub(crate) struct Slice {
    whole: File,
    start: u64,
    size: u64,
}

impl Slice {
    /// Ends where the file does, if that is sooner.
    pub(crate) fn of(whole: &File, start: u64, size: u64) -> File {
        let start = start.min(whole.size());
        whole.with(Self {
            whole: whole.clone(),
            start,
            size: size.min(whole.size() - start),
        })
    }
}

impl Bytes for Slice {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        match self.size.saturating_sub(offset).min(buffer.len() as u64) as usize {
            0 => Ok(0),
            length => self
                .whole
                .bytes
                .read_at(self.start + offset, &mut buffer[..length]),
        }
    }
}

/// What surrounds a deflate stream.
#[derive(Clone, Copy)]
pub(crate) enum Wrapping {
    Bare,
    Gzip,
    Zlib,
}

impl Wrapping {
    /// All of a stream that is in memory.
    pub(crate) fn unpack(self, packed: &[u8], room: &mut Room) -> Result<Vec<u8>, Problem> {
        let (stream, mut plain) = (self.open(&File::of("", packed.to_vec())), Vec::new());
        (stream.take(room.left() + 1).read_to_end(&mut plain)).or(Err(Problem::Damaged))?;
        room.take(plain.len() as u64)?;
        Ok(plain)
    }
    pub(super) fn open(self, packed: &File) -> Box<dyn Read> {
        let stream = BufReader::with_capacity(1 << 16, packed.stream());
        match self {
            Self::Bare => Box::new(DeflateDecoder::new(stream)),
            Self::Gzip => Box::new(MultiGzDecoder::new(stream)),
            Self::Zlib => Box::new(ZlibDecoder::new(stream)),
        }
    }
}

/// Deflated bytes. Reading forwards is cheap; going back starts again from the beginning.
pub(crate) struct Inflated {
    packed: File,
    wrapping: Wrapping,
    size: u64,
    crc: Option<u32>,
    /// One for each reader that is somewhere in it.
    cursors: RefCell<Vec<Cursor>>,
}

struct Cursor {
    stream: flate2::CrcReader<Box<dyn Read>>,
    offset: u64,
}

impl Inflated {
    pub(crate) fn new(packed: File, wrapping: Wrapping, size: u64, crc: Option<u32>) -> Self {
        Self {
            packed,
            wrapping,
            size,
            crc,
            cursors: RefCell::default(),
        }
    }
}

impl Bytes for Inflated {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged = |_| io::Error::from(io::ErrorKind::InvalidData);
        let length = self.size.saturating_sub(offset).min(buffer.len() as u64) as usize;
        let mut cursors = self.cursors.borrow_mut();
        let behind = (0..cursors.len()).filter(|&index| cursors[index].offset <= offset);
        let mut cursor = match behind.max_by_key(|&index| cursors[index].offset) {
            Some(nearest) => cursors.remove(nearest),
            None => Cursor {
                stream: flate2::CrcReader::new(self.wrapping.open(&self.packed)),
                offset: 0,
            },
        };
        io::copy(
            &mut (&mut cursor.stream).take(offset - cursor.offset),
            &mut io::sink(),
        )
        .map_err(damaged)?;
        let count = match cursor.stream.read(&mut buffer[..length]) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => 0,
            read => read.map_err(damaged)?,
        };
        cursor.offset = offset + count as u64;
        let ended = count == 0 || cursor.offset == self.size;
        if ended && length > 0 && self.crc.is_some_and(|crc| crc != cursor.stream.crc().sum()) {
            return Err(io::ErrorKind::InvalidData.into());
        }
        // A zip may have thousands of entries, so one that was only looked into keeps no buffers.
        if !ended && offset > 0 {
            cursors.insert(0, cursor);
            cursors.truncate(MOST_CURSORS);
        }
        Ok(count)
    }
}
