//! What the rows above a table state, in the language of whoever exported it.

use super::{
    cells,
    head::{Head, Line},
    names::{Name, is_unit},
    timing::simplest,
};
use crate::{Decimal, Kind, TimeUnit, kind::is_among, text::words};

/// Starts of a word that, in a setting given in hertz, makes it the sampling rate.
const SAMPLING: &[&str] = &[
    "sampl*",
    "muestr*",
    "abtast*",
    "messrate",
    "echantillon*",
    "campionamento",
    "amostr*",
    "bemonster*",
    "дискретизации",
    "采样*",
    "取樣*",
    "サンプ*",
    "샘플*",
];
const RATE: &[&str] = &[
    "fs",
    "srate",
    "sfreq",
    "rate hz",
    "sampling rate*",
    "sample rate*",
    "samplerate*",
    "samplingrate*",
    "sampling freq*",
    "sample freq*",
    "frecuencia de muestreo*",
    "tasa de muestreo*",
    "abtastrate*",
    "abtastfrequenz*",
    "frequence d echantillonnage*",
];
const PERIOD: &[&str] = &[
    "interval",
    "sampling interval*",
    "sample interval*",
    "sampling period*",
];
const HERTZ: &[&str] = &[
    "hz",
    "khz",
    "hertz",
    "hercio*",
    "herc*",
    "hertsi*",
    "гц",
    "герц*",
    "赫*",
    "ヘルツ",
    "헤르츠",
];
const UNIT: &[&str] = &[
    "unit", "units", "unidad*", "einheit", "unite", "unita", "eenheid",
];
/// A rate above this has had its decimal mark taken for that of thousands.
const FASTEST_HZ: f64 = 50_000.0;

/// The name and the value of a line such as `Unit,µV`, whatever separates the table below it.
fn pair(line: &Line) -> Option<(&str, &str)> {
    let is_padding = |it: char| it.is_whitespace() || "#%\",;:=".contains(it);
    let (key, value) = line
        .text
        .trim_matches(is_padding)
        .split_once([',', ';', '\t', ':', '=', '|'])?;
    Some((key.trim_matches(is_padding), value.trim_matches(is_padding)))
}

/// The number that a value starts with, and the first word after it.
fn quantity(value: &str, decimal: Decimal) -> Option<(f64, Option<String>)> {
    let value = value.trim_start_matches(['\t', ',', ';', '"', ' ']);
    let is_digit = |letter: char| letter.is_ascii_digit() || matches!(letter, '.' | ',');
    let (digits, unit) = value.split_at(value.find(|it| !is_digit(it)).unwrap_or(value.len()));
    let digits = digits.trim_end_matches(',');
    let number = cells::number(digits, decimal).filter(|&it| it <= FASTEST_HZ);
    let number = number.or_else(|| digits.replace(',', ".").parse().ok())?;
    (number > 0.0).then(|| (number, words(unit).into_iter().next()))
}

fn in_hertz(line: &Line, decimal: Decimal) -> Option<(&str, f64)> {
    let (key, value) = pair(line)?;
    let (number, unit) = quantity(value, decimal)?;
    let unit = unit.filter(|it| is_among(it, HERTZ))?;
    Some((key, if unit == "khz" { 1e3 * number } else { number }))
}

/// Whether these rows are a watch's, in any language: a rate, and at last the lead and its unit.
fn are_of_a_watch(above: &[Line]) -> bool {
    let is_in_volts = |(key, unit): (&str, &str)| {
        is_among(&words(unit).concat(), &["uv", "mv", "мкв"])
            && Kind::of(key, "") == Kind::Other
            && !is_unit(key)
    };
    let [earlier @ .., lead, unit] = above else {
        return false;
    };
    let has_two_names = pair(lead).is_some_and(|(key, _)| super::time::names_time(key));
    !has_two_names
        && pair(unit).is_some_and(is_in_volts)
        && earlier
            .iter()
            .any(|it| in_hertz(it, Decimal::Point).is_some())
}

/// The name of a lone column that has settings above it in place of a heading.
pub(super) fn lone_column(above: &[Line]) -> Option<Name> {
    let (key, unit) = pair(above.last()?)?;
    let label = if are_of_a_watch(above) {
        let lead = pair(&above[above.len() - 2]).map_or("", |(_, lead)| lead);
        if Kind::of(lead, "") == Kind::Ecg {
            lead.to_owned()
        } else {
            format!("ECG {lead}").trim().to_owned()
        }
    } else if is_among(&words(key).concat(), UNIT) {
        let values = above
            .iter()
            .rev()
            .take(4)
            .skip(1)
            .filter_map(pair)
            .map(|(_, value)| value);
        values
            .into_iter()
            .find(|it| Kind::of(it, "") != Kind::Other)
            .unwrap_or_default()
            .to_owned()
    } else {
        return None;
    };
    Some(Name {
        label,
        unit: unit.to_owned(),
    })
}

/// A rate such as `Sample Rate = 250 Hz`, `Messrate,512 Hertz` or `Interval= 0.004 s`.
pub(super) fn rate_hz(head: &Head) -> Option<f64> {
    let decimal = head.syntax.decimal;
    let is_watch = are_of_a_watch(&head.above);
    let mut all_in_hertz = head.above.iter().filter_map(|line| in_hertz(line, decimal));
    let of_sampling = |(key, _): &(&str, f64)| words(key).iter().any(|it| is_among(it, SAMPLING));
    let with_unit = |(key, value): (&str, &str)| {
        let (number, unit) = quantity(value, decimal)?;
        Some((number, unit.or(words(key).pop()).unwrap_or_default()))
    };
    let pairs = head
        .above
        .iter()
        .filter_map(pair)
        .find(|(key, _)| is_among(&words(key).join(" "), RATE));
    if let Some((rate, unit)) = head
        .setting(|key| is_among(key, RATE))
        .or(pairs)
        .and_then(with_unit)
    {
        return Some(if unit == "khz" { 1e3 * rate } else { rate });
    } else if let Some((_, rate_hz)) = all_in_hertz
        .clone()
        .find(of_sampling)
        .or_else(|| all_in_hertz.next().filter(|_| is_watch))
    {
        return Some(rate_hz);
    }
    let per_sample = || {
        head.above
            .iter()
            .find(|line| line.text.to_lowercase().contains("sec/sample"))
    };
    let setting = (head.setting(|key| is_among(key, PERIOD)))
        .or_else(|| Some(("", per_sample()?.text.as_str())));
    let (period, unit) = with_unit(setting?)?;
    Some(simplest(
        1.0 / (period * unit.parse::<TimeUnit>().ok()?.seconds()),
        1e-9,
    ))
}
