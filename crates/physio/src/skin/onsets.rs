//! Where responses begin and peak.
//!
//! Each burst of sweat is a hump in the signal's slope, even where it only slows an earlier
//! response's fall or quickens its rise. Drift makes no hump.

use std::ops::Range;

use super::{
    Bounds, Skin,
    smooth::{gaussian, slope_gain},
};
use crate::means::bridge;

/// A hump must stand out from the slope within this time on both sides,
const REACH_S: f64 = 3.0;
/// by this many times the slope's noise,
const NOISES: f64 = 5.5;
/// by this many thresholds a second,
const THRESHOLDS: f64 = 0.25;
/// and by this share of its height.
const SHARE: f64 = 0.3;
/// A response begins where its slope has made this share of the hump.
const BEGUN: f64 = 0.15;
/// Smoothing makes it seem to begin this many widths early.
const SMEAR: f64 = 1.3;
/// No response takes longer from its steepest point to its peak.
const LONGEST_S: f64 = 4.0;

impl Skin {
    /// The responses that pass the threshold and the window, to be edited or measured.
    pub fn find(&self) -> Vec<Bounds> {
        let trace = &self.trace;
        let mut x = trace.values_us.clone();
        bridge(&mut x);
        let x = gaussian(&x, self.width);
        let slope: Vec<f64> = (0..x.len())
            .map(|at| (x[(at + 1).min(x.len() - 1)] - x[at.saturating_sub(1)]) / 2.0)
            .collect();
        let humps = self.humps(&slope);
        let reach = trace.count(REACH_S);
        let mut rises: Vec<(Range<usize>, usize)> = Vec::with_capacity(humps.len());
        for (nth, &top) in humps.iter().enumerate() {
            let before = nth.checked_sub(1).map_or(0, |nth| humps[nth]);
            let valley = lowest(&slope, before.max(top.saturating_sub(reach))..top);
            let onset = self.onset(&slope, valley..top);
            let limit = (top + trace.count(LONGEST_S)).min(x.len() - 1);
            match rises.last_mut().map(|(rise, _)| rise) {
                Some(last) if !self.scoring.separate && slope[valley] > 0.0 && last.end > onset => {
                    last.end = limit;
                }
                last => {
                    last.into_iter().for_each(|last| {
                        last.end = last
                            .end
                            .min(if slope[valley] < 0.0 { valley } else { onset })
                    });
                    rises.push((onset..limit, top));
                }
            }
        }
        let mut found: Vec<Bounds> = Vec::new();
        let mut last_peak = None;
        for (rise, top) in rises {
            let (peak, amplitude_us) = self.peak(&rise, top, last_peak);
            let rise_s = (peak - rise.start) as f64 / trace.rate_hz;
            if amplitude_us >= self.scoring.threshold_us
                && rise_s >= self.scoring.shortest_rise_s - 1e-9
                && peak + 1 < x.len()
                && !self.artefacts.jumps[rise.start..=peak].contains(&true)
            {
                found.push(Bounds::found(
                    trace.time_s(rise.start),
                    trace.time_s(top),
                    trace.time_s(rise.end),
                ));
                last_peak = Some(peak);
            }
        }
        found
    }

    fn humps(&self, slope: &[f64]) -> Vec<usize> {
        let reach = self.trace.count(REACH_S);
        let (gain, least) = (
            NOISES * slope_gain(self.width),
            THRESHOLDS * self.scoring.threshold_us / self.trace.rate_hz,
        );
        let stands_out = |&at: &usize| {
            let top = slope[at];
            let before = slope[..at].iter().rev().take(reach);
            let before = before.take_while(|&&x| x < top).fold(top, |a, &b| a.min(b));
            let after = slope[at + 1..].iter().take(reach);
            let after = after.take_while(|&&x| x <= top).fold(top, |a, &b| a.min(b));
            let needed = (gain * self.noise.at(at)).max(least).max(SHARE * top.abs());
            top - before.max(after) > needed && (self.scoring.separate || top > 0.0)
        };
        (0..slope.len()).filter(stands_out).collect()
    }

    /// The onset on the way from a valley of the slope up to a hump.
    fn onset(&self, slope: &[f64], climb: Range<usize>) -> usize {
        let (low, top) = (slope[climb.start], slope[climb.end]);
        // A visible trough is the onset, unless the response had begun to show well before it.
        let begun = if self.scoring.separate && -low > top {
            low + 2.0 * BEGUN * (top - low)
        } else {
            low.max(0.0) + BEGUN * (top - low.max(0.0))
        };
        let (start, end) = (climb.start, climb.end);
        let smeared = climb.rev().find(|&at| slope[at] <= begun).unwrap_or(start);
        (smeared + self.smear()).min(end)
    }

    /// How many samples before its onset a response shows in the smoothed signal.
    pub(super) fn smear(&self) -> usize {
        (SMEAR * self.width).round() as usize
    }
}

fn lowest(x: &[f64], span: Range<usize>) -> usize {
    let start = span.start;
    span.min_by(|&a, &b| x[a].total_cmp(&x[b])).unwrap_or(start)
}
