//! Text as people save it: any encoding, line end, letter case and accent.

mod encoding;
mod lines;

pub use encoding::read_text;
pub(crate) use encoding::{decode, guess_in};
pub(crate) use lines::{Lines, first_lines};

/// The runs of letters in `text`, in lower case and without accents. `rawECG_2` has two.
pub(crate) fn words(text: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut before = ' ';
    // A capital starts a word only after several small letters, so that `mV` and `aVR` stay whole.
    let mut small_letters = 0;
    for letter in text.chars().filter(|letter| !is_accent(*letter)) {
        if letter.is_alphabetic() {
            let plain = letter.to_lowercase().map(without_accent);
            let starts = !before.is_alphabetic() || (letter.is_uppercase() && small_letters > 1);
            match words.last_mut() {
                Some(word) if !starts => word.extend(plain),
                _ => words.push(plain.collect()),
            }
        }
        small_letters = if letter.is_lowercase() {
            small_letters + 1
        } else {
            0
        };
        before = letter;
    }
    words
}

/// An accent that is stored apart from its letter, as macOS does.
fn is_accent(letter: char) -> bool {
    ('\u{300}'..='\u{36f}').contains(&letter)
}

fn without_accent(letter: char) -> char {
    match letter {
        'á' | 'à' | 'ä' | 'â' => 'a',
        'é' | 'è' | 'ë' | 'ê' => 'e',
        'í' | 'ì' | 'ï' | 'î' => 'i',
        'ó' | 'ò' | 'ö' | 'ô' => 'o',
        'ú' | 'ù' | 'ü' | 'û' | 'µ' | 'μ' => 'u',
        'ñ' => 'n',
        other => other,
    }
}

/// Whether the first bytes of a file have as few control characters as text does.
pub(crate) fn is_text(start: &[u8]) -> bool {
    let (mut letters, mut controls) = (0, 0);
    for line in first_lines(start) {
        letters += line.len() + 1;
        controls += line
            .matches(|letter: char| letter.is_control() && letter != '\t')
            .count();
    }
    100 * controls < letters
}

/// `text` in printable ASCII, with accents dropped.
pub(crate) fn ascii(text: &str) -> String {
    let plain = |letter: char| match without_accent(letter.to_lowercase().next().unwrap_or(letter))
    {
        _ if (' '..='~').contains(&letter) => letter,
        plain if plain.is_ascii_lowercase() && letter.is_uppercase() => plain.to_ascii_uppercase(),
        plain if plain.is_ascii_lowercase() => plain,
        _ => '_',
    };
    text.replace('°', "deg")
        .replace('Ω', "Ohm")
        .chars()
        .filter(|letter| !is_accent(*letter))
        .map(plain)
        .collect()
}
