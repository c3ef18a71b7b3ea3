//! From beats to intervals, with missed, extra and misplaced beats corrected.
//!
//! Reference: Lipponen JA, Tarvainen MP, J Med Eng Technol 43(3):173-181 (2019). Each run of beats
//! between two gaps is corrected apart.

mod classify;

use serde::{Deserialize, Serialize};

use crate::beats::Beat;
use classify::{Fault, classify};

/// Why a beat was added or moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Fix {
    /// Added in an interval of twice, or several times, the usual length.
    Missed,
    /// Moved midway between its neighbours, since a short interval and a long one met on it.
    Ectopic,
    /// Moved midway between its neighbours, since its interval was too long or too short.
    Misplaced,
}

/// A beat after correction.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CorrectedBeat {
    /// Its time in seconds.
    pub time_s: f64,
    /// Whether no interval ends on it.
    pub after_gap: bool,
    /// What was done to it, if anything.
    pub fix: Option<Fix>,
    /// Its index among the beats given; `None` when it was added.
    pub source: Option<usize>,
}

/// The time from one beat to the next, with no gap between them.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Interval {
    /// The time of the beat that ends it.
    pub end_s: f64,
    /// Its length.
    pub ms: f64,
    /// Whether it begins on the beat that ends the interval before.
    pub follows: bool,
    /// Whether either of its beats was added or moved.
    pub corrected: bool,
}

/// A series of beats after correction.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Corrected {
    /// The beats, in order.
    pub beats: Vec<CorrectedBeat>,
    /// The times of the extra beats that were taken out.
    pub removed_s: Vec<f64>,
}

impl Corrected {
    /// The beats as they are, without correction.
    pub fn untouched(beats: &[Beat]) -> Self {
        let beats = beats.iter().enumerate().map(|(index, beat)| CorrectedBeat {
            time_s: beat.time_s,
            after_gap: beat.after_gap || index == 0,
            fix: None,
            source: Some(index),
        });
        Self {
            beats: beats.collect(),
            removed_s: Vec::new(),
        }
    }

    /// How many beats were added, moved or taken out.
    pub fn count(&self) -> usize {
        self.removed_s.len() + self.beats.iter().filter(|beat| beat.fix.is_some()).count()
    }

    /// Every interval that spans no gap.
    pub fn intervals(&self) -> Vec<Interval> {
        let pairs = self.beats.windows(2).filter(|two| !two[1].after_gap);
        pairs
            .map(|two| Interval {
                end_s: two[1].time_s,
                ms: 1000.0 * (two[1].time_s - two[0].time_s),
                follows: !two[0].after_gap,
                corrected: two[0].fix.is_some() || two[1].fix.is_some(),
            })
            .collect()
    }
}

/// Corrects beats, given in order, by the method of Lipponen and Tarvainen.
pub fn correct(beats: &[Beat]) -> Corrected {
    let given = Corrected::untouched(beats);
    let mut faults = classify(&given.intervals()).into_iter();
    let mut corrected = Corrected::default();
    for run in given.beats.chunk_by(|_, next| !next.after_gap) {
        let start = corrected.beats.len();
        corrected.beats.push(run[0]);
        for (two, fault) in run.windows(2).zip(&mut faults) {
            let mut beat = two[1];
            match fault {
                Some(Fault::Extra) => {
                    corrected.removed_s.push(beat.time_s);
                    continue;
                }
                Some(Fault::Missed(count)) => {
                    corrected.beats.extend((1..=count).map(|nth| CorrectedBeat {
                        time_s: two[0].time_s
                            + (beat.time_s - two[0].time_s) * f64::from(nth)
                                / (f64::from(count) + 1.0),
                        after_gap: false,
                        fix: Some(Fix::Missed),
                        source: None,
                    }))
                }
                Some(Fault::Ectopic) => beat.fix = Some(Fix::Ectopic),
                Some(Fault::Misplaced) => beat.fix = Some(Fix::Misplaced),
                None => {}
            }
            corrected.beats.push(beat);
        }
        space_evenly(&mut corrected.beats[start..]);
    }
    corrected
}

/// Spreads each string of beats that must move evenly between the sound beats around it.
fn space_evenly(run: &mut [CorrectedBeat]) {
    let moves = |beat: &CorrectedBeat| matches!(beat.fix, Some(Fix::Ectopic | Fix::Misplaced));
    let mut anchor = 0;
    for index in 1..run.len() {
        if !moves(&run[index]) {
            let from_s = run[anchor].time_s;
            let step_s = (run[index].time_s - from_s) / (index - anchor) as f64;
            for (steps, beat) in run[anchor..index].iter_mut().enumerate().skip(1) {
                beat.time_s = from_s + step_s * steps as f64;
            }
            anchor = index;
        }
    }
    // Faulty beats at the end have nothing to lean on, so their intervals are left out.
    run[anchor + 1..]
        .iter_mut()
        .for_each(|beat| beat.after_gap = true);
}
