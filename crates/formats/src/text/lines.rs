//! Decodes a text file and cuts it into lines, a little at a time.

use std::borrow::Cow;

use encoding_rs::{Decoder, Encoding};

use super::encoding::{CodePage, STRAY, decode_with, utf16_of};
use crate::{Limit, Result, files::File, limits};

const CHUNK_BYTES: u64 = 1 << 16;

/// The lines in the first bytes of a file.
pub(crate) fn first_lines(start: &[u8]) -> impl Iterator<Item = String> {
    let mut lines = Lines::new(File::of("", start.to_vec()));
    std::iter::from_fn(move || lines.next().ok().flatten().map(Cow::into_owned))
}

/// A file's lines, whether they end in LF, CR or CRLF.
pub(crate) struct Lines {
    file: File,
    offset: u64,
    utf16: Option<Decoder>,
    /// Told from the text at hand when the first line that is not UTF-8 comes.
    code_page: Option<CodePage>,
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
            code_page: None,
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
            if let Some(found) = memchr::memchr2(b'\n', b'\r', rest) {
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
        // The start of a number would pass for another number.
        if end.is_none() && (length == 0 || self.file.is_cut) {
            return Ok(None);
        }
        let line = &self.buffer[self.at..self.at + length];
        self.ended = end.is_some();
        self.after_return = end == Some(b'\r');
        self.last_at = self.at;
        self.at += length + usize::from(self.ended);
        self.number += 1;
        let page = || {
            *self
                .code_page
                .get_or_insert_with(|| CodePage::of(&self.buffer[self.last_at..]))
        };
        Ok(Some(match decode_with(line, page) {
            Cow::Borrowed(text) => text.trim_matches(STRAY).into(),
            Cow::Owned(text) => text.trim_matches(STRAY).to_owned().into(),
        }))
    }

    /// What is at hand of the next lines, undecoded. It may be nothing, or end inside a line.
    #[inline]
    pub(crate) fn ahead(&self) -> &[u8] {
        match &self.buffer[self.at..] {
            [b'\n', rest @ ..] if self.after_return => rest,
            _ if self.after_return => &[],
            rest => rest,
        }
    }

    /// Passes over the first `length` bytes of [`Self::ahead`], which are `lines` lines, each with its LF.
    pub(crate) fn pass(&mut self, lines: usize, length: usize) {
        self.at += length + usize::from(std::mem::take(&mut self.after_return));
        self.number += lines as u64;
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
            self.buffer.extend_from_slice(&chunk);
        }
        Ok(!chunk.is_empty())
    }
}
