//! The sessions and recordings that carry a person's code.

use engine::store::Entry;
use leptos::{prelude::*, task::spawn_local};

use super::{
    case::Case,
    controls::{Field, Form, Modal},
    guide::{self, NeedsSource},
    words,
};
use crate::{
    language::{t, tr},
    messages::library::{Amend, Summary},
    page::{
        files::ImportButton,
        live::{Live, use_live},
        notices,
        recordings::Facts,
        route::Route,
        session::Desk,
    },
};

fn give(case: Case, id: String, code: String) {
    spawn_local(async move {
        let job = Amend {
            id,
            entry: Entry::Participant(code),
        };
        case.office
            .change(job)
            .await
            .unwrap_or_else(notices::failed);
        case.office.shelf_changed.notify();
    });
}

#[component]
pub(super) fn Recordings(case: Case) -> impl IntoView {
    let (live, desk): (_, Desk) = (use_live(), expect_context());
    let (recording, attaching) = (RwSignal::new(false), RwSignal::new(false));
    case.office.shelf_changed.notify();
    let session = move |_| {
        if !desk.prepare_for(case.code()) {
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
            case.code(),
            tr("Monitoring", "Monitorización"),
            Live::record_plainly,
        );
        Route::Monitor.go();
    };
    let row = move |(id, summary): (String, Summary)| {
        let (finished, href) = (summary.duration_s.is_some(), Route::Recordings.href_to(&id));
        let detach = move |_| give(case, id.clone(), String::new());
        view! {
            <li>
                <div><a href=finished.then_some(href)>{summary.title.clone()}</a> <Facts summary /></div>
                <button class="quiet" hidden=!finished on:click=detach>{t("Detach", "Desvincular")}</button>
            </li>
        }
    };
    let ready = guide::can_record(live);
    view! {
        <section class="card">
            <h2>{t("Sessions and recordings", "Sesiones y registros")}</h2>
            <div class="recordings" hidden=move || case.recordings(true).is_empty()>
                <ul><For each=move || case.recordings(true) key=|one| format!("{one:?}") children=row /></ul>
            </div>
            <p class="muted" hidden=move || !case.recordings(true).is_empty()>
                {move || tr("None carries the code {} yet.", "Aún no hay ninguno con el código {}.").replace("{}", &case.code())}
            </p>
            <div class="row">
                <button on:click=session>{t("Run a session", "Hacer una sesión")}</button>
                <button on:click=move |_| recording.set(true)>{t("Record", "Grabar")}</button>
                <ImportButton on_done=Callback::new(move |id| give(case, id, case.code())) />
                <button hidden=move || case.recordings(false).is_empty() on:click=move |_| attaching.set(true)>
                    {t("Attach a recording", "Vincular un registro")}
                </button>
            </div>
        </section>
        <Modal open=recording title=t("Record this person", "Grabar a esta persona")>
            <NeedsSource />
            <Form open=recording verb=t("Start recording", "Empezar a grabar") then=record blocked=Signal::derive(move || !ready.get())>
                <p>{t("The recording carries their code. Stop it on the monitor.", "El registro llevará su código. Detenlo en el monitor.")}</p>
            </Form>
        </Modal>
        <Modal open=attaching title=t("Attach a recording", "Vincular un registro")><Attach case open=attaching /></Modal>
    }
}

#[component]
fn Attach(case: Case, open: RwSignal<bool>) -> impl IntoView {
    let chosen = RwSignal::new(String::new());
    let attach = move || {
        give(case, chosen.get(), case.code());
        open.set(false);
    };
    view! {
        <Form open verb=t("Attach", "Vincular") then=attach>
            <ChooseRecording recordings=Signal::derive(move || case.recordings(false)) chosen />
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
        summary.duration_s.map(|_| view! { <option value=id prop:selected=selected>{words::recording(&summary)}</option> })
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
