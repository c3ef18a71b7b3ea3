//! Two-sided rank tests. Each is exact or approximate where SciPy's default is.

use serde::{Deserialize, Serialize};

use super::normal_tail;

/// Mann-Whitney's p is exact, without ties, while the smaller sample is no larger than this.
const EXACT_SAMPLE: usize = 8;
/// Wilcoxon's p is exact up to this many pairs.
const EXACT_PAIRS: usize = 50;
/// The same when some differences are tied or zero.
const EXACT_TIED_PAIRS: usize = 13;

/// The outcome of a rank test.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RankTest {
    /// U of the first sample, or the smaller of Wilcoxon's two rank sums.
    pub statistic: f64,
    /// The two-sided p-value.
    pub p: f64,
    /// The rank-biserial correlation, from −1 to 1: above 0 when the second sample is the higher.
    pub effect: f64,
}

/// The Mann-Whitney U test of two independent samples; `None` if one is empty or not finite.
pub fn mann_whitney(a: &[f64], b: &[f64]) -> Option<RankTest> {
    let ranked = Ranked::of(&[a, b].concat()).filter(|_| !a.is_empty() && !b.is_empty())?;
    let (m, n) = (a.len() as f64, b.len() as f64);
    let u = ranked.ranks[..a.len()].iter().sum::<f64>() - m * (m + 1.0) / 2.0;
    let smaller = u.min(m * n - u);
    let tail = if ranked.ties == 0.0 && a.len().min(b.len()) <= EXACT_SAMPLE {
        lower_tail(
            &u_counts(a.len().min(b.len()), a.len().max(b.len())),
            smaller,
        )
    } else {
        let all = m + n;
        let variance = m * n / 12.0 * (all + 1.0 - ranked.ties / (all * (all - 1.0)));
        normal_tail((m * n / 2.0 - smaller - 0.5) / variance.max(0.0).sqrt())
    };
    Some(RankTest {
        statistic: u,
        p: (2.0 * tail).min(1.0),
        effect: 1.0 - 2.0 * u / (m * n),
    })
}

/// Wilcoxon's signed-rank test of paired `differences`, second minus first. Zeros are dropped;
/// `None` if nothing else is left.
pub fn wilcoxon(differences: &[f64]) -> Option<RankTest> {
    let moved: Vec<f64> = differences.iter().copied().filter(|&d| d != 0.0).collect();
    let sizes: Vec<f64> = moved.iter().map(|d| d.abs()).collect();
    let ranked = Ranked::of(&sizes).filter(|_| !moved.is_empty())?;
    let n = moved.len() as f64;
    let total = n * (n + 1.0) / 2.0;
    let rising = (ranked.ranks.iter().zip(&moved)).filter(|&(_, &d)| d > 0.0);
    let rises: f64 = rising.map(|(rank, _)| rank).sum();
    let smaller = rises.min(total - rises).abs();
    let plain = ranked.ties == 0.0 && moved.len() == differences.len();
    let tail = if differences.len() <= if plain { EXACT_PAIRS } else { EXACT_TIED_PAIRS } {
        lower_tail(&doubled_rank_sum_counts(&ranked.ranks), 2.0 * smaller)
    } else {
        let variance = total * (2.0 * n + 1.0) / 12.0 - ranked.ties / 48.0;
        normal_tail((total / 2.0 - smaller) / variance.sqrt())
    };
    Some(RankTest {
        statistic: smaller,
        p: (2.0 * tail).min(1.0),
        effect: 2.0 * rises / total - 1.0,
    })
}

struct Ranked {
    /// From 1; tied values share the mean of their ranks.
    ranks: Vec<f64>,
    /// Σ (t³ − t) over the runs of t tied values.
    ties: f64,
}

impl Ranked {
    fn of(values: &[f64]) -> Option<Self> {
        if !values.iter().all(|value| value.is_finite()) {
            return None;
        }
        let mut order: Vec<usize> = (0..values.len()).collect();
        order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        let (mut ranks, mut ties, mut below) = (vec![0.0; values.len()], 0.0, 0.0);
        for run in order.chunk_by(|&a, &b| values[a] == values[b]) {
            let t = run.len() as f64;
            run.iter().for_each(|&i| ranks[i] = below + (t + 1.0) / 2.0);
            ties += t * t * t - t;
            below += t;
        }
        Some(Self { ranks, ties })
    }
}

fn lower_tail(counts: &[f64], up_to: f64) -> f64 {
    counts.iter().take(up_to as usize + 1).sum::<f64>() / counts.iter().sum::<f64>()
}

/// How many orderings give each U: the coefficients of Π (1 − q^(n+i)) / (1 − qⁱ), i = 1…m.
fn u_counts(m: usize, n: usize) -> Vec<f64> {
    let mut counts = vec![0_i128; m * n + 1];
    counts[0] = 1;
    for i in 1..=m {
        (n + i..counts.len())
            .rev()
            .for_each(|u| counts[u] -= counts[u - n - i]);
        (i..counts.len()).for_each(|u| counts[u] += counts[u - i]);
    }
    counts.into_iter().map(|count| count as f64).collect()
}

/// How many choices of signs give each rank sum. Ranks are doubled, since tied ones may end in ½.
fn doubled_rank_sum_counts(ranks: &[f64]) -> Vec<f64> {
    let mut counts = vec![0.0; ranks.len() * (ranks.len() + 1) + 1];
    counts[0] = 1.0;
    for step in ranks.iter().map(|rank| (2.0 * rank) as usize) {
        (step..counts.len())
            .rev()
            .for_each(|sum| counts[sum] += counts[sum - step]);
    }
    counts
}
