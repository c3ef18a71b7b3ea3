//! A study: labelled recordings of several people, compared and classified with the person as the unit.
//!
//! [`Labels`] say who was in which state when. Each person's recordings are measured into a
//! [`Person`], and the people make a [`Study`]. That compares features between states, and trains and
//! assesses [`Candidate`]s. People and candidates are independent, so a caller may use many threads.
//!
//! Uses: nothing.

mod assess;
mod candidate;
mod compare;
mod corpora;
mod error;
mod examples;
mod figures;
pub(crate) mod label_table;
mod labels;
mod person;
mod survey;
mod tables;
mod times;

use serde::{Deserialize, Serialize};

pub use self::{
    assess::{Checks, Outcome},
    candidate::{Candidate, Contrast, Family},
    compare::{Comparison, FeatureComparison},
    corpora::Corpora,
    error::{Note, StudyError},
    figures::Figures,
    labels::{Label, Labels},
    person::{LabelledWindow, Person},
    survey::Tally,
    times::Clock,
};
pub(crate) use self::{labels::state_name, person::baseline_within};

/// The state whose first span holds a person's baseline.
const BASELINE: &str = "baseline";
const STRESS: &str = "stress";
const CALM: &str = "calm";

/// Every labelled window of every person, with its features.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Study {
    window_s: f64,
    people: Vec<Person>,
    /// The state that the others are set against, if the user has named it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    reference: Option<String>,
}

impl Study {
    /// A study of people who were measured with windows of `window_s`.
    pub fn new(people: Vec<Person>, window_s: f64) -> Result<Self, StudyError> {
        if people.iter().all(|person| person.windows.is_empty()) {
            return Err(StudyError::NoWindows { window_s });
        }
        Ok(Self {
            window_s,
            people,
            reference: None,
        })
    }

    /// The same, with the reference state of the labels that they were measured by.
    pub fn of(labels: &Labels, people: Vec<Person>, window_s: f64) -> Result<Self, StudyError> {
        let reference = labels.reference.clone();
        Ok(Self {
            reference,
            ..Self::new(people, window_s)?
        })
    }

    fn reference_state(&self) -> &str {
        self.reference.as_deref().unwrap_or(BASELINE)
    }

    /// What the reader should know of all the people together.
    pub fn notes(&self) -> Vec<Note> {
        let aside_s = self
            .people
            .iter()
            .map(|it| it.set_aside_s)
            .filter(|&it| it > 0.0);
        let note = Note::SetAside {
            state: self.reference_state().into(),
            seconds: aside_s.clone().sum(),
            people: aside_s.clone().count(),
        };
        Vec::from_iter((aside_s.count() > 0).then_some(note))
    }

    /// The people.
    pub fn people(&self) -> &[Person] {
        &self.people
    }

    /// Whether any recording is simulated, so that the results say nothing about people.
    pub fn is_simulated(&self) -> bool {
        self.people.iter().any(|person| person.simulated)
    }

    /// The states that have windows: the reference or rest first, then stress and calm, then the others by name.
    pub fn states(&self) -> Vec<String> {
        let mut states: Vec<&str> = self.windows().map(|(_, it)| it.state.as_str()).collect();
        states.sort_by_key(|&state| (state != self.reference_state(), state_order(state)));
        states.dedup();
        states.into_iter().map(String::from).collect()
    }

    /// Each window, with its person's index.
    fn windows(&self) -> impl Iterator<Item = (usize, &LabelledWindow)> {
        let people = self.people.iter().enumerate();
        people.flat_map(|(index, person)| person.windows.iter().map(move |it| (index, it)))
    }
}

fn state_order(state: &str) -> (usize, &str) {
    let usual = [
        BASELINE, "rest", "reposo", "relax", "neutral", "control", STRESS, CALM,
    ];
    let place = usual.iter().position(|&it| it == state);
    (place.unwrap_or(usual.len()), state)
}
