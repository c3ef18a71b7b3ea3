//! The heart as a channel of rates that a device has already worked out.

use std::ops::RangeInclusive;

use dsp::stats;
use physio::{
    coupling::{FLOW_RATE_HZ, Grid, RATE_HZ, known_share},
    quality::Quality,
};

use super::{
    Output, Sensor,
    edited::Edited,
    heart::{HeartWindow, slow_rate, typical_rate},
    seconds::{Clock, History},
};
use crate::core::{LEAST_GOOD_SHARE, Organ, Reason, Span};

/// Outside these the device has lost the heart; many then write zero.
const PLAUSIBLE_BPM: RangeInclusive<f64> = 25.0..=230.0;
/// A rate this far from the median around it is a missed or an extra beat, not the heart's doing.
const SPIKE_SHARE: f64 = 0.25;
/// That median is taken for each stretch of this many points, with the stretch on either side.
const STRETCH: usize = (10.0 * RATE_HZ) as usize;

pub(crate) struct RateTrack {
    channel: usize,
    pub(crate) clock: Clock,
    /// The rate in force at each instant on which a window can start, or NaN.
    bpm: Edited<History<f64>>,
    quality: History<Quality>,
    /// The worst verdict so far in the second under way.
    worst: Quality,
}

impl RateTrack {
    pub(crate) fn new(channel: usize, rate_hz: f64) -> Self {
        Self {
            channel,
            clock: Clock::new(rate_hz),
            bpm: Edited::new(History::new(FLOW_RATE_HZ)),
            quality: History::new(1.0),
            worst: Quality::Good,
        }
    }

    pub(crate) fn push(&mut self, block: &formats::Block, output: &mut Output) {
        for &bpm in block.samples.get(self.channel).into_iter().flatten() {
            self.clock.samples += 1;
            // Held, not interpolated, so that a spike spoils nothing beside it.
            while (self.bpm.count() as f64) < self.clock.time_s() * FLOW_RATE_HZ {
                self.hold(bpm, output);
            }
        }
    }

    fn hold(&mut self, bpm: f64, output: &mut Output) {
        if PLAUSIBLE_BPM.contains(&bpm) {
            self.bpm.values.push(bpm);
        } else {
            self.bpm.values.push(f64::NAN);
            self.worst = if bpm > 0.0 {
                Quality::Noisy
            } else {
                Quality::Missing
            };
        }
        if self.bpm.count().is_multiple_of(FLOW_RATE_HZ as usize) {
            let verdict = std::mem::replace(&mut self.worst, Quality::Good);
            output.judge(Sensor::HeartRate, &mut self.quality, verdict);
            self.clock.seconds += 1;
        }
    }

    pub(crate) fn forget_before(&mut self, time_s: f64) {
        self.bpm.forget_before(time_s);
        self.quality.forget_before(time_s);
    }

    pub(crate) fn exclude(&mut self, spans: &[Span]) {
        let bpm = self.bpm.afresh();
        spans
            .iter()
            .for_each(|&span| bpm.during(span).fill(f64::NAN));
    }

    pub(crate) fn is_good(&self, time_s: f64) -> bool {
        self.quality.quality(time_s).is_good()
    }

    pub(crate) fn window(&self, span: Span) -> HeartWindow {
        let times_s = Grid::new(span.start_s, span.length_s()).times_s();
        let held: Vec<f64> = times_s
            .map(|time_s| self.bpm.at(time_s).unwrap_or(f64::NAN))
            .collect();
        let bpm = without_spikes(&held);
        let good = known_share(&bpm);
        if good < LEAST_GOOD_SHARE {
            return HeartWindow::refused(self.quality.fault(span, Organ::Heart), Some(good));
        }
        HeartWindow {
            rate_bpm: Ok(stats::mean(&known(&bpm))),
            slow_rate_bpm: Ok(slow_rate(&bpm)),
            typical_rate_bpm: Ok(typical_rate(&bpm)),
            trust: good,
            rmssd_ms: Err(Reason::NeedsBeats),
            hrv: Ok(bpm.iter().map(|bpm| bpm / 60.0).collect()),
            ..HeartWindow::refused(Reason::NeedsEcg, Some(good))
        }
    }
}

fn known(series: &[f64]) -> Vec<f64> {
    series.iter().copied().filter(|x| !x.is_nan()).collect()
}

fn without_spikes(bpm: &[f64]) -> Vec<f64> {
    let mut clean = bpm.to_vec();
    for (index, stretch) in clean.chunks_mut(STRETCH).enumerate() {
        let around = index.saturating_sub(1) * STRETCH..bpm.len().min((index + 2) * STRETCH);
        let usual = stats::median(&mut known(&bpm[around]));
        for bpm in stretch {
            if (*bpm - usual).abs() > SPIKE_SHARE * usual {
                *bpm = f64::NAN;
            }
        }
    }
    clean
}
