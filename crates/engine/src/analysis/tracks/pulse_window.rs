//! What a window makes of a pulse wave, whose beats are less sure than an ECG's.

use dsp::stats;
use physio::{beats::LONGEST_INTERVAL_S, intervals::Interval, quality::Quality};

use super::{
    beat_track::BeatTrack,
    heart::{HeartWindow, typical_rate},
};
use crate::core::{LEAST_GOOD_SHARE, Organ, Reason, STANDARD_WINDOW_S, Span, overlap_s};

/// A pulse's typical rate and height need its intervals to cover this share of a window. They are
/// medians, and a wrist that moves leaves little more.
const LEAST_PULSE_SHARE: f64 = 1.0 / 3.0;

/// A pulse cannot tell a stumble of the heart from one of the sensor. It gives no variability when
/// more than the first share of its intervals differ from the one before by the second.
const MOST_LEAPS: f64 = 0.1;
const LEAP: f64 = 0.25;
/// A wave is good throughout when its intervals cover this share of a window.
const THROUGHOUT: f64 = 0.95;

impl BeatTrack {
    /// The length of each interval in good signal and the amplitude of the beat that ends it. A
    /// mean or a median can bear those that are too loosely timed for variability.
    fn loosely(&self, span: Span) -> (Vec<f64>, Vec<f64>) {
        let (beats, excluded) = (self.trusted(span), self.edits.excluded());
        let is_whole = |from_s: f64, to_s: f64| {
            to_s - from_s <= LONGEST_INTERVAL_S
                && (from_s as u64..to_s as u64).all(|second| self.is_good(second as f64))
                && excluded
                    .iter()
                    .all(|it| it.end_s < from_s || it.start_s > to_s)
        };
        (beats.windows(2))
            .filter(|two| span.contains(two[1].time_s) && is_whole(two[0].time_s, two[1].time_s))
            .map(|two| (two[1].time_s - two[0].time_s, two[1].amplitude))
            .unzip()
    }

    /// A pulse's median rate and amplitude, and its amplitudes' interquartile range over the median.
    pub(crate) fn pulse_features(&self, span: Span) -> Result<[f64; 3], Reason> {
        let (mut intervals_s, mut amplitudes) = self.loosely(span);
        amplitudes.retain(|amplitude| amplitude.is_finite());
        if intervals_s.iter().sum::<f64>() < LEAST_PULSE_SHARE * span.length_s() {
            return Err(self.fault(span, Organ::Pulse));
        }
        let amplitude = stats::median(&mut amplitudes);
        let variation = stats::iqr(&mut amplitudes) / amplitude;
        Ok([60.0 / stats::median(&mut intervals_s), amplitude, variation])
    }

    /// A pulse's rate where its sound beats are few, and nothing that needs them.
    pub(super) fn followed(&self, span: Span, sound: &[Interval], good: f64) -> HeartWindow {
        let followed = self.lead.as_ref().and_then(|lead| {
            let seconds = span.start_s as u64..span.end_s.ceil() as u64;
            let verdicts = seconds.map(|second| lead.quality.quality(second as f64));
            let moving = verdicts.filter(|it| !matches!(it, Quality::Missing | Quality::Flat));
            let is_there = moving.count() as f64 >= LEAST_GOOD_SHARE * span.length_s();
            (lead.pulse_rate.as_ref().filter(|_| is_there)?).window(span, sound)
        });
        match followed {
            Some(followed) => HeartWindow {
                rate_bpm: Ok(followed.mean_bpm),
                typical_rate_bpm: Ok(typical_rate(&followed.bpm)),
                trust: followed.trust,
                ..HeartWindow::refused(Reason::FewSoundBeats, Some(good))
            },
            None => HeartWindow::refused(self.fault(span, Organ::Heart), Some(good)),
        }
    }

    /// In a wave that is good throughout, the odd beats are the heart's own, and count for its rate.
    pub(super) fn rate_throughout(&self, span: Span) -> Option<f64> {
        let (lengths_s, _) = self.loosely(span);
        (lengths_s.iter().sum::<f64>() >= THROUGHOUT * span.length_s())
            .then(|| 60.0 / stats::mean(&lengths_s))
    }
}

/// The intervals of those minutes of a span that would give variability as windows.
pub(crate) fn of_sound_minutes(
    intervals: &[Interval],
    span: Span,
    excluded: &[Span],
) -> Vec<Interval> {
    let count = (span.length_s() / STANDARD_WINDOW_S).round().max(1.0);
    let length_s = span.length_s() / count;
    let minute = |it: &Interval| {
        ((it.end_s - span.start_s) / length_s)
            .floor()
            .min(count - 1.0)
    };
    let (mut kept, mut follows) = (Vec::new(), false);
    for own in intervals.chunk_by(|a, b| minute(a) == minute(b)) {
        let start_s = span.start_s + minute(&own[0]) * length_s;
        let excluded_s = overlap_s(excluded, Span::new(start_s, start_s + length_s));
        let covered_s: f64 = own.iter().map(|it| it.ms / 1000.0).sum();
        let is_sound = covered_s >= LEAST_GOOD_SHARE * (length_s - excluded_s) && !leaps(own);
        if is_sound {
            let mut first = own[0];
            first.follows &= follows;
            kept.push(first);
            kept.extend(&own[1..]);
        }
        follows = is_sound;
    }
    kept
}

pub(super) fn leaps(intervals: &[Interval]) -> bool {
    let is_leap = |two: &&[Interval]| two[1].follows && (two[1].ms / two[0].ms).ln().abs() > LEAP;
    intervals.windows(2).filter(is_leap).count() as f64 > MOST_LEAPS * intervals.len() as f64
}
