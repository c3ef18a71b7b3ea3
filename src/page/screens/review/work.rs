//! The work on the recording under review: changed in one place, and saved at each change.

use engine::analysis::Work;
use leptos::{ev, prelude::*};

use super::state::Review;
use crate::{
    messages::{Failure, review::Keep},
    page::state::{
        edited,
        language::{t, tr},
        notices, wording,
    },
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Saving {
    Done,
    Busy,
    /// Busy, and there has been another change since it began.
    Again,
    Failed,
}

impl Review {
    /// Changes the work, unless that would make its settings impossible.
    pub(super) fn change(self, edit: impl FnOnce(&mut Work)) {
        let before = self.work.get_untracked();
        let mut work = before.clone();
        edit(&mut work);
        if let Err(error) = work.settings.check() {
            return notices::failed(error.into());
        }
        // Edits from a file may name no skin channel. They stay with the one that they were seen on.
        if work.settings.skin.input != before.settings.skin.input
            && let Some(skin) = untrack(|| self.roles().skin)
        {
            work.settings.edits.tie_to_skin(skin.channel);
        }
        if work != before {
            notices::clear();
            self.work.set(work);
            self.failure.set(None);
            self.save();
        }
    }

    fn save(self) {
        if matches!(self.saving.get_untracked(), Saving::Busy | Saving::Again) {
            return self.saving.set(Saving::Again);
        }
        self.saving.set(Saving::Again);
        self.finish(async move {
            while self.saving.get_untracked() == Saving::Again {
                self.saving.set(Saving::Busy);
                if let Err(failure) = self.save_once().await {
                    self.saving.set(Saving::Failed);
                    return notices::show("warning", move || unsaved(&failure));
                }
            }
            self.saving.set(Saving::Done);
        });
    }

    async fn save_once(self) -> Result<(), Failure> {
        let after = self.work.get_untracked();
        let job = Keep {
            place: self.loaded.with_value(|loaded| loaded.place.clone()),
            before: self.saved.get_value(),
            after: after.clone(),
        };
        let mut kept = self.viewer.ask(job).await?;
        self.saved.set_value(kept.clone());
        self.origin.with_value(edited::announce);
        if kept != after {
            self.work.with_untracked(|now| kept.follow(&after, now));
            self.work.set(kept);
            let words = t(
                "This recording was changed in another tab too. Both tabs' changes are now in force.",
                "Este registro también se cambió en otra pestaña. Ahora se aplican los cambios de ambas.",
            );
            notices::show("good", words);
        }
        Ok(())
    }
}

fn unsaved(failure: &Failure) -> String {
    let words = match failure {
        Failure::Gone => tr(
            "Your last changes are not saved.",
            "Tus últimos cambios no están guardados.",
        ),
        _ => tr(
            "Your last changes are not saved. Download the archive before you leave; it holds them.",
            "Tus últimos cambios no están guardados. Descarga el archivo antes de salir; los contiene.",
        ),
    };
    format!("{words} {}", wording::failure(failure))
}

/// Says whether the work is saved, and asks before the page is closed while it is not.
#[component]
pub(super) fn SaveState(review: Review) -> impl IntoView {
    let saving = review.saving;
    let guard = window_event_listener(ev::beforeunload, move |event| {
        if saving.get_untracked() != Saving::Done {
            event.prevent_default();
        }
    });
    on_cleanup(move || guard.remove());
    let words = move || match saving.get() {
        Saving::Done => tr(
            "Settings, edits, phases and blocks are saved in this browser, and go into the archive.",
            "Los ajustes, las ediciones, las fases y los bloques se guardan en este navegador y van en el archivo.",
        ),
        Saving::Busy | Saving::Again => tr("Saving…", "Guardando…"),
        Saving::Failed => tr(
            "The last changes are not saved.",
            "Los últimos cambios no están guardados.",
        ),
    };
    view! {
        <p class="row muted small saving">
            {words}
            <button hidden=move || saving.get() != Saving::Failed on:click=move |_| review.save()>
                {t("Save again", "Guardar de nuevo")}
            </button>
        </p>
    }
}
