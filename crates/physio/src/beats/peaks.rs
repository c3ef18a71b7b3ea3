//! The peaks of the sharp band's envelope, and the background that they stand out from.

use super::{
    bands::Bands,
    evidence::{P_WITHIN_S, Peak, T_WITHIN_S},
    shapes::{REACH_S, Shapes, Wave},
};
use crate::quality::Tape;

/// A peak is the envelope's highest point within this time either way.
const PEAK_REACH_S: f64 = 0.05;
/// The background is the mean of this lowest part of a second's envelope, which even a fast heart leaves free.
const BACKGROUND_PART: f32 = 0.3;
const BACKGROUND_POINTS: usize = 20;
/// Seconds of background kept.
const MEMORY_S: usize = 16;
/// A peak below this many times the background is not weighed.
const FAINTEST_OVER_BACKGROUND: f32 = 3.0;
/// A correlation with a known beat that noise does not reach.
const UNMISTAKABLE: f32 = 0.96;
/// Keeps sums of prominences finite on a signal without any noise.
const HIGHEST_PROMINENCE: f32 = 5.0;

#[derive(Clone, Debug)]
pub(super) struct PeakFinder {
    /// The next index of the bands to search.
    searched: i64,
    /// Log of each second's background.
    pub(super) background: Tape<f32>,
    crests: Vec<usize>,
}

impl PeakFinder {
    pub(super) fn new() -> Self {
        Self {
            searched: 0,
            background: Tape::new(MEMORY_S, f32::NEG_INFINITY),
            crests: Vec::new(),
        }
    }

    /// Takes in one more second and appends its peaks. Gives the time up to which peaks are known.
    pub(super) fn advance(
        &mut self,
        bands: &Bands,
        ecg: &Tape<f64>,
        shapes: &Shapes,
        peaks: &mut Vec<Peak>,
    ) -> f64 {
        self.background.extend([background(bands, ecg)]);
        let reach = (PEAK_REACH_S * bands.rate_hz).round() as usize;
        let end = bands.sharp.end() - (REACH_S * bands.rate_hz) as i64 - 3;
        let newest = self.background.end() - 1;
        let floor = FAINTEST_OVER_BACKGROUND
            * self.background[newest]
                .min(self.background[newest - 1])
                .exp();
        let envelope = &bands.sharp[self.searched - reach as i64..end + reach as i64];
        let near = &envelope[reach - 1..envelope.len() + 1 - reach];
        for place in crests(near, floor, &mut self.crests) {
            let (at, around) = (
                self.searched + *place as i64,
                &envelope[*place..][..=2 * reach],
            );
            let (before, top, after) = (around[reach - 1], around[reach], around[reach + 1]);
            if exceeds(around, top) || is_dwarfed(bands, at) {
                continue;
            }
            let centre =
                at as f64 + f64::from(0.5 * (before - after) / ((before - top) + (after - top)));
            let wave = Wave::at(bands, centre);
            peaks.push(Peak {
                time_s: centre / bands.rate_hz,
                sharp: top.ln(),
                broad: bands.broad(at).max(f32::MIN_POSITIVE).ln(),
                prominence: 0.0,
                stepness: wave.stepness(),
                likeness: shapes.likeness(&wave),
                wave,
                odds: 0.0,
            });
        }
        self.searched = end;
        end as f64 / bands.rate_hz
    }

    /// A peak's log size over the louder background of the two measured seconds nearest to it; over the
    /// quieter if its shape is so clean that the louder one's noise cannot have reached it.
    pub(super) fn prominence(&self, peak: &Peak) -> f32 {
        // A second's background is measured a little early, as the filters lag the samples.
        let later = ((peak.time_s + 0.65) as i64).min(self.background.end() - 1);
        let (a, b) = (self.background[later], self.background[later - 1]);
        let is_clear = peak.likeness > UNMISTAKABLE && a.min(b).is_finite();
        (peak.sharp - if is_clear { a.min(b) } else { a.max(b) }).min(HIGHEST_PROMINENCE)
    }
}

/// The places of the local maxima above `floor`, counted from the second value.
fn crests<'a>(values: &[f32], floor: f32, places: &'a mut Vec<usize>) -> &'a [usize] {
    places.resize(values.len(), 0);
    let mut count = 0;
    // Every place is written and only a crest's is kept, which leaves no branch to mispredict.
    for (place, three) in values.windows(3).enumerate() {
        places[count] = place;
        count += usize::from((three[1] > floor) & (three[1] > three[0]) & (three[1] >= three[2]));
    }
    &places[..count]
}

/// `any` without its early exit, so that it compiles to SIMD.
fn exceeds(values: &[f32], limit: f32) -> bool {
    values.iter().fold(false, |found, &x| found | (x > limit))
}

/// Whether a far larger peak is so near that this one can only be its P or T wave.
fn is_dwarfed(bands: &Bands, at: i64) -> bool {
    const DWARFED: f32 = 7.0;
    let [before, after] =
        [T_WITHIN_S, P_WITHIN_S].map(|within_s| (f64::from(within_s) * bands.rate_hz) as i64);
    let (near, limit) = (
        &bands.sharp[at - before..(at + after).min(bands.sharp.end())],
        DWARFED * bands.sharp[at],
    );
    exceeds(near, limit)
}

/// Log of the background of the newest second; minus infinity if most of it is lost.
fn background(bands: &Bands, ecg: &Tape<f64>) -> f32 {
    let (end, spacing) = (
        bands.sharp.end(),
        bands.rate_hz as i64 / BACKGROUND_POINTS as i64,
    );
    let mut points = [f32::INFINITY; BACKGROUND_POINTS];
    let mut count = 0;
    for (point, at) in points.iter_mut().zip((0..).map(|k| end - 1 - k * spacing)) {
        if ecg[at * bands.stride as i64].is_finite() {
            (*point, count) = (bands.sharp[at], count + 1);
        }
    }
    if count < BACKGROUND_POINTS / 2 {
        return f32::NEG_INFINITY;
    }
    // Ranking by counting has no branches to mispredict, and compiles to SIMD.
    let mut ranks = [0_u32; BACKGROUND_POINTS];
    for other in points {
        (0..BACKGROUND_POINTS).for_each(|k| ranks[k] += u32::from(other < points[k]));
    }
    let quiet = (BACKGROUND_PART * count as f32) as u32;
    let sum: f32 = points
        .iter()
        .zip(ranks)
        .map(|(&point, rank)| if rank < quiet { point } else { 0.0 })
        .sum();
    (sum / ranks.iter().filter(|&&rank| rank < quiet).count() as f32).ln()
}
