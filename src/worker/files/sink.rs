//! Collects a file that is being written outside the worker's own memory.

use std::io::{self, Write};

use js_sys::{Array, Uint8Array};
use web_sys::{Blob, BlobPropertyBag};

use crate::messages::{Failure, Js};

const PIECE_BYTES: usize = 8 << 20;

#[derive(Default)]
pub(crate) struct Sink {
    pieces: Array,
    waiting: Vec<u8>,
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.waiting.len() >= PIECE_BYTES {
            let piece =
                Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(&self.waiting[..])));
            self.pieces
                .push(&piece.or(Err(io::ErrorKind::OutOfMemory))?.into());
            self.waiting.clear();
        }
        self.waiting.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Sink {
    /// The file that `write` writes, and what it returns.
    pub(crate) fn collect<T, E: Into<formats::Error>>(
        write: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<(Js<Blob>, T), Failure> {
        let mut sink = Self::default();
        let outcome = write(&mut sink).map_err(Into::into)?;
        sink.pieces.push(&Uint8Array::from(&sink.waiting[..]));
        // Without a type, browsers guess one and may add its extension to the name.
        let options = BlobPropertyBag::new();
        options.set_type("application/octet-stream");
        let file = Blob::new_with_u8_array_sequence_and_options(&sink.pieces, &options);
        Ok((Js(file.or(Err(Failure::OutOfMemory))?), outcome))
    }
}
