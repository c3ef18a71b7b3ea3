//! Annotation files in the MIT format.

use crate::{
    Event, Files,
    files::{self, File},
    limits, text,
};

/// The usual symbol of each annotation code, from 1.
const SYMBOLS: &[u8] = br#"NLRaVFJASEj/Q~ | sT*D"=pB^t+u?![]en@xf()r"#;
const NOTE: u16 = 22;
const SKIP: u16 = 59;
const TEXT: u16 = 63;
/// Files of a record's name that are known to hold something else.
const NOT_ANNOTATIONS: &[&str] = &[
    "hea", "dat", "mat", "edf", "txt", "csv", "info", "xws", "zip",
];

/// The annotations in the files named like `hea`: the reference annotator's first, then each
/// other's with its name in front.
pub(super) fn beside(
    files: &Files,
    hea: &File,
    signal_files: &[&str],
    frame_hz: f64,
) -> Vec<Event> {
    let (record, _) = files::stem_and_extension(&hea.name);
    let mut names = files.list(files::folder(&hea.name));
    names.retain(|name| {
        let (stem, extension) = files::stem_and_extension(name);
        stem == record
            && !NOT_ANNOTATIONS.contains(&extension.as_str())
            && !signal_files.contains(&files::base(name))
    });
    names.sort_by_key(|name| !name.ends_with(".atr"));
    let mut all = Vec::new();
    for name in names {
        let bytes = files.get(&name).and_then(|file| file.read(0, file.size()));
        let mut events = bytes
            .ok()
            .and_then(|bytes| parse(&bytes, frame_hz))
            .unwrap_or_default();
        if !all.is_empty() {
            let (_, annotator) = files::stem_and_extension(&name);
            for event in &mut events {
                event.label = format!("{annotator}: {}", event.label);
            }
        }
        all.extend(events);
        all.truncate(limits::EVENTS);
    }
    all
}

/// `None` unless the closing zero word is the file's last, which tells it from other content.
fn parse(mut bytes: &[u8], mut ticks_per_s: f64) -> Option<Vec<Event>> {
    let mut found: Vec<(i64, u16, String)> = Vec::new();
    let mut ticks = 0;
    while found.len() < limits::EVENTS {
        let word = take_word(&mut bytes)?;
        let (code, data) = (word >> 10, word & 0x3ff);
        match code {
            0 if data == 0 && bytes.iter().all(|&byte| byte == 0) => break,
            0 if data == 0 => return None,
            SKIP => {
                let (high, low) = (take_word(&mut bytes)?, take_word(&mut bytes)?);
                ticks += i64::from((u32::from(high) << 16 | u32::from(low)) as i32);
            }
            TEXT => {
                let length = usize::from(data & 0xff);
                let note = text::decode(&bytes.split_off(..length.next_multiple_of(2))?[..length]);
                found.last_mut()?.2 = note.trim_matches(['\0', ' ']).to_owned();
            }
            // The annotator's number, the subtype and the channel.
            60..TEXT => {}
            _ => {
                ticks += i64::from(data);
                found.push((ticks, code, String::new()));
            }
        }
    }
    let resolution = |note: &str| {
        note.strip_prefix("## time resolution:")?
            .trim()
            .parse()
            .ok()
    };
    if let Some(stated) = found.iter().find_map(|(_, _, note)| resolution(note)) {
        ticks_per_s = stated;
    }
    found.retain(|(_, code, note)| *code != 0 && !note.starts_with("## "));
    let event = |(ticks, code, note): (i64, u16, String)| {
        Event::instant(ticks as f64 / ticks_per_s, label(code, note))
    };
    Some(found.into_iter().map(event).collect())
}

fn take_word(bytes: &mut &[u8]) -> Option<u16> {
    let pair = bytes.split_off(..2)?;
    Some(u16::from_le_bytes([pair[0], pair[1]]))
}

fn label(code: u16, note: String) -> String {
    if code == NOTE && !note.is_empty() {
        return note;
    }
    let symbol = match SYMBOLS.get(usize::from(code) - 1) {
        Some(b' ') | None => format!("[{code}]"),
        Some(&symbol) => char::from(symbol).to_string(),
    };
    if note.is_empty() {
        symbol
    } else {
        format!("{symbol} {note}")
    }
}
