//! The heart as single beats, from an ECG or a pulse wave, or given by the source.

use std::sync::Arc;

use dsp::stats;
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

/// A pulse's typical rate and height need its intervals to cover this share of a window. They are
/// medians, and a wrist that moves leaves little more.
const LEAST_PULSE_SHARE: f64 = 1.0 / 3.0;

/// A pulse cannot tell a stumble of the heart from one of the sensor. It gives no variability when
/// more than the first share of its intervals differ from the one before by the second.
const MOST_LEAPS: f64 = 0.1;
const LEAP: f64 = 0.25;
const THROUGHOUT: f64 = 0.95;

/// The streaming part of the analysis of an ECG or a pulse wave.
struct Lead {
    sensor: Sensor,
    channel: usize,
    clock: Clock,
    finder: Option<Finder>,
    found: Beats,
    quality: Edited<History<Quality>>,
    trace: Option<HeartTrace>,
    copy: Option<Wave>,
    pulse_rate: Option<PulseRate>,
}

pub(crate) struct BeatTrack {
    lead: Option<Lead>,
    beats: Edited<Arc<BeatList>>,
    /// The given beats before which the source is known to have skipped some.
    resumptions_s: Vec<f64>,
    /// Kept for the breaths, which are derived anew for each window.
    edits: Edits,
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
    fn trusted(&self, span: Span) -> Vec<Beat> {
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

    fn fault(&self, span: Span, organ: Organ) -> Reason {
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

    /// The length of each interval in good signal and the amplitude of the beat that ends it. A
    /// mean or a median can bear those that are too loosely timed for variability.
    fn loosely(&self, span: Span) -> (Vec<f64>, Vec<f64>) {
        let (beats, excluded) = (self.trusted(span), self.edits.excluded());
        let is_whole = |from_s: f64, to_s: f64| {
            to_s - from_s <= LONGEST_INTERVAL_S
                && (from_s as u64..to_s as u64).all(|second| self.is_good(second as f64))
                && excluded
                    .iter()
                    .all(|it| it.end_s < from_s || it.start_s > to_s)
        };
        (beats.windows(2))
            .filter(|two| span.contains(two[1].time_s) && is_whole(two[0].time_s, two[1].time_s))
            .map(|two| (two[1].time_s - two[0].time_s, two[1].amplitude))
            .unzip()
    }

    /// A pulse's median rate and amplitude, and its amplitudes' interquartile range over the median.
    pub(crate) fn pulse_features(&self, span: Span) -> Result<[f64; 3], Reason> {
        let (mut intervals_s, mut amplitudes) = self.loosely(span);
        amplitudes.retain(|amplitude| amplitude.is_finite());
        if intervals_s.iter().sum::<f64>() < LEAST_PULSE_SHARE * span.length_s() {
            return Err(self.fault(span, Organ::Pulse));
        }
        let amplitude = stats::median(&mut amplitudes);
        let variation = stats::iqr(&mut amplitudes) / amplitude;
        Ok([60.0 / stats::median(&mut intervals_s), amplitude, variation])
    }

    /// A pulse's rate where its sound beats are few, and nothing that needs them.
    fn followed(&self, span: Span, sound: &[Interval], good: f64) -> HeartWindow {
        let followed = self.lead.as_ref().and_then(|lead| {
            let seconds = span.start_s as u64..span.end_s.ceil() as u64;
            let verdicts = seconds.map(|second| lead.quality.quality(second as f64));
            let moving = verdicts.filter(|it| !matches!(it, Quality::Missing | Quality::Flat));
            let is_there = moving.count() as f64 >= LEAST_GOOD_SHARE * span.length_s();
            (lead.pulse_rate.as_ref().filter(|_| is_there)?).window(span, sound)
        });
        match followed {
            Some(followed) => HeartWindow {
                rate_bpm: Ok(followed.mean_bpm),
                typical_rate_bpm: Ok(typical_rate(&followed.bpm)),
                trust: followed.trust,
                ..HeartWindow::refused(Reason::FewSoundBeats, Some(good))
            },
            None => HeartWindow::refused(self.fault(span, Organ::Heart), Some(good)),
        }
    }

    pub(crate) fn window(&self, span: Span) -> HeartWindow {
        let mut window = self.by_sound_beats(span);
        if self.sensor() == Some(Sensor::Pulse) && window.rmssd_ms.is_err() {
            // In a wave that is good throughout, the odd beats are the heart's own, and count.
            let (lengths_s, _) = self.loosely(span);
            if lengths_s.iter().sum::<f64>() >= THROUGHOUT * span.length_s() {
                window.rate_bpm = Ok(60.0 / stats::mean(&lengths_s));
            }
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

fn leaps(intervals: &[Interval]) -> bool {
    let is_leap = |two: &&[Interval]| two[1].follows && (two[1].ms / two[0].ms).ln().abs() > LEAP;
    intervals.windows(2).filter(is_leap).count() as f64 > MOST_LEAPS * intervals.len() as f64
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
