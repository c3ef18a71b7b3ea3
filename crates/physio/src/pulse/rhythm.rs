//! The pulse's period, and the run of upstrokes that best keeps to it.

use dsp::stats;

use super::view::Upstroke;

/// 220 and 30 beats a minute.
const SHORTEST_S: f64 = 0.27;
const LONGEST_S: f64 = 2.0;
/// The weight of the newest view in the running autocorrelation.
const FRESH: f64 = 0.25;
/// A shorter lag is the period when it correlates this nearly as well as the best one.
const NEARLY: f64 = 0.7;
/// An upstroke weaker than this is a beat only where the rhythm lacks one.
const TOLL: f64 = 0.25;
/// The cost of an interval is this times the squared logarithm of its ratio to the period.
const STRICTNESS: f64 = 0.7;
const DEAREST: f64 = 1.0;
/// Between these correlations at the period, the rhythm goes from no guide to a full one.
const STEADY: (f64, f64) = (0.3, 0.7);

#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    pub(super) period_s: f64,
    /// From 0 to 1: how far the beats keep to the period.
    pub(super) steadiness: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Rhythm {
    rate_hz: f64,
    /// The running autocorrelation of the upstrokes, by lag.
    echo: Vec<f64>,
}

impl Rhythm {
    pub(super) fn new(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            echo: vec![0.0; (LONGEST_S * rate_hz) as usize + 2],
        }
    }

    /// Takes in a view's slope.
    pub(super) fn follow(&mut self, slope: &[f64]) -> Pace {
        // Capped, so that one jolt does not outweigh ten beats.
        let mut rises: Vec<f64> = slope.iter().map(|x| x.clamp(0.0, 1.0)).collect();
        let mean = stats::mean(&rises);
        rises.iter_mut().for_each(|x| *x -= mean);
        let power = stats::dot(&rises, &rises).max(f64::MIN_POSITIVE);
        for (lag, echo) in self.echo.iter_mut().enumerate().take(rises.len()) {
            *echo += FRESH * (stats::dot(&rises, &rises[lag..]) / power - *echo);
        }
        let echo = &self.echo;
        let peaks = ((SHORTEST_S * self.rate_hz) as usize..echo.len() - 1)
            .filter(|&lag| echo[lag] > echo[lag - 1] && echo[lag] >= echo[lag + 1]);
        let best = peaks.clone().map(|lag| echo[lag]).fold(0.0, f64::max);
        let first = peaks.clone().find(|&lag| echo[lag] >= NEARLY * best);
        Pace {
            period_s: first.map_or(1.0, |lag| lag as f64 / self.rate_hz),
            steadiness: ((best - STEADY.0) / (STEADY.1 - STEADY.0)).clamp(0.1, 1.0),
        }
    }
}

/// The upstrokes between a beat at `last_s`, if there is one, and `end_s` whose strengths most
/// outweigh the costs of their intervals, by dynamic programming.
pub(super) fn best_run(
    upstrokes: &[Upstroke],
    last_s: Option<f64>,
    end_s: f64,
    pace: Pace,
) -> Vec<Upstroke> {
    let Pace {
        period_s,
        steadiness,
    } = pace;
    let cost = |interval_s: f64| match interval_s {
        ..SHORTEST_S => f64::INFINITY,
        _ => (steadiness * STRICTNESS * (interval_s / period_s).ln().powi(2)).min(DEAREST),
    };
    // The best score of a run that ends on each upstroke, and the one before it in that run.
    let mut best: Vec<(f64, Option<usize>)> = Vec::with_capacity(upstrokes.len());
    for upstroke in upstrokes {
        let first = last_s.map_or(0.0, |last_s| -cost(upstroke.time_s - last_s));
        let ways = (best.iter().zip(upstrokes).enumerate())
            .map(|(at, (way, before))| (way.0 - cost(upstroke.time_s - before.time_s), Some(at)));
        let (score, from) = ways.fold((first, None), |a, b| if b.0 > a.0 { b } else { a });
        best.push((score + upstroke.strength.min(1.0) - TOLL, from));
    }
    let whole = |&at: &usize| best[at].0 - cost((end_s - upstrokes[at].time_s).max(period_s));
    let last = (0..best.len())
        .filter(|at| whole(at).is_finite())
        .max_by(|a, b| whole(a).total_cmp(&whole(b)));
    let mut run: Vec<Upstroke> = std::iter::successors(last, |&at| best[at].1)
        .map(|at| upstrokes[at])
        .collect();
    run.reverse();
    run
}
