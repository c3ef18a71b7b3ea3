//! One line of text, cut into its numbers and the words around them.

use alloc::{string::String, vec::Vec};

/// What AD8232 sketches print in place of a sample while an electrode is off.
const LEADS_OFF: &str = "!";

#[derive(Debug, Default, PartialEq)]
pub(super) struct Line {
    pub(super) values: Vec<f64>,
    /// The words before each value, empty where it has none.
    pub(super) labels: Vec<String>,
    /// Words that no value follows: units, or the whole of a heading.
    pub(super) words: Vec<String>,
    /// Whether something in it is neither a number nor a word, as damage leaves it.
    is_garbled: bool,
    /// Whether a number follows several words with no `:` or `=`, as in a sentence.
    is_prose: bool,
}

fn is_word(text: &str) -> bool {
    let is_sign = |it: char| it.is_alphabetic() || "%°>([#*".contains(it);
    text.starts_with(is_sign) && !text.contains(|it: char| it.is_control() || it == '\u{fffd}')
}

impl Line {
    pub(super) fn parse(bytes: &[u8]) -> Self {
        let mut text = String::from_utf8_lossy(bytes);
        if text.contains(';') {
            // Between semicolons, a comma is the decimal mark.
            text = text.replace(',', ".").into();
        }
        let mut line = Self::default();
        // The words since the last value, and whether a `:` or a `=` has ended them.
        let (mut waiting, mut is_label) = (Vec::<String>::new(), false);
        for field in text.split(['\t', ',', ';']) {
            let before = line.values.len();
            for piece in field.split_inclusive([' ', ':', '=']) {
                let is_named = piece.ends_with([':', '=']);
                let token = piece.trim_end_matches([' ', ':', '=']);
                match token.parse::<f64>() {
                    Ok(number) if !is_named => {
                        line.is_prose |= waiting.len() > 1 && !is_label;
                        is_label = false;
                        (line.values).push(if number.is_finite() { number } else { f64::NAN });
                        line.labels.push(core::mem::take(&mut waiting).join(" "));
                    }
                    _ if token.is_empty() => is_label |= is_named,
                    _ => {
                        line.is_garbled |= !is_named && !is_word(token);
                        is_label = is_named;
                        waiting.push(token.into());
                    }
                }
            }
            if line.values.len() > before && !is_label {
                line.words.append(&mut waiting);
            }
        }
        line.words.append(&mut waiting);
        line
    }

    pub(super) fn is_blank(&self) -> bool {
        self.values.is_empty() && self.words.is_empty()
    }

    pub(super) fn could_be_sample(&self) -> bool {
        !self.is_garbled && !self.is_prose && !self.values.is_empty()
    }

    pub(super) fn is_like(&self, other: &Self) -> bool {
        (&self.labels, &self.words) == (&other.labels, &other.words)
    }

    pub(super) fn is_leads_off(&self) -> bool {
        self.values.is_empty() && self.words == [LEADS_OFF]
    }

    pub(super) fn is_heading(&self, columns: usize) -> bool {
        let is_name = |word: &String| word.starts_with(char::is_alphabetic);
        self.values.is_empty() && self.words.len() == columns && self.words.iter().all(is_name)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        let all = self.labels.iter().chain(&self.words);
        all.flat_map(|it| it.split_whitespace())
    }

    /// Whether it says something of its own, as `BPM: 72` does, and is no damaged copy of `sample`.
    pub(super) fn is_remark_beside(&self, sample: &Self) -> bool {
        let could_come_from = |name: &str, own: &str| {
            let differing = name.chars().zip(own.chars()).filter(|(a, b)| a != b);
            name.contains(own) || own.contains(name) || differing.count() <= 1
        };
        let is_new = |name: &str| {
            name.chars().filter(|it| it.is_alphabetic()).count() >= 2
                && !sample.names().any(|own| could_come_from(name, own))
        };
        !self.is_garbled && self.names().any(is_new)
    }
}
