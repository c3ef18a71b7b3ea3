//! One person's recordings, cut into labelled windows.

use formats::Recording;
use serde::{Deserialize, Serialize};

use super::{
    BASELINE, Label, Labels, Note, StudyError,
    labels::{SLACK_S, overlap_s},
};
use crate::{
    analysis::Analysis,
    core::{Baseline, BaselineChoice, Features, HeartSource, Settings, Span},
};

/// A baseline takes half of its span, up to this.
const LONGEST_BASELINE_S: f64 = 180.0;

/// A window that lies wholly in one state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LabelledWindow {
    /// The recording's name.
    pub recording: String,
    /// When.
    pub span: Span,
    /// The state.
    pub state: String,
    /// The minute of its labelled span in which it starts, from 1.
    pub minute: u32,
    /// Its features, set against the person's baseline.
    pub features: Features,
}

/// One person's windows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Person {
    /// Their code.
    pub subject: String,
    /// Their windows, without those of the baseline.
    pub windows: Vec<LabelledWindow>,
    /// Whether any of their recordings is simulated.
    pub simulated: bool,
    /// What the reader should know of their recordings.
    pub notes: Vec<Note>,
    #[serde(default)]
    pub(super) set_aside_s: f64,
}

impl Person {
    /// Analyses each recording that `labels` gives to `subject`, opening it by name.
    ///
    /// The baseline is the start of the first span of the reference state: three minutes, or half of the span if
    /// that is less. It serves all the person's recordings, and gives no window itself. `open` gives
    /// a recording and the settings for it, whose window and hop must be the same for all.
    pub fn measure<E: From<StudyError>>(
        labels: &Labels,
        subject: &str,
        mut open: impl FnMut(&str) -> Result<(Recording, Settings), E>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, E> {
        let mut person = Self {
            subject: subject.into(),
            windows: Vec::new(),
            simulated: false,
            notes: Vec::new(),
            set_aside_s: 0.0,
        };
        let reference = labels.reference().unwrap_or(BASELINE);
        let recordings = by_recording(labels, subject, reference);
        let mut baseline = None;
        for (done, spans) in recordings.iter().enumerate() {
            let name = &spans[0].recording;
            let (recording, settings) = open(name)?;
            let mut progress = |share| progress((done as f64 + share) / recordings.len() as f64);
            let analysis = person.read(name, &recording, settings, &mut progress)?;
            let (spans, before) = (&placed(spans, &recording.header)?, person.windows.len());
            let mut unscored = None;
            let baseline = baseline.get_or_insert_with(|| {
                unscored = baseline_span(spans, reference, analysis.duration_s());
                person.set_aside_s = unscored.map_or(0.0, Span::length_s);
                person.take_baseline(&analysis, unscored)
            });
            for label in spans {
                for span in person.cut(label, unscored, &analysis) {
                    let features = analysis.tracks.features(span, Some(baseline));
                    person
                        .windows
                        .push(LabelledWindow::new(label, span, features));
                }
            }
            let own = &person.windows[before..];
            if !own.is_empty()
                && own
                    .iter()
                    .all(|it| it.features.get("heart_rate_bpm").is_none())
            {
                person.notes.push(Note::NoHeart {
                    recording: name.clone(),
                });
            } else if analysis.heart_from() == Some(HeartSource::Pulse) {
                person.notes.push(Note::Pulse {
                    recording: name.clone(),
                });
            }
        }
        Ok(person)
    }

    fn read(
        &mut self,
        name: &str,
        recording: &Recording,
        settings: Settings,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Analysis, StudyError> {
        self.simulated |= recording.header.simulated;
        let note = |warning: &formats::Warning| Note::File {
            recording: name.into(),
            warning: warning.clone(),
        };
        self.notes
            .extend(recording.header.warnings.iter().map(note));
        let failed = |error| StudyError::Recording {
            recording: name.into(),
            error,
        };
        let analysis = Analysis::new(recording, settings.into(), progress).map_err(failed)?;
        self.notes
            .extend(analysis.notes().iter().map(|note| Note::Analysis {
                recording: name.into(),
                note: note.clone(),
            }));
        Ok(analysis)
    }

    fn take_baseline(&mut self, analysis: &Analysis, span: Option<Span>) -> Baseline {
        let subject = self.subject.clone();
        let note = match span.map(|span| analysis.tracks.baseline(&BaselineChoice::Span(span))) {
            Some(Ok(baseline)) => return baseline,
            Some(Err(_)) => Note::PoorBaseline { subject },
            None => Note::NoBaselineSpan { subject },
        };
        self.notes.push(note);
        Baseline::unusable()
    }

    /// The windows of a label, from its start or the baseline's end to its end or the recording's.
    fn cut(&mut self, label: &Label, baseline: Option<Span>, analysis: &Analysis) -> Vec<Span> {
        let shared = baseline.filter(|&baseline| overlap_s(baseline, label.span) > SLACK_S);
        let first_s = shared.map_or(label.span.start_s, |baseline| baseline.end_s);
        let spans = analysis.spans_within(Span::new(first_s, label.span.end_s));
        let duration_s = analysis.duration_s();
        let recording = label.recording.clone();
        if label.span.end_s > duration_s + SLACK_S {
            let end_s = label.span.end_s;
            self.notes.push(Note::PastTheEnd {
                recording,
                end_s,
                duration_s,
            });
        } else if spans.is_empty() {
            let (state, at_s) = (label.state.clone(), label.span.start_s.round());
            self.notes.push(Note::ShortSpan {
                recording,
                state,
                at_s,
            });
        }
        spans
    }
}

impl LabelledWindow {
    fn new(label: &Label, span: Span, features: Features) -> Self {
        Self {
            recording: label.recording.clone(),
            span,
            state: label.state.clone(),
            minute: ((span.start_s - label.span.start_s).round() / 60.0) as u32 + 1,
            features,
        }
    }
}

/// A recording's labels on its own clock, in order.
fn placed(labels: &[&Label], header: &formats::Header) -> Result<Vec<Label>, StudyError> {
    let times = Vec::from_iter(labels.iter().filter_map(|it| it.times.as_ref()));
    let mut spans =
        super::label_table::Times::place(&times, &labels[0].recording, header, None)?.into_iter();
    let place = |label: &&Label| Label {
        span: label
            .times
            .as_ref()
            .and_then(|_| spans.next())
            .unwrap_or(label.span),
        ..(*label).clone()
    };
    let mut labels = Vec::from_iter(labels.iter().map(place));
    labels.sort_by(|a, b| a.span.start_s.total_cmp(&b.span.start_s));
    Ok(labels)
}

/// A person's labels for each recording. The recording that holds the baseline comes first.
fn by_recording<'a>(labels: &'a Labels, subject: &str, reference: &str) -> Vec<Vec<&'a Label>> {
    let mut recordings: Vec<Vec<&Label>> = Vec::new();
    for label in labels.spans().iter().filter(|it| it.subject == subject) {
        match (recordings.iter_mut()).find(|spans| spans[0].recording == label.recording) {
            Some(spans) => spans.push(label),
            None => recordings.push(vec![label]),
        }
    }
    recordings.sort_by_key(|spans| spans.iter().all(|it| it.state != reference));
    recordings
}

fn baseline_span(spans: &[Label], reference: &str, duration_s: f64) -> Option<Span> {
    Some(baseline_within(
        spans.iter().find(|it| it.state == reference)?.span,
        duration_s,
    ))
}

/// The part of a span of rest that is taken as the baseline, in a recording of this length.
pub(crate) fn baseline_within(Span { start_s, end_s }: Span, duration_s: f64) -> Span {
    let start_s = start_s.max(0.0);
    let half_s = (end_s.min(duration_s) - start_s) / 2.0;
    Span::new(start_s, start_s + half_s.clamp(0.0, LONGEST_BASELINE_S))
}
