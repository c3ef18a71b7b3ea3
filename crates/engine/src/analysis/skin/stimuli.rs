//! Stimulus onsets, and the responses that follow them.

use formats::Recording;

use crate::core::{SetupError, Stimuli};

impl Stimuli {
    /// Events within this time, or a marker line that flickers within it, mark one stimulus.
    pub(crate) const FLICKER_S: f64 = 0.1;
    /// Each onset with its label, in order.
    pub fn onsets(&self, recording: &Recording) -> Result<Vec<(f64, String)>, SetupError> {
        let events = recording.header.events.iter();
        let events = events.map(|event| (event.onset_s, event.label.clone()));
        Ok(match self {
            Self::Events => {
                // A file may tell of one stimulus by a marker, a trigger and the start of a phase.
                let mut onsets = Vec::from_iter(events);
                onsets.dedup_by(|later, first| (later.0 - first.0).abs() <= Stimuli::FLICKER_S);
                onsets
            }
            Self::Labelled(wanted) => events.filter(|(_, label)| label == wanted).collect(),
            Self::Channel(index) => edges(recording, *index)?,
        })
    }
}

/// A line of whole numbers marks a stimulus with each new code, and any other by passing its middle.
fn edges(recording: &Recording, index: usize) -> Result<Vec<(f64, String)>, SetupError> {
    let channel =
        (recording.header.channels.get(index)).ok_or(SetupError::NoSuchChannel { index })?;
    let (mut low, mut high, mut sum, mut count) = (f64::INFINITY, f64::NEG_INFINITY, 0.0, 0.0);
    let (mut whole, mut changes, mut last) = (true, 0.0, f64::NAN);
    for block in recording.blocks_of(|it| it == index) {
        for &x in block?.samples[index].iter().filter(|x| x.is_finite()) {
            (low, high, sum, count) = (low.min(x), high.max(x), sum + x, count + 1.0);
            whole &= x.fract() == 0.0;
            changes += f64::from(x != std::mem::replace(&mut last, x));
        }
    }
    // A converter's counts are whole too, but never still.
    let coded = whole && changes * Stimuli::FLICKER_S * channel.rate_hz < count;
    let rest = if low == 0.0 && coded || sum / count < low.midpoint(high) {
        low
    } else {
        high
    };
    let (mut onsets, mut before) = (Vec::new(), None);
    let (mut number, mut changed_s) = (0.0, f64::NEG_INFINITY);
    for block in recording.blocks_of(|it| it == index) {
        for &x in &block?.samples[index] {
            let time_s = number / channel.rate_hz;
            number += 1.0;
            let code = match coded {
                true => x - rest,
                false => f64::from((x - rest).abs() > (high - low) / 2.0),
            };
            if x.is_finite() && before.replace(code).is_some_and(|before| before != code) {
                if code != 0.0 && time_s - changed_s > Stimuli::FLICKER_S {
                    onsets.push((
                        time_s,
                        if coded {
                            x.to_string()
                        } else {
                            channel.label.clone()
                        },
                    ));
                }
                changed_s = time_s;
            }
        }
    }
    Ok(onsets)
}
