//! What a segment of skin conductance comes to.

use dsp::stats;
use physio::{
    beats::{self, Beat},
    breaths::{self, Breath},
    hrv,
    skin::{Response, Scoring},
};
use serde::{Deserialize, Serialize};

use super::SkinReview;
use crate::{
    analysis::{review::Review, tracks::SkinSource},
    core::{Frame, ReportSettings, Span, is_inside},
};

/// A mean level or a rate of responses needs this much sound signal.
const LEAST_SOUND_S: f64 = 5.0;

/// A stimulus, and what followed it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trial {
    /// The stimulus's onset.
    pub time_s: f64,
    /// Its label.
    pub label: String,
    /// The first response to begin within the latencies, unless an earlier stimulus has it.
    pub response: Option<Response>,
    /// That response's amplitude, or zero without one. `None` where an artefact could hide one.
    pub magnitude_us: Option<f64>,
}

/// The results of one segment. Means and the rate leave out artefacts, and the responses flagged
/// for one that no person has vouched for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SkinReport {
    /// The channels.
    pub source: SkinSource,
    /// What counted as a response.
    pub scoring: Scoring,
    /// The segment.
    pub span: Span,
    /// The latencies that tied a response to a stimulus.
    pub latency: Span,
    /// The seconds of it that are neither lost, spoilt nor excluded.
    pub sound_s: f64,
    /// Every response that begins in it, flagged or not.
    pub responses: Vec<Response>,
    /// Its stimuli.
    pub trials: Vec<Trial>,
    /// The mean tonic level.
    pub tonic_us: Option<f64>,
    /// The mean phasic signal.
    pub phasic_us: Option<f64>,
    /// Responses a minute of sound signal.
    pub responses_per_min: Option<f64>,
    /// Their mean amplitude.
    pub amplitude_us: Option<f64>,
    /// Their mean rise time.
    pub rise_s: Option<f64>,
    /// Their mean half-recovery time, among those that have one.
    pub half_recovery_s: Option<f64>,
    /// The number of heartbeats, if there is a heart signal.
    pub beats: Option<usize>,
    /// Whether they come from a pulse wave.
    pub from_pulse: bool,
    /// The mean heart rate.
    pub heart_rate_bpm: Option<f64>,
    /// Breaths a minute, counted from the troughs of the RR series if most of that is sound.
    pub breathing_rate_bpm: Option<f64>,
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    Some(stats::mean(&values.collect::<Vec<_>>())).filter(|mean| mean.is_finite())
}

/// The breaths that the beats' times alone show: one at each trough of the RR series.
pub(super) fn rr_breaths(heart: &Review) -> Vec<Breath> {
    let runs = heart.beats().chunk_by(|_, next| !next.after_gap);
    let times =
        |run: &[Beat]| beats::from_times(&run.iter().map(|it| it.time_s).collect::<Vec<_>>());
    breaths::from_beats(&runs.flat_map(times).collect::<Vec<_>>())
}

impl SkinReview {
    /// Whether a sample of the trace is neither lost, spoilt nor excluded.
    pub(crate) fn is_sound(&self, index: usize) -> bool {
        self.skin.is_sound(index) && !is_inside(&self.excluded, self.skin.trace().time_s(index))
    }

    /// The results of a segment, with its `stimuli` and, if there is one, the heart's review.
    pub fn report(
        &self,
        frame: &Frame,
        stimuli: &[(f64, String)],
        heart: Option<&Review>,
    ) -> SkinReport {
        let Span { start_s, end_s } = frame.span.unwrap_or(Span::new(0.0, self.duration_s));
        let span = Span::new(
            start_s.max(0.0).min(self.duration_s),
            end_s.min(self.duration_s),
        );
        let trace = self.skin.trace();
        let sound =
            || (trace.indices(span.start_s, span.end_s)).filter(|&index| self.is_sound(index));
        let sound_s = (sound().count() as f64 / trace.rate_hz).min(span.length_s().max(0.0));
        let enough = |_: &f64| sound_s >= LEAST_SOUND_S;
        let inside = self.responses.iter().filter(|it| span.contains(it.onset_s));
        let counted = || inside.clone().filter(|it| it.counts());
        let heart = heart.filter(|heart| heart.findings().heart_source.is_some());
        let within = ReportSettings {
            span: Some(span),
            ..ReportSettings::default()
        };
        SkinReport {
            source: self.source.clone(),
            scoring: self.scoring,
            span,
            latency: frame.latency,
            sound_s,
            trials: self.trials(
                stimuli.iter().filter(|it| span.contains(it.0)),
                frame.latency,
            ),
            tonic_us: mean(sound().map(|index| self.tonic_us[index]))
                .filter(|level| enough(level) && self.source.has_level),
            phasic_us: mean(sound().map(|index| trace.values_us[index] - self.tonic_us[index]))
                .filter(enough),
            responses_per_min: Some(60.0 * counted().count() as f64 / sound_s).filter(enough),
            amplitude_us: mean(counted().map(|it| it.amplitude_us)),
            rise_s: mean(counted().map(Response::rise_s)),
            half_recovery_s: mean(counted().filter_map(|it| it.half_recovery_s)),
            responses: inside.copied().collect(),
            beats: heart.map(|it| {
                it.beats()
                    .iter()
                    .filter(|beat| span.contains(beat.time_s))
                    .count()
            }),
            from_pulse: heart.is_some_and(|it| it.findings().from_pulse),
            heart_rate_bpm: heart
                .and_then(|it| Some(60_000.0 / hrv::mean_rr_ms(&it.intervals(&within))?)),
            breathing_rate_bpm: heart
                .filter(|it| it.shows_breathing(span))
                .and_then(|it| breaths::rate_bpm(&rr_breaths(it), span.start_s, span.end_s)),
        }
    }

    pub(crate) fn trials<'a>(
        &self,
        stimuli: impl Iterator<Item = &'a (f64, String)>,
        latency: Span,
    ) -> Vec<Trial> {
        let (trace, mut free) = (self.skin.trace(), 0);
        let trial = |(time_s, label): &(f64, String)| {
            let (from_s, to_s) = (time_s + latency.start_s, time_s + latency.end_s);
            let first = (self.responses.partition_point(|it| it.onset_s < from_s)).max(free);
            let response = (self.responses.get(first).copied()).filter(|it| it.onset_s <= to_s);
            free = first + usize::from(response.is_some());
            let clear =
                to_s < self.duration_s && (trace.indices(from_s, to_s)).all(|it| self.is_sound(it));
            Trial {
                time_s: *time_s,
                label: label.clone(),
                response,
                magnitude_us: match response {
                    Some(it) => it.counts().then_some(it.amplitude_us),
                    None => clear.then_some(0.0),
                },
            }
        };
        stimuli.map(trial).collect()
    }
}
