//! Beats from an ECG or, where there is none, from a pulse wave.

use formats::{Channel, Kind};
use physio::{
    beats::{BeatFinder, Beats, Detector},
    pulse::{PulseFinder, Trust},
    quality::BadRate,
};

pub(crate) enum Finder {
    Ecg(Box<BeatFinder>),
    Pulse(Box<(PulseFinder, Trust)>),
}

impl Finder {
    /// Any channel that is not known to be a pulse wave is read as an ECG.
    pub(crate) fn new(channel: &Channel, detector: Detector) -> Result<Self, BadRate> {
        Ok(match channel.kind {
            Kind::Pulse => Self::Pulse(Box::new((
                PulseFinder::new(channel.rate_hz)?,
                Trust::default(),
            ))),
            _ => Self::Ecg(Box::new(BeatFinder::new(channel.rate_hz, detector)?)),
        })
    }

    pub(crate) fn push(&mut self, samples: &[f64], found: &mut Beats) {
        match self {
            Self::Ecg(finder) => finder.push(samples, found),
            Self::Pulse(pulse) => {
                let (finder, trust) = &mut **pulse;
                judged(trust, found, |found| finder.push(samples, found));
            }
        }
    }

    pub(crate) fn finish(self, found: &mut Beats) {
        match self {
            Self::Ecg(finder) => finder.finish(found),
            Self::Pulse(pulse) => {
                let (finder, mut trust) = *pulse;
                judged(&mut trust, found, |found| finder.finish(found));
            }
        }
    }

    pub(crate) fn mains_hz(&self) -> Option<f64> {
        match self {
            Self::Ecg(finder) => finder.mains_hz(),
            Self::Pulse(_) => None,
        }
    }
}

fn judged(trust: &mut Trust, found: &mut Beats, find: impl FnOnce(&mut Beats)) {
    let before = found.beats.len();
    find(found);
    (found.beats[before..].iter_mut()).for_each(|beat| trust.judge(beat));
}
