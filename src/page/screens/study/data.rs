//! Choosing the study's recordings.

use leptos::{prelude::*, task::spawn_local};

use super::{parts, state::StudyState};
use crate::{
    messages::{
        files::Given,
        library::{List, Listed, Summary},
    },
    page::{
        state::{
            language::{t, tr},
            notices,
            runner::Runner,
        },
        widgets::files,
    },
};

const SIMULATED_PEOPLE: u32 = 8;

#[component]
pub(super) fn Data(state: StudyState, has_data: Memo<bool>) -> impl IntoView {
    let add = Callback::new(move |given: Given| add_files(state, given));
    files::take_drops(add);
    let shown = move || match has_data.get() {
        true => summary(state, add),
        false => view! { <Sources state add /> }.into_any(),
    };
    view! { <section class="card">{shown}</section> }.into_any()
}

/// Files add up, so that a table and its recordings can come one after the other.
fn add_files(state: StudyState, given: Given) {
    if untrack(|| state.is_busy()) {
        notices::show(
            "warning",
            t(
                "Wait for the work in hand, or cancel it, and add the files again.",
                "Espera a que termine el trabajo en curso, o cancélalo, y vuelve a añadir los archivos.",
            ),
        );
    } else if let Some((first, _)) = given.first() {
        let folder = first.split_once('/').map(|(folder, _)| folder.to_owned());
        if folder.is_some() || !untrack(|| state.has_data()) {
            state.name.set(folder.unwrap_or_else(own_study));
        }
        state.choose(|sources| {
            sources.simulated = 0;
            sources
                .files
                .retain(|(old, _)| given.iter().all(|(new, _)| new != old));
            sources.files.extend(given);
        });
    }
}

pub(super) fn own_study() -> String {
    untrack(|| tr("my study", "mi estudio")).into()
}

#[component]
fn Sources(state: StudyState, add: Callback<Given>) -> impl IntoView {
    let simulate = move |_| {
        state
            .name
            .set(tr("simulated people", "personas simuladas").into());
        state.choose(|sources| sources.simulated = SIMULATED_PEOPLE);
    };
    view! {
        <div class="sources">
            <Stored state />
            <div class="stack">
                <h2>{t("Files", "Archivos")}</h2>
                <p class="muted">
                    {t(
                        "Drop session archives or any recordings here. Phases come from their markers, or from a labels table with these columns:",
                        "Suelta aquí archivos de sesión o cualquier registro. Las fases salen de sus marcas, o de una tabla de etiquetas con estas columnas:",
                    )}
                </p>
                <code>
                    {t(
                        "recording, subject, start_s, end_s, label",
                        "registro, sujeto, inicio, fin, etiqueta",
                    )}
                </code>
                <div class="row">
                    {choosers(
                        state,
                        add,
                        [
                            ["Choose files", "Elegir archivos"],
                            ["Choose a folder", "Elegir una carpeta"],
                        ],
                    )}
                </div>
            </div>
            <div class="stack">
                <h2>{t("No data yet?", "¿Aún sin datos?")}</h2>
                <p class="muted">
                    {t(
                        "Simulated people go from rest through stress to calm. They show how the screen works, and nothing about real people.",
                        "Las personas simuladas pasan del reposo al estrés y a la calma. Muestran cómo funciona la pantalla, y nada sobre personas reales.",
                    )}
                </p>
                <div class="row">
                    <button disabled=move || state.is_busy() on:click=simulate>
                        {t("Try with simulated people", "Probar con personas simuladas")}
                    </button>
                </div>
            </div>
        </div>
    }
.into_any()
}

fn choosers(
    state: StudyState,
    add: Callback<Given>,
    words: [[&'static str; 2]; 2],
) -> impl IntoView {
    let chooser = |([english, spanish], kind): ([&'static str; 2], _)| {
        parts::chooser(state, Signal::derive(t(english, spanish)), Some(kind), add)
    };
    words
        .into_iter()
        .zip(["multiple", "webkitdirectory"])
        .map(chooser)
        .collect_view()
}

/// The finished recordings in the browser's storage. Sessions start ticked, but not simulated ones beside real ones.
#[component]
fn Stored(state: StudyState) -> impl IntoView {
    let (sessions, ticked) = (
        RwSignal::new(Vec::<(String, Summary)>::new()),
        RwSignal::new(Vec::<String>::new()),
    );
    let runner = Runner::new();
    spawn_local(async move {
        let listed = runner.ask(List).await.unwrap_or_default().into_iter();
        let found = listed.filter_map(|Listed { id, summary }| Some((id, summary.ok()?)));
        let found: Vec<_> = found.filter(|(_, it)| it.duration_s.is_some()).collect();
        let only_simulated = found.iter().all(|(_, it)| it.simulated || !it.is_session);
        let usual = found
            .iter()
            .filter(|(_, it)| it.is_session && (only_simulated || !it.simulated));
        ticked.try_set(usual.map(|(id, _)| id.clone()).collect());
        sessions.try_set(found);
        runner.cancel();
    });
    let list = move || {
        let row = |(id, summary): (String, Summary)| {
            let label = move || {
                let mark = if summary.simulated {
                    tr(" (simulated)", " (simulada)")
                } else {
                    ""
                };
                format!("{}{mark}", summary.title)
            };
            let own = id.clone();
            let set = move |on| ticked.update(|all| super::setup::include(all, &own, on));
            parts::checkbox(
                Signal::derive(label),
                Signal::derive(move || ticked.with(|all| all.contains(&id))),
                Callback::new(set),
            )
        };
        sessions.get().into_iter().map(row).collect_view()
    };
    let take = move |_| {
        let chosen = sessions
            .get()
            .into_iter()
            .filter(|(id, _)| ticked.with(|all| all.contains(id)));
        state.name.set(own_study());
        state.choose(|sources| sources.stored = chosen.map(|(id, _)| id).collect());
    };
    let hint = move || match sessions.with(Vec::is_empty) {
        true => tr(
            "Sessions that you run in this browser appear here. Their phases give the labels.",
            "Aquí aparecen las sesiones que hagas en este navegador. Sus fases dan las etiquetas.",
        ),
        false => tr(
            "Their phases give the labels.",
            "Sus fases dan las etiquetas.",
        ),
    };
    view! {
        <div class="stack">
            <h2>{t("Stored sessions", "Sesiones guardadas")}</h2>
            <p class="muted">{hint}</p>
            <div class="sessions" hidden=move || sessions.with(Vec::is_empty)>
                {list}
            </div>
            <div class="row">
                <button
                    class="primary"
                    disabled=move || state.is_busy() || ticked.with(Vec::is_empty)
                    on:click=take
                >
                    {t("Use these sessions", "Usar estas sesiones")}
                </button>
            </div>
        </div>
    }
    .into_any()
}

fn summary(state: StudyState, add: Callback<Given>) -> AnyView {
    let known = Memo::new(move |_| {
        let of_phases = state
            .phases
            .shown
            .get()
            .map(|it| (it.subjects.len(), it.simulated));
        of_phases.or(state
            .overview
            .with(|it| it.as_ref().map(|it| (it.people.len(), it.simulated))))
    });
    let people = move || match known.get() {
        None => tr("Your recordings", "Tus registros").to_owned(),
        Some((1, _)) => tr("1 person", "1 persona").to_owned(),
        Some((count, _)) => format!("{count} {}", tr("people", "personas")),
    };
    let recordings = move || {
        let count = state.phases.shown.get()?.triage.len();
        Some(
            view! { <span class="badge">{format!("{}: {count}", tr("Recordings", "Registros"))}</span> },
        )
    };
    view! {
        <div class="row spread">
            <div class="row">
                <h2>{people}</h2>
                {recordings}
                <span class="badge warning" hidden=move || !known.get().is_some_and(|it| it.1)>
                    {t(
                        "Simulated: says nothing about people",
                        "Simulado: no dice nada sobre personas",
                    )}
                </span>
            </div>
            <div class="row">
                {choosers(
                    state,
                    add,
                    [["Add files", "Añadir archivos"], ["Add a folder", "Añadir una carpeta"]],
                )}
                <button disabled=move || state.is_busy() on:click=move |_| state.forget_sources()>
                    {t("Choose other data", "Elegir otros datos")}
                </button>
            </div>
        </div>
    }
    .into_any()
}
