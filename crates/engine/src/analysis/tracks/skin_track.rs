//! Skin conductance: a slow copy, from which each window's level and responses are read.

use dsp::stats;
use formats::{Block, Channel};
use physio::{
    quality::Quality,
    skin::{Scoring, Skin, Trace},
};
use serde::{Deserialize, Serialize};

use super::{
    Copies, Output, Sensor, SkinSource, TraceKind, edited_responses,
    seconds::{History, due_s},
    skin_reader::Reader,
};
use crate::core::{
    Edits, LEAST_GOOD_SHARE, Organ, Reason, SkinRole, SkinSettings, Span, Value, is_inside,
};

/// The signal before a window that shows its noise, and the responses still falling in it.
const LEAD_S: f64 = 30.0;
/// Any trace has all its values up to this long before the whole second that it has reached.
const SLACK_S: f64 = 0.5;
/// A second's quality is known when this many more have come.
const AHEAD_S: u64 = 2;
/// Electrodes that are off read less than this.
const OFF_US: f64 = 0.01;

/// The skin is rising when a second's mean exceeds by this share that of so many seconds before.
const RISE: f64 = 0.002;
const RISE_S: usize = 3;

/// What the skin did in one window.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SkinWindow {
    /// The mean conductance.
    pub level_us: Value,
    /// Responses a minute.
    pub responses_per_min: f64,
    /// The sum of their amplitudes, a minute.
    pub amplitude_us_per_min: f64,
    /// The standard deviation of the conductance.
    pub sd_us: f64,
    /// How far it rose from the window's first half to its second, a minute.
    pub trend_us_per_min: f64,
    /// The times of the responses' peaks.
    pub peaks_s: Vec<f64>,
    /// The share of the time in which the conductance was rising.
    #[serde(default)]
    pub rising_share: f64,
    /// The share of the window that is sound.
    #[serde(default)]
    pub good: f64,
}

pub(crate) struct SkinTrack {
    reader: Reader,
    pub(crate) role: SkinRole,
    pub(crate) scoring: Scoring,
    /// What is kept of the trace, and how many values came before that.
    pub(crate) trace: Trace,
    forgotten: usize,
    /// The tonic part, where it is a channel of its own.
    pub(crate) tonic_us: Vec<f64>,
    /// Each second's quality, which only a screen needs.
    quality: Option<History<Quality>>,
    pub(crate) edits: Edits,
}

impl SkinTrack {
    /// `None` when the channels' rate will not do.
    pub(crate) fn new(
        channels: &[Channel],
        role: SkinRole,
        settings: &SkinSettings,
        copies: Copies,
    ) -> Option<Self> {
        Reader::new(channels, role, settings).map(|reader| Self {
            trace: reader.trace(),
            reader,
            role,
            scoring: settings.scoring,
            forgotten: 0,
            tonic_us: Vec::new(),
            quality: (copies.traces && role.calibrated).then(|| History::new(1.0)),
            edits: Edits::default(),
        })
    }

    /// The values from the one with this number on, counted from the recording's start.
    pub(crate) fn values_from(&self, number: usize) -> &[f64] {
        let kept = self
            .trace
            .values_us
            .get(number.saturating_sub(self.forgotten)..);
        kept.unwrap_or_default()
    }

    /// The seconds in which the electrodes were on.
    pub(crate) fn touching_s(&self) -> f64 {
        let touching = self.trace.values_us.iter().filter(|x| x.abs() >= OFF_US);
        touching.count() as f64 / self.trace.rate_hz
    }

    pub(crate) fn source(&self) -> &SkinSource {
        &self.reader.source
    }

    /// The whole seconds received.
    pub(crate) fn seconds(&self) -> u64 {
        ((self.forgotten + self.trace.values_us.len()) as f64 / self.trace.rate_hz) as u64
    }

    pub(crate) fn push(&mut self, block: &Block, output: &mut Output) {
        let before = self.trace.values_us.len();
        (self.reader).push(block, &mut self.trace.values_us, &mut self.tonic_us);
        let Some(mut past) = self.quality.take() else {
            return;
        };
        let shown = output.trace(
            TraceKind::Skin,
            self.trace.rate_hz,
            (self.forgotten + before) as u64,
        );
        shown.extend(self.trace.values_us[before..].iter().map(|&x| x as f32));
        while past.count() as u64 + AHEAD_S < self.seconds() {
            let verdict = self.judge(past.count() as f64);
            output.judge(Sensor::Skin, &mut past, verdict);
        }
        past.forget_before(self.seconds() as f64);
        self.quality = Some(past);
    }

    pub(crate) fn forget_before(&mut self, time_s: f64) {
        self.tonic_us.clear();
        self.forgotten += (self.trace.values_us.drain(..self.index(time_s))).count();
    }

    /// Counted from the recording's start, so that forgetting moves nothing.
    fn index(&self, time_s: f64) -> usize {
        (((time_s * self.trace.rate_hz) as usize).saturating_sub(self.forgotten))
            .min(self.trace.values_us.len())
    }

    fn part(&self, from_s: f64, to_s: f64) -> Skin {
        let (mut part, first) = (self.reader.trace(), self.index(from_s));
        part.start_s = part.time_s(self.forgotten + first);
        part.values_us =
            self.trace.values_us[first..self.index(to_s - SLACK_S).max(first)].to_vec();
        Skin::new(part, self.scoring)
    }

    fn judge(&self, second: f64) -> Quality {
        let skin = self.part(second - LEAD_S / 3.0, second + 1.0 + AHEAD_S as f64);
        match fault(&skin, Span::new(second, second + 1.0)) {
            None => Quality::Good,
            Some(Reason::Gap(_)) => Quality::Missing,
            Some(Reason::Flat(_)) => Quality::Flat,
            Some(_) => Quality::Noisy,
        }
    }

    /// A response belongs to the window in which it peaks, since its onset may lie before the
    /// window and its peak is known by the time the window falls due.
    pub(crate) fn window(&self, span: Span) -> Result<SkinWindow, Reason> {
        let skin = self.part(span.start_s - LEAD_S, due_s(span));
        let (trace, excluded) = (skin.trace(), self.edits.excluded());
        let sound: Vec<f64> = (trace.indices(span.start_s, span.end_s))
            .filter(|&index| skin.is_sound(index) && !is_inside(&excluded, trace.time_s(index)))
            .map(|index| trace.values_us[index])
            .collect();
        let sound_min = sound.len() as f64 / trace.rate_hz / 60.0;
        if sound.len() < 2 || 60.0 * sound_min < LEAST_GOOD_SHARE * span.length_s() {
            return Err(fault(&skin, span).unwrap_or(Reason::Gap(Organ::Skin)));
        }
        let mut responses = edited_responses(&skin, skin.find(), &self.edits);
        responses.retain(|it| it.counts() && span.contains(it.peak_s));
        let (early, late) = sound.split_at(sound.len() / 2);
        Ok(SkinWindow {
            level_us: (trace.has_level.then(|| stats::mean(&sound))).ok_or(Reason::NoLevel),
            responses_per_min: responses.len() as f64 / sound_min,
            amplitude_us_per_min: responses.iter().fold(0.0, |sum, it| sum + it.amplitude_us)
                / sound_min,
            sd_us: stats::sd(&sound),
            trend_us_per_min: (stats::mean(late) - stats::mean(early)) / (sound_min / 2.0),
            peaks_s: responses.iter().map(|it| it.peak_s).collect(),
            rising_share: rising_share(&sound, trace.rate_hz),
            good: (60.0 * sound_min / span.length_s()).min(1.0),
        })
    }
}

fn rising_share(values_us: &[f64], rate_hz: f64) -> f64 {
    let seconds = values_us.chunks_exact((rate_hz.round() as usize).max(1));
    let means: Vec<f64> = seconds.map(stats::mean).collect();
    let rises = means
        .windows(RISE_S + 1)
        .map(|it| it[RISE_S] - it[0] > RISE * it[0].abs());
    let count = rises.len().max(1);
    rises.filter(|&rises| rises).count() as f64 / count as f64
}

/// The commonest fault in a span, if it has any.
fn fault(skin: &Skin, span: Span) -> Option<Reason> {
    let trace = skin.trace();
    let spoilt: Vec<f64> = (trace.indices(span.start_s, span.end_s))
        .filter(|&index| !skin.is_sound(index))
        .map(|index| trace.values_us[index])
        .collect();
    let most = |is: fn(&&f64) -> bool| 2 * spoilt.iter().filter(is).count() > spoilt.len();
    (!spoilt.is_empty()).then(|| match () {
        () if most(|x| x.is_nan()) => Reason::Gap(Organ::Skin),
        () if most(|x| x.abs() < OFF_US) => Reason::Flat(Organ::Skin),
        () => Reason::Poor(Organ::Skin),
    })
}
