//! Stores the study in hand after each piece of work, and brings it back.

use std::sync::Arc;

use engine::methods::people::same_code;
use leptos::{prelude::*, task::spawn_local};

use super::state::{Row, StudyState, Tab};
use crate::{
    browser::preference,
    messages::{
        Failure,
        study::{Kept, Recall, Recalled, Sources, Store, StoredStudy},
    },
    page::state::{
        deleted::{self, Deletion},
        edited,
        language::{t, tr},
        notices, wording,
    },
};

const SOURCES: &str = "study-sources";

fn closed() {
    notices::show(
        "warning",
        t(
            "The study was closed in another tab, or one of its people was deleted. Choose its data again.",
            "El estudio se cerró en otra pestaña, o se borró a una de sus personas. Elige sus datos de nuevo.",
        ),
    );
}

impl StudyState {
    pub(super) fn keep_sources(self) {
        let Sources {
            stored,
            files,
            simulated,
        } = self.phases.sources.get_untracked();
        let files = (
            files.len(),
            files.iter().map(|it| it.1.0.size()).fold(0.0, |a, b| a + b),
        );
        let kept = Kept {
            stored,
            files,
            simulated,
        };
        preference::save(SOURCES, &kept);
        self.phases.kept.set(kept);
    }

    /// Takes up the last visit's recordings, and from now on lets go of whatever is deleted.
    pub(super) fn resume(self) {
        self.take_sources(preference::load(SOURCES).unwrap_or_default());
        deleted::follow(move |it| self.drop_deleted(it));
    }

    fn take_sources(self, kept: Kept) {
        if kept != *self.phases.kept.read_untracked() {
            let (stored, simulated) = (kept.stored.clone(), kept.simulated);
            self.phases.sources.set(Sources {
                stored,
                files: Vec::new(),
                simulated,
            });
            self.phases.kept.set(kept);
        }
    }

    fn drop_deleted(self, Deletion { code, recordings }: &Deletion) {
        let is_theirs = |subject: &String| code.as_ref().is_some_and(|it| same_code(it, subject));
        if self
            .phases
            .shown
            .get()
            .is_some_and(|it| it.subjects.iter().any(is_theirs))
        {
            self.forget_sources();
            self.was_closed.set(true);
        } else if self
            .phases
            .sources
            .read()
            .stored
            .iter()
            .any(|it| recordings.contains(it))
        {
            // Its row now says that it is gone.
            self.phases.measure_again();
        }
    }
    pub(super) async fn store(self) {
        let known = self.stored_id.get_value();
        let id = known
            .clone()
            .unwrap_or_else(|| js_sys::Math::random().to_string());
        let Some(study) = untrack(|| self.to_stored(id.clone())) else {
            return;
        };
        let job = match known {
            Some(_) => Store::Changed(study),
            None => Store::New(study),
        };
        match self.runner.ask(job).await {
            Ok(()) => self.stored_id.set_value(Some(id)),
            Err(Failure::Cancelled) => {}
            Err(failure) => notices::show("warning", move || {
                let outcome = tr(
                    "The study will last only until the page is reloaded.",
                    "El estudio solo durará hasta que se recargue la página.",
                );
                format!("{} {outcome}", wording::failure(&failure))
            }),
        }
    }

    pub(super) fn delete_stored(self) {
        if let Some(id) = self.stored_id.write_value().take() {
            spawn_local(async move { self.ask(Store::Closed(id)).await.unwrap_or_default() });
        }
    }

    /// Says, on the study's own screen, that a deletion elsewhere has closed it.
    pub(super) fn tell_if_closed(self) {
        Effect::new(move || {
            if self.was_closed.get() {
                self.was_closed.set(false);
                closed();
            }
        });
    }

    /// Follows storage: a reload has emptied the page, or the study has been replaced in another tab
    /// or deleted with one of its people.
    pub(super) fn recall(self) {
        let known = self.stored_id.get_value();
        spawn_local(async move {
            let Ok(recalled) = self.runner.ask(Recall).await else {
                return;
            };
            let has_unstored = known.is_none() && self.overview.read_untracked().is_some();
            if has_unstored || untrack(|| self.is_busy()) || known != self.stored_id.get_value() {
                return;
            }
            match recalled {
                Recalled::Study(study) if Some(&study.id) != known.as_ref() => self.adopt(*study),
                Recalled::Nothing if known.is_some() => {
                    self.forget_sources();
                    closed();
                }
                Recalled::Unreadable => notices::show(
                    "warning",
                    t(
                        "The study of an earlier visit cannot be read. Choose its data again.",
                        "No se puede leer el estudio de una visita anterior. Elige sus datos de nuevo.",
                    ),
                ),
                Recalled::Study(_) | Recalled::Nothing => {}
            }
        });
    }

    fn to_stored(self, id: String) -> Option<StoredStudy> {
        let row = |row: &Row| ((*row.outcome).clone(), row.seed, row.saved);
        Some(StoredStudy {
            id,
            name: self.name.get(),
            window_s: self.window_s.get(),
            kept: self.phases.kept.get(),
            study: self.study.get_value()?,
            overview: self.overview.get()?,
            comparison: self.comparison.get().map(Arc::unwrap_or_clone),
            choice: self.choice.get(),
            checks: self.checks.get(),
            rows: self.rows.read().iter().map(row).collect(),
            failures: self.failures.get(),
            held: self.held.get().map(Arc::unwrap_or_clone),
        })
    }

    fn adopt(self, stored: StoredStudy) {
        let row = |(outcome, seed, saved)| Row {
            outcome: Arc::new(outcome),
            seed,
            saved,
        };
        self.stored_id.set_value(Some(stored.id));
        self.name.set(stored.name);
        self.window_s.set(stored.window_s);
        self.take_sources(stored.kept);
        self.edits.set(untrack(edited::all).len());
        self.study.set_value(Some(stored.study));
        self.comparison.set(stored.comparison.map(Arc::new));
        self.choice.set(stored.choice);
        self.checks.set(stored.checks);
        self.tab.set(match stored.rows.is_empty() {
            true if untrack(|| self.can_gather()) => self.tab.get_untracked(),
            true => Tab::Features,
            false => Tab::Models,
        });
        self.selected.set(None);
        self.rows.set(stored.rows.into_iter().map(row).collect());
        self.failures.set(stored.failures);
        self.held.set(stored.held.map(Arc::new));
        self.overview.set(Some(stored.overview));
    }
}
