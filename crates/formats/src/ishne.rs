//! ISHNE's Holter format: a fixed header, then the leads in turn as 16-bit counts.

use crate::{
    Channel, Format, Header, Kind, Problem, Recording, Result, align,
    binary::{Stored, little_endian},
    clock,
    frames::{Frames, Scaled},
    open::{Reader, Request},
    packed::Slice,
};

pub(crate) const READER: Reader = Reader {
    recognises: |start| start.starts_with(b"ISHNE1.0"),
    open,
};

const HEADER_BYTES: u64 = 522;
// Where the header's fields lie.
const SAMPLES: usize = 14;
const DATA_OFFSET: usize = 22;
const DATE: usize = 138;
const TIME: usize = 150;
const LEAD_COUNT: usize = 156;
const LEAD_CODES: usize = 158;
const NANOVOLTS: usize = 206;
const RATE: usize = 272;
/// The leads with the codes from 2 on.
const LEADS: [&str; 18] = [
    "X", "Y", "Z", "I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6", "ES",
    "AS", "AI",
];

fn open(Request { file, .. }: &Request) -> Result<Recording> {
    let top = file.read_header(0, HEADER_BYTES)?;
    let short = |at: usize, nth: usize| little_endian(&top[at + 2 * nth..][..2]) as i16;
    let long = |at: usize| little_endian(&top[at..][..4]);
    let count = short(LEAD_COUNT, 0);
    if !(1..=12).contains(&count) {
        return Err(file.error(Problem::bad_field("number of leads", count)));
    }
    if long(DATA_OFFSET) < HEADER_BYTES {
        return Err(file.error(Problem::bad_field("ECG offset", long(DATA_OFFSET))));
    }
    let lead = |index: usize| {
        let name = LEADS.get((short(LEAD_CODES, index) as usize).wrapping_sub(2));
        let (unit, gain) = match short(NANOVOLTS, index) {
            nanovolts @ 1.. => ("mV", f64::from(nanovolts) / 1e6),
            _ => ("counts", 1.0),
        };
        let channel = Channel {
            label: name.map_or_else(|| format!("ECG {}", index + 1), |&name| name.into()),
            kind: Kind::Ecg,
            unit: unit.into(),
            rate_hz: short(RATE, 0).into(),
        };
        Scaled {
            channel,
            gain,
            zero: 0.0,
        }
    };
    let data = Slice::of(file, long(DATA_OFFSET), u64::MAX);
    let mut frames = Frames::new(data, Stored::I16, (0..count as usize).map(lead).collect());
    frames.lost = Some(i16::MIN.into());
    let mut header = Header::empty(Format::Ishne);
    // Some writers count the samples of one lead, and others those of all.
    let promised = long(SAMPLES);
    if frames.count() < promised && frames.count() * count as u64 != promised {
        header.warnings.push(file.cut_off());
    }
    let [day, month, year] = [0, 1, 2].map(|nth| short(DATE, nth));
    let time_s = (0..3).fold(0.0, |sum, nth| {
        60.0 * sum + f64::from(short(TIME, nth).max(0))
    });
    header.start_unix_s =
        clock::midnight(year.into(), month as u32, day as u32).map(|it| it + time_s);
    Ok(align::joined(header, vec![frames.part()?]))
}
