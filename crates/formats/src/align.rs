//! Puts channels that are stored apart, late or with holes on one timeline.

use std::{collections::VecDeque, iter, rc::Rc};

use crate::{Block, Blocks, Header, Recording, Result, recording::blocks_from};

/// About how many values a reader should give at once.
pub(crate) const BLOCK_VALUES: u64 = 1 << 16;
const LONGEST_BLOCK_S: f64 = 10.0;
/// Keeps a count that is whole in theory from rounding the wrong way.
const SLACK_SAMPLES: f64 = 1e-4;

/// Missing samples that go before a channel's stored sample `before`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hole {
    pub(crate) before: u64,
    pub(crate) length: u64,
}

/// Some of a recording's channels, stored together.
#[derive(Clone)]
pub(crate) struct Part {
    source: Recording,
    /// For each channel, in order.
    holes: Vec<Rc<[Hole]>>,
}

impl Part {
    pub(crate) fn new(source: Recording) -> Self {
        Self::with_holes(source, |_| [].into())
    }

    /// `holes` gives those of each channel, in order of place.
    pub(crate) fn with_holes(
        mut source: Recording,
        holes: impl FnMut(usize) -> Rc<[Hole]>,
    ) -> Self {
        let header = &mut source.header;
        let holes: Vec<_> = (0..header.channels.len()).map(holes).collect();
        for ((channel, &stored), holes) in header.channels.iter().zip(&header.stored).zip(&holes) {
            let missing: f64 = holes.iter().map(|hole| hole.length as f64).sum();
            header.duration_s = header
                .duration_s
                .max((stored as f64 + missing) / channel.rate_hz);
        }
        Self { source, holes }
    }
}

/// The same recording in blocks of even length.
pub(crate) fn aligned(recording: Recording) -> Recording {
    Part::new(recording).into()
}

impl From<Part> for Recording {
    fn from(part: Part) -> Self {
        joined(part.source.header.clone(), vec![part])
    }
}

/// The parts' channels side by side. `header` gives everything else.
pub(crate) fn joined(mut header: Header, parts: Vec<Part>) -> Recording {
    let headers = || parts.iter().map(|part| &part.source.header);
    header.channels = headers().flat_map(|part| part.channels.clone()).collect();
    header.stored = headers().flat_map(|part| part.stored.clone()).collect();
    let beats_s = header
        .beats
        .as_ref()
        .map_or_else(Vec::new, |beats| beats.runs_s().concat());
    header.duration_s = headers()
        .map(|part| part.duration_s)
        .chain(beats_s.last().copied())
        .fold(header.duration_s, f64::max);
    let duration_s = header.duration_s;
    let values_per_s: f64 = header.channels.iter().map(|channel| channel.rate_hz).sum();
    let step_s = (BLOCK_VALUES as f64 / values_per_s.max(1.0)).min(LONGEST_BLOCK_S);
    Recording::selective(header, move |wanted| {
        let mut wanted = wanted.iter().copied().chain(iter::repeat(true));
        let mut feeds: Vec<Feed> = parts
            .iter()
            .map(|part| Feed::new(part, &mut wanted))
            .collect();
        let mut beats_s = beats_s.clone().into_iter().peekable();
        let mut steps = 0.0;
        blocks_from(move || {
            if steps * step_s >= duration_s {
                return Ok(None);
            }
            steps += 1.0;
            let until_s = (steps * step_s).min(duration_s);
            let mut block = Block::default();
            for feed in &mut feeds {
                feed.take(until_s, &mut block.samples)?;
            }
            block.beats_s =
                iter::from_fn(|| beats_s.next_if(|&beat_s| beat_s <= until_s)).collect();
            Ok(Some(block))
        })
    })
}

/// A part being read.
struct Feed {
    blocks: Blocks,
    lanes: Vec<Lane>,
}

/// A channel being read.
struct Lane {
    /// Zero for a channel that is not wanted, which so is never due a sample.
    rate_hz: f64,
    waiting: VecDeque<f64>,
    holes: Rc<[Hole]>,
    next_hole: usize,
    /// What is left of the hole being filled.
    missing: u64,
    taken: u64,
    given: u64,
}

impl Feed {
    /// Takes from `wanted` whether each of the part's channels is.
    fn new(part: &Part, wanted: impl Iterator<Item = bool>) -> Self {
        let channels = &part.source.header.channels;
        let wanted: Vec<bool> = wanted.take(channels.len()).collect();
        let lane = |(index, holes): (usize, &Rc<[Hole]>)| Lane {
            rate_hz: if wanted[index] {
                channels[index].rate_hz
            } else {
                0.0
            },
            waiting: VecDeque::new(),
            holes: holes.clone(),
            next_hole: 0,
            missing: 0,
            taken: 0,
            given: 0,
        };
        Self {
            blocks: Box::new(part.source.blocks_of(|index| wanted[index]).fuse()),
            lanes: part.holes.iter().enumerate().map(lane).collect(),
        }
    }

    fn take(&mut self, until_s: f64, samples: &mut Vec<Vec<f64>>) -> Result<()> {
        for index in 0..self.lanes.len() {
            let lane = &mut self.lanes[index];
            let until = (until_s * lane.rate_hz + SLACK_SAMPLES) as u64;
            let count = until.saturating_sub(lane.given) as usize;
            lane.given = until;
            let mut values = Vec::with_capacity(count);
            while !self.lanes[index].fill(&mut values, count) && self.read_more()? {}
            values.resize(count, f64::NAN);
            samples.push(values);
        }
        Ok(())
    }

    fn read_more(&mut self) -> Result<bool> {
        let Some(block) = self.blocks.next().transpose()? else {
            return Ok(false);
        };
        for (lane, values) in self.lanes.iter_mut().zip(block.samples) {
            match lane.rate_hz {
                0.0 => {}
                _ if lane.waiting.is_empty() => lane.waiting = values.into(),
                _ => lane.waiting.extend(values),
            }
        }
        Ok(true)
    }
}

impl Lane {
    /// Grows `values` towards `count`, and says whether it got there.
    fn fill(&mut self, values: &mut Vec<f64>, count: usize) -> bool {
        while values.len() < count {
            let room = (count - values.len()) as u64;
            let hole = self.holes.get(self.next_hole);
            if self.missing > 0 {
                let filled = room.min(self.missing);
                values.resize(values.len() + filled as usize, f64::NAN);
                self.missing -= filled;
            } else if let Some(hole) = hole.filter(|hole| hole.before <= self.taken) {
                self.missing = hole.length;
                self.next_hole += 1;
            } else if self.waiting.is_empty() {
                return false;
            } else {
                let to_hole = hole.map_or(room, |hole| hole.before - self.taken);
                // One unbroken run at a time, which copies several times faster than a drain.
                let (run, _) = self.waiting.as_slices();
                let run = &run[..room.min(to_hole).min(run.len() as u64) as usize];
                let finite = |&value: &f64| if value.is_finite() { value } else { f64::NAN };
                values.extend(run.iter().map(finite));
                let moved = run.len() as u64;
                self.waiting.drain(..moved as usize);
                self.taken += moved;
            }
        }
        true
    }
}
