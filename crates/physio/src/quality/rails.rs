//! Lost, motionless and clipped samples, told without knowing the unit or the converter.

/// Partial results kept side by side, so that the loops compile to SIMD.
const LANES: usize = 4;

/// The span of a stretch of samples.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub(crate) low: f64,
    pub(crate) high: f64,
    /// Not finite when a sample is lost.
    pub(crate) mean: f64,
}

impl Extent {
    pub(crate) fn of(samples: &[f64]) -> Self {
        let mut low = [f64::INFINITY; LANES];
        let mut high = [f64::NEG_INFINITY; LANES];
        let mut sum = [0.0; LANES];
        let mut take = |lane: usize, x: f64| {
            low[lane] = if x < low[lane] { x } else { low[lane] };
            high[lane] = if x > high[lane] { x } else { high[lane] };
            sum[lane] += x;
        };
        let (groups, rest) = samples.as_chunks::<LANES>();
        for group in groups {
            (0..LANES).for_each(|lane| take(lane, group[lane]));
        }
        rest.iter().for_each(|&x| take(0, x));
        Self {
            low: low.into_iter().fold(f64::INFINITY, f64::min),
            high: high.into_iter().fold(f64::NEG_INFINITY, f64::max),
            mean: sum.iter().sum::<f64>() / samples.len() as f64,
        }
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.mean.is_finite()
    }

    pub(crate) fn range(&self) -> f64 {
        (self.high - self.low).max(0.0)
    }
}

/// Whether the signal runs into an end of `extent` and stays on exactly that value for `run` samples.
///
/// A rounded peak also repeats its value when the converter is coarse, but it arrives slowly. So
/// the signal must have covered a good part of its range in the `run` samples before or after.
pub(crate) fn clips(samples: &[f64], extent: &Extent, run: usize) -> bool {
    /// The part of the range that makes an arrival abrupt.
    const ABRUPT: f64 = 0.15;
    /// An end this close to the mean, as a part of the range, is the baseline and not a rail.
    const BASELINE: f64 = 0.2;

    let range = extent.range();
    [extent.low, extent.high].into_iter().any(|rail| {
        if (rail - extent.mean).abs() < BASELINE * range
            || samples.iter().filter(|&&x| x == rail).count() < run
        {
            return false;
        }
        let is_far = |x: f64| (x - rail).abs() > ABRUPT * range;
        samples.windows(2 * run).any(|around| {
            let (before, after) = around.split_at(run);
            let on_rail = |part: &[f64]| part.iter().all(|&x| x == rail);
            (on_rail(after) && is_far(before[0])) || (on_rail(before) && is_far(after[run - 1]))
        })
    })
}
