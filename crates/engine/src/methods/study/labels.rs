//! Who was in which state, and when.

use formats::Header;
use serde::{Deserialize, Serialize};

use super::{BASELINE, CALM, Note, STRESS, StudyError, label_table, survey::Answer};
use crate::{
    core::Span,
    session::protocol::{Flag, Session, State},
};

/// Times written by hand may be this far off without anything being wrong.
pub(super) const SLACK_S: f64 = 1.0;

/// The usual states, each with its other spellings.
const STATES: [&[&str]; 5] = [
    &[BASELINE, "basal", "linea base", "linea de base"],
    &[STRESS, "estres"],
    &[CALM, "calma"],
    &["wait", "espera"],
    &["fear", "miedo"],
];

/// A span of one recording in which one person was in one state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Label {
    /// The recording's name.
    pub recording: String,
    /// The person's code.
    pub subject: String,
    /// When.
    pub span: Span,
    /// The state, in lower case.
    pub state: String,
    /// A table's times, which only the recording can place if they are times of day.
    #[serde(default)]
    pub(super) times: Option<label_table::Times>,
}

/// The labels of a study, from a table or from sessions' phases, and the sessions' surveys.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Labels {
    spans: Vec<Label>,
    pub(super) answers: Vec<Answer>,
    notes: Vec<Note>,
    #[serde(default)]
    pub(super) reference: Option<String>,
}

impl Labels {
    /// Adds a table with the columns `recording`, `subject`, `start_s`, `end_s` and `label`.
    pub fn with_table(self, name: &str, bytes: &[u8]) -> Result<Self, StudyError> {
        self.with_table_naming(name, bytes, |listed| listed.to_owned())
    }

    /// The same for one of several tables, whose recordings go by the names that `rename` gives them.
    pub fn with_table_naming(
        mut self,
        name: &str,
        bytes: &[u8],
        mut rename: impl FnMut(&str) -> String,
    ) -> Result<Self, StudyError> {
        let (labels, columns) = label_table::read(name, bytes)?;
        let unused = columns
            .into_iter()
            .filter(|it| label_table::is_group(it) || label_table::is_visit(it));
        self.notes
            .extend(unused.map(|column| Note::UnusedColumn { column }));
        for mut label in labels {
            label.recording = rename(&label.recording);
            self.push(label);
        }
        Ok(self)
    }

    /// Makes a state the reference, in place of `baseline`. Its first span gives each person's
    /// baseline, and models read it as 0.
    pub fn with_reference(mut self, state: &str) -> Result<Self, StudyError> {
        let (state, present) = (state_name(state), self.states());
        if !present.contains(&state) {
            return Err(StudyError::MissingState { state, present });
        }
        self.reference = Some(state);
        Ok(self)
    }

    /// The reference state: the one that was named, or else `baseline` if any span has that label.
    pub fn reference(&self) -> Option<&str> {
        let usual = || {
            self.spans
                .iter()
                .any(|it| it.state == BASELINE)
                .then_some(BASELINE)
        };
        self.reference.as_deref().or_else(usual)
    }

    /// Every state, those of rest first.
    pub fn states(&self) -> Vec<String> {
        let mut states = Vec::from_iter(self.spans.iter().map(|it| it.state.as_str()));
        states.sort_by_key(|&state| super::state_order(state));
        states.dedup();
        states.into_iter().map(String::from).collect()
    }

    /// The labels of recordings, each given with its name and its session if it has one.
    ///
    /// A session gives its participant, phases and survey. Without one, the events that name a usual
    /// state are the labels, and the recording counts as a person of its own.
    pub fn from_recordings(mut recordings: Vec<(String, Header, Option<Session>)>) -> Self {
        // A person's first baseline serves all their recordings, so the oldest must come first.
        let start = |header: &Header| header.start_unix_s.unwrap_or(f64::INFINITY);
        recordings.sort_by(|a, b| start(&a.1).total_cmp(&start(&b.1)).then(a.0.cmp(&b.0)));
        let mut labels = Self::default();
        for (recording, header, session) in recordings {
            let before = labels.spans.len();
            match session {
                Some(session) => labels.add_session(&recording, &session),
                None => labels.add_events(&recording, &header),
            }
            if labels.spans.len() == before {
                labels.notes.push(Note::NoPhases { recording });
            }
        }
        labels
    }

    /// Every labelled span.
    pub fn spans(&self) -> &[Label] {
        &self.spans
    }

    /// The people's codes, in order; an error if there are none.
    pub fn subjects(&self) -> Result<Vec<&str>, StudyError> {
        let mut subjects: Vec<&str> = self.spans.iter().map(|it| it.subject.as_str()).collect();
        subjects.sort_by_cached_key(|subject| subject.to_lowercase());
        subjects.dedup();
        (!subjects.is_empty())
            .then_some(subjects)
            .ok_or(StudyError::NoLabels)
    }

    /// What the reader should know of these labels.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    fn add_session(&mut self, recording: &str, session: &Session) {
        let subject = match session.participant.trim() {
            "" => recording,
            code => code,
        };
        for run in &session.phases {
            // Models learn the usual states. Any other goes by the lab's name for it.
            let (span, is_usual) = (run.span_s(), run.phase.state != State::Other);
            let state = if is_usual {
                run.phase.state.label()
            } else {
                run.phase.label()
            };
            self.add(recording, subject, Span::new(span.start, span.end), state);
            let is_doubtful =
                |flag: &Flag| !matches!(flag, Flag::Late | Flag::Early | Flag::Estimated);
            if run.missed_its_stimulus() || run.onset.flags.iter().any(is_doubtful) {
                let (recording, state) = (recording.into(), state.into());
                self.notes.push(Note::DoubtfulPhase { recording, state });
            }
            self.answers
                .extend(Answer::of(&self.spelling(subject), run));
        }
    }

    fn add_events(&mut self, recording: &str, header: &Header) {
        for event in header.events.iter().filter(|event| event.duration_s > 0.0) {
            if let Some(state) = usual_state(&event.label) {
                let span = Span::new(event.onset_s, event.onset_s + event.duration_s);
                self.add(recording, recording, span, state);
            }
        }
    }

    fn add(&mut self, recording: &str, subject: &str, span: Span, state: &str) {
        self.push(Label {
            recording: recording.into(),
            subject: subject.into(),
            span,
            state: state.into(),
            times: None,
        });
    }

    fn push(&mut self, mut label: Label) {
        label.subject = self.spelling(&label.subject);
        label.state = state_name(&label.state);
        if self.spans.contains(&label) {
            return;
        }
        let mut neighbours = self
            .spans
            .iter()
            .filter(|it| it.recording == label.recording && label.span.length_s() > 0.0);
        if let Some(other) = neighbours.find(|it| overlap_s(it.span, label.span) > SLACK_S) {
            self.notes.push(Note::Overlap {
                recording: label.recording.clone(),
                at_s: other.span.start_s.max(label.span.start_s),
            });
        }
        self.spans.push(label);
    }

    /// The first spelling of a code. Were `p01` and `P01` two people, each would be tested on a
    /// model trained on the other.
    fn spelling(&self, subject: &str) -> String {
        let lower = subject.to_lowercase();
        let mut known = self.spans.iter().map(|it| it.subject.as_str());
        let first = known.find(|known| known.to_lowercase() == lower);
        first.unwrap_or(subject).to_owned()
    }
}

pub(super) fn overlap_s(a: Span, b: Span) -> f64 {
    a.end_s.min(b.end_s) - a.start_s.max(b.start_s)
}

/// A state's name as it is kept, however it was typed.
pub(crate) fn state_name(text: &str) -> String {
    usual_state(text).map_or(text.trim().to_lowercase(), String::from)
}

fn usual_state(text: &str) -> Option<&'static str> {
    let plain = label_table::plain(text);
    let spellings = STATES.iter().find(|it| it.contains(&plain.as_str()))?;
    Some(spellings[0])
}
