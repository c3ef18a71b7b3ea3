//! Finds a heart where none is being followed, and drops one that turns out to be noise.

use super::{
    LONGEST_INTERVAL_S,
    evidence::Peak,
    rhythm::{REFRACTORY_S, Rhythm, Usual},
    shapes::ALIKE,
};

/// The proof that a family of look-alike peaks needs. Each adds its prominence beyond that of noise.
const PROOF: f32 = 2.2;
const NOISE_PROMINENCE: f32 = 2.0;
/// Each failed trial adds this to it, up to `MOST_MORE_PROOF`: the noise at hand mimics beats.
const PROOF_PER_FAILURE: f32 = 1.0;
const MOST_MORE_PROOF: f32 = 8.0;
/// A peak that would take more than this from the proof joins no family.
const WEAKEST: f32 = 0.5;
/// What each adds for each unit of correlation above `PROOF_LIKENESS`.
const PROOF_PER_LIKENESS: f32 = 20.0;
const PROOF_LIKENESS: f32 = 0.93;
/// What three intervals in a row add when they are within `STEADY` of each other.
const PROOF_PER_STEADY: f32 = 1.0;
const STEADY: f32 = 0.12;
/// What each other peak of their size takes away.
const PROOF_PER_RIVAL: f32 = 0.3;
/// Look-alike peaks differ in log size by less than this.
const SAME_SIZE: f32 = 0.6;
/// A P or T wave repeats as faithfully as a beat, but has a larger peak within this time.
const NEIGHBOUR_S: f64 = 0.25;
/// A heart just found is on trial. Each beat adds its correlation above `TRIAL_LIKENESS`, or takes
/// at most `TRIAL_STEP`; the heart is dropped when the sum falls below zero, and proven at 1.
const TRIAL_START: f32 = 0.15;
const TRIAL_LIKENESS: f32 = 0.89;
const TRIAL_STEP: f32 = 0.1;
/// A beat also takes for each log unit by which its size is further than `TRIAL_SIZE` from any
/// recent beat's, and for being a step or blunt.
const TRIAL_PER_CHANGE: f32 = 0.65;
const TRIAL_SIZE: f32 = 0.06;
const TRIAL_PER_ODDNESS: f32 = 0.15;

/// A proven heart loses this part of what one on trial would. With full trust it outlasts some
/// minutes of the worst noise, while noise that passed its trial by luck is soon dropped.
const PROVEN_LOSS: f32 = 0.4;
const MOST_TRUST: f32 = 20.0;

/// What is known of the heart being followed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Heart {
    /// The log size of its beats in each band.
    pub(super) sharp: Usual,
    pub(super) broad: Usual,
    pub(super) rhythm: Rhythm,
    trust: f32,
}

impl Heart {
    /// The heart whose beats are these peaks, of which there is at least one.
    pub(super) fn of(family: &[Peak]) -> Self {
        Self {
            sharp: Usual::new(family[0].sharp),
            broad: Usual::new(family[0].broad),
            rhythm: Rhythm::new(
                family
                    .windows(2)
                    .map(interval_s)
                    .fold(LONGEST_INTERVAL_S as f32, f32::min),
            ),
            trust: TRIAL_START,
        }
    }

    pub(super) fn is_on_trial(&self) -> bool {
        self.trust < 1.0
    }

    pub(super) fn has_failed(&self) -> bool {
        self.trust < 0.0
    }

    /// Counts a beat for or against the heart.
    pub(super) fn hear(&mut self, peak: &Peak) {
        let change = (self.sharp.nearest(peak.sharp) - TRIAL_SIZE).max(0.0);
        let doubt = TRIAL_PER_CHANGE * change + TRIAL_PER_ODDNESS * peak.oddness();
        let step = (peak.likeness - TRIAL_LIKENESS - doubt).max(-TRIAL_STEP);
        let weight = if step < 0.0 && !self.is_on_trial() {
            PROVEN_LOSS
        } else {
            1.0
        };
        self.trust = (self.trust + weight * step).min(MOST_TRUST);
    }
}

fn interval_s(two: &[Peak]) -> f32 {
    (two[1].time_s - two[0].time_s) as f32
}

fn weight(peak: &Peak) -> f32 {
    peak.prominence - NOISE_PROMINENCE - peak.oddness()
}

fn proof(head: &Peak, family: &[Peak], pool: &[Peak]) -> f32 {
    let kin = family.iter().filter(|peak| peak.time_s != head.time_s);
    let likeness: f32 = kin
        .map(|peak| peak.wave.likeness(&head.wave) - PROOF_LIKENESS)
        .sum();
    let is_steady = |four: &&[Peak]| {
        four.windows(2)
            .all(|two| (interval_s(two) / interval_s(&four[1..]) - 1.0).abs() < STEADY)
    };
    let is_rival = |peak: &&Peak| {
        peak.sharp > head.sharp - SAME_SIZE
            && family
                .iter()
                .all(|kin| (kin.time_s - peak.time_s).abs() > f64::from(REFRACTORY_S))
    };
    family.iter().map(weight).sum::<f32>()
        + PROOF_PER_LIKENESS * likeness
        + PROOF_PER_STEADY * family.windows(4).filter(is_steady).count() as f32
        - PROOF_PER_RIVAL * pool.iter().filter(is_rival).count() as f32
}

/// The prominent peaks that resemble each other enough to be taken for beats, if there are any.
///
/// `failures` counts the hearts that have failed their trial since one last passed.
pub(super) fn family(pool: &[Peak], failures: f32) -> Option<Vec<Peak>> {
    let leads = |peak: &&Peak| {
        weight(peak) > -WEAKEST
            && pool.iter().all(|other| {
                other.sharp <= peak.sharp || (other.time_s - peak.time_s).abs() > NEIGHBOUR_S
            })
    };
    let leaders: Vec<Peak> = pool.iter().filter(leads).copied().collect();
    let families = leaders.iter().map(|head| {
        let alike = |peak: &&Peak| {
            (peak.sharp - head.sharp).abs() < SAME_SIZE && peak.wave.likeness(&head.wave) > ALIKE
        };
        let family: Vec<Peak> = leaders.iter().filter(alike).copied().collect();
        (proof(head, &family, pool), family)
    });
    let proven = families.filter(|(proof, family)| {
        family.len() > 1 && *proof >= PROOF + (PROOF_PER_FAILURE * failures).min(MOST_MORE_PROOF)
    });
    proven
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, family)| family)
}
