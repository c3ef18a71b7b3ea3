//! Makes one recording of several.

use std::iter;

use serde::{Deserialize, Serialize};

use crate::{
    Block, Error, Event, Gap, Header, Problem, Recording, Result,
    align::{self, Hole, Part},
    files::base,
};

/// Runs that follow each other are at least this far apart, so that nothing spans two of them.
const PAUSE_S: f64 = 2.0;

/// How recordings belong together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Join {
    /// Sensors that ran at the same time. Each is placed by its clock, to its nearest sample.
    ByClock,
    /// Runs with the same channels, in the order given. Each starts on a whole second after a
    /// short gap, and becomes an event that bears its name.
    InTurn,
}

/// One recording from several, each given with its name. A lone one is left as it is.
pub fn join(mut named: Vec<(String, Recording)>, how: Join) -> Result<Recording> {
    if named.len() < 2 {
        return named
            .pop()
            .map(|(_, only)| only)
            .ok_or(Error::new("", Problem::NoRecording));
    }
    let recording = match how {
        Join::ByClock => by_clock(named)?,
        Join::InTurn => in_turn(named)?,
    };
    recording
        .header
        .check_limits()
        .map_err(|problem| Error::new("", problem))?;
    Ok(recording)
}

/// Adds what `part` says besides its samples, when it starts `late_s` into `whole`.
fn absorb(whole: &mut Header, part: &Header, late_s: f64) {
    whole.duration_s = whole.duration_s.max(late_s + part.duration_s);
    whole.simulated |= part.simulated;
    whole.warnings.extend(part.warnings.iter().cloned());
    let moved = |event: &Event| Event {
        onset_s: event.onset_s + late_s,
        ..event.clone()
    };
    whole.events.extend(part.events.iter().map(moved));
    whole.events.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
    let baseline_s = part
        .baseline_s
        .map(|(start_s, end_s)| (start_s + late_s, end_s + late_s));
    whole.baseline_s = whole.baseline_s.or(baseline_s);
    if let Some(mut beats) = part.beats.clone() {
        beats.ends_s.iter_mut().for_each(|end_s| *end_s += late_s);
        match &mut whole.beats {
            None => whole.beats = Some(beats),
            Some(known) if known.unit == beats.unit && known.ends_s.last() <= Some(&late_s) => {
                known.intervals.extend(beats.intervals);
                known.ends_s.extend(beats.ends_s);
            }
            Some(_) => whole
                .warnings
                .push(crate::Warning::ChannelLeftOut { label: beats.label }),
        }
    }
}

fn empty_like(first: &Header) -> Header {
    Header {
        format: first.format,
        start_unix_s: first.start_unix_s,
        ..Header::new(Vec::new(), 0.0)
    }
}

fn by_clock(named: Vec<(String, Recording)>) -> Result<Recording> {
    let clocked = |(name, recording): (String, Recording)| match recording.header.start_unix_s {
        Some(start_s) => Ok((start_s, name, recording)),
        None => Err(Error::new(&name, Problem::NoClock)),
    };
    let sensors: Vec<_> = named.into_iter().map(clocked).collect::<Result<_>>()?;
    let mut by_start: Vec<_> = sensors.iter().collect();
    by_start.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (first_s, mut header) = (by_start[0].0, empty_like(&by_start[0].2.header));
    for (start_s, name, recording) in by_start {
        if start_s - first_s > header.duration_s {
            return Err(Error::new(name, Problem::NotAtTheSameTime));
        }
        absorb(&mut header, &recording.header, start_s - first_s);
    }
    let mut labels = Vec::new();
    let part = |(start_s, name, mut recording): (f64, String, Recording)| {
        for channel in recording
            .header
            .channels
            .iter_mut()
            .filter(|it| labels.contains(&it.label))
        {
            channel.label = format!("{} ({})", channel.label, base(&name));
        }
        let channels = recording.header.channels.clone();
        labels.extend(channels.iter().map(|channel| channel.label.clone()));
        Part::with_holes(recording, |index| {
            let length = ((start_s - first_s) * channels[index].rate_hz).round() as u64;
            [Hole { before: 0, length }].into()
        })
    };
    Ok(align::joined(
        header,
        sensors.into_iter().map(part).collect(),
    ))
}

fn in_turn(named: Vec<(String, Recording)>) -> Result<Recording> {
    let first = &named[0].1.header;
    let mut header = empty_like(first);
    (header.channels, header.stored) = (first.channels.clone(), vec![0; first.channels.len()]);
    let mut runs = Vec::new();
    for (name, recording) in named {
        let part = &recording.header;
        if part.channels != header.channels {
            return Err(Error::new(&name, Problem::OtherChannels));
        }
        let end_s = header.duration_s;
        let late_s = if runs.is_empty() {
            0.0
        } else {
            end_s.ceil() + PAUSE_S
        };
        let pause = Gap {
            onset_s: end_s,
            duration_s: late_s - end_s,
            estimated: true,
        };
        let moved = |gap: &Gap| Gap {
            onset_s: gap.onset_s + late_s,
            ..*gap
        };
        header.gaps.extend(
            (late_s > 0.0)
                .then_some(pause)
                .into_iter()
                .chain(part.gaps.iter().map(moved)),
        );
        header.events.push(Event {
            onset_s: late_s,
            duration_s: part.duration_s,
            label: base(&name).to_owned(),
        });
        header
            .stored
            .iter_mut()
            .zip(&part.stored)
            .for_each(|(all, more)| *all += more);
        absorb(&mut header, part, late_s);
        runs.push((late_s, recording));
    }
    let rates_hz: Vec<f64> = header
        .channels
        .iter()
        .map(|channel| channel.rate_hz)
        .collect();
    Ok(align::aligned(Recording::new(header, move || {
        // Each run comes after an empty block that says where it must start.
        let blocks = runs.clone().into_iter().flat_map(|(late_s, run)| {
            iter::once((late_s, Ok(Block::empty(run.header.channels.len()))))
                .chain(run.blocks().map(|block| (0.0, block)))
        });
        let (rates_hz, mut given) = (rates_hz.clone(), vec![0; rates_hz.len()]);
        blocks.map(move |(due_s, block)| {
            let mut block = block?;
            for ((samples, given), rate_hz) in
                block.samples.iter_mut().zip(&mut given).zip(&rates_hz)
            {
                let missing = ((due_s * rate_hz).round() as u64).saturating_sub(*given);
                samples.extend(iter::repeat_n(f64::NAN, missing as usize));
                *given += samples.len() as u64;
            }
            Ok(block)
        })
    })))
}
