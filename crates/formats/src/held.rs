//! Signals that are kept in memory, because their format cannot be read in pieces.

use std::rc::Rc;

use crate::{
    Block, Blocks, Channel, Format, Header, Limit, Problem, Recording,
    align::{BLOCK_VALUES, Hole, Part},
    limits,
};

/// What is left of the memory that one file may take.
pub(crate) struct Room(u64);

impl Room {
    /// Deflate packs no more tightly than about a thousand to one.
    pub(crate) fn for_file_of(bytes: u64) -> Self {
        Self(limits::WHOLE_BYTES.min(bytes.saturating_mul(10_000)))
    }

    pub(crate) fn left(&self) -> u64 {
        self.0
    }

    pub(crate) fn take(&mut self, bytes: u64) -> Result<(), Problem> {
        self.0 = self.0.checked_sub(bytes).ok_or(Limit::Whole)?;
        Ok(())
    }
}

/// One channel that starts `late_s` into its recording, and has these later holes.
pub(crate) fn part(channel: Channel, values: Vec<f64>, late_s: f64, holes: &[Hole]) -> Part {
    let late = Hole {
        before: 0,
        length: (late_s * channel.rate_hz).round() as u64,
    };
    let header = Header::of_stored(Format::Live, vec![channel], vec![values.len() as u64]);
    let samples = Rc::new(vec![values]);
    let source = Recording::selective(header, move |wanted| blocks(&samples, wanted));
    Part::with_holes(source, |_| [&[late], holes].concat().into())
}

pub(crate) fn blocks(samples: &Rc<Vec<Vec<f64>>>, wanted: &[bool]) -> Blocks {
    let (samples, wanted) = (Rc::clone(samples), wanted.to_vec());
    let longest = samples.iter().map(Vec::len).max().unwrap_or(0);
    let step = (BLOCK_VALUES as usize / 8 / samples.len().max(1)).max(1);
    Box::new((0..longest).step_by(step).map(move |from| {
        let piece = |(values, &wanted): (&Vec<f64>, &bool)| match values.get(from..) {
            Some(rest) if wanted => rest[..step.min(rest.len())].to_vec(),
            _ => Vec::new(),
        };
        Ok(Block::of(samples.iter().zip(&wanted).map(piece).collect()))
    }))
}
