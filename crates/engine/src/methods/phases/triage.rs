//! How sound a recording is, so that the worst can be looked at first.

use std::ops::RangeInclusive;

use physio::hrv::Caution;
use serde::{Deserialize, Serialize};

use crate::{
    analysis::{Analysis, Report},
    core::{Named, Phase, Span},
};

/// Outside these a value more likely comes from the sensor than from the person.
const PLAUSIBLE: [(&str, RangeInclusive<f64>); 5] = [
    ("mean_hr_bpm", 35.0..=200.0),
    ("heart_rate_bpm", 35.0..=200.0),
    ("rmssd_ms", 2.0..=200.0),
    ("breathing_rate_bpm", 3.0..=70.0),
    ("skin_tonic_us", 0.02..=60.0),
];
const STRETCH_S: f64 = 10.0;

/// One recording's faults, over all its phases.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Triage {
    /// The columns with an unlikely value, and `rhythm` for one like fibrillation or bigeminy.
    pub implausible: Vec<String>,
    /// The middle of its worst stretch.
    pub worst_s: Option<f64>,
    beats: usize,
    corrected: usize,
    length_s: f64,
    usable_s: f64,
}

impl Triage {
    /// Corrected beats for each hundred.
    pub fn corrected_percent(&self) -> Option<f64> {
        (self.beats > 0).then(|| 100.0 * self.corrected as f64 / self.beats as f64)
    }

    /// The share of the time in which its worst sensor has no usable signal.
    pub fn unusable_percent(&self) -> Option<f64> {
        (self.length_s > 0.0).then(|| 100.0 * (1.0 - self.usable_s / self.length_s))
    }

    /// A corrected beat spoils two intervals, and an implausible value weighs as a quarter of the time lost.
    pub(super) fn badness(&self) -> f64 {
        2.0 * self.corrected_percent().unwrap_or(0.0)
            + self.unusable_percent().unwrap_or(100.0)
            + 25.0 * self.implausible.len() as f64
    }

    pub(super) fn add(&mut self, row: &Named, report: &Report) {
        let shares = ["heart_good", "breathing_good", "skin_good"].map(|it| row.number(it));
        let length_s = report.span.length_s();
        self.length_s += length_s;
        self.usable_s += length_s * shares.into_iter().flatten().fold(1.0, f64::min);
        (self.beats, self.corrected) = (
            self.beats + report.beats,
            self.corrected + report.corrected_beats(),
        );
        let outside = PLAUSIBLE
            .iter()
            .filter(|(name, range)| row.number(name).is_some_and(|it| !range.contains(&it)));
        let is_rhythm = |it: &Caution| {
            matches!(
                it,
                Caution::LikeFibrillation { .. } | Caution::LikeBigeminy { .. }
            )
        };
        let rhythm = report
            .hrv
            .cautions
            .iter()
            .any(is_rhythm)
            .then_some("rhythm");
        let known = std::mem::take(&mut self.implausible);
        self.implausible = super::distinct(
            known
                .iter()
                .map(String::as_str)
                .chain(outside.map(|it| it.0))
                .chain(rhythm),
        );
    }

    /// Finds where the least time is covered by uncorrected intervals. What a person has excluded
    /// has been looked at.
    pub(super) fn locate(&mut self, analysis: &Analysis, phases: &[Phase]) {
        let review = analysis.review();
        let stretches = phases.iter().flat_map(|it| {
            let (from_s, to_s) = (
                it.span.start_s.max(0.0),
                it.span.end_s.min(analysis.duration_s()),
            );
            (0..((to_s - from_s) / STRETCH_S) as u32)
                .map(move |number| from_s + f64::from(number) * STRETCH_S)
        });
        let unsound_s = |from_s: f64| {
            let overlap_s = |start_s: f64, end_s: f64| {
                (end_s.min(from_s + STRETCH_S) - start_s.max(from_s)).max(0.0)
            };
            let near = review
                .tachogram()
                .within(Span::new(from_s - STRETCH_S, from_s + 2.0 * STRETCH_S));
            let sound = near
                .iter()
                .filter(|it| !it.corrected)
                .map(|it| overlap_s(it.end_s - it.ms / 1000.0, it.end_s));
            STRETCH_S
                - sound
                    .chain(
                        review
                            .excluded()
                            .iter()
                            .map(|it| overlap_s(it.start_s, it.end_s)),
                    )
                    .sum::<f64>()
        };
        let worst = stretches
            .map(|it| (unsound_s(it), it))
            .reduce(|a, b| if b.0 > a.0 + 1e-6 { b } else { a });
        self.worst_s = worst.map(|(_, from_s)| from_s + STRETCH_S / 2.0);
    }
}
