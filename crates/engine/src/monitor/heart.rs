//! The heart, from whichever source the recording has.

use formats::{Block, Header, Kind};

use super::{
    HeartSource, Input, Organ, Output, Reason, Sensor, Settings, SetupError, Span, Value,
    beat_track::BeatTrack,
    finder::{has_few_beats, stand_in},
    rate_track::RateTrack,
    seconds::Clock,
    settings::chosen,
};
use crate::{review::Edits, skin::is_skin};

/// A series of one window, NaN where it is unknown, or the reason why there is none.
pub(super) type Series = Result<Vec<f64>, Reason>;

/// What the heart did in one window.
pub(super) struct HeartWindow {
    pub(super) rate_bpm: Value,
    pub(super) slow_rate_bpm: Value,
    pub(super) rmssd_ms: Value,
    pub(super) hrv: Series,
    pub(super) up: Series,
    pub(super) down: Series,
    pub(super) good: Option<f64>,
    pub(super) corrected_beats: usize,
}

impl HeartWindow {
    pub(super) fn refused(reason: Reason, good: Option<f64>) -> Self {
        Self {
            rate_bpm: Err(reason),
            slow_rate_bpm: Err(reason),
            rmssd_ms: Err(reason),
            hrv: Err(reason),
            up: Err(reason),
            down: Err(reason),
            good,
            corrected_beats: 0,
        }
    }
}

/// A heart-rate channel if `rate` is there, and single beats otherwise.
pub(super) struct Heart {
    pub(super) beats: BeatTrack,
    rate: Option<RateTrack>,
}

impl Heart {
    /// An ECG comes first, then given beats unless they miss much, then a pulse wave, then a rate.
    pub(super) fn new(header: &Header, settings: &Settings) -> Result<Self, SetupError> {
        let channels = header.channels.as_slice();
        let ecg = |index: usize| {
            let beats =
                BeatTrack::of_wave(index, &channels[index], settings.detector, settings.traces)?;
            Some(Self { beats, rate: None })
        };
        let rate = |index: usize| {
            Some(Self {
                beats: BeatTrack::given(Vec::new()),
                rate: Some(RateTrack::new(index, channels[index].rate_hz)?),
            })
        };
        let of_kind = |kind| (0..channels.len()).filter(move |&index| channels[index].kind == kind);
        let runs_s = header
            .beats
            .as_ref()
            .map(formats::Beats::runs_s)
            .unwrap_or_default();
        let few_beats = has_few_beats(header);
        let lone = of_kind(Kind::Other).filter(|_| channels.len() == 1 && runs_s.is_empty());
        let lone = lone.filter(|&index| {
            settings.skin.input != Input::Channel(index) && !is_skin(&channels[index])
        });
        let mut leads = (header
            .channel_of(Kind::Ecg)
            .into_iter()
            .chain(of_kind(Kind::Ecg)))
        .chain(stand_in(header))
        .chain(lone);
        let found = match settings.heart {
            Input::Automatic => (leads.find_map(ecg)).or_else(|| {
                of_kind(Kind::HeartRate)
                    .filter(|_| few_beats)
                    .find_map(rate)
            }),
            Input::Channel(index) => Some(chosen(channels, index, |channel| match channel.kind {
                Kind::HeartRate => rate(index),
                _ => ecg(index),
            })?),
            Input::NoChannel => None,
        };
        Ok(found.unwrap_or_else(|| Self {
            beats: BeatTrack::given(runs_s.iter().map(|run| run[0]).collect()),
            rate: None,
        }))
    }

    pub(super) fn has_ecg(&self) -> bool {
        self.beats.sensor() == Some(Sensor::Ecg)
    }

    pub(super) fn source(&self) -> Option<HeartSource> {
        match self.beats.sensor() {
            Some(Sensor::Pulse) => Some(HeartSource::Pulse),
            Some(_) => Some(HeartSource::Ecg),
            None if self.rate.is_some() => Some(HeartSource::Rate),
            None => self.is_present().then_some(HeartSource::Beats),
        }
    }

    pub(super) fn edit(&mut self, edits: &Edits) {
        match &mut self.rate {
            Some(rate) => edits.excluded().into_iter().for_each(|it| rate.exclude(it)),
            None => self.beats.edit(edits),
        }
    }

    pub(super) fn is_present(&self) -> bool {
        self.clock().is_some() || !self.beats.beats().is_empty()
    }

    /// `None` when the heart comes as beat times, or not at all.
    pub(super) fn clock(&self) -> Option<&Clock> {
        (self.rate.as_ref().map(|rate| &rate.clock)).or(self.beats.clock())
    }

    pub(super) fn push(&mut self, block: &Block, output: &mut Output) {
        match &mut self.rate {
            Some(rate) => rate.push(block, output),
            None => self.beats.push(block, output),
        }
    }

    pub(super) fn forget_before(&mut self, time_s: f64) {
        self.beats.forget_before(time_s);
        if let Some(rate) = &mut self.rate {
            rate.forget_before(time_s);
        }
    }

    /// The time up to which the signal has been judged.
    pub(super) fn judged_s(&self) -> f64 {
        (self.rate.as_ref()).map_or(self.beats.judged_s(), |rate| rate.clock.seconds as f64)
    }

    pub(super) fn is_good(&self, time_s: f64) -> bool {
        (self.rate.as_ref()).map_or(self.beats.is_good(time_s), |rate| rate.is_good(time_s))
    }

    pub(super) fn window(&self, span: Span) -> HeartWindow {
        match self.rate.as_ref() {
            Some(rate) => rate.window(span),
            None if self.is_present() => self.beats.window(span),
            None => HeartWindow::refused(Reason::NoSensor(Organ::Heart), None),
        }
    }
}
