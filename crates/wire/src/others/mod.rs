//! Other makers' protocols, described in `docs/sources.md`. Every serial one is read by the same
//! [`Decoder`], which gives raw values and whatever loss the protocol can reveal.

mod binary;
mod bitalino;
mod chords;
mod cyton;
mod fixed;
pub mod heart_rate;
mod olimex;
mod text;

use alloc::{boxed::Box, vec::Vec};
use core::fmt::Debug;

use serde::{Deserialize, Serialize};

pub use binary::{Field, Layout};
pub use text::TextShape;

use fixed::{Format, Synchroniser};

/// How a stream of bytes is cut into samples.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Framing {
    /// Upside Down Labs' Chords.
    Chords {
        /// Analogue inputs.
        channels: u8,
        /// Bits in each value.
        bits: u8,
    },
    /// BITalino (r)evolution.
    Bitalino {
        /// Analogue inputs, 1 to 6.
        channels: u8,
    },
    /// OpenBCI Cyton.
    Cyton {
        /// Whether a Daisy doubles its channels and halves its rate.
        daisy: bool,
    },
    /// Olimex EKG-EMG and ModularEEG, packet version 2.
    Olimex,
    /// Lines of numbers, as for Arduino's Serial Plotter.
    Text {
        /// Numbers on each line.
        columns: u8,
    },
    /// Any fixed binary frame.
    Binary(Layout),
}

impl Framing {
    /// Values in each sample.
    pub fn channels(&self) -> usize {
        match self.fixed() {
            Ok(format) => format.channels(),
            Err(columns) => columns,
        }
    }

    /// Appends what a device would send for its `number`th sample. Missing values count as zero.
    pub fn encode(&self, number: u64, values: &[f64], out: &mut Vec<u8>) {
        let mut values = values.to_vec();
        values.resize(self.channels(), 0.0);
        match self.fixed() {
            Ok(format) => format.write(number, &values, out),
            Err(_) => text::write(&values, out),
        }
    }

    /// The format of its frames, or the columns of its lines.
    fn fixed(&self) -> Result<Box<dyn Format>, usize> {
        Ok(match *self {
            Self::Chords { channels, bits } => Box::new(chords::Chords::new(channels, bits)),
            Self::Bitalino { channels } => Box::new(bitalino::Bitalino::new(channels)),
            Self::Cyton { daisy } => Box::new(cyton::Cyton { daisy }),
            Self::Olimex => Box::new(olimex::Olimex),
            Self::Binary(ref layout) => Box::new(layout.clone()),
            Self::Text { columns } => return Err(columns.into()),
        })
    }
}

/// What a decoder finds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Item<'a> {
    /// One raw value for each channel.
    Sample(&'a [f64]),
    /// Bytes that made no sense lay before the next sample.
    Damage,
    /// Samples are missing before the next one.
    Loss {
        /// How many.
        samples: u64,
        /// Whether a counter says so; otherwise it is judged from the bytes that were skipped.
        counted: bool,
    },
}

trait Decode: Debug {
    fn push(&mut self, bytes: &[u8], found: &mut dyn FnMut(Item));
}

/// Finds samples in a stream of bytes, wherever it is joined and however it is cut.
#[derive(Debug)]
pub struct Decoder(Box<dyn Decode>);

impl Decoder {
    /// A decoder that has seen nothing yet.
    pub fn new(framing: &Framing) -> Self {
        Self(match framing.fixed() {
            Ok(format) => Box::new(Synchroniser::new(format)),
            Err(columns) => Box::new(text::Lines::new(columns)),
        })
    }

    /// Takes the next bytes. A binary frame is given out once the one after it has arrived.
    pub fn push(&mut self, bytes: &[u8], mut found: impl FnMut(Item)) {
        self.0.push(bytes, &mut found);
    }
}
