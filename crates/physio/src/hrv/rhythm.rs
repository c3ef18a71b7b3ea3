//! Rhythms in which the intervals no longer tell of the autonomic nerves.

use dsp::stats;

use super::{Caution, series::lengths_ms};
use crate::intervals::Interval;

/// A rhythm is named when it holds in this part of the stretches.
const NOTABLE_PERCENT: f64 = 25.0;
/// In fibrillation an interval is as unlike the next four as any other, by this share of the median
/// or more. Sinus arrhythmia and repeating ectopic beats come back to their value within four.
const FIBRILLATING: f64 = 0.11;
/// And three in four of the steps exceed this share, which scattered ectopic beats do not bring.
const RESTLESS: f64 = 0.045;
/// In bigeminy each interval differs from the next by this share, and far less from the one after.
const ALTERNATING: f64 = 0.2;

/// A count of stretches of uncorrected intervals, by their rhythm.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rhythms {
    all: u32,
    fibrillating: u32,
    alternating: u32,
}

impl Rhythms {
    /// The intervals in a stretch.
    pub const STRETCH: usize = 32;

    /// Judges a stretch, unless gaps or the recording's end leave under half of it.
    pub fn add(&mut self, stretch: &[Interval]) {
        let median_ms = stats::median(&mut lengths_ms(stretch));
        let steps = |lag: usize| {
            let unbroken = stretch
                .windows(lag + 1)
                .filter(|it| it[1..].iter().all(|it| it.follows));
            Vec::from_iter(unbroken.map(|it| (it[lag].ms - it[0].ms).abs() / median_ms))
        };
        let mut lags = [1, 2, 3, 4].map(steps);
        if lags[3].len() < Self::STRETCH / 2 {
            return;
        }
        let least = stats::quantile(&mut lags[0], 0.25);
        let usual = lags.map(|mut it| stats::median(&mut it));
        let is_alternating = usual[0] > ALTERNATING && usual[1] < usual[0] / 3.0;
        let is_fibrillating = least > RESTLESS && usual.iter().all(|&it| it > FIBRILLATING);
        self.all += 1;
        self.alternating += u32::from(is_alternating);
        self.fibrillating += u32::from(is_fibrillating && !is_alternating);
    }

    /// A caution for each rhythm that fills much of them.
    pub fn cautions(self) -> impl Iterator<Item = Caution> {
        let percent = |count: u32| {
            Some(100.0 * f64::from(count) / f64::from(self.all)).filter(|&it| it >= NOTABLE_PERCENT)
        };
        let fibrillation =
            percent(self.fibrillating).map(|percent| Caution::LikeFibrillation { percent });
        let bigeminy = percent(self.alternating).map(|percent| Caution::LikeBigeminy { percent });
        fibrillation.into_iter().chain(bigeminy)
    }
}
