//! Takes up the survey and the closing checklist after a reload. Phases cannot be taken up.

use leptos::{prelude::*, task::spawn_local};

use super::{state::SessionState, steps::Step};
use crate::{
    browser::preference,
    messages::{Origin, library::Read, live::Kept},
    page::state::{language::t, notices, runner::Runner},
};

const KEY: &str = "session";

/// The session's recording, and whether the survey is behind it.
type Bookmark = Option<(String, bool)>;

impl SessionState {
    pub(super) fn leave_bookmark(self, step: Step) {
        let id = self
            .recorder
            .id()
            .filter(|_| matches!(step, Step::Survey | Step::Closing));
        let bookmark: Bookmark = id.map(|id| (id, step == Step::Closing));
        preference::hand_over(KEY, &bookmark);
    }

    /// Goes back to where the last page in this tab left a session, if it did.
    pub(super) fn take_up(self) {
        if self.step.get_untracked() != Step::Setup {
            return;
        }
        let Some((id, is_closing)) = preference::take_over::<Bookmark>(KEY).flatten() else {
            return;
        };
        let runner = Runner::new();
        spawn_local(async move {
            let origin = Origin::Stored(id.clone());
            let journal = match runner.ask(Read(origin.clone())).await {
                Ok(journal) => journal,
                Err(failure) => return notices::failed(failure),
            };
            let is_free = self.step.get_untracked() == Step::Setup;
            let Some((journal, session)) =
                (journal.filter(|_| is_free)).and_then(|it| Some((it.clone(), it.session?)))
            else {
                return;
            };
            self.participant.set(session.participant.clone());
            self.record.set(*session);
            self.recorder.adopt(
                id,
                Kept {
                    origin,
                    summary: (&journal).into(),
                },
            );
            self.step.set(if is_closing {
                Step::Closing
            } else {
                Step::Survey
            });
            notices::show(
                "good",
                t(
                    "The session goes on where it was, with the answers so far. Its signals end at the reload.",
                    "La sesión sigue donde estaba, con las respuestas dadas. Sus señales terminan en la recarga.",
                ),
            );
        });
    }
}
