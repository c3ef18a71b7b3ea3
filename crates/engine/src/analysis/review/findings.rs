//! What the tracks found in a whole recording.

use std::sync::{Arc, OnceLock};

use formats::Header;
use physio::{
    beats::{Beat, Detector, DoubtfulRate},
    breaths::Breath,
    quality::Quality,
};

use super::pieces::derived_breaths;
use crate::{
    analysis::tracks::{BeatList, Sensor, Tracks, Wave},
    core::{Note, Span},
};

/// A whole recording's beats and breaths before any edit, and where they come from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// The recording's length.
    pub duration_s: f64,
    /// Filled only by the released `Findings::of`; see [`Review::beats`](super::Review::beats).
    #[doc(hidden)]
    #[deprecated = "use `Review::beats`"]
    pub beats: Vec<Beat>,
    /// The ECG's verdict for each second; empty without an ECG.
    pub heart_quality: Vec<Quality>,
    /// Those of a breathing signal. [`Review::breaths`](super::Review::breaths) has derived ones too.
    pub breaths: Vec<Breath>,
    /// The breathing signal's verdict for each second; empty without one.
    pub breath_quality: Vec<Quality>,
    /// The label of the channel that gave the beats, and the detector if it was an ECG.
    pub heart_source: Option<(String, Option<Detector>)>,
    /// Whether the beats come from a pulse wave, which then stands for the ECG here.
    pub from_pulse: bool,
    /// The label of the channel or channels that gave the breaths, which may be the ECG's.
    pub breath_source: Option<String>,
    /// A copy of the ECG, if one was asked for.
    pub ecg: Option<Wave>,
    /// A copy of the breathing signal; `None` when the breaths come from the ECG.
    pub flow: Option<Wave>,
    /// Set when the heart is implausible at the ECG's sampling rate.
    pub doubtful_rate: Option<DoubtfulRate>,
    /// The channels that were passed over.
    pub notes: Vec<Note>,
    /// An ECG's beats, and the breaths that are derived from them once they are asked for.
    pub(crate) derived: Option<(Arc<BeatList>, OnceLock<Vec<Breath>>)>,
}

impl Findings {
    pub(crate) fn gather(
        tracks: &Tracks,
        header: &Header,
        detector: Detector,
        notes: &[Note],
    ) -> Self {
        let (heart, label) = (&tracks.heart.beats, |index: usize| {
            header.channels[index].label.clone()
        });
        let is_ecg = tracks.heart.has_ecg();
        let heart_source = match (
            tracks.roles.heart.filter(|_| heart.sensor().is_some()),
            &header.beats,
        ) {
            (Some(index), _) => Some((label(index), is_ecg.then_some(detector))),
            (None, Some(given)) => Some((given.label.clone(), None)),
            (None, None) => heart.found().last_s().map(|_| ("RR".into(), None)),
        };
        let mut findings = Self {
            duration_s: header.duration_s,
            heart_quality: heart.quality().to_vec(),
            from_pulse: heart.sensor() == Some(Sensor::Pulse),
            ecg: heart.copy().cloned(),
            doubtful_rate: tracks.doubtful_rate(header),
            heart_source,
            notes: notes.to_vec(),
            ..Self::default()
        };
        if let Some(breathing) = &tracks.breathing {
            let found = breathing.found(Span::new(0.0, f64::INFINITY));
            let labels: Vec<String> = found.sensors.into_iter().map(label).collect();
            findings.breath_source = Some(labels.join(" + "));
            (findings.breaths, findings.breath_quality) = (found.breaths, found.quality);
            findings.flow = found.copy;
        } else if is_ecg {
            findings.breath_source = tracks.roles.heart.map(label);
            findings.derived = Some((heart.found().clone(), OnceLock::new()));
        }
        findings
    }

    pub(crate) fn breaths(&self) -> &[Breath] {
        match &self.derived {
            Some((beats, derived)) => derived.get_or_init(|| derived_breaths(beats)),
            None => &self.breaths,
        }
    }

    /// The seconds of a signal in which its marks can be trusted, from its verdicts.
    pub fn usable_s(&self, quality: &[Quality]) -> f64 {
        (quality
            .iter()
            .filter(|quality| quality.keeps_time())
            .count() as f64)
            .min(self.duration_s)
    }
}
