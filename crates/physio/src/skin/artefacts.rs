//! What sweat cannot do: vanish, jump, or dry in a moment.

use std::ops::RangeInclusive;

use super::{Trace, smooth::Noise};
use crate::quality::Extent;

/// Below this the electrodes are off, and above it they touch each other.
const LEVELS_US: RangeInclusive<f64> = 0.01..=100.0;
/// Changes are taken over this time, and set against the signal's range this far to either side.
const MOMENT_S: f64 = 0.25;
const AROUND_S: f64 = 1.25;
/// A change is too small to judge under this size plus so many times the noise.
const SLIGHT_US: f64 = 0.04;
const SLIGHT_NOISES: f64 = 7.0;
/// The fastest response makes about 0.6 of its rise in a moment, and 0.2 of its fall.
const JUMP: f64 = 0.8;
const DROP: f64 = 0.4;
/// A fall of this share of the level, taken as 1 µS at least, is an artefact whatever surrounds it.
const COLLAPSE: f64 = 0.15;
/// The signal is doubted this far to either side of a fault.
const MARGIN_S: f64 = 1.0;

#[derive(Clone, Debug)]
pub(super) struct Artefacts {
    /// For each sample, whether it lies at or near a fault.
    pub(super) spoilt: Vec<bool>,
    /// For each sample, whether it is lost or the signal jumps up there.
    pub(super) jumps: Vec<bool>,
}

impl Artefacts {
    pub(super) fn of(trace: &Trace, bridged: &[f64], noise: &Noise) -> Self {
        let [moment, around, margin] = [MOMENT_S, AROUND_S, MARGIN_S].map(|s| trace.count(s));
        let count = bridged.len();
        let near = |index: usize, reach| index.saturating_sub(reach)..count.min(index + reach + 1);
        // At 2 Hz one step is longer than a moment, and a response does more in it.
        let longer = (moment as f64 / trace.rate_hz / MOMENT_S).max(1.0).sqrt();
        let (mut spoilt, mut jumps) = (vec![false; count], vec![false; count]);
        for (index, x) in trace.values_us.iter().enumerate() {
            let before = bridged[index.saturating_sub(moment)];
            let change = x - before;
            let (mut jump, mut drop) = (false, false);
            if change.abs() > SLIGHT_US + SLIGHT_NOISES * noise.at(index) {
                let range = longer * Extent::of(&bridged[near(index, around)]).range();
                jump = change > JUMP * range;
                drop = -change > DROP * range
                    || (trace.has_level && -change > longer * COLLAPSE * before.max(1.0));
            }
            jumps[index] = jump || x.is_nan();
            if jumps[index] || drop || (trace.has_level && !LEVELS_US.contains(&x.abs())) {
                spoilt[near(index, margin)].fill(true);
            }
        }
        Self { spoilt, jumps }
    }
}
