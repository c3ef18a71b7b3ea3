//! A session as its tables see it: a row for each stimulus, and what holds for the whole person.

use formats::{Cell, Event};

use super::{Item, PhaseRun, Session};

/// An answer belongs to the item that was shown within this time of it.
const SAME_ONSET_S: f64 = 0.1;

/// One picture, sound or question.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SessionTrial {
    pub(crate) onset_s: f64,
    pub(crate) stimulus: String,
    pub(crate) condition: String,
    pub(crate) reaction_ms: Option<f64>,
    pub(crate) correct: Option<bool>,
    /// Its ratings, and the lab's own columns. Those that are numbers can be compared.
    pub(crate) columns: Vec<(String, Cell)>,
}

impl Session {
    /// Each stimulus in order. Its phase is its condition.
    pub(crate) fn trials(&self) -> Vec<SessionTrial> {
        let trial = |run: &PhaseRun, item: &Item| {
            let onset_s = item.onset.real_s();
            let answer = run
                .answers
                .iter()
                .find(|it| (it.onset_s - onset_s).abs() < SAME_ONSET_S);
            SessionTrial {
                onset_s,
                stimulus: item.label.clone(),
                condition: run.phase.label().to_owned(),
                reaction_ms: answer.and_then(|it| it.reaction_ms),
                correct: answer.map(|it| it.correct()),
                columns: Vec::new(),
            }
        };
        (self.phases.iter())
            .flat_map(|run| run.items.iter().map(move |item| trial(run, item)))
            .collect()
    }

    /// What goes into every row of its participant.
    pub(crate) fn columns(&self) -> Vec<(String, Cell)> {
        vec![("protocol".into(), self.protocol.name.as_str().into())]
    }

    /// Its phases, and an instant for each stimulus within them.
    pub fn all_events(&self) -> Vec<Event> {
        let instant = |it: SessionTrial| Event {
            onset_s: it.onset_s,
            duration_s: 0.0,
            label: it.stimulus,
        };
        self.events()
            .into_iter()
            .chain(self.trials().into_iter().map(instant))
            .collect()
    }
}
