//! Any fixed frame: a header, raw values, a terminator. Simulink's Waijung blocks send these.

use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::fixed::Format;

/// The type of one value in a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Field {
    /// An unsigned byte.
    U8,
    /// A signed byte.
    I8,
    /// An unsigned 16-bit integer.
    U16,
    /// A signed 16-bit integer.
    I16,
    /// A signed 24-bit integer.
    I24,
    /// An unsigned 32-bit integer.
    U32,
    /// A signed 32-bit integer.
    I32,
    /// Simulink's `single`.
    F32,
    /// Simulink's `double`.
    F64,
}

impl Field {
    /// Its size in bytes.
    pub fn size(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 => 2,
            Self::I24 => 3,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    fn value(self, bits: u64) -> f64 {
        let unused = 64 - 8 * self.size();
        match self {
            Self::U8 | Self::U16 | Self::U32 => bits as f64,
            Self::I8 | Self::I16 | Self::I24 | Self::I32 => {
                ((bits << unused).cast_signed() >> unused) as f64
            }
            Self::F32 => f32::from_bits(bits as u32).into(),
            Self::F64 => f64::from_bits(bits),
        }
    }

    fn bits(self, value: f64) -> u64 {
        match self {
            Self::F32 => (value as f32).to_bits().into(),
            Self::F64 => value.to_bits(),
            _ => (value as i64).cast_unsigned(),
        }
    }
}

/// A frame as its maker would describe it. Without a header or a terminator it cannot be found.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Layout {
    /// The bytes that open each frame.
    pub header: Vec<u8>,
    /// The values, one for each channel.
    pub fields: Vec<Field>,
    /// The bytes that close each frame.
    pub terminator: Vec<u8>,
    /// Whether a value's most significant byte comes first.
    pub big_endian: bool,
}

impl Layout {
    /// A little-endian frame.
    pub fn new(header: &[u8], fields: &[Field], terminator: &[u8]) -> Self {
        Self {
            header: header.to_vec(),
            fields: fields.to_vec(),
            terminator: terminator.to_vec(),
            big_endian: false,
        }
    }
}

impl Format for Layout {
    fn length(&self) -> usize {
        let values: usize = self.fields.iter().map(|field| field.size()).sum();
        self.header.len() + values + self.terminator.len()
    }

    fn channels(&self) -> usize {
        self.fields.len()
    }

    fn is_sound(&self, frame: &[u8]) -> bool {
        let marked = !(self.header.is_empty() && self.terminator.is_empty());
        marked && frame.starts_with(&self.header) && frame.ends_with(&self.terminator)
    }

    fn counter(&self, _: &[u8]) -> (u64, u64) {
        (0, 1)
    }

    fn read(&self, frame: &[u8], values: &mut Vec<f64>) {
        let mut rest = &frame[self.header.len()..];
        for field in &self.fields {
            let bytes;
            (bytes, rest) = rest.split_at(field.size());
            let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
            let value = field.value(match self.big_endian {
                true => bytes.iter().fold(0, append),
                false => bytes.iter().rfold(0, append),
            });
            values.push(if value.is_finite() { value } else { f64::NAN });
        }
    }

    fn write(&self, _: u64, values: &[f64], out: &mut Vec<u8>) {
        out.extend(&self.header);
        for (field, &value) in self.fields.iter().zip(values) {
            let bytes = &mut field.bits(value).to_le_bytes()[..field.size()];
            if self.big_endian {
                bytes.reverse();
            }
            out.extend_from_slice(bytes);
        }
        out.extend(&self.terminator);
    }

    /// A slow signal repeats its high bytes, which can pass for a short marker for a while.
    fn run_to_join(&self) -> usize {
        match self.header.len() + self.terminator.len() {
            0..=1 => 12,
            2 => 6,
            _ => 3,
        }
    }
}
