//! How unforeseeable the intervals are: sample, approximate and multiscale entropy, all with m = 2 and
//! r = 0.2 SDNN.

use dsp::stats;

use super::{
    index::{Index, Value, enough, finite},
    nonlinear::varied,
    series::{even_pieces, lengths_ms, runs},
};
use crate::intervals::Interval;

const FEWEST: usize = 100;
/// Templates are compared within blocks of at most this many, so that time grows in step with length.
const BLOCK: usize = 2500;
/// Five minutes leave some sixty means of five intervals, and coarser scales too few to match.
const SCALES: usize = 5;
const FEWEST_AT_A_SCALE: usize = 50;

/// Both entropies of one series of templates.
struct Entropies {
    sample: Value,
    approximate: Value,
}

/// Sample entropy is −ln(A/B): of the B pairs of templates that match in two values, A match in the
/// third (Richman JS, Moorman JR, Am J Physiol 278:H2039-H2049, 2000). Approximate entropy is
/// Φ² − Φ³, where Φ is the mean log share of the templates that match each, itself among them
/// (Pincus SM, PNAS 88:2297-2301, 1991). A run's last template has NaN for its third value.
fn entropies(mut templates: impl Iterator<Item = [f64; 3]> + Clone, tolerance: f64) -> Entropies {
    let count = templates.clone().count();
    let (mut twos, mut threes, mut approximate) = (0_u64, 0_u64, 0.0);
    for block in even_pieces(&vec![(); count], BLOCK) {
        let mut sorted = Vec::from_iter(templates.by_ref().take(block.len()));
        sorted.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        let mut matches = vec![[1_u32; 2]; sorted.len()];
        for (index, a) in sorted.iter().enumerate() {
            let mut own = matches[index];
            let near = sorted[index + 1..]
                .iter()
                .take_while(|b| b[0] - a[0] <= tolerance);
            for (b, theirs) in near.zip(&mut matches[index + 1..]) {
                let second = (b[1] - a[1]).abs() <= tolerance;
                let both = [second, second & ((b[2] - a[2]).abs() <= tolerance)];
                twos += u64::from(second & !(a[2] + b[2]).is_nan());
                threes += u64::from(both[1]);
                for length in 0..2 {
                    own[length] += u32::from(both[length]);
                    theirs[length] += u32::from(both[length]);
                }
            }
            matches[index] = own;
        }
        let phi = |length: usize| {
            let whole = matches
                .iter()
                .zip(&sorted)
                .filter(|(_, it)| !it[length + 1].is_nan());
            let logs = Vec::from_iter(whole.map(|(it, _)| f64::from(it[length]).ln()));
            stats::mean(&logs) - (logs.len() as f64).ln()
        };
        approximate += (phi(0) - phi(1)) * block.len() as f64 / count as f64;
    }
    Entropies {
        sample: finite((twos as f64 / threes as f64).ln()),
        approximate: finite(approximate),
    }
}

/// Those of the means of each `scale` intervals.
fn at_scale(intervals: &[Interval], scale: usize, tolerance: f64) -> Entropies {
    let templates = runs(intervals).flat_map(move |run| {
        let mean = move |place: usize| {
            let own = run.get(place * scale..(place + 1) * scale);
            own.map_or(f64::NAN, |own| {
                own.iter().map(|it| it.ms).sum::<f64>() / scale as f64
            })
        };
        (1..run.len() / scale).map(move |second| [second - 1, second, second + 1].map(mean))
    });
    entropies(templates, tolerance)
}

/// Multiscale entropy is the sum of the sample entropies at scales 1 to 5 (Costa M, Goldberger AL,
/// Peng CK, Phys Rev Lett 89:068102, 2002).
pub(super) fn readings(intervals: &[Interval]) -> [(Index, Value); 3] {
    let tolerance = enough(intervals.len(), FEWEST)
        .and_then(|()| Ok(0.2 * varied(stats::sd(&lengths_ms(intervals)))?));
    let first = tolerance.map(|it| at_scale(intervals, 1, it));
    let [sample, approximate] =
        first.map_or_else(|need| [Err(need); 2], |it| [it.sample, it.approximate]);
    let multiscale = || {
        enough(intervals.len(), SCALES * FEWEST_AT_A_SCALE)?;
        (2..=SCALES).try_fold(sample?, |sum, scale| {
            Ok(sum + at_scale(intervals, scale, tolerance?).sample?)
        })
    };
    [
        (Index::SampleEntropy, sample),
        (Index::ApproximateEntropy, approximate),
        (Index::MultiscaleEntropy, multiscale()),
    ]
}
