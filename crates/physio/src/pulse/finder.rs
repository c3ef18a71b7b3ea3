//! Settles one second at a time, from the seconds around it.

use std::ops::RangeInclusive;

use dsp::{Filter, stats};

use super::{
    dicrotic::Dicrotic,
    rhythm::{Rhythm, best_run},
    view::{View, lean, slope_of},
};
use crate::{
    beats::{Beat, Beats, LONGEST_INTERVAL_S},
    means::{Means, bridge},
    quality::{BadRate, Extent, Quality, clips},
};

const RATES_HZ: RangeInclusive<f64> = 15.0..=1e5;
const WORKING_HZ: f64 = 60.0;
const BAND_HZ: (f64, f64) = (0.5, 7.0);
/// A second is settled when this much signal has followed it, from a view of this length.
const AHEAD_S: u64 = 2;
const VIEW_S: f64 = 10.0;
/// A beat on the border of two seconds may seem to lie in the later one, and then in the earlier.
const BORDER_S: f64 = 0.1;
/// The wave is turned over when the running sum of its leans, which forgets this share each
/// second, passes this far to the other side.
const FORGETTING: f64 = 0.02;
const TURNING: f64 = 0.3;
/// Beats that correlate less with their neighbours, or slopes this many times the usual upstroke's,
/// are movement.
const LEAST_LIKENESS: f64 = 0.75;
const JOLT: f64 = 3.0;
/// The median likeness in a view is under the first in noise, and over the second in a clean wave.
const PULSE_LIKENESS: f64 = 0.75;
const CLEAN_LIKENESS: f64 = 0.8;
/// A dicrotic wave keeps this share of its strength, in case the rhythm shows it to be a beat.
const DICROTIC_WEIGHT: f64 = 0.2;
/// A wave that stays on a rail this long is clipped.
const CLIPPED_S: f64 = 0.1;

/// Finds the beats of a pulse wave as it streams in, at most
/// [`LATENCY_S`](crate::beats::LATENCY_S) late.
#[derive(Clone, Debug)]
pub struct PulseFinder {
    rate_hz: f64,
    samples: u64,
    means: Means,
    /// The latest means, and how many came before them.
    recent: Vec<f64>,
    forgotten: usize,
    low_pass: Filter,
    high_pass: Filter,
    rhythm: Rhythm,
    dicrotic: Dicrotic,
    leaning: f64,
    inverted: bool,
    /// The median likeness of the last view's beats.
    likeness: f64,
    /// The next second to settle.
    second: u64,
    /// The beats that a view may still hold.
    beats_s: Vec<f64>,
    /// Whether something since the last beat makes the next interval untrustworthy.
    broken: bool,
}

impl PulseFinder {
    /// A finder for a wave sampled at 15 Hz or more.
    pub fn new(rate_hz: f64) -> Result<Self, BadRate> {
        BadRate::check(rate_hz, RATES_HZ)?;
        let means = Means::new(rate_hz, WORKING_HZ);
        let top_hz = BAND_HZ.1.min(0.35 * means.rate_hz);
        Ok(Self {
            rate_hz,
            samples: 0,
            recent: Vec::new(),
            forgotten: 0,
            low_pass: Filter::low_pass(2, top_hz, means.rate_hz).unwrap_or_default(),
            high_pass: Filter::high_pass(2, BAND_HZ.0, means.rate_hz).unwrap_or_default(),
            rhythm: Rhythm::new(means.rate_hz),
            dicrotic: Dicrotic::default(),
            means,
            leaning: 0.0,
            inverted: false,
            likeness: 0.0,
            second: 0,
            beats_s: Vec::new(),
            broken: true,
        })
    }

    /// Takes the next samples, and appends to `found` what they settle.
    pub fn push(&mut self, samples: &[f64], found: &mut Beats) {
        for &x in samples {
            self.samples += 1;
            self.recent.extend(self.means.step(x));
            if self.samples as f64 >= (self.second + 1 + AHEAD_S) as f64 * self.rate_hz {
                self.settle(found);
            }
        }
    }

    /// Settles the last seconds.
    pub fn finish(mut self, found: &mut Beats) {
        let end_s = self.samples as f64 / self.rate_hz;
        while (self.second as f64) < end_s {
            self.settle(found);
        }
        found.final_s = end_s;
    }

    fn view(&mut self) -> View {
        let rate_hz = self.means.rate_hz;
        let old = (self.recent.len()).saturating_sub((VIEW_S * rate_hz) as usize);
        self.recent.drain(..old);
        self.forgotten += old;
        let mut wave = self.recent.clone();
        bridge(&mut wave);
        // Without its offset a motionless wave filters to exactly zero.
        let offset = wave.first().copied().unwrap_or_default();
        wave.iter_mut().for_each(|x| *x -= offset);
        self.low_pass.zero_phase(&mut wave, rate_hz as usize / 2);
        let mut level = wave.clone();
        self.high_pass.zero_phase(&mut level, 2 * rate_hz as usize);
        let mut slope = slope_of(&level);

        let lean = lean(&slope, rate_hz);
        self.leaning += if lean.is_finite() { lean } else { 0.0 } - FORGETTING * self.leaning;
        let sure = self.leaning.abs() > TURNING || self.beats_s.is_empty();
        if sure && self.inverted != (self.leaning < 0.0) {
            self.inverted = !self.inverted;
            self.beats_s.drain(..self.beats_s.len().saturating_sub(1));
            self.broken = true;
        }
        if self.inverted {
            wave.iter_mut().chain(&mut slope).for_each(|x| *x = -*x);
        }
        let start_s = self.means.first_s + self.forgotten as f64 / rate_hz;
        View::new(start_s, rate_hz, wave, slope)
    }

    fn settle(&mut self, found: &mut Beats) {
        let view = self.view();
        let (from_s, to_s) = (self.second as f64, (self.second + 1) as f64);
        self.second += 1;
        let mut upstrokes = view.upstrokes();
        let dicrotic = self.dicrotic.follow(&view, &upstrokes);
        (upstrokes
            .iter_mut()
            .filter(|it| dicrotic.contains(&it.index)))
        .for_each(|it| it.strength *= DICROTIC_WEIGHT);
        let mut pace = self.rhythm.follow(&view.slope_without(&dicrotic));
        // An uneven rhythm of clean beats is the heart's own. In a ragged wave it is movement's.
        if self.likeness < CLEAN_LIKENESS {
            pace.steadiness = 1.0;
        }
        let period_s = pace.period_s;
        self.beats_s
            .retain(|&time_s| time_s > view.end_s() - VIEW_S + period_s);
        let last_s = self.beats_s.last().copied();
        upstrokes.retain(|upstroke| upstroke.time_s >= from_s - BORDER_S);
        let run = best_run(&upstrokes, last_s, view.end_s(), pace);

        let known = self.beats_s.len();
        let times_s: Vec<f64> = (self.beats_s.iter().copied())
            .chain(run.iter().map(|upstroke| upstroke.time_s))
            .collect();
        let likeness = view.likeness(&times_s);
        let reach_s = period_s.max(1.0);
        let near: Vec<f64> = (times_s.iter().zip(&likeness))
            .filter(|(time_s, _)| (from_s - reach_s..to_s + reach_s).contains(time_s))
            .map(|(_, &likeness)| likeness)
            .collect();
        let span = view.index(from_s)..view.index(to_s);
        self.likeness = stats::median(&mut likeness.clone());
        let pulses = self.likeness >= PULSE_LIKENESS
            && stats::mean(&near) >= LEAST_LIKENESS
            && view.steepest(span.clone()) < JOLT;
        let quality = self.judge(&self.recent[span], pulses);

        self.broken |= !quality.keeps_time();
        let blank = matches!(quality, Quality::Missing | Quality::Flat);
        for (upstroke, &confidence) in run.iter().zip(&likeness[known..]) {
            if blank || upstroke.time_s >= to_s {
                break;
            }
            let (q_s, s_s, amplitude) = view.outline(upstroke);
            let follows = (self.beats_s.last())
                .is_some_and(|last_s| upstroke.time_s - last_s <= LONGEST_INTERVAL_S);
            found.beats.push(Beat {
                q_s,
                s_s,
                amplitude,
                after_gap: self.broken || !follows,
                confidence: confidence.min(1.0),
                ..Beat::at(upstroke.time_s)
            });
            self.beats_s.push(upstroke.time_s);
            self.broken = !quality.keeps_time();
        }
        found.quality.push(quality);
        found.final_s = to_s - BORDER_S;
    }

    fn judge(&self, second: &[f64], pulses: bool) -> Quality {
        let extent = Extent::of(second);
        let run = ((CLIPPED_S * self.means.rate_hz) as usize).max(3);
        if !extent.is_whole() {
            Quality::Missing
        } else if extent.range() == 0.0 {
            Quality::Flat
        } else if !pulses {
            Quality::Noisy
        } else if clips(second, &extent, run) {
            Quality::Clipped
        } else {
            Quality::Good
        }
    }
}
