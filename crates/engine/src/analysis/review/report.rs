//! HRV of a review, with the settings and the amount of signal behind it.

use std::borrow::Cow;

use formats::Cell;
use physio::{
    beats::{Detector, DoubtfulRate},
    hrv::{self, Breathing, Hrv, Rhythms},
    intervals::{Fix, Interval},
};
use serde::{Deserialize, Serialize};

use super::{Review, pieces};
use crate::{
    analysis::tracks::{marks, of_sound_minutes},
    core::{HeartSource, Note, Reason, ReportSettings, Span, Value, is_inside, overlap_s},
};

/// Enough for any index, and few enough to hide rounding.
const DECIMALS: i32 = 6;
/// Breathing is read from beats only if uncorrected intervals cover this share of the time.
const LEAST_SOUND_FOR_BREATHING: f64 = 0.7;

/// Heart rate variability, and what it rests on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The indices.
    pub hrv: Hrv,
    /// The settings that gave them.
    pub settings: ReportSettings,
    /// The part of the recording that was used.
    pub span: Span,
    /// Beats in it, after the edits and before correction.
    pub beats: usize,
    /// Intervals between sound or corrected beats.
    pub intervals: usize,
    /// The time that those intervals cover.
    pub covered_s: f64,
    /// Breaks between them.
    pub gaps: usize,
    /// Beats that correction added.
    pub missed_beats: usize,
    /// Beats that it took out.
    pub extra_beats: usize,
    /// Beats that it moved.
    pub moved_beats: usize,
    /// Edits made to the recording.
    pub edits: usize,
    /// Set when the heart is implausible at the ECG's sampling rate.
    pub doubtful_rate: Option<DoubtfulRate>,
    /// Whether the beats come from a pulse wave, so that this is pulse rate variability.
    pub from_pulse: bool,
    heart_source: Option<(String, Option<Detector>)>,
    breath_source: Option<String>,
    #[serde(default)]
    notes: Vec<Note>,
}

impl Review {
    pub(super) fn span_of(&self, settings: &ReportSettings) -> Span {
        let Span { start_s, end_s } = settings.span.unwrap_or(Span::new(0.0, f64::INFINITY));
        let last_s = self
            .beats
            .last_s()
            .unwrap_or(0.0)
            .max(self.findings.duration_s);
        Span::new(start_s.max(0.0).min(last_s), end_s.min(last_s))
    }

    /// The intervals that a report with these settings rests on.
    pub fn intervals(&self, settings: &ReportSettings) -> Vec<Interval> {
        let mut intervals = self.intervals_in(settings).into_owned();
        intervals
            .iter_mut()
            .take(1)
            .for_each(|it| it.follows = false);
        intervals
    }

    pub(crate) fn intervals_in(&self, settings: &ReportSettings) -> Cow<'_, [Interval]> {
        let span = self.span_of(settings);
        match settings.correct {
            true => self.tachogram().within(span).into(),
            false => pieces::uncorrected(&self.beats, self.beats.within(span)).into(),
        }
    }

    /// Whether the beats of a span are whole and sound enough to show the breathing.
    pub(crate) fn shows_breathing(&self, span: Span) -> bool {
        let sound = self
            .tachogram()
            .within(span)
            .iter()
            .filter(|it| !it.corrected);
        let beats_s = self.findings.duration_s.min(span.end_s) - span.start_s;
        let excluded_s = overlap_s(&self.excluded, span);
        sound.map(|it| it.ms / 1000.0).sum::<f64>()
            >= LEAST_SOUND_FOR_BREATHING * (beats_s - excluded_s)
    }

    fn rhythms(&self, span: Span) -> Rhythms {
        let (places, mut rhythms) = (self.beats.within(span), Rhythms::default());
        for first in places.clone().step_by(Rhythms::STRETCH) {
            rhythms.add(&pieces::uncorrected(
                &self.beats,
                first..places.end.min(first + Rhythms::STRETCH + 1),
            ));
        }
        rhythms
    }

    /// Heart rate variability of the beats as they now stand.
    pub fn report(&self, settings: &ReportSettings) -> Report {
        let (span, findings) = (self.span_of(settings), &self.findings);
        let (mut intervals, breaths) = (
            self.intervals_in(settings),
            marks::within(self.breaths(), span),
        );
        let flow = |time_s: f64| {
            let is_sound = findings
                .breath_quality
                .get(time_s as usize)
                .is_some_and(|quality| quality.keeps_time());
            let wave = findings
                .flow
                .as_ref()
                .filter(|_| is_sound && !is_inside(&self.excluded, time_s));
            wave.map_or(f64::NAN, |wave| wave.at(time_s))
        };
        let breathing = match findings.flow {
            Some(_) => Breathing::measured(&breaths, &flow),
            None if self.shows_breathing(span) => Breathing::derived(&breaths),
            None => Breathing::default(),
        };
        let sound = findings
            .from_pulse
            .then(|| of_sound_minutes(&intervals, span, &self.excluded));
        let is_unsound = sound.as_ref().is_some_and(Vec::is_empty);
        if let Some(sound) = sound.filter(|_| !is_unsound) {
            intervals = sound.into();
        }
        let mut hrv = hrv::analyze(&intervals, breathing, &settings.hrv);
        if is_unsound {
            let is_rate = |it: hrv::Index| {
                matches!(
                    it,
                    hrv::Index::MeanRr | hrv::Index::MeanHr | hrv::Index::BreathingRate
                )
            };
            hrv.readings
                .iter_mut()
                .filter(|it| !is_rate(it.index))
                .for_each(|it| it.value = Err(hrv::Need::SoundPulse));
            (hrv.spectra, hrv.breaths, hrv.cautions) = Default::default();
        }
        hrv.cautions.extend(self.rhythms(span).cautions());
        let counts = |time_s: &f64| (span.start_s..=span.end_s).contains(time_s);
        let changes = settings.correct.then(|| self.tachogram());
        let fixes = changes.into_iter().flat_map(|it| &it.fixes);
        let fixes = fixes.filter(|it| counts(&it.0)).map(|it| it.1);
        let removed_s = changes.into_iter().flat_map(|it| &it.removed_s);
        Report {
            hrv,
            settings: *settings,
            span,
            beats: self.beats.within(span).len(),
            intervals: intervals.len(),
            covered_s: intervals
                .iter()
                .fold(0.0, |sum, interval| sum + interval.ms / 1000.0),
            gaps: intervals
                .iter()
                .skip(1)
                .filter(|interval| !interval.follows)
                .count(),
            missed_beats: fixes.clone().filter(|&fix| fix == Fix::Missed).count(),
            extra_beats: removed_s.filter(|time_s| counts(time_s)).count(),
            moved_beats: fixes.filter(|&fix| fix != Fix::Missed).count(),
            edits: self
                .edits
                .list()
                .iter()
                .filter(|it| !it.is_of_skin())
                .count(),
            doubtful_rate: findings.doubtful_rate,
            from_pulse: findings.from_pulse,
            heart_source: findings.heart_source.clone(),
            breath_source: findings.breath_source.clone(),
            notes: findings.notes.clone(),
        }
    }
}

impl Report {
    /// The warning that goes with beats from a pulse wave.
    pub const OF_PULSE: &str =
        "the beats come from a pulse wave, whose intervals vary more than an ECG's";

    /// One index, or what it needs. A band's power is by the spectrum that suits the signal.
    pub fn value(&self, index: hrv::Index) -> Value {
        let reading = self.hrv.get(index, None).ok_or(Reason::Undefined)?;
        reading.value.map_err(Reason::Needs)
    }

    /// Beats that correction added, took out or moved.
    pub fn corrected_beats(&self) -> usize {
        self.missed_beats + self.extra_beats + self.moved_beats
    }

    /// Each index and each count by its name in files, with what it lacks if it is absent.
    pub fn values(&self) -> Vec<(String, Cell, Option<hrv::Need>)> {
        let indices = self.hrv.readings.iter().map(|reading| {
            (
                reading.key(),
                Cell::rounded(reading.value.ok(), DECIMALS),
                reading.value.err(),
            )
        });
        let support = [
            ("start_s", self.span.start_s),
            ("end_s", self.span.end_s),
            ("covered_s", self.covered_s),
            ("beats", self.beats as f64),
            ("intervals", self.intervals as f64),
            ("gaps", self.gaps as f64),
            ("corrected_beats", self.corrected_beats() as f64),
            ("missed_beats", self.missed_beats as f64),
            ("extra_beats", self.extra_beats as f64),
            ("moved_beats", self.moved_beats as f64),
            ("edits", self.edits as f64),
        ];
        let support =
            support.map(|(name, value)| (name.to_owned(), Cell::rounded(value, DECIMALS), None));
        support.into_iter().chain(indices).collect()
    }

    /// Every setting by its name in files.
    pub fn stated_settings(&self) -> Vec<(&'static str, Cell)> {
        let text = |text: Option<&str>| text.map_or(Cell::Empty, Cell::from);
        let band = |(low, high): (f64, f64)| Cell::Text(format!("{low} to {high}"));
        let (source, hrv) = (self.heart_source.as_ref(), self.settings.hrv);
        vec![
            ("sosiego_version", env!("CARGO_PKG_VERSION").into()),
            (
                "heart_channel",
                text(source.map(|(label, _)| label.as_str())),
            ),
            (
                "detector",
                text(source.and_then(|(_, detector)| detector.map(Detector::name))),
            ),
            (
                "heart_from",
                text(source.map(|(_, detector)| match detector {
                    _ if self.from_pulse => HeartSource::Pulse.name(),
                    Some(_) => HeartSource::Ecg.name(),
                    None => HeartSource::Beats.name(),
                })),
            ),
            ("breathing_channel", text(self.breath_source.as_deref())),
            (
                "correction",
                if self.settings.correct {
                    "lipponen-tarvainen"
                } else {
                    "none"
                }
                .into(),
            ),
            (
                "detrending",
                hrv.detrend_lambda
                    .map_or("none", |_| "smoothness-priors")
                    .into(),
            ),
            ("detrend_lambda", hrv.detrend_lambda.into()),
            ("spectrum", self.hrv.method.key().into()),
            ("resampling_hz", hrv::RESAMPLING_HZ.into()),
            ("longest_segment_s", hrv::SEGMENT_S.into()),
            ("ar_order", (hrv.ar_order as f64).into()),
            ("vlf_band_hz", band(hrv.bands.vlf_hz())),
            ("lf_band_hz", band(hrv.bands.lf_hz)),
            ("hf_band_hz", band(hrv.bands.hf_hz)),
        ]
    }

    /// The warnings, in English.
    pub fn warnings(&self) -> Vec<String> {
        let cautions = self.hrv.cautions.iter().map(ToString::to_string);
        self.doubtful_rate
            .iter()
            .map(ToString::to_string)
            .chain(self.from_pulse.then(|| Self::OF_PULSE.to_owned()))
            .chain(cautions)
            .chain(self.notes.iter().map(ToString::to_string))
            .collect()
    }

    /// The column names and the one row of a table that holds the values, the settings and the notes.
    pub fn row(&self) -> (Vec<String>, Vec<Cell>) {
        let values = self.values();
        let needs = values
            .iter()
            .filter_map(|(name, _, need)| Some(format!("{name} {}", (*need)?)));
        let notes = [
            ("warnings", self.warnings().join("; ").into()),
            ("needs", needs.collect::<Vec<_>>().join("; ").into()),
        ];
        let rest = self
            .stated_settings()
            .into_iter()
            .chain(notes)
            .map(|(name, cell)| (name.to_owned(), cell));
        // The first release's columns keep their places.
        let later = self
            .hrv
            .readings
            .iter()
            .filter(|it| it.index as usize > hrv::Index::BreathingShare as usize);
        let later = Vec::from_iter(later.map(hrv::Reading::key));
        let named = values.into_iter().map(|(name, cell, _)| (name, cell));
        let (last, first): (Vec<_>, Vec<_>) = named.partition(|it| later.contains(&it.0));
        first.into_iter().chain(rest).chain(last).unzip()
    }
}
