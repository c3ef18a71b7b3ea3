//! Text as people save it: any encoding, line end, letter case and accent.

mod lines;

pub(crate) use lines::{Lines, decode, first_lines};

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
