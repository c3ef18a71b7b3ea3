//! Numbers as binary files store them.

use crate::Problem;

/// The type of a stored sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stored {
    I8,
    U8,
    I16,
    U16,
    I24,
    I32,
    U32,
    I64,
    F32,
    F64,
}

impl Stored {
    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I24 => 3,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::F64 => 8,
        }
    }

    /// The sample whose bytes, as a whole number, are `bits`.
    pub(crate) fn value(self, bits: u64) -> f64 {
        match self {
            Self::I8 => f64::from(bits as i8),
            Self::I16 => f64::from(bits as i16),
            Self::I32 => f64::from(bits as i32),
            Self::I24 => f64::from((bits as i32) << 8 >> 8),
            Self::U8 | Self::U16 | Self::U32 => bits as f64,
            Self::I64 => bits as i64 as f64,
            Self::F32 => f64::from(f32::from_bits(bits as u32)),
            Self::F64 => f64::from_bits(bits),
        }
    }

    /// The sample in exactly its bytes.
    pub(crate) fn read(self, bytes: &[u8], is_big_endian: bool) -> f64 {
        self.value(if is_big_endian {
            big_endian(bytes)
        } else {
            little_endian(bytes)
        })
    }

    pub(crate) fn all(self, bytes: &[u8], is_big_endian: bool) -> Vec<f64> {
        let samples = bytes.chunks_exact(self.bytes());
        samples.map(|it| self.read(it, is_big_endian)).collect()
    }
}

/// Up to eight bytes, the least significant first.
pub(crate) fn little_endian(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .rev()
        .fold(0, |high, &byte| high << 8 | u64::from(byte))
}

/// Up to eight bytes, the most significant first.
pub(crate) fn big_endian(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0, |high, &byte| high << 8 | u64::from(byte))
}

/// Takes bytes from the front. A file that has fewer than it says is damaged.
pub(crate) struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn take(&mut self, length: u64) -> Result<&'a [u8], Problem> {
        let length = usize::try_from(length).or(Err(Problem::Damaged))?;
        self.0.split_off(..length).ok_or(Problem::Damaged)
    }

    /// A whole number of up to eight bytes, the least significant first.
    pub(crate) fn number(&mut self, length: u64) -> Result<u64, Problem> {
        self.take(length).map(little_endian)
    }

    /// A name, of which no more than the first 256 bytes.
    pub(crate) fn until_zero(self) -> &'a [u8] {
        &self.0[..self.0.iter().take(256).take_while(|&&it| it != 0).count()]
    }
}
