//! What has moved the gauge from its value at the baseline.

use crate::{
    core::{Baseline, Change, Features, Share, Signal},
    models::Model,
};

/// Keeps the log-odds of a membership of exactly 0 or 1 finite.
const SUREST: f64 = 1e-12;
/// A signal has moved once one of its inputs has changed by this share of its usual size at rest.
const MOVED: f64 = 0.6;
/// A number that has changed by less than this share of itself would not explain a push.
const SAME: f64 = 0.015;

/// How far the log-odds fall when one signal's features are put back to their values at rest.
/// For a logistic model the pushes add up to the whole change from the baseline.
pub(super) fn shares(model: &Model, now: &Features, baseline: &Baseline) -> Option<Vec<Share>> {
    let log_odds = |row: &[Option<f64>]| {
        let p = model.probability_of(row).ok()?.clamp(SUREST, 1.0 - SUREST);
        Some((p / (1.0 - p)).ln())
    };
    let (row, at_rest) = (model.row(now), model.row(&Features::at_rest(baseline)));
    let signals: Option<Vec<Signal>> = (model.features().iter())
        .map(|name| Features::signal(name))
        .collect();
    let (signals, whole) = (signals?, log_odds(&row)?);
    let mut shares: Vec<Share> = Vec::new();
    for (&signal, _) in signals.iter().zip(&row).filter(|it| it.1.is_some()) {
        if shares.iter().all(|share| share.signal != signal) {
            let pick = |i: usize| match signals[i] == signal {
                true => row[i].and(at_rest[i]),
                false => row[i],
            };
            let without: Vec<Option<f64>> = (0..row.len()).map(pick).collect();
            let push = whole - log_odds(&without)?;
            let has_moved = model.distance(&row, &without).is_none_or(|it| it >= MOVED);
            shares.push(Share {
                signal,
                push,
                share: if has_moved { push.abs() } else { 0.0 },
                change: change(signal, now, baseline),
            });
        }
    }
    let total: f64 = shares.iter().map(|it| it.share).sum();
    for share in shares.iter_mut().filter(|_| total > 0.0) {
        share.share /= total;
    }
    shares.sort_by(|a, b| b.share.total_cmp(&a.share));
    Some(shares)
}

fn change(signal: Signal, now: &Features, baseline: &Baseline) -> Option<Change> {
    let name = match signal {
        Signal::HeartRate => "heart_rate_bpm",
        Signal::HeartVariability => "rmssd_ms",
        Signal::BreathingRate => "median_breathing_rate_bpm",
        Signal::Coherence => "coherence",
        Signal::Skin => "skin_level_us",
        Signal::Pulse => "pulse_rate_bpm",
        Signal::BreathingPattern | Signal::QrsShape | Signal::Motion => return None,
    };
    let (baseline, now) = (baseline.get(name)?, now.get(name)?);
    ((now - baseline).abs() >= SAME * baseline.abs()).then_some(Change { baseline, now })
}
