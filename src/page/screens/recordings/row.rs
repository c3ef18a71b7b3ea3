//! One recording in the list: open, download, rename, delete.

use engine::session::store::Entry;
use leptos::{ev::SubmitEvent, html, prelude::*, task::spawn_local};

use crate::{
    messages::{
        Origin,
        job::Job,
        library::{Amend, Delete, Listed, Summary},
    },
    page::{
        state::{
            deleted,
            language::{clock, date, t, tr},
            notices,
            route::Route,
            runner::Runner,
            wording,
        },
        widgets::{align::AlignButton, files::DownloadArchive},
    },
};

/// The worker that looks after storage, and word that it has changed something.
#[derive(Clone, Copy)]
pub(super) struct Storage {
    pub(super) runner: Runner,
    pub(super) changed: Trigger,
}

impl Storage {
    fn delete(self, id: String) {
        spawn_local(async move {
            let (code, recordings) = (None, vec![id.clone()]);
            match self.runner.ask(Delete(id)).await {
                Ok(()) => deleted::announce(deleted::Deletion { code, recordings }),
                Err(failure) => notices::failed(failure),
            }
        });
    }

    fn change(self, job: impl Job<Answer = ()> + 'static) {
        spawn_local(async move {
            self.runner
                .ask(job)
                .await
                .map_or_else(notices::failed, |()| self.changed.notify())
        });
    }
}

#[component]
pub(super) fn Row(listed: Listed, storage: Storage) -> impl IntoView {
    let id = StoredValue::new(listed.id);
    let summary = match listed.summary {
        Ok(summary) => summary,
        Err(failure) => {
            let words = move || wording::failure(&failure);
            return view! {
                <li>
                    <span class="muted">{words}</span>
                    <DeleteButton id title=id.get_value() storage />
                </li>
            }
            .into_any();
        }
    };
    let (title, finished) = (summary.title.clone(), summary.duration_s.is_some());
    let actions = finished.then(|| {
        view! {
            <div class="row actions">
                {summary
                    .can_align
                    .then(|| {
                        view! {
                            <AlignButton
                                origin=Origin::Stored(id.get_value())
                                done=Callback::new(move |_| storage.changed.notify())
                            />
                        }
                    })}
                <DownloadArchive origin=Origin::Stored(id.get_value()) title=title.clone() />
                <RenameButton id title=title.clone() storage />
                <DeleteButton id title=title.clone() storage />
            </div>
        }
    });
    view! {
        <li>
            <div>
                <a href=finished.then(|| Route::Recordings.href_to(&id.get_value()))>{title}</a>
                <Facts summary />
            </div>
            {actions}
        </li>
    }
    .into_any()
}

#[component]
pub(crate) fn Facts(summary: Summary) -> impl IntoView {
    let Summary {
        participant,
        start_unix_s,
        duration_s,
        simulated,
        interrupted,
        gaps,
        ..
    } = summary;
    let facts = move || {
        let code = participant
            .as_ref()
            .map(|code| format!("{} {code}", tr("Participant", "Participante")));
        Vec::from_iter(
            [start_unix_s.map(date), duration_s.map(clock), code]
                .into_iter()
                .flatten(),
        )
        .join(" · ")
    };
    view! {
        <div class="row muted small">
            <span class="facts">{facts}</span>
            <span class="badge" hidden=!simulated>
                {t("Simulated", "Simulado")}
            </span>
            <span class="badge error" hidden=duration_s.is_some()>
                {t("Being recorded", "Grabándose")}
            </span>
            <span class="badge warning" hidden=!interrupted>
                {t("Recovered", "Recuperado")}
            </span>
            <span class="badge warning" hidden=gaps == 0>
                {t("Gaps", "Huecos")}
                ": "
                {gaps}
            </span>
        </div>
    }
}

/// A button that opens a form in a dialog, and does `then` if it is confirmed.
#[component]
fn Asking(
    #[prop(into)] verb: Signal<&'static str>,
    class: &'static str,
    then: Callback<()>,
    children: Children,
) -> impl IntoView {
    let dialog = NodeRef::<html::Dialog>::new();
    let close = move || dialog.get().into_iter().for_each(|dialog| dialog.close());
    let confirm = move |event: SubmitEvent| {
        event.prevent_default();
        close();
        then.run(());
    };
    view! {
        <button
            class="quiet"
            on:click=move |_| drop(dialog.get().map(|dialog| dialog.show_modal()))
        >
            {verb}
        </button>
        <dialog node_ref=dialog aria-label=verb>
            <form class="stack" on:submit=confirm>
                {children()}
                <div class="row actions">
                    <button type="button" on:click=move |_| close()>
                        {t("Cancel", "Cancelar")}
                    </button>
                    <button class=class>{verb}</button>
                </div>
            </form>
        </dialog>
    }
}

#[component]
fn RenameButton(id: StoredValue<String>, title: String, storage: Storage) -> impl IntoView {
    let title = RwSignal::new(title);
    let rename = move |()| {
        storage.change(Amend {
            id: id.get_value(),
            entry: Entry::Title(title.get().trim().into()),
        })
    };
    view! {
        <Asking
            verb=Signal::derive(t("Rename", "Renombrar"))
            class="primary"
            then=Callback::new(rename)
        >
            <label class="field">
                <span>{t("Name of the recording", "Nombre del registro")}</span>
                <input required pattern=".*\\S.*" bind:value=title />
            </label>
        </Asking>
    }
}

#[component]
fn DeleteButton(id: StoredValue<String>, title: String, storage: Storage) -> impl IntoView {
    let question = move || tr(format!("Delete “{title}”?"), format!("¿Borrar «{title}»?"));
    view! {
        <Asking
            verb=Signal::derive(t("Delete", "Borrar"))
            class="danger"
            then=Callback::new(move |()| storage.delete(id.get_value()))
        >
            <h2>{question}</h2>
            <p>
                {t(
                    "Its signals and results go for good. An archive that you have downloaded is not touched.",
                    "Sus señales y resultados se pierden para siempre. Un archivo que ya hayas descargado no se toca.",
                )}
            </p>
        </Asking>
    }
}
