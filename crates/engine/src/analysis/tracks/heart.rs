//! The heart, from whichever source the recording has.

use dsp::stats;
use formats::{Block, Header, Kind};
use physio::beats::Detector;

use super::{Copies, Output, Sensor, beat_track::BeatTrack, rate_track::RateTrack, seconds::Clock};
use crate::core::{Edits, HeartSource, Organ, Reason, Span, Value};

/// The share of a window's heart rates that its slow heart rate is the mean of.
const SLOW_SHARE: f64 = 0.25;

/// A series of one window, NaN where it is unknown, or the reason why there is none.
pub(crate) type Series = Result<Vec<f64>, Reason>;

/// What the heart did in one window.
pub(crate) struct HeartWindow {
    pub(crate) rate_bpm: Value,
    pub(crate) slow_rate_bpm: Value,
    pub(crate) typical_rate_bpm: Value,
    /// How far that can be relied on, 0 to 1.
    pub(crate) trust: f64,
    pub(crate) rmssd_ms: Value,
    pub(crate) hrv: Series,
    pub(crate) up: Series,
    pub(crate) down: Series,
    pub(crate) good: Option<f64>,
    pub(crate) corrected_beats: usize,
}

impl HeartWindow {
    pub(crate) fn refused(reason: Reason, good: Option<f64>) -> Self {
        Self {
            rate_bpm: Err(reason),
            slow_rate_bpm: Err(reason),
            typical_rate_bpm: Err(reason),
            trust: 0.0,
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
pub(crate) struct Heart {
    pub(crate) beats: BeatTrack,
    rate: Option<RateTrack>,
}

impl Heart {
    /// From a channel or, without one, from the beats that the source gives. Those are also kept
    /// beside a heart rate, for what needs single beats.
    pub(crate) fn new(
        header: &Header,
        channel: Option<usize>,
        detector: Detector,
        copies: Copies,
    ) -> Self {
        let channels = &header.channels;
        let rate = channel.filter(|&index| channels[index].kind == Kind::HeartRate);
        let wave = (channel.filter(|_| rate.is_none()))
            .and_then(|index| BeatTrack::of_wave(index, &channels[index], detector, copies));
        let given = || {
            let runs_s = header.beats.iter().flat_map(formats::Beats::runs_s);
            BeatTrack::given(runs_s.map(|run| run[0]).collect())
        };
        Self {
            beats: wave.unwrap_or_else(given),
            rate: rate.map(|index| RateTrack::new(index, channels[index].rate_hz)),
        }
    }

    pub(crate) fn has_ecg(&self) -> bool {
        self.beats.sensor() == Some(Sensor::Ecg)
    }

    pub(crate) fn source(&self) -> Option<HeartSource> {
        match self.beats.sensor() {
            Some(Sensor::Pulse) => Some(HeartSource::Pulse),
            Some(_) => Some(HeartSource::Ecg),
            None if self.rate.is_some() => Some(HeartSource::Rate),
            None => self.is_present().then_some(HeartSource::Beats),
        }
    }

    pub(crate) fn edit(&mut self, edits: &Edits) {
        self.rate
            .iter_mut()
            .for_each(|it| it.exclude(&edits.excluded()));
        self.beats.edit(edits);
    }

    pub(crate) fn is_present(&self) -> bool {
        self.clock().is_some() || self.beats.beats().len() > 0
    }

    /// `None` when the heart comes as beat times, or not at all.
    pub(crate) fn clock(&self) -> Option<&Clock> {
        (self.rate.as_ref().map(|rate| &rate.clock)).or(self.beats.clock())
    }

    pub(crate) fn push(&mut self, block: &Block, output: &mut Output) {
        self.rate.iter_mut().for_each(|it| it.push(block, output));
        self.beats.push(block, output);
    }

    pub(crate) fn forget_before(&mut self, time_s: f64) {
        self.beats.forget_before(time_s);
        if let Some(rate) = &mut self.rate {
            rate.forget_before(time_s);
        }
    }

    /// The time up to which the signal has been judged.
    pub(crate) fn judged_s(&self) -> f64 {
        (self.rate.as_ref()).map_or(self.beats.judged_s(), |rate| rate.clock.seconds as f64)
    }

    pub(crate) fn is_good(&self, time_s: f64) -> bool {
        (self.rate.as_ref()).map_or(self.beats.is_good(time_s), |rate| rate.is_good(time_s))
    }

    pub(crate) fn window(&self, span: Span) -> HeartWindow {
        match self.rate.as_ref() {
            Some(rate) => rate.window(span),
            None if self.is_present() => self.beats.window(span),
            None => HeartWindow::refused(Reason::NoSensor(Organ::Heart), None),
        }
    }
}

/// The mean of the slowest quarter of the heart rates: the level to which the heart keeps coming
/// back. A false beat, a sigh or a shift in the seat lifts the mean, and leaves this alone.
pub(super) fn slow_rate(rates: &[f64]) -> f64 {
    let mut known: Vec<f64> = rates.iter().copied().filter(|x| !x.is_nan()).collect();
    known.sort_unstable_by(f64::total_cmp);
    stats::mean(&known[..(SLOW_SHARE * known.len() as f64).ceil() as usize])
}

/// The median of the heart rates, which is much the same whether they come from beats, from a
/// spectrum or from a device that smooths them.
pub(super) fn typical_rate(rates: &[f64]) -> f64 {
    stats::median(
        &mut rates
            .iter()
            .copied()
            .filter(|x| !x.is_nan())
            .collect::<Vec<_>>(),
    )
}
