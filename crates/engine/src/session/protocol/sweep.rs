//! Finding the pace of breathing at which a person's heart rate swings most.

use std::{f64::consts::TAU, ops::Range};

use crate::core::Reason;

/// An interval further from the median than this factor is a missed or an extra beat.
const WILDEST_INTERVAL: f64 = 1.45;
/// The least share of a step that good intervals must cover.
const LEAST_COVER: f64 = 0.8;
/// The least share of the heart rate's variance that must lie at the pace. Under it, the person
/// was not breathing with the pacer.
const LEAST_FIT: f64 = 0.4;

/// A run through the paces at which adults' heart rate resonates, a step for each.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sweep {
    pub(super) swings_bpm: Vec<Result<f64, Reason>>,
}

impl Sweep {
    /// The paces tried, in breaths a minute.
    pub const PACES_BPM: [f64; 6] = [7.0, 6.5, 6.0, 5.5, 5.0, 4.5];
    /// The length of a step.
    pub const STEP_S: f64 = 80.0;
    /// The start of each step is left for settling into the pace.
    const SETTLE_S: f64 = 20.0;

    /// The pace to breathe at now; none once all are done.
    pub fn pace_bpm(&self) -> Option<f64> {
        Self::PACES_BPM.get(self.swings_bpm.len()).copied()
    }

    /// Scores the present step, which began at `start_s`, and moves to the next.
    pub fn finish_step(&mut self, start_s: f64, beats_s: &[f64]) {
        if let Some(pace_bpm) = self.pace_bpm() {
            let span_s = start_s + Self::SETTLE_S..start_s + Self::STEP_S;
            let followed = |it: Fit| {
                (it.share >= LEAST_FIT)
                    .then_some(it.swing_bpm)
                    .ok_or(Reason::NotFollowed)
            };
            self.swings_bpm
                .push(fit(beats_s, span_s, pace_bpm).and_then(followed));
        }
    }

    /// For each finished step, the heart rate's swing from trough to crest in beats a minute.
    pub fn swings_bpm(&self) -> &[Result<f64, Reason>] {
        &self.swings_bpm
    }

    /// The pace with the largest swing, once all are done and most have a result.
    pub fn best_bpm(&self) -> Option<f64> {
        let scored = || {
            Self::PACES_BPM
                .iter()
                .zip(&self.swings_bpm)
                .filter_map(|(&pace, swing)| Some((pace, swing.ok()?)))
        };
        let enough = self.pace_bpm().is_none() && 2 * scored().count() > Self::PACES_BPM.len();
        scored()
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|_| enough)
            .map(|(pace, _)| pace)
    }
}

pub(super) struct Fit {
    /// Twice the sine's amplitude.
    pub(super) swing_bpm: f64,
    /// The share of the rate's variance that it explains.
    share: f64,
}

/// The least-squares sine, at the pace, through the beat-by-beat rate.
pub(super) fn fit(beats_s: &[f64], span_s: Range<f64>, pace_bpm: f64) -> Result<Fit, Reason> {
    let inside = |pair: &&[f64]| span_s.contains(&pair[0]) && span_s.contains(&pair[1]);
    let mut intervals: Vec<(f64, f64)> = beats_s
        .windows(2)
        .filter(inside)
        .map(|pair| (pair[0].midpoint(pair[1]), pair[1] - pair[0]))
        .collect();
    intervals.sort_by(|a, b| a.1.total_cmp(&b.1));
    let median_s = intervals
        .get(intervals.len() / 2)
        .ok_or(Reason::TooFewBeats)?
        .1;
    intervals
        .retain(|&(_, length_s)| (length_s / median_s).max(median_s / length_s) < WILDEST_INTERVAL);
    if intervals.iter().map(|interval| interval.1).sum::<f64>()
        < LEAST_COVER * (span_s.end - span_s.start)
    {
        return Err(Reason::TooFewBeats);
    }

    let centred = |value: &dyn Fn(f64, f64) -> f64| {
        let values: Vec<f64> = intervals
            .iter()
            .map(|&(at_s, length_s)| value(TAU * pace_bpm / 60.0 * at_s, length_s))
            .collect();
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        values
            .into_iter()
            .map(|value| value - mean)
            .collect::<Vec<f64>>()
    };
    let rate = centred(&|_, length_s| 60.0 / length_s);
    let (sin, cos) = (
        centred(&|angle, _| angle.sin()),
        centred(&|angle, _| angle.cos()),
    );
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (ss, cc, sc) = (dot(&sin, &sin), dot(&cos, &cos), dot(&sin, &cos));
    let (rs, rc) = (dot(&rate, &sin), dot(&rate, &cos));
    let (a, b) = (
        (rs * cc - rc * sc) / (ss * cc - sc * sc),
        (rc * ss - rs * sc) / (ss * cc - sc * sc),
    );
    Ok(Fit {
        swing_bpm: 2.0 * a.hypot(b),
        share: (a * rs + b * rc) / dot(&rate, &rate),
    })
}
