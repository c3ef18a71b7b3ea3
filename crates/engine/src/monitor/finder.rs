//! Beats from an ECG or, where there is none, from a pulse wave.

use formats::{Channel, Header, Kind};
use physio::{
    beats::{BeatFinder, Beats, Detector},
    pulse::PulseFinder,
    quality::BadRate,
};

use super::LEAST_GOOD_SHARE;

/// Whether the beats that a file gives, if any, miss so much that another signal should be read.
pub(super) fn has_few_beats(header: &Header) -> bool {
    let runs_s = header.beats.iter().flat_map(formats::Beats::runs_s);
    let covered_s: f64 = runs_s.map(|run| run[run.len() - 1] - run[0]).sum();
    covered_s <= LEAST_GOOD_SHARE * header.duration_s
}

/// The first pulse wave in which beats can be found.
pub(super) fn pulse_channel(header: &Header) -> Option<usize> {
    let usable = |it: &Channel| it.kind == Kind::Pulse && PulseFinder::new(it.rate_hz).is_ok();
    header.channels.iter().position(usable)
}

/// The pulse wave that stands in for a missing ECG, unless the file gives nearly all its beats.
pub fn stand_in(header: &Header) -> Option<usize> {
    pulse_channel(header).filter(|_| has_few_beats(header))
}

pub(crate) enum Finder {
    Ecg(Box<BeatFinder>),
    Pulse(Box<PulseFinder>),
}

impl Finder {
    /// Any channel that is not known to be a pulse wave is read as an ECG.
    pub(crate) fn new(channel: &Channel, detector: Detector) -> Result<Self, BadRate> {
        Ok(match channel.kind {
            Kind::Pulse => Self::Pulse(Box::new(PulseFinder::new(channel.rate_hz)?)),
            _ => Self::Ecg(Box::new(BeatFinder::new(channel.rate_hz, detector)?)),
        })
    }

    pub(crate) fn push(&mut self, samples: &[f64], found: &mut Beats) {
        match self {
            Self::Ecg(finder) => finder.push(samples, found),
            Self::Pulse(finder) => finder.push(samples, found),
        }
    }

    pub(crate) fn finish(self, found: &mut Beats) {
        match self {
            Self::Ecg(finder) => finder.finish(found),
            Self::Pulse(finder) => finder.finish(found),
        }
    }

    pub(super) fn mains_hz(&self) -> Option<f64> {
        match self {
            Self::Ecg(finder) => finder.mains_hz(),
            Self::Pulse(_) => None,
        }
    }
}
