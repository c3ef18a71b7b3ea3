//! Runs detection, measuring and quality once for each second of samples.

use std::{collections::VecDeque, ops::RangeInclusive};

use super::{
    Beat, Beats, Detector, LATENCY_S, LONGEST_INTERVAL_S,
    bands::Bands,
    edge::is_edge,
    outline::{Outliner, SEARCH_S},
    published::Published,
    tracker::Tracker,
};
use crate::quality::{BadRate, Extent, Quality, Tape, clips};

const RATES_HZ: RangeInclusive<f64> = BeatFinder::LEAST_RATE_HZ..=50_000.0;
/// Whole seconds of signal that are seen after a second before it is made final.
const LOOKAHEAD_S: i64 = LATENCY_S as i64 - 1;
const MEMORY_S: usize = 8;
/// A peak that stays on one value this long, and for three samples, is clipped.
const CLIPPED_S: f64 = 0.008;
const RAIL_RECURS_S: f64 = 3.0;
/// Two detections whose R peaks are closer than this are one beat.
const SAME_BEAT_S: f64 = 0.12;

/// Finds beats and judges quality as an ECG streams in, at most [`LATENCY_S`] behind it.
#[derive(Clone, Debug)]
pub struct BeatFinder {
    rate_hz: f64,
    ecg: Tape<f64>,
    /// Whole seconds taken in.
    seconds: i64,
    /// Where the samples end, once that is known.
    end: Option<i64>,
    bands: Bands,
    tracker: Tracker,
    published: Option<Published>,
    outliner: Outliner,
    detections: Vec<(f64, f32)>,
    /// Beats measured but not yet reported.
    waiting: VecDeque<Beat>,
    reported_s: f64,
    /// The last beat's amplitude. A second that moves far less repeats its values without clipping.
    height: f64,
    /// The end of the last second that was flat or noisy, and of the last with a lost sample.
    unreadable_s: f64,
    incomplete_s: f64,
    /// The last second in which a peak stayed on one value.
    flat_peak_s: f64,
}

impl BeatFinder {
    /// The slowest sampling in which a QRS complex can be found.
    pub const LEAST_RATE_HZ: f64 = 60.0;
    /// A finder for an ECG of the given sampling rate, which should be 100 Hz or more.
    pub fn new(rate_hz: f64, detector: Detector) -> Result<Self, BadRate> {
        BadRate::check(rate_hz, RATES_HZ)?;
        Ok(Self {
            rate_hz,
            ecg: Tape::new(MEMORY_S * rate_hz as usize, f64::NAN),
            seconds: 0,
            end: None,
            bands: Bands::new(rate_hz),
            tracker: Tracker::new(),
            published: Published::new(detector, rate_hz),
            outliner: Outliner::new(rate_hz),
            detections: Vec::new(),
            waiting: VecDeque::new(),
            reported_s: f64::NEG_INFINITY,
            height: 0.0,
            unreadable_s: f64::NEG_INFINITY,
            incomplete_s: f64::NEG_INFINITY,
            flat_peak_s: f64::NEG_INFINITY,
        })
    }

    /// Takes the next samples, and appends to `found` whatever they make final.
    pub fn push(&mut self, mut samples: &[f64], found: &mut Beats) {
        while !samples.is_empty() {
            let wanted = self.wanted();
            let (now, later) = samples.split_at(wanted.min(samples.len()));
            self.ecg.extend(now.iter().copied());
            if now.len() == wanted {
                self.tick(found);
            }
            samples = later;
        }
    }

    /// Ends the stream and appends the rest, with a verdict for a last, partial second.
    pub fn finish(mut self, found: &mut Beats) {
        let end = self.ecg.end();
        self.end = Some(end);
        while self.start_of(self.seconds - LOOKAHEAD_S) < end {
            self.ecg
                .extend(std::iter::repeat_n(f64::NAN, self.wanted()));
            self.tick(found);
        }
        found.final_s = end as f64 / self.rate_hz;
    }

    /// The frequency of the mains, 50 or 60 Hz, while its hum can be seen in the ECG.
    pub fn mains_hz(&self) -> Option<f64> {
        self.outliner.hum.mains_hz()
    }

    fn start_of(&self, second: i64) -> i64 {
        (second as f64 * self.rate_hz).ceil() as i64
    }

    /// Samples still needed to complete the current second.
    fn wanted(&self) -> usize {
        (self.start_of(self.seconds + 1) - self.ecg.end()) as usize
    }

    fn tick(&mut self, found: &mut Beats) {
        self.seconds += 1;
        let second = self.seconds - LOOKAHEAD_S - 1;
        let final_s = (second + 1) as f64;
        let end_s = self
            .end
            .map_or(f64::INFINITY, |end| end as f64 / self.rate_hz);
        // Measuring can move a beat back into the second that is being closed.
        self.detect(final_s + 2.0 * SEARCH_S, end_s);
        if second < 0 {
            return;
        }
        found.quality.push(self.judge(second, end_s));
        while self
            .waiting
            .front()
            .is_some_and(|beat| beat.time_s < final_s)
        {
            if let Some(beat) = self.waiting.pop_front() {
                found.beats.push(Beat {
                    after_gap: self.gap_before(beat.time_s),
                    ..beat
                });
                (self.reported_s, self.height) = (beat.time_s, beat.amplitude);
            }
        }
        found.final_s = final_s;
    }

    fn detect(&mut self, until_s: f64, end_s: f64) {
        self.bands.advance(&self.ecg);
        self.tracker.advance(
            &self.bands,
            &self.ecg,
            (until_s, end_s),
            &mut self.detections,
        );
        if let Some(published) = &mut self.published {
            self.detections.clear();
            published.advance(&self.ecg, until_s, &mut self.detections);
        }
        for (near_s, odds) in self.detections.drain(..) {
            let last_s = self
                .waiting
                .back()
                .map_or(self.reported_s, |beat| beat.time_s);
            let beat = self
                .outliner
                .measure(&self.ecg, near_s, self.bands.drift(near_s));
            if let Some(beat) = beat
                && beat.time_s > last_s + SAME_BEAT_S
                && !is_edge(&beat, &self.ecg, self.rate_hz)
            {
                let confidence = f64::from(1.0 / (1.0 + (-odds).exp()));
                self.waiting.push_back(Beat { confidence, ..beat });
            }
        }
    }

    fn judge(&mut self, second: i64, end_s: f64) -> Quality {
        let end = self.start_of(second + 1).min(self.end.unwrap_or(i64::MAX));
        let samples = &self.ecg[self.start_of(second)..end];
        let extent = Extent::of(samples);
        let still = extent.range() == 0.0 && samples.len() as f64 > self.rate_hz / 2.0;
        let legible = if still {
            Quality::Flat
        } else {
            self.tracker.verdict(second, end_s)
        };
        if !legible.is_good() {
            self.unreadable_s = (second + 1) as f64;
        }
        let run = ((CLIPPED_S * self.rate_hz) as usize).max(3);
        if !extent.is_whole() {
            self.incomplete_s = (second + 1) as f64;
            Quality::Missing
        } else if legible.is_good()
            && extent.range() > self.height / 2.0
            && clips(samples, &extent, run)
        {
            // Noise now and then levels a few samples of a peak. A rail does so at every beat, or for longer.
            let since_s = second as f64 - std::mem::replace(&mut self.flat_peak_s, second as f64);
            let is_rail = since_s <= RAIL_RECURS_S || clips(samples, &extent, 2 * run);
            if is_rail { Quality::Clipped } else { legible }
        } else {
            legible
        }
    }

    /// Whether a beat could have gone unseen between the last one reported and this time.
    fn gap_before(&self, time_s: f64) -> bool {
        let index = |time_s: f64| (time_s * self.rate_hz) as i64;
        time_s - self.reported_s > LONGEST_INTERVAL_S
            || self.unreadable_s > self.reported_s
            || (self.incomplete_s > self.reported_s
                && !Extent::of(&self.ecg[index(self.reported_s)..index(time_s)]).is_whole())
    }
}
