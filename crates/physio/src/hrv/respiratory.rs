//! What the heart does with the breath.

use std::f64::consts::TAU;

use dsp::stats;
use serde::{Deserialize, Serialize};

use super::{
    Bands, Breathing, Caution,
    frequency::{SEGMENT, ratio, sum, welch},
    index::{Index, Need, Value},
    projection,
    series::{RESAMPLING_HZ, Series, even_pieces, lengths_ms},
};
use crate::{breaths::Breath, intervals::Interval};

/// The heart answers a change of breath up to this much later.
const HEART_LAG_S: f64 = 0.75;
const FEWEST_BREATHS: usize = 3;
/// With n breaths, chance alone gives a phase locking of about 0.9/√n.
const FEWEST_FOR_LOCKING: usize = 10;
/// The projection looks back two breaths, but no longer than this.
const LONGEST_DELAY_S: f64 = 12.0;
/// Breathing outside the HF band for more of the time than this gets a caution.
const NOTABLE_PERCENT: f64 = 25.0;

/// Sinus arrhythmia in one breath, by the peak-to-valley method (Grossman, 1990).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SinusArrhythmia {
    /// The end of the breath in.
    pub time_s: f64,
    /// The longest interval of the breath out less the shortest of the breath in; zero if it is shorter.
    pub ms: f64,
}

/// The start and end of each cycle, from one breath to the next.
fn cycles(breaths: &[Breath]) -> impl Iterator<Item = (f64, f64)> + Clone {
    breaths
        .windows(2)
        .filter(|two| !two[1].after_gap)
        .map(|two| (two[0].time_s, two[1].time_s))
}

/// The intervals that end in a span, if no gap touches it.
fn ending_in(intervals: &[Interval], from_s: f64, to_s: f64) -> Option<Vec<f64>> {
    let [first, after] =
        [from_s, to_s].map(|time_s| intervals.partition_point(|interval| interval.end_s < time_s));
    let whole = first < after
        && intervals
            .get(first..=after)?
            .iter()
            .all(|interval| interval.follows);
    whole.then(|| lengths_ms(&intervals[first..after]))
}

pub(super) fn sinus_arrhythmia(
    intervals: &[Interval],
    breathing: Breathing<'_>,
) -> Vec<SinusArrhythmia> {
    let breaths = if breathing.flow.is_some() {
        breathing.breaths
    } else {
        &[]
    };
    // A breath that was placed by its peak alone, or whose neighbour was edited, starts halfway.
    let onset_s = |before: &Breath, breath: &Breath| {
        let fits = before.time_s < breath.onset_s && breath.onset_s < breath.time_s;
        if fits {
            breath.onset_s
        } else {
            (before.time_s + breath.time_s) / 2.0
        }
    };
    let whole = breaths
        .windows(3)
        .filter(|three| !three[1].after_gap && !three[2].after_gap);
    whole
        .filter_map(|three| {
            let time_s = three[1].time_s;
            let breathing_in = ending_in(
                intervals,
                onset_s(&three[0], &three[1]),
                time_s + HEART_LAG_S,
            )?;
            let breathing_out = ending_in(
                intervals,
                time_s,
                onset_s(&three[1], &three[2]) + HEART_LAG_S,
            )?;
            let ms = breathing_out.into_iter().reduce(f64::max)?
                - breathing_in.into_iter().reduce(f64::min)?;
            Some(SinusArrhythmia {
                time_s,
                ms: ms.max(0.0),
            })
        })
        .collect()
}

fn enough_breaths(have: usize, least: usize) -> Result<(), Need> {
    (have >= least)
        .then_some(())
        .ok_or(Need::Breaths { least, have })
}

/// The length of the mean unit vector of each breath's phase: that of one cycle of a sine fitted to
/// the intervals from one breath to the next.
fn phase_locking(series: &Series, breaths: &[Breath]) -> Value {
    let (mut total, mut count) = ((0.0, 0.0), 0);
    for (from_s, to_s) in cycles(breaths) {
        let Some(run) =
            series.even[..series.even.partition_point(|run| run.start_s <= from_s)].last()
        else {
            continue;
        };
        let [first, last] =
            [from_s, to_s].map(|time_s| ((time_s - run.start_s) * RESAMPLING_HZ).round() as usize);
        let Some(cycle) = run.ms.get(first..=last).filter(|cycle| cycle.len() > 3) else {
            continue;
        };
        // The line from end to end is trend, since a whole cycle comes back to where it began.
        let steps = (cycle.len() - 1) as f64;
        let (mut x, mut y) = (0.0, 0.0);
        for (k, ms) in cycle.iter().enumerate() {
            let part = k as f64 / steps;
            let wave = ms - cycle[0] - part * (cycle[cycle.len() - 1] - cycle[0]);
            (x, y) = (x + wave * (TAU * part).cos(), y + wave * (TAU * part).sin());
        }
        let size = f64::hypot(x, y);
        if size > 1e-6 {
            total = (total.0 + x / size, total.1 + y / size);
        }
        count += 1;
    }
    enough_breaths(count, FEWEST_FOR_LOCKING).map(|()| f64::hypot(total.0, total.1) / count as f64)
}

/// LF and HF of what breathing leaves, and the part of both that it explains.
fn without_breathing(
    series: &Series,
    flow: &dyn Fn(f64) -> f64,
    rate_bpm: f64,
    bands: Bands,
) -> [Value; 3] {
    let delays = (((120.0 / rate_bpm).min(LONGEST_DELAY_S) * RESAMPLING_HZ) as usize).max(2);
    let (mut wholes, mut rests) = (Vec::new(), Vec::new());
    for run in &series.even {
        let both: Vec<(f64, f64)> = run
            .ms
            .iter()
            .enumerate()
            .map(|(k, &ms)| (ms, flow(run.time_s(k))))
            .collect();
        for sound in both
            .split(|(_, flow)| !flow.is_finite())
            .filter(|sound| sound.len() > 2 * delays)
        {
            let (heart, flow): (Vec<f64>, Vec<f64>) = sound.iter().copied().unzip();
            // Fitted piece by piece, since the coupling changes, and joined again for the spectrum.
            let mut rest = Vec::with_capacity(heart.len());
            for piece in even_pieces(&heart[delays - 1..], SEGMENT) {
                let span = rest.len()..rest.len() + piece.len() + delays - 1;
                rest.extend(projection::residual(
                    &heart[span.clone()],
                    &flow[span],
                    delays,
                ));
            }
            rests.push(rest);
            wholes.push(heart[delays - 1..].to_vec());
        }
    }
    let [[lf, hf], [whole_lf, whole_hf]] = [rests, wholes].map(|mut runs| {
        runs.iter_mut().for_each(|run| stats::detrend(run));
        let spectrum = welch(runs.iter().map(Vec::as_slice), bands);
        [bands.lf_hz, bands.hf_hz].map(|band| spectrum.band(band))
    });
    [
        lf,
        hf,
        ratio(sum(lf, hf), sum(whole_lf, whole_hf)).map(|left| 100.0 * (1.0 - left).max(0.0)),
    ]
}

pub(super) fn readings(
    series: &Series,
    breathing: Breathing<'_>,
    breaths: &[SinusArrhythmia],
    spectrum: &super::Spectrum,
    bands: Bands,
) -> Vec<(Index, Value)> {
    let periods_s: Vec<f64> = cycles(breathing.breaths)
        .map(|(from_s, to_s)| to_s - from_s)
        .collect();
    let flow = breathing.flow.ok_or(Need::BreathingSensor);
    let rate = match flow {
        Err(need) if periods_s.is_empty() => Err(need),
        _ => {
            enough_breaths(periods_s.len(), FEWEST_BREATHS).map(|()| 60.0 / stats::mean(&periods_s))
        }
    };
    let swings_ms: Vec<f64> = breaths.iter().map(|breath| breath.ms).collect();
    let rsa = flow
        .and(enough_breaths(breaths.len(), FEWEST_BREATHS))
        .map(|()| stats::mean(&swings_ms));
    let [lf, hf, share] = match flow.and_then(|flow| Ok((flow, rate?))) {
        Ok((flow, rate_bpm)) => without_breathing(series, flow, rate_bpm, bands),
        Err(need) => [Err(need); 3],
    };
    vec![
        (Index::BreathingRate, rate),
        (Index::Rsa, rsa),
        (
            Index::PhaseLocking,
            flow.and_then(|_| phase_locking(series, breathing.breaths)),
        ),
        (Index::LfResidual, lf),
        (Index::HfResidual, hf),
        (Index::BreathingShare, share),
        (
            Index::HfAtBreathing,
            flow.and(rate).and_then(|bpm| spectrum.around(bpm / 60.0)),
        ),
    ]
}

pub(super) fn cautions(breathing: Breathing<'_>, bands: Bands) -> Vec<Caution> {
    let periods_s = cycles(breathing.breaths).map(|(from_s, to_s)| to_s - from_s);
    let percent = |keep: &dyn Fn(&f64) -> bool| {
        let percent =
            100.0 * periods_s.clone().filter(keep).sum::<f64>() / periods_s.clone().sum::<f64>();
        (percent > NOTABLE_PERCENT).then_some(percent)
    };
    let slow = percent(&|period_s| period_s.recip() < bands.hf_hz.0)
        .map(|percent| Caution::SlowBreathing { percent });
    let fast = percent(&|period_s| period_s.recip() > bands.hf_hz.1)
        .map(|percent| Caution::FastBreathing { percent });
    slow.into_iter().chain(fast).collect()
}
