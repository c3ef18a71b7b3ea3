//! A pulse wave's rate in the windows where too few of its beats are sound.

use dsp::stats;
use physio::{intervals::Interval, pulse::RateTracker};

use super::seconds::History;
use crate::core::{SHORTEST_WINDOW_S, STANDARD_WINDOW_S, Span};

/// The rate at which the wave is kept, at least: room for a fast heart's harmonic.
const KEPT_HZ: f64 = 16.0;
/// The path is found from this long before a window, and to this long after it.
const LEAD_S: f64 = 30.0;
const AHEAD_S: f64 = 2.0;
/// Noise can draw a clear line for a while, but not through this many spectra.
const FEWEST_SPECTRA: usize = 15;
/// Under the first mean clarity there is no rate. From the second it is as good as that of beats.
const CLARITY: (f64, f64) = (1.15, 2.0);
const LEAST_TRUST: f64 = 0.5;

/// Without a clear line, as in a very uneven heart, sound intervals that cover this share will do.
const LEAST_COVERED: f64 = 0.5;

pub(super) struct PulseRate {
    tracker: RateTracker,
    stride: usize,
    waiting: Vec<f64>,
    /// Means of `stride` samples.
    means: History<f32>,
}

/// The rates of one window.
pub(super) struct Followed {
    pub(super) bpm: Vec<f64>,
    pub(super) mean_bpm: f64,
    /// How far they can be relied on, up to 1.
    pub(super) trust: f64,
}

impl PulseRate {
    pub(super) fn new(rate_hz: f64) -> Self {
        let stride = ((rate_hz / KEPT_HZ) as usize).max(1);
        Self {
            tracker: RateTracker::new(rate_hz / stride as f64),
            stride,
            waiting: Vec::new(),
            means: History::new(rate_hz / stride as f64),
        }
    }

    pub(super) fn push(&mut self, samples: &[f64]) {
        self.waiting.extend_from_slice(samples);
        let whole = self.waiting.len() / self.stride * self.stride;
        let means = self.waiting.chunks_exact(self.stride).map(stats::mean);
        let narrow = |x: f64| Some(x as f32).filter(|x| x.is_finite()).unwrap_or(f32::NAN);
        self.means.values.extend(means.map(narrow));
        self.waiting.drain(..whole);
    }

    pub(super) fn forget_before(&mut self, time_s: f64) {
        self.means.forget_before(time_s);
    }

    /// The rate by the spectrum or else by the intervals that are sound.
    pub(super) fn window(&self, span: Span, sound: &[Interval]) -> Option<Followed> {
        self.by_spectrum(span, sound).or_else(|| {
            let inside = sound.iter().filter(|rr| span.contains(rr.end_s));
            let lengths_s: Vec<f64> = inside.map(|rr| rr.ms / 1000.0).collect();
            let covered = lengths_s.iter().sum::<f64>() / span.length_s();
            (covered >= LEAST_COVERED && span.length_s() >= SHORTEST_WINDOW_S).then(|| Followed {
                bpm: lengths_s.iter().map(|length_s| 60.0 / length_s).collect(),
                mean_bpm: 60.0 / stats::mean(&lengths_s),
                trust: covered.min(1.0),
            })
        })
    }

    /// `None` unless a line stands out, both in the window and in the minute that ends with it.
    fn by_spectrum(&self, span: Span, sound: &[Interval]) -> Option<Followed> {
        let minute_s = span.start_s.min(span.end_s - STANDARD_WINDOW_S);
        let seen = Span::new(minute_s.min(span.start_s - LEAD_S), span.end_s + AHEAD_S);
        let (start_s, wave) = self.means.part(seen);
        let wave = wave.iter().copied().map(f64::from).collect();
        let path = self.tracker.follow(wave, start_s, sound);
        let since = |from_s: f64| &path[path.partition_point(|it| it.time_s < from_s)..];
        let [own, minute] = [span.start_s, minute_s].map(|from_s| {
            stats::mean(
                &since(from_s)
                    .iter()
                    .map(|it| it.clarity)
                    .collect::<Vec<_>>(),
            )
        });
        let is_clear = own >= CLARITY.0 && minute >= CLARITY.0 && path.len() >= FEWEST_SPECTRA;
        let share = ((own - CLARITY.0) / (CLARITY.1 - CLARITY.0)).min(1.0);
        let bpm: Vec<f64> = since(span.start_s).iter().map(|it| it.bpm).collect();
        is_clear.then(|| Followed {
            mean_bpm: stats::mean(&bpm),
            bpm,
            trust: LEAST_TRUST + (1.0 - LEAST_TRUST) * share,
        })
    }
}
