//! Tells how a text's letters were turned into bytes.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, MACINTOSH, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

const LETTERS: &str = "áéíóúüñÁÉÍÓÚÜÑ";
const SIGNS: &str = "µ°ºª²³±¿¡«»×©®·‘“”…€\u{a0}";
/// Those letters and the first signs in the DOS code page 850, which spreadsheets still offer and
/// `encoding_rs` lacks.
const IN_DOS: &[u8] = b"\xa0\x82\xa1\xa2\xa3\x81\xa4\xb5\x90\xd6\xe0\xe9\x9a\xa5\xe6\xf8\xa7\xa6\xfd\xfc\xf1\xa8\xad\xae\xaf";

/// How bytes that are not UTF-8 are read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CodePage {
    /// Windows-1252, in which they read as English or Spanish.
    Western,
    /// Likewise in code page 850.
    Dos,
    /// The likeliest of the others.
    Guessed(&'static Encoding),
}

impl CodePage {
    /// The code page of those lines of `bytes` that are not UTF-8.
    pub(crate) fn of(bytes: &[u8]) -> Self {
        let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
        let sample: Vec<u8> = lines
            .filter(|line| !is_utf8(line))
            .flatten()
            .copied()
            .take(4096)
            .collect();
        // The two older pages keep their small letters, and DOS its µV and °C, where no other does.
        let is_old = sample
            .windows(2)
            .any(|two| matches!(two, [0x80..=0xa7, _] | [0xe6, b'V' | b'S'] | [0xf8, b'C']));
        let older = [Self::Guessed(MACINTOSH), Self::Dos]
            .into_iter()
            .filter(|_| is_old);
        [Self::Western]
            .into_iter()
            .chain(older)
            .find(|page| is_usual(&page.read(&sample)))
            .unwrap_or_else(|| {
                let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
                detector.feed(&sample, false);
                Self::Guessed(detector.guess(None, Utf8Detection::Deny))
            })
    }

    /// Its name, unless it is the one that Windows uses for English and Spanish.
    pub(crate) fn unusual_name(self) -> Option<&'static str> {
        match self {
            Self::Western => None,
            Self::Dos => Some("DOS 850"),
            Self::Guessed(encoding) => Some(encoding.name()),
        }
    }

    fn read(self, bytes: &[u8]) -> Cow<'_, str> {
        let dos = |&byte: &u8| match IN_DOS
            .iter()
            .zip(LETTERS.chars().chain(SIGNS.chars()))
            .find(|(own, _)| **own == byte)
        {
            Some((_, letter)) => letter,
            None if byte.is_ascii() => char::from(byte),
            None => char::REPLACEMENT_CHARACTER,
        };
        match self {
            Self::Western => WINDOWS_1252.decode_without_bom_handling(bytes).0,
            Self::Dos => bytes.iter().map(dos).collect(),
            Self::Guessed(encoding) => encoding.decode_without_bom_handling(bytes).0,
        }
    }
}

/// Whether it is UTF-8, but for fewer stray bytes than it has letters of several bytes.
fn is_utf8(bytes: &[u8]) -> bool {
    let (mut letters, mut strays) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        letters += chunk
            .valid()
            .chars()
            .filter(|letter| !letter.is_ascii())
            .count();
        strays += usize::from(!chunk.invalid().is_empty());
    }
    strays <= letters
}

/// Whether every letter and sign is one of Spanish or of a unit, in a place where it may stand.
fn is_usual(text: &str) -> bool {
    text.char_indices()
        .filter(|(_, letter)| !letter.is_ascii())
        .all(|(at, letter)| {
            let before = text[..at]
                .chars()
                .rev()
                .take_while(|letter| letter.is_lowercase());
            let after = text[at..]
                .chars()
                .skip(1)
                .take_while(|letter| letter.is_lowercase());
            let (before, next) = (before.take(3).count(), after.clone().next());
            let in_word = before > 0 && next.is_some();
            match letter {
                // Where the Macintosh has í, ñ and ó.
                '’' => !in_word || next.is_some_and(|next| "stdm".contains(next)),
                '–' | '—' => !in_word || before + after.take(3).count() == 6,
                _ if LETTERS.contains(letter) => letter.is_lowercase() || before == 0,
                _ => SIGNS.contains(letter) && !in_word,
            }
        })
}

/// One line or field, with its accents joined to their letters. `page` is asked only if it is needed.
pub(super) fn decode_with(bytes: &[u8], page: impl FnOnce() -> CodePage) -> Cow<'_, str> {
    let text = match std::str::from_utf8(bytes) {
        Ok(text) if text.is_ascii() => return text.into(),
        Ok(text) => text.into(),
        Err(_) if is_utf8(bytes) => UTF_8.decode_without_bom_handling(bytes).0,
        Err(_) => page().read(bytes),
    };
    if is_nfc(&text) {
        text
    } else {
        text.nfc().collect()
    }
}

/// A field of a binary file.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    decode_with(bytes, || CodePage::of(bytes))
}

/// The text of a small file in any encoding that an editor saves, without its byte-order mark.
pub fn read_text(bytes: &[u8]) -> String {
    let text = match utf16_of(bytes) {
        Some(encoding) => encoding.decode_without_bom_handling(bytes).0,
        None => std::str::from_utf8(bytes).map_or_else(|_| decode(bytes), Cow::from),
    };
    text.trim_matches(STRAY).to_owned()
}

/// A byte-order mark, which is also left over where files were joined, and the end-of-file mark of DOS.
pub(super) const STRAY: [char; 3] = ['\u{feff}', '\u{1a}', '\0'];

/// UTF-16 shows in its mark, or in the zero that goes with each ASCII letter.
pub(super) fn utf16_of(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The name of an unusual code page that a text with this start is read in.
pub(crate) fn guess_in(start: &[u8]) -> Option<&'static str> {
    // The last line may be cut inside a letter.
    let whole = start
        .iter()
        .rposition(|byte| matches!(byte, b'\n' | b'\r'))?;
    utf16_of(start)
        .is_none()
        .then(|| CodePage::of(&start[..whole]).unusual_name())?
}
