//! Decodes a text file and cuts it into lines, a little at a time.

use std::{borrow::Cow, rc::Rc};

use encoding_rs::{Decoder, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Limit, Result, files::File, limits};

const CHUNK_BYTES: u64 = 1 << 16;
/// A byte-order mark, which is left over where files were joined, and the end-of-file mark of DOS.
const STRAY: [char; 3] = ['\u{feff}', '\u{1a}', '\0'];

/// UTF-8, or else the Windows code page of English and Spanish.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// The lines in the first bytes of a file.
pub(crate) fn first_lines(start: &[u8]) -> impl Iterator<Item = String> {
    let mut lines = Lines::new(File {
        name: String::new(),
        bytes: Rc::new(start.to_vec()),
    });
    std::iter::from_fn(move || lines.next().ok().flatten().map(Cow::into_owned))
}

/// UTF-16 shows in its mark, or in the zero that goes with each ASCII letter.
fn utf16_of(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// A file's lines, whether they end in LF, CR or CRLF.
pub(crate) struct Lines {
    file: File,
    offset: u64,
    utf16: Option<Decoder>,
    buffer: Vec<u8>,
    /// Where the next line starts in `buffer`.
    at: usize,
    /// Where the last line started in `buffer`.
    last_at: usize,
    /// The last line ended in CR, so an LF or the CRLF of a doubly converted file belongs to it.
    after_return: bool,
    /// The number of the last line given, from 1.
    pub(crate) number: u64,
    /// Whether the last line given had a line end.
    pub(crate) ended: bool,
}

impl Lines {
    pub(crate) fn new(file: File) -> Self {
        Self {
            file,
            offset: 0,
            utf16: None,
            buffer: Vec::new(),
            at: 0,
            last_at: 0,
            after_return: false,
            number: 0,
            ended: true,
        }
    }

    pub(crate) fn next(&mut self) -> Result<Option<Cow<'_, str>>> {
        if std::mem::take(&mut self.after_return) {
            while self.buffer.len() < self.at + 2 && self.read_more()? {}
            self.at += match self.buffer[self.at..] {
                [b'\n', ..] => 1,
                [b'\r', b'\n', ..] => 2,
                _ => 0,
            };
        }
        let mut length = 0;
        let end = loop {
            let rest = &self.buffer[self.at + length..];
            if let Some(found) = rest.iter().position(|byte| matches!(byte, b'\n' | b'\r')) {
                length += found;
                break Some(rest[found]);
            }
            length += rest.len();
            self.file
                .check(Limit::Line.require(length <= limits::LINE_BYTES))?;
            if !self.read_more()? {
                break None;
            }
        };
        if end.is_none() && length == 0 {
            return Ok(None);
        }
        let line = &self.buffer[self.at..self.at + length];
        self.ended = end.is_some();
        self.after_return = end == Some(b'\r');
        self.last_at = self.at;
        self.at += length + usize::from(self.ended);
        self.number += 1;
        Ok(Some(match decode(line) {
            Cow::Borrowed(text) => text.trim_matches(STRAY).into(),
            Cow::Owned(text) => text.trim_matches(STRAY).to_owned().into(),
        }))
    }

    /// Makes `next` give again the line that it has just given.
    pub(crate) fn put_back(&mut self) {
        (self.at, self.after_return) = (self.last_at, false);
        self.number -= 1;
    }

    fn read_more(&mut self) -> Result<bool> {
        let chunk = self.file.read(self.offset, CHUNK_BYTES)?;
        if self.offset == 0 {
            self.utf16 = utf16_of(&chunk).map(Encoding::new_decoder);
        }
        self.offset += chunk.len() as u64;
        self.buffer.drain(..std::mem::take(&mut self.at));
        if let Some(decoder) = &mut self.utf16 {
            let room = decoder.max_utf8_buffer_length(chunk.len());
            let mut text = String::with_capacity(room.unwrap_or_default());
            let _ = decoder.decode_to_string(&chunk, &mut text, false);
            self.buffer.extend(text.as_bytes());
        } else {
            self.buffer.extend(&chunk);
        }
        Ok(!chunk.is_empty())
    }
}
