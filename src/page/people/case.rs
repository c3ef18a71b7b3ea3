//! The person in hand, kept in step with storage.

use engine::people::{Dossier, Person};
use gloo_timers::callback::Timeout;
use leptos::{prelude::*, task::spawn_local};

use super::office::Office;
use crate::{
    language::t,
    messages::{
        Failure,
        library::{List, Summary},
        people::Open,
    },
    page::{live::use_live, route::Route, runner::Runner, wording},
};

/// A recording that has just begun has its code in storage by this time.
const STORED_MS: u32 = 1500;

#[derive(Clone, Copy)]
pub(super) struct Case {
    pub(super) office: Office,
    pub(super) dossier: RwSignal<Dossier>,
    pub(super) person: Memo<Person>,
    /// Every stored recording, whoever's it is, the newest first; `None` until they are known.
    pub(super) shelf: RwSignal<Option<Vec<(String, Summary)>>>,
}

impl Case {
    pub(super) fn id(self) -> String {
        self.person.read_untracked().id.clone()
    }

    pub(super) fn code(self) -> String {
        self.person.read_untracked().code.clone()
    }

    /// The address of the person, followed by `rest`.
    pub(super) fn href(self, rest: &str) -> String {
        Route::People.href_to(format!("{}/{rest}", self.id()).trim_end_matches('/'))
    }

    /// The recordings that carry the person's code, or all the others.
    pub(super) fn recordings(self, own: bool) -> Vec<(String, Summary)> {
        let (mut all, code) = (self.shelf.get().unwrap_or_default(), self.code());
        all.retain(|(_, summary)| summary.is_of(&code) == own);
        all
    }
}

/// Reads a person, and shows what `inside` makes of them.
#[component]
pub(super) fn Loaded(
    id: String,
    inside: impl Fn(Case) -> AnyView + Copy + Send + Sync + 'static,
) -> impl IntoView {
    let (office, read) = (
        Office::get(),
        RwSignal::new(None::<Result<Dossier, Failure>>),
    );
    Effect::new(move || {
        office.changed.track();
        let job = Open(id.clone());
        spawn_local(async move {
            let answer = office.runner.ask(job).await;
            // Otherwise the screen is already ahead of this, and another reading will follow.
            if office.pending.get_untracked() == 0 {
                read.try_set(Some(answer));
            }
        });
    });
    let outcome = Memo::new(move |_| {
        read.read()
            .as_ref()
            .map(|read| read.as_ref().err().cloned())
    });
    let shelf = shelf(office);
    move || {
        if let Some(failure) = outcome.get()? {
            return Some(view! { <Missing failure /> }.into_any());
        }
        let dossier = RwSignal::new(read.get_untracked()?.ok()?);
        Effect::watch(
            move || read.get(),
            move |read, _, _| {
                read.iter()
                    .flatten()
                    .for_each(|new| dossier.set(new.clone()))
            },
            false,
        );
        let person = Memo::new(move |_| dossier.read().person.clone());
        Some(
            (move || {
                inside(Case {
                    office,
                    dossier,
                    person,
                    shelf,
                })
            })
            .into_any(),
        )
    }
}

fn shelf(office: Office) -> RwSignal<Option<Vec<(String, Summary)>>> {
    let (live, runner, shelf) = (use_live(), Runner::new(), RwSignal::new(None));
    let is_recording = live.watch(|state| state.recording.is_some());
    let list_soon =
        move || _ = Timeout::new(STORED_MS, move || office.shelf_changed.notify()).forget();
    Effect::new(move || {
        if is_recording.get() {
            list_soon();
        }
    });
    Effect::new(move || {
        office.shelf_changed.track();
        live.kept.track();
        spawn_local(async move {
            let listed = runner.ask(List).await.unwrap_or_default().into_iter();
            shelf.try_set(Some(
                listed
                    .filter_map(|one| Some((one.id, one.summary.ok()?)))
                    .collect(),
            ));
        });
    });
    shelf
}

#[component]
pub(super) fn Missing(failure: Failure) -> impl IntoView {
    view! {
        <div class="card empty">
            <h1>{t("This cannot be opened", "No se puede abrir")}</h1>
            <p role="alert">{move || wording::failure(&failure)}</p>
            <a class="button" href=Route::People.href()>{t("All people", "Todas las personas")}</a>
        </div>
    }
}
