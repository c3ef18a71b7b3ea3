//! Reads the browser's files as the engine expects: at any offset, and without waiting.

use std::{
    cell::RefCell,
    io::{self, SeekFrom},
};

use formats::Bytes;
use js_sys::Uint8Array;
use web_sys::{Blob, FileReaderSync};

/// Each read has a high fixed cost, so small ones are served from a piece of this size.
const PIECE_BYTES: usize = 1 << 18;

pub(crate) struct BlobBytes {
    blob: Blob,
    /// The last piece read, and where it starts.
    piece: RefCell<(u64, Vec<u8>)>,
}

impl BlobBytes {
    pub(crate) fn new(blob: &Blob) -> Self {
        Self {
            blob: blob.clone(),
            piece: RefCell::default(),
        }
    }
}

impl Bytes for BlobBytes {
    fn size(&self) -> u64 {
        self.blob.size() as u64
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let (start, piece) = &mut *self.piece.borrow_mut();
        if !(*start..*start + piece.len() as u64).contains(&offset) {
            let end = offset as f64 + buffer.len().max(PIECE_BYTES) as f64;
            let part = self
                .blob
                .slice_with_f64_and_f64(offset as f64, end)
                .map_err(|_| unreadable())?;
            (*start, *piece) = (offset, read(&part)?);
        }
        io::Read::read(&mut &piece[(offset - *start) as usize..], buffer)
    }
}

/// A file to be read in order.
pub(crate) struct BlobReader {
    bytes: BlobBytes,
    at: u64,
}

impl BlobReader {
    pub(crate) fn new(blob: &Blob) -> Self {
        Self {
            bytes: BlobBytes::new(blob),
            at: 0,
        }
    }
}

impl io::Read for BlobReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read_at(self.at, buffer)?;
        self.at += count as u64;
        Ok(count)
    }
}

impl io::Seek for BlobReader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let at = match to {
            SeekFrom::Start(at) => Some(at),
            SeekFrom::Current(by) => self.at.checked_add_signed(by),
            SeekFrom::End(by) => self.bytes.size().checked_add_signed(by),
        };
        self.at = at.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.at)
    }
}

/// A whole file.
pub(crate) fn read(blob: &Blob) -> io::Result<Vec<u8>> {
    let buffer = FileReaderSync::new().and_then(|reader| reader.read_as_array_buffer(blob));
    Ok(Uint8Array::new(&buffer.map_err(|_| unreadable())?.into()).to_vec())
}

fn unreadable() -> io::Error {
    io::Error::other("the file has changed or gone since it was opened; open it again")
}
