//! The heart as single beats, from an ECG or a pulse wave, or given by the source.

use std::sync::Arc;

use formats::{Channel, Kind};
use physio::{
    beats::{Beat, Beats, Detector, LONGEST_INTERVAL_S},
    breaths,
    coupling::{Grid, known_share},
    hrv,
    intervals::{self, Corrected, Interval},
    quality::Quality,
};

use super::{
    BeatList, Copies, Output, Sensor, TraceKind, Wave,
    edited::Edited,
    finder::Finder,
    heart::{HeartWindow, slow_rate, typical_rate},
    marks,
    pulse_rate::PulseRate,
    pulse_window::leaps,
    seconds::{Clock, History},
    traces::HeartTrace,
};
use crate::core::{Edits, LEAST_GOOD_SHARE, Organ, Reason, Span, Value};

/// Beat correction judges each interval by its neighbours, so it starts this long before a window.
const LEAD_S: f64 = 30.0;
/// With more of its beats corrected, a window's variability is mostly the correction's own.
const MOST_CORRECTED_SHARE: f64 = 0.2;

/// The rate at which the copy of the wave is kept, at least.
const COPY_HZ: f64 = 200.0;

/// The streaming part of the analysis of an ECG or a pulse wave.
pub(super) struct Lead {
    sensor: Sensor,
    channel: usize,
    clock: Clock,
    finder: Option<Finder>,
    found: Beats,
    pub(super) quality: Edited<History<Quality>>,
    trace: Option<HeartTrace>,
    copy: Option<Wave>,
    pub(super) pulse_rate: Option<PulseRate>,
}

pub(crate) struct BeatTrack {
    pub(super) lead: Option<Lead>,
    beats: Edited<Arc<BeatList>>,
    /// The given beats before which the source is known to have skipped some.
    resumptions_s: Vec<f64>,
    /// Kept for the breaths, which are derived anew for each window.
    pub(super) edits: Edits,
}

impl BeatTrack {
    /// `None` when no beats can be found at this rate.
    pub(crate) fn of_wave(
        index: usize,
        channel: &Channel,
        detector: Detector,
        copies: Copies,
    ) -> Option<Self> {
        let (sensor, kind) = match channel.kind {
            Kind::Pulse => (Sensor::Pulse, TraceKind::Pulse),
            _ => (Sensor::Ecg, TraceKind::Ecg),
        };
        let rate_hz = channel.rate_hz;
        let lead = Lead {
            sensor,
            channel: index,
            clock: Clock::new(rate_hz),
            finder: Some(Finder::new(channel, detector).ok()?),
            found: Beats::default(),
            quality: Edited::new(History::new(1.0)),
            trace: copies.traces.then(|| HeartTrace::new(kind, rate_hz)),
            copy: copies.ecg.then(|| Wave::new(rate_hz, COPY_HZ)),
            pulse_rate: (sensor == Sensor::Pulse).then(|| PulseRate::new(rate_hz)),
        };
        Some(Self {
            lead: Some(lead),
            beats: Edited::new(Arc::default()),
            ..Self::given(Vec::new())
        })
    }

    pub(crate) fn given(resumptions_s: Vec<f64>) -> Self {
        Self {
            lead: None,
            resumptions_s,
            beats: Edited::new(Arc::new(BeatList::timed())),
            edits: Edits::default(),
        }
    }

    /// The beats after the edits.
    pub(crate) fn beats(&self) -> &Arc<BeatList> {
        &self.beats
    }

    /// The beats before any edit.
    pub(crate) fn found(&self) -> &Arc<BeatList> {
        self.beats.found()
    }

    /// The verdict on each second before any edit; empty for given beats.
    pub(crate) fn quality(&self) -> &[Quality] {
        (self.lead.as_ref()).map_or(&[], |lead| &lead.quality.found().values)
    }

    pub(crate) fn copy(&self) -> Option<&Wave> {
        self.lead.as_ref()?.copy.as_ref()
    }

    pub(crate) fn clock(&self) -> Option<&Clock> {
        self.lead.as_ref().map(|lead| &lead.clock)
    }

    pub(crate) fn sensor(&self) -> Option<Sensor> {
        self.lead.as_ref().map(|lead| lead.sensor)
    }

    pub(crate) fn mains_hz(&self) -> Option<f64> {
        self.lead.as_ref()?.finder.as_ref()?.mains_hz()
    }

    pub(crate) fn push(&mut self, block: &formats::Block, output: &mut Output) {
        let Some(lead) = &mut self.lead else {
            return self.push_times(&block.beats_s, output);
        };
        let (Some(finder), Some(samples)) = (&mut lead.finder, block.samples.get(lead.channel))
        else {
            return;
        };
        lead.copy.iter_mut().for_each(|copy| copy.push(samples));
        lead.pulse_rate.iter_mut().for_each(|it| it.push(samples));
        let mut samples = samples.as_slice();
        loop {
            let second = lead.clock.seconds;
            let Some(piece) = lead.clock.take(&mut samples) else {
                break;
            };
            finder.push(piece, &mut lead.found);
            if let Some(trace) = &mut lead.trace {
                trace.push(piece, output);
                if lead.clock.seconds > second {
                    trace.mains_hz = finder.mains_hz();
                }
            }
        }
        self.collect(output);
    }

    fn push_times(&mut self, times_s: &[f64], output: &mut Output) {
        for &time_s in times_s {
            let last_s = self.beats.last_s().unwrap_or(f64::NEG_INFINITY);
            if time_s.is_finite() && time_s > last_s {
                let runs = |by_s: f64| self.resumptions_s.partition_point(|&at_s| at_s <= by_s);
                let mut beat = Beat::at(time_s);
                beat.after_gap =
                    time_s - last_s > LONGEST_INTERVAL_S || runs(time_s) > runs(last_s);
                Arc::make_mut(&mut self.beats).push(beat);
                output.beats.push(beat);
            }
        }
    }

    pub(crate) fn finish(&mut self, output: &mut Output) {
        if let Some(lead) = &mut self.lead
            && let Some(finder) = lead.finder.take()
        {
            finder.finish(&mut lead.found);
            self.collect(output);
        }
    }

    fn collect(&mut self, output: &mut Output) {
        let Some(lead) = &mut self.lead else { return };
        output.beats.extend_from_slice(&lead.found.beats);
        let beats = Arc::make_mut(&mut self.beats);
        lead.found.beats.drain(..).for_each(|beat| beats.push(beat));
        for quality in lead.found.quality.drain(..) {
            output.judge(lead.sensor, &mut lead.quality, quality);
        }
    }

    /// Lays a person's edits over a finished track, in place of any earlier ones.
    pub(crate) fn edit(&mut self, edits: &Edits) {
        let quality =
            (self.lead.as_mut()).map_or(&mut [][..], |lead| &mut lead.quality.afresh().values);
        let beats = self.beats.afresh();
        if !edits.list().is_empty() {
            let edited = marks::edited(
                &beats.part(0..beats.len()),
                edits.list(),
                quality,
                &edits.excluded(),
            );
            marks::vouch(&edited, edits.list(), quality);
            *beats = Arc::new(BeatList::Shaped(edited));
        }
        self.edits = edits.clone();
    }

    pub(crate) fn forget_before(&mut self, time_s: f64) {
        let old = self
            .index_at(time_s)
            .min(self.beats.len().saturating_sub(1));
        Arc::make_mut(&mut self.beats).forget_first(old);
        if let Some(lead) = &mut self.lead {
            lead.quality.forget_before(time_s);
            (lead.pulse_rate.iter_mut()).for_each(|it| it.forget_before(time_s));
        }
    }

    fn index_at(&self, time_s: f64) -> usize {
        self.beats.index_at(time_s)
    }

    /// The time up to which the signal has been judged.
    pub(crate) fn judged_s(&self) -> f64 {
        match &self.lead {
            Some(lead) => lead.quality.count() as f64,
            None => self.beats.last_s().unwrap_or(0.0),
        }
    }

    pub(crate) fn is_good(&self, time_s: f64) -> bool {
        match &self.lead {
            Some(lead) => lead.quality.quality(time_s).keeps_time(),
            None => (self.beats.get(self.index_at(time_s))).is_some_and(|beat| !beat.after_gap),
        }
    }

    /// The beats in good signal, with a gap wherever the signal between two of them was not.
    pub(super) fn trusted(&self, span: Span) -> Vec<Beat> {
        let beats =
            (self.beats).part(self.index_at(span.start_s - LEAD_S)..self.index_at(span.end_s));
        let Some(Lead { quality, .. }) = &self.lead else {
            return beats.into_owned();
        };
        let mut trusted: Vec<Beat> = Vec::with_capacity(beats.len());
        for mut beat in beats.iter().copied() {
            let here = quality.quality(beat.time_s);
            if !here.keeps_time() {
                continue;
            }
            if !here.is_good() {
                (beat.up_slope, beat.down_slope) = (f64::NAN, f64::NAN);
            }
            beat.after_gap |= trusted.last().is_none_or(|last| {
                (last.time_s as u64..beat.time_s as u64).any(|second| !self.is_good(second as f64))
            });
            trusted.push(beat);
        }
        trusted
    }

    pub(super) fn fault(&self, span: Span, organ: Organ) -> Reason {
        match &self.lead {
            Some(lead) => lead.quality.fault(span, organ),
            None => Reason::Gap(organ),
        }
    }

    /// The breathing rate that the ECG's shape and rhythm show.
    pub(crate) fn breathing_rate_bpm(&self, span: Span) -> Value {
        let breaths = breaths::from_beats(&self.trusted(span));
        let breaths = marks::edited(&breaths, self.edits.list(), &[], &self.edits.excluded());
        breaths::rate_bpm(&breaths, span.start_s, span.end_s).ok_or(Reason::TooFewBreaths)
    }

    pub(crate) fn window(&self, span: Span) -> HeartWindow {
        let mut window = self.by_sound_beats(span);
        if self.sensor() == Some(Sensor::Pulse) && window.rmssd_ms.is_err() {
            window.rate_bpm = self.rate_throughout(span).map_or(window.rate_bpm, Ok);
        }
        window
    }

    fn by_sound_beats(&self, span: Span) -> HeartWindow {
        let grid = Grid::new(span.start_s, span.length_s());
        let beats = self.trusted(span);
        let corrected = intervals::correct(&beats);
        let intervals = corrected.intervals();
        let rate_hz = grid.spline(&rate_runs(&intervals));
        let good = known_share(&rate_hz);
        let inside = &intervals[intervals.partition_point(|rr| rr.end_s < span.start_s)..];
        let mean_rr_ms = hrv::mean_rr_ms(inside).filter(|_| good >= LEAST_GOOD_SHARE);
        let Some(mean_rr_ms) = mean_rr_ms else {
            return self.followed(span, &intervals, good);
        };
        let corrected_beats = count_corrections(&corrected, span);
        let regular = (corrected_beats as f64 <= MOST_CORRECTED_SHARE * inside.len() as f64)
            .then_some(())
            .ok_or(Reason::IrregularBeats);
        let slope = |of: fn(&Beat) -> f64| {
            (self.sensor().filter(|&it| it == Sensor::Ecg)).ok_or(Reason::NeedsEcg)?;
            regular?;
            let series = grid.spline(&slope_runs(&beats, &corrected, of));
            (known_share(&series) >= LEAST_GOOD_SHARE)
                .then_some(series)
                .ok_or(Reason::Poor(Organ::Heart))
        };
        let is_pulse = self.sensor() == Some(Sensor::Pulse);
        let timed = regular.and(match is_pulse && leaps(inside) {
            true => Err(Reason::IrregularBeats),
            false => Ok(()),
        });
        HeartWindow {
            rate_bpm: Ok(60_000.0 / mean_rr_ms),
            slow_rate_bpm: regular.map(|()| 60.0 * slow_rate(&rate_hz)),
            typical_rate_bpm: regular.map(|()| 60.0 * typical_rate(&rate_hz)),
            trust: good,
            rmssd_ms: timed.and_then(|()| hrv::rmssd_ms(inside).ok_or(Reason::IrregularBeats)),
            hrv: timed.map(|()| rate_hz),
            up: slope(|beat| beat.up_slope),
            down: slope(|beat| beat.down_slope),
            good: Some(good),
            corrected_beats,
        }
    }
}

fn count_corrections(corrected: &Corrected, span: Span) -> usize {
    let fixed = corrected.beats.iter().filter(|beat| beat.fix.is_some());
    (fixed.map(|beat| beat.time_s))
        .chain(corrected.removed_s.iter().copied())
        .filter(|&time_s| span.contains(time_s))
        .count()
}

/// 1/RR in Hz at each beat, in unbroken runs.
fn rate_runs(intervals: &[Interval]) -> Vec<Vec<(f64, f64)>> {
    let knots = |run: &[Interval]| run.iter().map(|rr| (rr.end_s, 1000.0 / rr.ms)).collect();
    let runs = intervals.chunk_by(|_, next| next.follows);
    runs.map(knots).collect()
}

/// A slope at each normal beat, in unbroken runs. The spline passes over a corrected beat or two.
fn slope_runs(beats: &[Beat], corrected: &Corrected, of: fn(&Beat) -> f64) -> Vec<Vec<(f64, f64)>> {
    let mut runs = Vec::new();
    for unbroken in corrected.beats.chunk_by(|_, next| !next.after_gap) {
        let knots: Vec<(f64, f64)> = (unbroken.iter().filter(|beat| beat.fix.is_none()))
            .filter_map(|beat| Some((beat.time_s, of(&beats[beat.source?]))))
            .filter(|(_, slope)| slope.is_finite())
            .collect();
        let close = knots.chunk_by(|before, next| next.0 - before.0 <= 1.5 * LONGEST_INTERVAL_S);
        runs.extend(close.map(<[_]>::to_vec));
    }
    runs
}
