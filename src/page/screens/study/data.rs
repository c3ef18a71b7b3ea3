//! Choosing the study's recordings, and what they came to.

use engine::{
    core::{LONGEST_WINDOW_S, SHORTEST_WINDOW_S},
    methods::study::StudyError,
};
use leptos::{prelude::*, task::spawn_local};

use super::{parts, state::StudyState, words};
use crate::{
    messages::{
        Origin,
        files::Given,
        library::{List, Listed, Summary},
        study::Overview,
    },
    page::{
        state::{
            language::{t, tr},
            notices,
            runner::Runner,
            wording,
        },
        widgets::{
            files,
            number::{NumberField, RATES_HZ},
        },
    },
};

const SIMULATED_PEOPLE: u32 = 8;

#[component]
pub(super) fn Data(state: StudyState) -> impl IntoView {
    let add = Callback::new(move |given: Given| add_files(state, given));
    files::take_drops(add);
    let shown = move || match state.overview.get() {
        Some(overview) => summary(state, overview),
        None => view! { <Sources state add /> }.into_any(),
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
        state.name.set(folder.unwrap_or_else(own_study));
        state.sources.update(|sources| {
            (sources.simulated, sources.reference) = (0, None);
            sources
                .files
                .retain(|(old, _)| given.iter().all(|(new, _)| new != old));
            sources.files.extend(given);
        });
        state.gather();
    }
}

fn own_study() -> String {
    untrack(|| tr("my study", "mi estudio")).into()
}

#[component]
fn Sources(state: StudyState, add: Callback<Given>) -> impl IntoView {
    let simulate = move |_| {
        state.forget_sources();
        state
            .sources
            .update(|sources| sources.simulated = SIMULATED_PEOPLE);
        state
            .name
            .set(tr("simulated people", "personas simuladas").into());
        state.gather();
    };
    let refusal = move || {
        let error = state.refusal.get()?;
        if let StudyError::NoReference { present } = error {
            return Some(reference_question(state, present));
        }
        let count = state.sources.with(|it| it.files.len() + it.stored.len());
        Some(
            view! {
                <p class="notice error" role="alert">
                    {wording::study_error(&error)}
                </p>
                <div class="row">
                    <span class="muted">
                        {format!(
                            "{}: {count}",
                            tr(
                                "Files and sessions given so far",
                                "Archivos y sesiones indicados hasta ahora",
                            ),
                        )}
                    </span>
                    <button on:click=move |_| state.gather()>{t("Try again", "Reintentar")}</button>
                    <button class="quiet" on:click=move |_| state.forget_sources()>
                        {t("Start again", "Empezar de nuevo")}
                    </button>
                </div>
            }
            .into_any(),
        )
    };
    view! {
        {refusal}
        <div class="sources">
            <Stored state />
            <div class="stack">
                <h2>{t("Files", "Archivos")}</h2>
                <p class="muted">
                    {t(
                        "Drop session archives here, or any recordings with a labels table that has these columns:",
                        "Suelta aquí archivos de sesión, o registros con una tabla de etiquetas que tenga estas columnas:",
                    )}
                </p>
                <code>
                    {t(
                        "recording, subject, start_s, end_s, label",
                        "registro, sujeto, inicio, fin, etiqueta",
                    )}
                </code>
                <div class="row">
                    {parts::chooser(
                        state,
                        Signal::derive(t("Choose files", "Elegir archivos")),
                        Some("multiple"),
                        add,
                    )}
                    {parts::chooser(
                        state,
                        Signal::derive(t("Choose a folder", "Elegir una carpeta")),
                        Some("webkitdirectory"),
                        add,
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
        <Options state />
    }
    .into_any()
}

fn set_reference(state: StudyState, reference: String) {
    state.sources.write().reference = Some(reference);
    state.gather();
}

fn reference_question(state: StudyState, present: Vec<String>) -> AnyView {
    let answer = move |name: String| {
        let shown = wording::phase(&name).to_owned();
        view! { <button on:click=move |_| set_reference(state, name.clone())>{shown}</button> }
    };
    view! {
        <div class="notice stack" role="group" aria-labelledby="reference">
            <h2 id="reference">
                {t("Which state is the reference?", "¿Qué estado es la referencia?")}
            </h2>
            <p>
                {t(
                    "It gives each person's baseline, and models read it as 0. Usually it is rest.",
                    "Da la línea base de cada persona, y los modelos lo leen como 0. Suele ser el reposo.",
                )}
            </p>
            <div class="row">{present.into_iter().map(answer).collect_view()}</div>
        </div>
    }.into_any()
}

/// The reference state. Another needs the recordings again, which a reload does not keep.
fn reference(state: StudyState, overview: &Overview) -> Option<AnyView> {
    let present = overview.reference.clone()?;
    let has_sources = state
        .sources
        .with_untracked(|it| it.simulated > 0 || !it.files.is_empty() || !it.stored.is_empty());
    let option = |name: &String| {
        view! {
            <option value=name.clone() selected={*name == present}>
                {wording::phase(name).to_owned()}
            </option>
        }
    };
    Some(
        view! {
            <label class="check">
                {t("Reference state", "Estado de referencia")}
                <select
                    disabled=move || !has_sources || state.is_busy()
                    on:change=move |event| set_reference(state, event_target_value(&event))
                >
                    {overview.states.iter().map(option).collect_view()}
                </select>
            </label>
        }
        .into_any(),
    )
}

#[component]
fn Options(state: StudyState) -> impl IntoView {
    let sources = state.sources;
    view! {
        <details open=move || {
            !matches!(*state.refusal.read(), None | Some(StudyError::NoReference { .. }))
        }>
            <summary>{t("Options", "Opciones")}</summary>
            <div class="row fields">
                <NumberField
                    name=["Window, s", "Ventana, s"]
                    range=SHORTEST_WINDOW_S..=LONGEST_WINDOW_S
                    value=Signal::derive(move || sources.read().window_s)
                    set=Callback::new(move |it| sources.write().window_s = it)
                />
                <NumberField
                    name=[
                        "Rate of files that state none, Hz",
                        "Frecuencia de los archivos que no la indican, Hz",
                    ]
                    range=RATES_HZ
                    value=Signal::derive(move || sources.read().rate_hz)
                    set=Callback::new(move |it| sources.write().rate_hz = Some(it))
                    clear=Callback::new(move |()| sources.write().rate_hz = None)
                />
            </div>
        </details>
    }
    .into_any()
}

/// The finished sessions in the browser's storage. Simulated ones start unticked beside real ones.
#[component]
fn Stored(state: StudyState) -> impl IntoView {
    let (sessions, ticked) = (
        RwSignal::new(Vec::new()),
        RwSignal::new(Vec::<String>::new()),
    );
    let runner = Runner::new();
    spawn_local(async move {
        let listed = runner.ask(List).await.unwrap_or_default().into_iter();
        let found = listed.filter_map(|Listed { id, summary }| Some((id, summary.ok()?)));
        let found: Vec<_> = found
            .filter(|(_, it)| it.is_session && it.duration_s.is_some())
            .collect();
        let only_simulated = found.iter().all(|(_, it)| it.simulated);
        let usual = found
            .iter()
            .filter(|(_, it)| only_simulated || !it.simulated);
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
        let stored = chosen
            .map(|(id, summary)| (summary.title, Origin::Stored(id)))
            .collect();
        state
            .sources
            .update(|sources| (sources.stored, sources.simulated) = (stored, 0));
        state.name.set(own_study());
        state.gather();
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

fn summary(state: StudyState, overview: Overview) -> AnyView {
    let total = |state: usize| {
        overview
            .people
            .iter()
            .map(|(_, counts)| counts[state])
            .sum::<usize>()
    };
    let names = overview
        .states
        .iter()
        .map(|state| wording::phase(state).to_owned());
    let badges = names.clone().enumerate().map(|(state, name)| {
        view! {
            <span class="badge">
                {format!("{name}: {} {}", total(state), tr("windows", "ventanas"))}
            </span>
        }
    });
    let person = |(subject, counts): &(String, Vec<usize>)| {
        let cells = counts
            .iter()
            .map(|&count| parts::plain_cell(Some(count as f64), 0));
        view! {
            <tr>
                <th scope="row">{subject.clone()}</th>
                {cells.collect_view()}
            </tr>
        }
        .into_any()
    };
    let columns = [tr("Person", "Persona").to_owned()]
        .into_iter()
        .chain(names);
    let people = match overview.people.len() {
        1 => tr("1 person", "1 persona").to_owned(),
        count => format!("{count} {}", tr("people", "personas")),
    };
    let notes = overview
        .notes
        .iter()
        .map(|note| view! { <li>{words::note(note)}</li> });
    view! {
        <div class="row spread">
            <div class="row">
                <h2>{people}</h2>
                {badges.collect_view()}
                <span class="badge warning" hidden=!overview.simulated>
                    {t(
                        "Simulated: says nothing about people",
                        "Simulado: no dice nada sobre personas",
                    )}
                </span>
            </div>
            <button disabled=move || state.is_busy() on:click=move |_| state.forget_sources()>
                {t("Choose other data", "Elegir otros datos")}
            </button>
        </div>
        {reference(state, &overview)}
        <details class="notice warning" hidden=overview.notes.is_empty()>
            <summary>
                {format!(
                    "{} ({})",
                    tr("Things to know about this data", "Avisos sobre estos datos"),
                    overview.notes.len(),
                )}
            </summary>
            <ul>{notes.collect_view()}</ul>
        </details>
        <details>
            <summary>{t("Windows of each person", "Ventanas de cada persona")}</summary>
            <p class="muted small">
                {t(
                    "The start of each person's first span of the reference state, three minutes or half of it, is their baseline and is never scored.",
                    "El comienzo del primer tramo de referencia de cada persona, tres minutos o su mitad, es su línea base y nunca se puntúa.",
                )}
            </p>
            {parts::table(columns.collect(), overview.people.iter().map(person).collect())}
        </details>
    }
    .into_any()
}
