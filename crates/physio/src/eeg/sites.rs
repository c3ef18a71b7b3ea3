//! The places of the 10-20 and 10-10 systems, seen from above.

/// The letters of each row, with its tenths of the way from Cz towards the nose.
const ROWS: [(&str, f64); 12] = [
    ("Fp", 4.0),
    ("AF", 3.0),
    ("F", 2.0),
    ("FC", 1.0),
    ("FT", 1.0),
    ("C", 0.0),
    ("T", 0.0),
    ("CP", -1.0),
    ("TP", -1.0),
    ("P", -2.0),
    ("PO", -3.0),
    ("O", -4.0),
];
/// One tenth of the head's girth, as an angle seen from above.
const STEP_DEGREES: f64 = 18.0;

/// The first electrode that a label such as `EEG Fp1-A2` or `Cz..` names: its usual spelling, and
/// its place with the right ear towards +x, the nose towards +y, and Fpz, T7, Oz and T8 on the
/// unit circle. T3 to T6 are T7, T8, P7 and P8. Ears and mastoids have no place.
pub fn site(label: &str) -> Option<(String, (f64, f64))> {
    let upper = label.to_ascii_uppercase();
    let mut words = upper.split(|letter: char| !letter.is_ascii_alphanumeric());
    words.find_map(|word| named(word.strip_prefix("EEG").unwrap_or(word)))
}

fn named(word: &str) -> Option<(String, (f64, f64))> {
    let (letters, column) =
        word.split_at(word.find(|letter: char| letter.is_ascii_digit() || letter == 'Z')?);
    let (name, row) = ROWS
        .into_iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(letters))?;
    if column == "Z" {
        return Some((format!("{name}z"), (0.0, row / 4.0)));
    }
    let number: u8 = column
        .parse()
        .ok()
        .filter(|number| (1..=10).contains(number))?;
    let (row, steps) = match (name, number.div_ceil(2)) {
        ("T", 2) => (0.0, 4),
        ("T", 3) => (-2.0, 4),
        ("Fp" | "O", 1) => (row, 4),
        ("Fp" | "O", _) | ("T", 1) => return None,
        (_, steps) => (row, steps),
    };
    let (across, ahead) = (90.0 - STEP_DEGREES * row).to_radians().sin_cos();
    let out = f64::from(steps) / 4.0;
    // A row bends from the midline to the ring; the places below the ring lie straight out from it.
    let y = if out > 1.0 {
        out * ahead
    } else {
        row / 4.0 + (ahead - row / 4.0) * out * out
    };
    let side = if number.is_multiple_of(2) { 1.0 } else { -1.0 };
    Some((format!("{name}{number}"), (side * out * across, y)))
}
