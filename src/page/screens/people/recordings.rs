//! The sessions and recordings that carry a person's code.

use engine::session::store::Entry;
use leptos::{prelude::*, task::spawn_local};

use super::{
    controls::{Field, Form, Modal},
    guide::{self, NeedsSource},
    person_state::PersonState,
    words,
};
use crate::{
    messages::library::{Amend, Summary},
    page::{
        screens::{recordings::Facts, session::SessionState},
        state::{
            language::{t, tr},
            live::{Live, use_live},
            notices,
            route::Route,
        },
        widgets::files::ImportButton,
    },
};

fn give(person_state: PersonState, id: String, code: String) {
    spawn_local(async move {
        let job = Amend {
            id,
            entry: Entry::Participant(code),
        };
        person_state
            .state
            .change(job)
            .await
            .unwrap_or_else(notices::failed);
        person_state.state.recordings_changed.notify();
    });
}

#[component]
pub(super) fn Recordings(person_state: PersonState) -> impl IntoView {
    let (live, session) = (use_live(), SessionState::get());
    let (recording, attaching) = (RwSignal::new(false), RwSignal::new(false));
    person_state.state.recordings_changed.notify();
    let run_session = move |_| {
        if !session.prepare_for(person_state.code()) {
            notices::show(
                "warning",
                t(
                    "Another session is under way. Finish it first.",
                    "Hay otra sesión en curso. Termínala antes.",
                ),
            );
        }
        Route::Session.go();
    };
    let record = move || {
        guide::record_for(
            live,
            person_state.code(),
            tr("Monitoring", "Monitorización"),
            Live::record_plainly,
        );
        Route::Monitor.go();
    };
    let row = move |(id, summary): (String, Summary)| {
        let (finished, href) = (summary.duration_s.is_some(), Route::Recordings.href_to(&id));
        let detach = move |_| give(person_state, id.clone(), String::new());
        view! {
            <li>
                <div>
                    <a href=finished.then_some(href)>{summary.title.clone()}</a>
                    <Facts summary />
                </div>
                <button class="quiet" hidden=!finished on:click=detach>
                    {t("Detach", "Desvincular")}
                </button>
            </li>
        }
    };
    let ready = guide::can_record(live);
    view! {
        <section class="card">
            <h2>{t("Sessions and recordings", "Sesiones y registros")}</h2>
            <div class="recordings" hidden=move || person_state.recordings(true).is_empty()>
                <ul>
                    <For
                        each=move || person_state.recordings(true)
                        key=|one| format!("{one:?}")
                        children=row
                    />
                </ul>
            </div>
            <p class="muted" hidden=move || !person_state.recordings(true).is_empty()>
                {move || {
                    tr("None carries the code {} yet.", "Aún no hay ninguno con el código {}.")
                        .replace("{}", &person_state.code())
                }}
            </p>
            <div class="row">
                <button on:click=run_session>{t("Run a session", "Hacer una sesión")}</button>
                <button on:click=move |_| recording.set(true)>{t("Record", "Grabar")}</button>
                <ImportButton on_done=Callback::new(move |id| give(
                    person_state,
                    id,
                    person_state.code(),
                )) />
                <button
                    hidden=move || person_state.recordings(false).is_empty()
                    on:click=move |_| attaching.set(true)
                >
                    {t("Attach a recording", "Vincular un registro")}
                </button>
            </div>
        </section>
        <Modal open=recording title=t("Record this person", "Grabar a esta persona")>
            <NeedsSource />
            <Form
                open=recording
                verb=t("Start recording", "Empezar a grabar")
                then=record
                blocked=Signal::derive(move || !ready.get())
            >
                <p>
                    {t(
                        "The recording carries their code. Stop it on the monitor.",
                        "El registro llevará su código. Detenlo en el monitor.",
                    )}
                </p>
            </Form>
        </Modal>
        <Modal open=attaching title=t("Attach a recording", "Vincular un registro")>
            <Attach person_state open=attaching />
        </Modal>
    }
}

#[component]
fn Attach(person_state: PersonState, open: RwSignal<bool>) -> impl IntoView {
    let chosen = RwSignal::new(String::new());
    let attach = move || {
        give(person_state, chosen.get(), person_state.code());
        open.set(false);
    };
    view! {
        <Form open verb=t("Attach", "Vincular") then=attach>
            <ChooseRecording
                recordings=Signal::derive(move || person_state.recordings(false))
                chosen
            />
            <p class="muted small">
                {t(
                    "It takes this person's code in place of any that it has, and is deleted with them.",
                    "Tomará el código de esta persona en lugar del que tenga, y se borrará con ella.",
                )}
            </p>
        </Form>
    }
}

/// A list of the finished ones among some recordings.
#[component]
pub(super) fn ChooseRecording(
    recordings: Signal<Vec<(String, Summary)>>,
    chosen: RwSignal<String>,
) -> impl IntoView {
    let option = move |(id, summary): (String, Summary)| {
        let selected = chosen.get_untracked() == id;
        summary.duration_s.map(|_| {
            view! {
                <option value=id prop:selected=selected>
                    {words::recording(&summary)}
                </option>
            }
        })
    };
    view! {
        <Field label=t("Recording", "Registro")>
            <select required on:change=move |event| chosen.set(event_target_value(&event))>
                <option value="">{t("Choose…", "Elige…")}</option>
                {move || recordings.get().into_iter().map(option).collect_view()}
            </select>
        </Field>
    }
}
