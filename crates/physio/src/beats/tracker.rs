//! Our detector: the likeliest chain of beats through the peaks of the last few seconds.
//!
//! Each peak has odds of its own, and each interval has odds from the rhythm. The best chain is
//! found again every second by dynamic programming, and only its oldest part is made final.

use super::{
    LONGEST_INTERVAL_S,
    bands::Bands,
    evidence::Peak,
    rhythm::{REFRACTORY_S, Rhythm, Usual},
    shapes::{ALIKE, REACH_S, Shapes, Wave},
};
use crate::quality::{Quality, Tape};

/// A peak is the envelope's highest point within this time either way.
const PEAK_REACH_S: f64 = 0.05;
/// Peaks are kept this long, so that slow beats can be seen to repeat.
const MEMORY_S: f64 = 7.0;
/// The background is this quantile of a second's envelope, which even a fast heart leaves free.
const BACKGROUND_QUANTILE: f32 = 0.35;
const BACKGROUND_POINTS: usize = 20;
/// A peak below this many times the background, or this part of the usual beat, is not weighed.
const FAINTEST_OVER_BACKGROUND: f32 = 1.8;
/// Only beats this prominent teach their shape.
const CLEAR_PROMINENCE: f32 = 1.8;
/// To start following a heart, look-alike peaks must together exceed this prominence by `PROOF`.
const NOISE_PROMINENCE: f32 = 1.6;
const PROOF: f32 = 2.2;
/// Look-alike peaks differ in log size by less than this.
const SAME_SIZE: f32 = 0.6;
/// After this long without a beat, the heart must be found afresh.
const LOST_AFTER_S: f64 = 8.0;
/// A second is noisy when the usual beat's prominence in it would be under this.
const NOISY_PROMINENCE: f32 = 1.5;
/// Or when a peak that is no beat comes this close, in log size, to the usual beat.
const RIVAL_SIZE: f32 = 0.2;
/// A second without beats is flat when its background is this far, in log size, under the last beats.
const FLAT_PROMINENCE: f32 = 4.5;

/// What is known of the heart being followed.
#[derive(Clone, Copy, Debug)]
struct Heart {
    sharp: Usual,
    broad: Usual,
    rhythm: Rhythm,
    seen_s: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Tracker {
    peaks: Vec<Peak>,
    /// The first peak that is not yet final.
    open: usize,
    /// The next index of the bands to search.
    searched: i64,
    /// Log of each second's background.
    background: Tape<f32>,
    shapes: Shapes,
    heart: Option<Heart>,
    last: Option<Peak>,
    /// For each open peak, the odds of the best chain that ends on it, and the peak before it there.
    chains: Vec<(f32, Option<usize>)>,
    /// The best chain, latest peak first.
    chain: Vec<usize>,
    /// The times of the latest final beats.
    recent_s: Vec<f64>,
}

impl Tracker {
    pub(super) fn new() -> Self {
        Self {
            peaks: Vec::new(),
            open: 0,
            searched: 0,
            background: Tape::new(2 * MEMORY_S as usize, f32::NEG_INFINITY),
            shapes: Shapes::default(),
            heart: None,
            last: None,
            chains: Vec::new(),
            chain: Vec::new(),
            recent_s: Vec::new(),
        }
    }

    /// Takes in one more second, and hands over the time and odds of each beat before `until_s`.
    pub(super) fn advance(
        &mut self,
        bands: &Bands,
        ecg: &Tape<f64>,
        (until_s, end_s): (f64, f64),
        found: &mut Vec<(f64, f32)>,
    ) {
        self.forget(until_s);
        self.measure_background(bands, ecg);
        self.collect_peaks(bands);
        let horizon_s = (self.searched as f64 / bands.rate_hz).min(end_s);
        self.link(horizon_s);
        if self.is_adrift(horizon_s) && self.acquire(horizon_s) {
            self.link(horizon_s);
        }
        while let Some(index) = self
            .chain
            .pop_if(|index| self.peaks[*index].time_s < until_s)
        {
            let peak = self.peaks[index];
            self.accept(peak);
            found.push((peak.time_s, peak.odds));
        }
        self.open = self.peaks.partition_point(|peak| peak.time_s < until_s);
    }

    fn forget(&mut self, until_s: f64) {
        // In bulk, since moving the rest costs more than keeping them.
        if self.open > 64 {
            let old = self
                .peaks
                .partition_point(|peak| peak.time_s < until_s - MEMORY_S);
            self.peaks.drain(..old);
            self.open -= old;
        }
        self.recent_s.retain(|&time_s| time_s > until_s - MEMORY_S);
        self.heart
            .take_if(|heart| until_s - heart.seen_s > LOST_AFTER_S);
    }

    fn measure_background(&mut self, bands: &Bands, ecg: &Tape<f64>) {
        let (end, spacing) = (
            bands.sharp.end(),
            bands.rate_hz as i64 / BACKGROUND_POINTS as i64,
        );
        let mut points = [0; BACKGROUND_POINTS];
        let mut count = 0;
        for at in (0..BACKGROUND_POINTS as i64).map(|k| end - 1 - k * spacing) {
            // The bits of positive floats sort as the floats do.
            points[count] = bands.sharp[at].to_bits();
            count += usize::from(ecg[at * bands.stride as i64].is_finite());
        }
        let rank = (BACKGROUND_QUANTILE * count as f32) as usize;
        let level = if count < BACKGROUND_POINTS / 4 {
            f32::NEG_INFINITY
        } else {
            f32::from_bits(*points[..count].select_nth_unstable(rank).1).ln()
        };
        self.background.extend([level]);
    }

    /// The louder background of the two measured seconds nearest to a time.
    fn background_at(&self, time_s: f64) -> f32 {
        // A second's background is measured a little early, as the filters lag the samples.
        let later = ((time_s + 0.65) as i64).min(self.background.end() - 1);
        self.background[later].max(self.background[later - 1])
    }

    fn collect_peaks(&mut self, bands: &Bands) {
        let reach = (PEAK_REACH_S * bands.rate_hz).round() as usize;
        let end = bands.sharp.end() - (REACH_S * bands.rate_hz) as i64 - 3;
        let newest = self.background.end() - 1;
        let floor = self.background[newest]
            .min(self.background[newest - 1])
            .exp();
        let floor = FAINTEST_OVER_BACKGROUND * floor;
        let envelope = &bands.sharp[self.searched - reach as i64..end + reach as i64];
        for (at, around) in (self.searched..).zip(envelope.windows(2 * reach + 1)) {
            let (before, top, after) = (around[reach - 1], around[reach], around[reach + 1]);
            if !((top > floor) & (top > before) & (top >= after)) || around.iter().any(|&x| x > top)
            {
                continue;
            }
            let centre =
                at as f64 + f64::from(0.5 * (before - after) / ((before - top) + (after - top)));
            let wave = Wave::at(bands, centre);
            self.peaks.push(Peak {
                time_s: centre / bands.rate_hz,
                sharp: top.ln(),
                broad: bands.broad(at).max(f32::MIN_POSITIVE).ln(),
                prominence: 0.0,
                stepness: wave.stepness(),
                likeness: self.shapes.likeness(&wave),
                wave,
                odds: 0.0,
            });
        }
        self.searched = end;
        for index in self.open..self.peaks.len() {
            /// Keeps the sums finite on a signal without any noise.
            const HIGHEST: f32 = 5.0;
            let background = self.background_at(self.peaks[index].time_s);
            self.peaks[index].prominence = (self.peaks[index].sharp - background).min(HIGHEST);
        }
    }

    /// Finds the best chain through the open peaks.
    fn link(&mut self, horizon_s: f64) {
        self.chain.clear();
        self.chains.clear();
        let Some(heart) = &self.heart else { return };
        let (sharp, broad) = self.usual_size(heart);
        let step = |from: &Peak, to: &Peak| {
            let interval_s = (to.time_s - from.time_s) as f32;
            if interval_s < REFRACTORY_S {
                return f32::NEG_INFINITY;
            }
            heart.rhythm.odds(interval_s) - from.shadow(to)
        };
        let wait = |from_s: f64, to_s: f64| heart.rhythm.odds_of_waiting((to_s - from_s) as f32);
        let open = &mut self.peaks[self.open..];
        open.iter_mut()
            .for_each(|peak| peak.odds = peak.weigh(sharp, broad));
        let mut best = (
            wait(self.last.map_or(0.0, |last| last.time_s), horizon_s),
            None,
        );
        for (index, peak) in open.iter().enumerate() {
            /// No rhythm makes up for odds below this.
            const HOPELESS: f32 = -7.0;
            if peak.odds < HOPELESS {
                self.chains.push((f32::NEG_INFINITY, None));
                continue;
            }
            let first = self
                .last
                .as_ref()
                .map_or_else(|| wait(0.0, peak.time_s), |last| step(last, peak));
            let mut link = (first, None);
            for (earlier, &(so_far, _)) in self.chains.iter().enumerate() {
                if so_far > f32::NEG_INFINITY {
                    let odds = so_far + step(&open[earlier], peak);
                    link = if odds > link.0 {
                        (odds, Some(earlier))
                    } else {
                        link
                    };
                }
            }
            link.0 += peak.odds;
            self.chains.push(link);
            let whole = link.0 + wait(peak.time_s, horizon_s);
            best = if whole > best.0 {
                (whole, Some(index))
            } else {
                best
            };
        }
        let backwards = std::iter::successors(best.1, |&index| self.chains[index].1);
        self.chain.extend(backwards.map(|index| self.open + index));
    }

    /// The size to expect in each band: the last beats', unless the gain has just fallen, which
    /// shows as the largest of the newest peaks being small but of a known shape.
    fn usual_size(&self, heart: &Heart) -> (f32, f32) {
        let usual = (heart.sharp.median, heart.broad.median);
        let largest = self.peaks[self.open..]
            .iter()
            .max_by(|a, b| a.sharp.total_cmp(&b.sharp));
        match largest {
            Some(peak)
                if peak.sharp < usual.0
                    && peak.likeness > ALIKE
                    && peak.prominence > CLEAR_PROMINENCE =>
            {
                (peak.sharp, peak.broad)
            }
            _ => usual,
        }
    }

    /// Whether the best chain leaves the open peaks without a beat for too long.
    fn is_adrift(&self, horizon_s: f64) -> bool {
        let last_s = self.last.map_or(f64::NEG_INFINITY, |last| last.time_s);
        self.chain.is_empty() && horizon_s - last_s > LONGEST_INTERVAL_S
    }

    /// Looks for prominent peaks that resemble each other, and takes them for the heart.
    fn acquire(&mut self, horizon_s: f64) -> bool {
        let since_s = self
            .last
            .map_or(0.0, |last| last.time_s + 0.5)
            .max(horizon_s - MEMORY_S);
        let pool = &self.peaks[self.peaks.partition_point(|peak| peak.time_s < since_s)..];
        let proof = |peak: &Peak| peak.prominence - NOISE_PROMINENCE - peak.oddness();
        // A P or T wave repeats as faithfully as a beat, but has a larger neighbour.
        let leads = |peak: &&Peak| {
            proof(peak) > 0.0
                && pool.iter().all(|other| {
                    other.sharp <= peak.sharp || (other.time_s - peak.time_s).abs() > 0.25
                })
        };
        let leaders: Vec<&Peak> = pool.iter().filter(leads).collect();
        let family = |head: &Peak| -> Vec<Peak> {
            let alike = |peak: &&&Peak| {
                (peak.sharp - head.sharp).abs() < SAME_SIZE
                    && peak.wave.likeness(&head.wave) > ALIKE
            };
            leaders.iter().filter(alike).map(|peak| **peak).collect()
        };
        let families = leaders
            .iter()
            .map(|head| family(head))
            .filter(|family| family.len() > 1);
        let proven = families.map(|family| (family.iter().map(proof).sum::<f32>(), family));
        let Some((proof, family)) = proven.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return false;
        };
        if proof < PROOF {
            return false;
        }
        let intervals_s = family
            .windows(2)
            .map(|two| (two[1].time_s - two[0].time_s) as f32);
        self.heart = Some(Heart {
            sharp: Usual::new(family[0].sharp),
            broad: Usual::new(family[0].broad),
            rhythm: Rhythm::new(intervals_s.fold(LONGEST_INTERVAL_S as f32, f32::min)),
            seen_s: horizon_s,
        });
        family.iter().for_each(|peak| self.shapes.learn(&peak.wave));
        for peak in &mut self.peaks[self.open..] {
            peak.likeness = self.shapes.likeness(&peak.wave);
        }
        true
    }

    fn accept(&mut self, peak: Peak) {
        let Some(heart) = &mut self.heart else { return };
        let interval_s = self
            .last
            .map_or(f64::INFINITY, |last| peak.time_s - last.time_s);
        if interval_s < LONGEST_INTERVAL_S {
            heart.rhythm.push(interval_s as f32);
        }
        if peak.prominence > CLEAR_PROMINENCE {
            self.shapes.learn(&peak.wave);
        }
        if peak.prominence > CLEAR_PROMINENCE || peak.likeness > ALIKE {
            heart.sharp.push(peak.sharp);
            heart.broad.push(peak.broad);
        }
        if peak.likeness > ALIKE {
            heart.seen_s = peak.time_s;
        }
        self.recent_s.push(peak.time_s);
        self.last = Some(peak);
    }

    /// Whether beats can be told in a second that is final: good, flat or noisy.
    pub(super) fn verdict(&self, second: i64, end_s: f64) -> Quality {
        let Some(heart) = &self.heart else {
            return Quality::Noisy;
        };
        let (from_s, to_s) = (second as f64, (second + 1) as f64);
        let coming = self
            .chain
            .iter()
            .rev()
            .map(|&index| self.peaks[index].time_s);
        let beats_s = self.recent_s.iter().copied().chain(coming);
        let middle_s = (from_s + to_s.min(end_s)) / 2.0;
        let before_s = beats_s
            .clone()
            .take_while(|&time_s| time_s < middle_s)
            .last()
            .unwrap_or(0.0);
        let after_s = beats_s
            .clone()
            .find(|&time_s| time_s >= middle_s)
            .unwrap_or(end_s);
        let (sharp, _) = self.usual_size(heart);
        let prominence = sharp - self.background[second];
        if after_s - before_s > LONGEST_INTERVAL_S {
            return if prominence > FLAT_PROMINENCE {
                Quality::Flat
            } else {
                Quality::Noisy
            };
        }
        let inside = self.peaks[..self.open]
            .iter()
            .rev()
            .take_while(|peak| peak.time_s >= from_s);
        let mut large = inside.filter(|peak| peak.sharp > heart.sharp.median - RIVAL_SIZE);
        let has_rival = large.any(|peak| {
            beats_s
                .clone()
                .all(|time_s| (time_s - peak.time_s).abs() > f64::from(REFRACTORY_S))
        });
        if has_rival || prominence < NOISY_PROMINENCE {
            Quality::Noisy
        } else {
            Quality::Good
        }
    }
}
