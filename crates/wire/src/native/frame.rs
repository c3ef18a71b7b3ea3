//! Framing: a zero, then COBS of version, type, payload and CRC-32, then a zero.

use core::ops::Deref;

use crc::{CRC_32_ISO_HDLC, Crc};

use super::{Message, VERSION};

static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);
const CRC_BYTES: usize = 4;
/// The longest packet for which COBS adds a single byte.
const LONGEST_PACKET: usize = 253;
const LONGEST_FRAME: usize = LONGEST_PACKET + 3;
pub(super) const LONGEST_PAYLOAD: usize = LONGEST_PACKET - 2 - CRC_BYTES;

/// One message as it goes down the wire.
#[derive(Clone, Debug)]
pub struct Frame {
    bytes: [u8; LONGEST_FRAME],
    length: usize,
}

impl Frame {
    /// The parts of the payload must not exceed `LONGEST_PAYLOAD` together.
    pub(super) fn new(kind: u8, payload: &[&[u8]]) -> Self {
        let mut packet = [0; LONGEST_PACKET];
        packet[..2].copy_from_slice(&[VERSION, kind]);
        let mut end = 2;
        for part in payload {
            packet[end..][..part.len()].copy_from_slice(part);
            end += part.len();
        }
        let crc = CRC.checksum(&packet[..end]);
        packet[end..][..CRC_BYTES].copy_from_slice(&crc.to_le_bytes());
        let mut bytes = [0; LONGEST_FRAME];
        let length = cobs::encode(&packet[..end + CRC_BYTES], &mut bytes[1..]) + 2;
        Self { bytes, length }
    }
}

impl Deref for Frame {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

/// Why the bytes between two zeros gave no message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrameError {
    /// Bytes were lost, changed or added on the way.
    Damaged,
    /// A sound frame of another version of the protocol.
    Version(u8),
    /// A sound frame of a type that was added later, to be ignored.
    UnknownType(u8),
}

/// Finds messages in a stream of bytes, wherever it is joined.
#[derive(Clone, Debug)]
pub struct Decoder {
    bytes: [u8; LONGEST_FRAME],
    length: usize,
}

impl Default for Decoder {
    fn default() -> Self {
        Self {
            bytes: [0; LONGEST_FRAME],
            length: 0,
        }
    }
}

impl Decoder {
    /// Takes the next byte; the last one of a frame gives its message.
    pub fn push(&mut self, byte: u8) -> Option<Result<Message<'_>, FrameError>> {
        if byte != 0 {
            if let Some(slot) = self.bytes.get_mut(self.length) {
                *slot = byte;
                self.length += 1;
            }
            return None;
        }
        match core::mem::take(&mut self.length) {
            0 => None,
            LONGEST_FRAME => Some(Err(FrameError::Damaged)),
            length => Some(unpack(&mut self.bytes[..length])),
        }
    }
}

fn unpack(stuffed: &mut [u8]) -> Result<Message<'_>, FrameError> {
    let length = cobs::decode_in_place(stuffed).map_err(|_| FrameError::Damaged)?;
    let checked = stuffed[..length]
        .split_last_chunk()
        .filter(|(body, crc)| CRC.checksum(body) == u32::from_le_bytes(**crc));
    match checked {
        Some(([VERSION, kind, payload @ ..], _)) => Message::parse(*kind, payload),
        Some(([version, _, ..], _)) => Err(FrameError::Version(*version)),
        _ => Err(FrameError::Damaged),
    }
}
