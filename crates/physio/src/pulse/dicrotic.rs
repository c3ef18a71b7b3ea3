//! Tells a tall dicrotic wave from a fast pulse.
//!
//! Either gives two upstrokes in half a second. But a dicrotic wave follows every beat, after much
//! the same time, and is the lesser of the two; the beats of a fast pulse are lesser only by chance.

use std::ops::RangeInclusive;

use dsp::stats;

use super::view::{Upstroke, View};

/// From a beat's upstroke to that of its dicrotic wave: about the time that the heart ejects.
const DELAY_S: RangeInclusive<f64> = 0.12..=0.46;
/// One person's delays lie this close to their median.
const SCATTER_S: f64 = 0.06;
/// A weaker upstroke could not pass for a beat.
const TALL: f64 = 0.3;
/// An upstroke is the lesser if it is under this share as steep as the one before, or if it is no
/// steeper and starts this far up that one's rise.
const LESSER: f64 = 0.92;
const RAISED: f64 = 0.25;
/// Or if the next one comes over this many times as long after it.
const RESTING: f64 = 1.8;
/// The weight of the newest view in the running share of beats that such an upstroke follows.
const FRESH: f64 = 0.25;
/// Over the first share the wave is dicrotic, and under the second it no longer is.
const SHARES: (f64, f64) = (0.7, 0.5);
const FEWEST_BEATS: usize = 2;
/// Each of the first views holds all of those before it, and so takes their place.
const GROWING_VIEWS: u64 = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Dicrotic {
    views: u64,
    share: f64,
    is_present: bool,
}

impl Dicrotic {
    /// The indices of the upstrokes in a view that are dicrotic waves.
    pub(super) fn follow(&mut self, view: &View, upstrokes: &[Upstroke]) -> Vec<usize> {
        let tall = Vec::from_iter(upstrokes.iter().filter(|it| it.strength > TALL));
        let is_lesser = |beat: &Upstroke, next: &Upstroke| {
            let ((foot, top), (next_foot, _)) = (view.levels(beat), view.levels(next));
            next.strength < LESSER * beat.strength
                || next.strength * LESSER < beat.strength
                    && next_foot - foot > RAISED * (top - foot)
        };
        let (mut beats, mut seconds, mut at) = (0, Vec::new(), 0);
        while let [beat, next, ..] = tall[at..] {
            let delay_s = next.time_s - beat.time_s;
            // Once the wave is known to be dicrotic, noise may make a second wave seem the equal of its beat.
            let is_no_steeper = next.strength * LESSER < beat.strength;
            let is_likely = self.is_present && is_no_steeper;
            // A beat that came so early in so slow a rhythm would move hardly any blood.
            let rests =
                (tall.get(at + 2)).is_some_and(|it| it.time_s - next.time_s > RESTING * delay_s);
            let is_sure = is_lesser(beat, next) || is_no_steeper && rests;
            let is_second = DELAY_S.contains(&delay_s) && (is_sure || is_likely);
            seconds.extend(is_second.then_some((next.index, delay_s, is_sure)));
            // The view may start between a beat and its second wave.
            beats += usize::from(is_second || at > 0);
            at += 1 + usize::from(is_second);
        }
        let usual_s = stats::median(&mut Vec::from_iter(seconds.iter().map(|it| it.1)));
        seconds.retain(|(_, delay_s, _)| (delay_s - usual_s).abs() <= SCATTER_S);
        let sure = seconds.iter().filter(|it| it.2).count();
        let fresh = if beats < FEWEST_BEATS {
            0.0
        } else {
            sure as f64 / beats as f64
        };
        self.views += 1;
        self.share += if self.views <= GROWING_VIEWS {
            1.0
        } else {
            FRESH
        } * (fresh - self.share);
        self.is_present = self.share > if self.is_present { SHARES.1 } else { SHARES.0 };
        seconds.retain(|_| self.is_present);
        seconds.into_iter().map(|(index, ..)| index).collect()
    }
}
