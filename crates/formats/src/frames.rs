//! Binary samples that take turns, one of each channel in every frame.

use crate::{
    Block, Channel, Format, Header, Limit, Recording, Result,
    align::{BLOCK_VALUES, Part},
    binary::Stored,
    files::File,
    limits,
    recording::blocks_from,
};

/// A channel whose values are `gain · (stored − zero)`.
#[derive(Clone)]
pub(crate) struct Scaled {
    pub(crate) channel: Channel,
    pub(crate) gain: f64,
    pub(crate) zero: f64,
}

#[derive(Clone)]
pub(crate) struct Frames {
    /// Nothing but the frames.
    pub(crate) file: File,
    pub(crate) stored: Stored,
    pub(crate) is_big_endian: bool,
    /// The stored value that stands for a lost sample.
    pub(crate) lost: Option<f64>,
    pub(crate) channels: Vec<Scaled>,
}

impl Frames {
    pub(crate) fn new(file: File, stored: Stored, channels: Vec<Scaled>) -> Self {
        Self {
            file,
            stored,
            is_big_endian: false,
            lost: None,
            channels,
        }
    }

    fn frame_bytes(&self) -> u64 {
        (self.stored.bytes() * self.channels.len()).max(1) as u64
    }

    pub(crate) fn count(&self) -> u64 {
        self.file.size() / self.frame_bytes()
    }

    pub(crate) fn ends_inside_a_frame(&self) -> bool {
        !self.file.size().is_multiple_of(self.frame_bytes())
    }

    pub(crate) fn part(self) -> Result<Part> {
        let width = self.channels.len();
        (self.file).check(Limit::Channels.require(width <= limits::CHANNELS))?;
        let channels = self.channels.iter().map(|it| it.channel.clone()).collect();
        let header = Header::of_stored(Format::Live, channels, vec![self.count(); width]);
        self.file.check(header.check_limits())?;
        let length = (BLOCK_VALUES / width.max(1) as u64) * self.frame_bytes();
        Ok(Part::new(Recording::selective(header, move |wanted| {
            let (frames, wanted, mut offset) = (self.clone(), wanted.to_vec(), 0);
            blocks_from(move || {
                let bytes = frames.file.read(offset, length)?;
                offset += length;
                Ok((!bytes.is_empty()).then(|| frames.block(&bytes, &wanted)))
            })
        })))
    }

    fn block(&self, bytes: &[u8], wanted: &[bool]) -> Block {
        let size = self.stored.bytes();
        let values = |(index, scaled): (usize, &Scaled)| {
            let value = |frame: &[u8]| match (self.stored)
                .read(&frame[index * size..][..size], self.is_big_endian)
            {
                stored if Some(stored) == self.lost => f64::NAN,
                stored => scaled.gain * (stored - scaled.zero),
            };
            let bytes = if wanted[index] { bytes } else { &[] };
            let frames = bytes.chunks_exact(self.frame_bytes() as usize);
            frames.map(value).collect()
        };
        Block::of(self.channels.iter().enumerate().map(values).collect())
    }
}
