//! Indices that are read as the work of the vagus or of the sympathetic nerves.

use dsp::{Filter, stats};

use super::{
    Bands, HF_HZ,
    index::{Index, Need, Value, enough, finite},
    series::{Even, RESAMPLING_HZ, runs},
};
use crate::intervals::Interval;

/// The means and deviations of healthy adults at rest, in ms.
///
/// Reference: Nunan D, Sandercock GRH, Brodie DA, Pacing Clin Electrophysiol 33:1407-1417 (2010).
const MEAN_RR_NORM: (f64, f64) = (926.0, 90.0);
const RMSSD_NORM: (f64, f64) = (42.0, 15.0);
const SDNN_NORM: (f64, f64) = (50.0, 16.0);
/// An interval that grows by more than this share is taken for an artefact, and anchors nothing.
const LARGEST_DECELERATION: f64 = 0.05;
const FEWEST_ANCHORS: usize = 20;
const EPOCH_S: f64 = 30.0;
/// Porges and Bohrer's moving polynomial reaches this far each way, for adults.
const REACH_S: f64 = 5.125;
/// Their band for adults begins below the Task Force's.
const ADULTS_FROM_HZ: f64 = 0.12;

/// (X₀ + X₁ − X₋₁ − X₋₂) / 4, where X is the mean interval at that place around each that is longer
/// than the one before.
///
/// Reference: Bauer A et al., Lancet 367:1674-1681 (2006).
pub(super) fn deceleration_capacity(intervals: &[Interval]) -> Value {
    let fours = runs(intervals).flat_map(|run| run.windows(4));
    let anchored = fours.filter(|it| {
        it[2].ms > it[1].ms + 1e-5 && it[2].ms <= it[1].ms * (1.0 + LARGEST_DECELERATION)
    });
    let (sum, count) = anchored.fold((0.0, 0), |(sum, count), it| {
        (sum + it[2].ms + it[3].ms - it[1].ms - it[0].ms, count + 1)
    });
    enough(intervals.len(), 4 * FEWEST_ANCHORS)?;
    (count >= FEWEST_ANCHORS)
        .then(|| sum / (4 * count) as f64)
        .ok_or(Need::Variation)
}

/// The mean log variance of 30 s epochs, after a moving cubic has been taken out and the band of
/// breathing kept. Each run's ends, where the cubic does not fit, are left out.
///
/// Reference: Lewis GF et al., Biol Psychol 89:349-364 (2012).
pub(super) fn porges_bohrer(even: &[Even], bands: Bands) -> Value {
    let (low_hz, high_hz) = bands.hf_hz;
    let reach = ((REACH_S * RESAMPLING_HZ * HF_HZ.0 / low_hz) as usize).max(3);
    // Savitzky and Golay's weights for the middle of a least-squares cubic.
    let weight =
        |k: usize| (3 * reach * (reach + 1) - 1) as f64 - 5.0 * (k as f64 - reach as f64).powi(2);
    let weights = Vec::from_iter((0..=2 * reach).map(weight));
    let total: f64 = weights.iter().sum();
    let from_hz = if bands.hf_hz == HF_HZ {
        ADULTS_FROM_HZ
    } else {
        low_hz
    };
    let high_pass = Filter::high_pass(4, from_hz, RESAMPLING_HZ).or(Err(Need::Variation))?;
    let mut band =
        high_pass.then(Filter::low_pass(4, high_hz, RESAMPLING_HZ).or(Err(Need::Variation))?);
    let (epoch, mut logs) = ((EPOCH_S * RESAMPLING_HZ) as usize, Vec::new());
    // An hour at a time, so that a week needs no second copy.
    for piece in even
        .iter()
        .flat_map(|run| super::series::even_pieces(&run.ms, 120 * epoch))
    {
        let rest = piece
            .windows(weights.len())
            .map(|it| it[reach] - stats::dot(it, &weights) / total);
        let mut rest = Vec::from_iter(rest);
        band.zero_phase(&mut rest, epoch);
        logs.extend(rest.chunks_exact(epoch).map(|it| stats::variance(it).ln()));
    }
    let have = even.iter().map(|run| run.ms.len()).max().unwrap_or(0) as f64 / RESAMPLING_HZ;
    let least = (epoch + 2 * reach) as f64 / RESAMPLING_HZ;
    match logs.is_empty() {
        true => Err(Need::UnbrokenSeconds { least, have }),
        false => finite(stats::mean(&logs)),
    }
}

/// The logs, and the two indices against the norms. `value` gives the indices that they are made of.
pub(super) fn derived(value: impl Fn(Index) -> Value) -> [(Index, Value); 5] {
    let log = |index| value(index).and_then(|it| finite(it.ln()));
    let z = |index, (mean, sd): (f64, f64)| value(index).map(|it| (it - mean) / sd);
    let with_mean_rr = |other: Value| Ok(z(Index::MeanRr, MEAN_RR_NORM)?.midpoint(other?));
    [
        (Index::LnRmssd, log(Index::Rmssd)),
        (Index::LnLf, log(Index::Lf)),
        (Index::LnHf, log(Index::Hf)),
        (
            Index::Parasympathetic,
            with_mean_rr(z(Index::Rmssd, RMSSD_NORM)),
        ),
        (
            Index::Sympathetic,
            with_mean_rr(z(Index::Sdnn, SDNN_NORM)).map(|it| -it),
        ),
    ]
}
