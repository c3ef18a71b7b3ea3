//! The measures of one response.

use std::ops::Range;

use dsp::stats;
use serde::{Deserialize, Serialize};

use super::Skin;

/// An earlier response is still falling for this long after its peak.
const FALLING_S: f64 = 12.0;
/// Its fall is measured over this time before the onset, and taken to die away with this constant.
const FALL_S: f64 = 0.75;
const DECAY_S: f64 = 3.0;
/// It must be seen to resume within this time of the new response's steepest point.
const RESUMES_S: f64 = 3.5;
/// A response ends when this share of it is left, when the next begins, or this long after its peak.
const LEFT: f64 = 0.1;
const LONGEST_RECOVERY_S: f64 = 20.0;

/// Where a response lies, as it was found or as a person placed it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// Where it begins.
    pub onset_s: f64,
    /// Its peak is the highest point up to here.
    until_s: f64,
    /// Its steepest point; `None` when a person placed it, and it then ends at `until_s`.
    steepest_s: Option<f64>,
}

impl Bounds {
    pub(super) fn found(onset_s: f64, steepest_s: f64, until_s: f64) -> Self {
        Self {
            onset_s,
            until_s,
            steepest_s: Some(steepest_s),
        }
    }

    /// A response that a person says lasts from one time to another.
    pub fn by_hand(onset_s: f64, end_s: f64) -> Self {
        Self {
            onset_s,
            until_s: end_s,
            steepest_s: None,
        }
    }
}

/// One skin conductance response. Times are seconds from the recording's start.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Response {
    /// Where it begins.
    pub onset_s: f64,
    /// Where it is highest.
    pub peak_s: f64,
    /// Where nine tenths of it have gone, or the next one begins; 20 s after the peak at most.
    pub end_s: f64,
    /// The peak over the onset or, on the fall of an earlier response, over where that was heading.
    pub amplitude_us: f64,
    /// The peak over the trough before it; zero where it only slows an earlier fall.
    pub trough_amplitude_us: f64,
    /// The peak over the midpoint of the line from onset to end, as SCRATER has it.
    pub base_amplitude_us: f64,
    /// The conductance at that trough.
    pub level_us: f64,
    /// Seconds from the peak until half of the rise has gone; `None` if it ends first.
    pub half_recovery_s: Option<f64>,
    /// Whether it begins before the one before it has ended.
    pub overlaps: bool,
    /// Whether its rise touches an artefact.
    pub artefact: bool,
    /// Whether a person added or adjusted it.
    pub by_hand: bool,
}

impl Response {
    /// Whether it enters means and rates: it touches no artefact, or a person has vouched for it.
    pub fn counts(&self) -> bool {
        self.by_hand || !self.artefact
    }

    /// Seconds from onset to peak.
    pub fn rise_s(&self) -> f64 {
        self.peak_s - self.onset_s
    }

    /// Seconds from onset to end.
    pub fn duration_s(&self) -> f64 {
        self.end_s - self.onset_s
    }
}

impl Skin {
    /// Where the level before a response is read.
    fn foot(&self, onset: usize, last_peak: Option<usize>) -> usize {
        (onset
            .saturating_sub(self.smear())
            .max(last_peak.unwrap_or(0)))
        .min(onset)
    }

    /// The peak of a rise, whose end is included, and its amplitude.
    pub(super) fn peak(
        &self,
        rise: &Range<usize>,
        steepest: usize,
        last_peak: Option<usize>,
    ) -> (usize, f64) {
        let (x, trace) = (&self.smooth_us, &self.trace);
        let onset = self.foot(rise.start, last_peak);
        let falling = last_peak.filter(|&peak| {
            self.scoring.separate && peak < onset && onset - peak < trace.count(FALLING_S)
        });
        let span = trace.count(FALL_S);
        let slope = |part: Range<usize>| match part.clone().all(|at| self.is_sound(at)) {
            true => stats::slope(&x[part]).min(0.0),
            false => 0.0,
        };
        let fall = falling.map_or(0.0, |peak| {
            slope(peak.max(onset.saturating_sub(span))..onset + 1)
        });
        // A fall that merely flattens is no response, so it counts only as far as it resumes.
        let later = (steepest..x.len().saturating_sub(span)).take(trace.count(RESUMES_S));
        let later = later.map(|at| (at + span / 2, slope(at..at + span + 1)));
        let (resumes, resumed) = later.fold((rise.end, 0.0), |a, b| if b.1 < a.1 { b } else { a });
        let decay = DECAY_S * trace.rate_hz;
        let height = |at: usize| {
            let since = (at - onset) as f64;
            x[at] - (-fall * decay * (-since / decay).exp_m1()).max(resumed * since)
        };
        let highest = |end: usize, of: &dyn Fn(usize) -> f64| {
            (steepest..=end).fold(steepest, |a, b| if of(b) > of(a) { b } else { a })
        };
        let top = highest(
            if fall < 0.0 {
                rise.end.min(resumes)
            } else {
                rise.end
            },
            &height,
        );
        let base = (onset..=steepest).map(height).fold(f64::INFINITY, f64::min);
        // Over a falling base the top lies a little past the peak that the eye sees, if that is clear.
        let seen =
            Some(highest(top, &|at| x[at])).filter(|&at| at > steepest && at >= rise.start + span);
        (seen.unwrap_or(top), height(top) - base)
    }

    /// Measures responses, given in order. One with no signal or no rise in it is left out.
    pub fn measure(&self, bounds: &[Bounds]) -> Vec<Response> {
        let (x, trace) = (&self.smooth_us, &self.trace);
        let mut responses: Vec<Response> = Vec::with_capacity(bounds.len());
        for (nth, it) in bounds.iter().enumerate().filter(|_| !x.is_empty()) {
            let (onset, until) = (trace.nearest(it.onset_s), trace.nearest(it.until_s));
            let next = (bounds.get(nth + 1)).map_or(x.len() - 1, |it| trace.nearest(it.onset_s));
            let last = responses.last();
            let last_peak = last.map(|last| trace.nearest(last.peak_s));
            let (rise, by_hand) = (onset..until.min(next), it.steepest_s.is_none());
            let step = |at: &usize| x[at + 1] - x[*at];
            let steepest = match it.steepest_s {
                Some(at_s) => trace.nearest(at_s).min(rise.end).max(onset),
                None => (rise.clone().max_by(|a, b| step(a).total_cmp(&step(b)))).unwrap_or(onset),
            };
            let (peak, amplitude_us) = self.peak(&rise, steepest, last_peak);
            if peak == onset || amplitude_us <= 0.0 || trace.values_us[peak].is_nan() {
                continue;
            }
            let climb = &x[self.foot(onset, last_peak)..=peak];
            let level_us = climb.iter().copied().fold(f64::INFINITY, f64::min);
            let rise_us = x[peak] - level_us;
            let limit = match by_hand {
                true => until.min(next),
                false => next.min(peak + trace.count(LONGEST_RECOVERY_S)),
            };
            let lost = (peak..limit).find(|&at| trace.values_us[at + 1].is_nan());
            let mut limit = lost.unwrap_or(limit);
            // A next response that was moved or removed leaves a climb, which is no part of this one.
            let mut trough = peak;
            for at in (peak..=limit).filter(|_| !by_hand) {
                if x[at] < x[trough] {
                    trough = at;
                } else if trough > peak && x[at] - x[trough] > self.scoring.threshold_us {
                    limit = trough;
                    break;
                }
            }
            let falls_to =
                |share: f64| (peak + 1..=limit).find(|&at| x[at] <= level_us + share * rise_us);
            let end = falls_to(LEFT).filter(|_| !by_hand).unwrap_or(limit);
            // Under half of the amplitude shows as a rise where an earlier fall hides the rest.
            let half = falls_to(0.5).filter(|&at| {
                2.0 * rise_us > amplitude_us && (peak..at).all(|at| self.is_sound(at))
            });
            responses.push(Response {
                onset_s: trace.time_s(onset),
                peak_s: trace.time_s(peak),
                end_s: trace.time_s(end),
                amplitude_us: amplitude_us.max(rise_us),
                trough_amplitude_us: rise_us,
                base_amplitude_us: x[peak] - (level_us + x[end]) / 2.0,
                level_us,
                half_recovery_s: half.map(|at| {
                    let early = (level_us + 0.5 * rise_us - x[at]) / (x[at - 1] - x[at]);
                    ((at - peak) as f64 - early) / trace.rate_hz
                }),
                overlaps: last.is_some_and(|last| trace.nearest(last.end_s) >= onset),
                artefact: (onset..=peak).any(|at| !self.is_sound(at)),
                by_hand,
            });
        }
        responses
    }
}
