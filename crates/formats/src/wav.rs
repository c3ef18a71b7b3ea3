//! WAV, as sound cards, Backyard Brains and Hexoskin store signals. Values are the file's counts.

use crate::{
    Channel, Format, Header, Problem, Recording, Result, align,
    binary::{Cursor, Stored},
    files::stem_and_extension,
    frames::{Frames, Scaled},
    open::{Reader, Request},
    packed::Slice,
};

pub(crate) const READER: Reader = Reader {
    recognises: |start| start.starts_with(b"RIFF") && start.get(8..12) == Some(b"WAVE"),
    open,
};

const MOST_CHUNKS: usize = 1000;
const PCM: u64 = 1;
const FLOAT: u64 = 3;
/// Its true coding follows the usual fields.
const EXTENSIBLE: u64 = 0xfffe;

fn open(Request { file, .. }: &Request) -> Result<Recording> {
    let (mut offset, mut coding) = (12, None);
    for _ in 0..MOST_CHUNKS {
        let top = file.read_header(offset, 8)?;
        let size = crate::binary::little_endian(&top[4..]);
        offset += 8;
        match (&top[..4], coding) {
            (b"fmt ", _) => coding = Some(file.check(described(&file.read(offset, 26)?))?),
            (b"data", Some((stored, count, rate_hz))) => {
                // A recorder that was stopped short never came back to write the size.
                let is_stated = size != 0 && size != u64::from(u32::MAX);
                let data = Slice::of(file, offset, if is_stated { size } else { u64::MAX });
                let mut header = Header::empty(Format::Wav);
                (header.warnings).extend((is_stated && data.size() < size).then(|| file.cut_off()));
                let name = stem_and_extension(&file.name).0;
                let channel = |number: u64| Scaled {
                    channel: match count {
                        1 => Channel::new(name, "", rate_hz),
                        _ => Channel::new(&format!("{name} {number}"), "", rate_hz),
                    },
                    gain: 1.0,
                    zero: if stored == Stored::U8 { 128.0 } else { 0.0 },
                };
                let frames = Frames::new(data, stored, (1..=count).map(channel).collect());
                return Ok(align::joined(header, vec![frames.part()?]));
            }
            _ => {}
        }
        offset += size.next_multiple_of(2);
    }
    Err(file.damaged())
}

/// The type of the samples, the number of channels and the rate.
fn described(chunk: &[u8]) -> std::result::Result<(Stored, u64, f64), Problem> {
    let mut fields = Cursor::new(chunk);
    let (mut coding, count, rate_hz) = (fields.number(2)?, fields.number(2)?, fields.number(4)?);
    let (_, frame_bytes) = (fields.take(4)?, fields.number(2)?);
    if coding == EXTENSIBLE {
        fields.take(10)?;
        coding = fields.number(2)?;
    }
    let stored = match (coding, frame_bytes.checked_div(count)) {
        (_, None) => return Err(Problem::bad_field("number of channels", count)),
        (PCM, Some(1)) => Stored::U8,
        (PCM, Some(2)) => Stored::I16,
        (PCM, Some(3)) => Stored::I24,
        (PCM, Some(4)) => Stored::I32,
        (FLOAT, Some(4)) => Stored::F32,
        (FLOAT, Some(8)) => Stored::F64,
        _ => return Err(Problem::unsupported(format!("WAV coding {coding}"))),
    };
    Ok((stored, count, rate_hz as f64))
}
