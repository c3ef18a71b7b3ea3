//! One person: their record, their trend, their evaluations and their recordings.

use engine::methods::{people, people::Evaluation};
use leptos::{prelude::*, task::spawn_local};

use super::{
    backup::{BackUpButton, TablesButton},
    controls::{Form, Modal, Refusal},
    figures,
    form::RecordDialog,
    person_state::PersonState,
    recordings::Recordings,
    results::SeriesKey,
    state, words,
};
use crate::{
    messages::people::{Address, Begin, Forget},
    page::{
        state::{
            deleted,
            language::{number, t, tr},
            notices,
            route::Route,
        },
        widgets::plot::{Plot, Provenance},
    },
};

#[component]
pub(super) fn PersonPage(person_state: PersonState) -> impl IntoView {
    let (editing, deleting, beginning) = (
        RwSignal::new(false),
        RwSignal::new(false),
        RwSignal::new(false),
    );
    let begin = move |_| {
        let address = Address {
            person: person_state.id(),
            evaluation: state::new_id(),
        };
        let item = format!("{}/{}", address.person, address.evaluation);
        beginning.set(true);
        spawn_local(async move {
            let begun = person_state
                .state
                .change(Begin(address, state::today()))
                .await;
            if beginning.try_set(false).is_none() {
                begun.map_or_else(notices::failed, |()| Route::People.go_to(&item));
            }
        });
    };
    let fact = |(label, value): (&'static str, String)| {
        (!value.is_empty()).then(|| {
            view! {
                <div>
                    <dt>{label}</dt>
                    <dd>{value}</dd>
                </div>
            }
        })
    };
    view! {
        <a class="back" href=Route::People.href()>
            "← "
            {t("All people", "Todas las personas")}
        </a>
        <div class="row spread">
            <div class="row">
                <h1>{move || person_state.person.read().full_name()}</h1>
                <span class="badge">{person_state.code()}</span>
            </div>
            <button class="primary" disabled=beginning on:click=begin>
                {t("New evaluation", "Nueva evaluación")}
            </button>
        </div>
        <div class="people-columns">
            <div class="stack">
                <History person_state />
                <super::training::Trainings person_state />
                <Recordings person_state />
            </div>
            <section class="card people-side">
                <div class="row spread">
                    <h2>{t("Record", "Ficha")}</h2>
                    <button class="quiet" on:click=move |_| editing.set(true)>
                        {t("Edit", "Editar")}
                    </button>
                </div>
                <dl class="record-facts">
                    {move || words::details(&person_state.person.read()).map(fact)}
                </dl>
                <div class="row">
                    <BackUpButton person=Some((person_state.id(), person_state.code())) />
                    <TablesButton person=Some((person_state.id(), person_state.code())) />
                    <button class="danger" on:click=move |_| deleting.set(true)>
                        {t("Delete this person", "Borrar a esta persona")}
                    </button>
                </div>
            </section>
        </div>
        <RecordDialog open=editing person=Some(person_state.person) />
        <Modal open=deleting title=t("Delete this person?", "¿Borrar a esta persona?")>
            <Deletion person_state open=deleting />
        </Modal>
    }
}

#[component]
fn History(person_state: PersonState) -> impl IntoView {
    let all = Memo::new(move |_| person_state.dossier.read().evaluations.clone());
    let rows = move || {
        let all = all.read();
        let series = people::comparable(&all);
        let row = |one: &Evaluation| {
            let own = series.iter().enumerate().find_map(|(place, series)| {
                let at = series.iter().position(|other| other.id == one.id)?;
                Some((
                    words::series(place),
                    at.checked_sub(1).and_then(|before| series[before].index()),
                ))
            });
            let (letter, before) = own.unzip();
            let change = one
                .index()
                .zip(before.flatten())
                .map(|(now, before)| words::signed(now - before));
            view! {
                <tr>
                    <th scope="row">
                        <a href=person_state.href(&one.id)>{words::evaluation(one.number)}</a>
                        " "
                        {one
                            .is_simulated()
                            .then(|| {
                                view! { <span class="badge">{tr("Simulated", "Simulada")}</span> }
                            })}
                    </th>
                    <td>{words::day(&one.date)}</td>
                    <td class="number">
                        <b>{number(one.index().unwrap_or(f64::NAN), 1)}</b>
                    </td>
                    <td class="number">{change}</td>
                    <td class="number">{one.parts().len()} "/5"</td>
                    <td>{letter}</td>
                </tr>
            }
        };
        all.iter().rev().map(row).collect_view()
    };
    let nothing = || {
        view! {
            <p class="muted">
                {t(
                    "None yet. An evaluation joins a seven-minute measurement, a questionnaire and your observation into one index from 0 to 10. Its parts can be taken in any order, and on different days.",
                    "Aún no hay ninguna. Una evaluación reúne una medición de siete minutos, un cuestionario y tu observación en un índice de 0 a 10. Sus partes pueden hacerse en cualquier orden y en días distintos.",
                )}
            </p>
        }
    };
    view! {
        <section class="card history">
            <h2>{t("Evaluations", "Evaluaciones")}</h2>
            <Show when=move || all.read().iter().any(|one| one.index().is_some())>
                <Provenance simulated=Signal::derive(move || {
                    all.read().iter().any(|one| one.is_simulated())
                })>
                    <Plot
                        figure=Signal::derive(move || figures::trend(&all.read()))
                        export=format!("{}-trend", person_state.code())
                    />
                </Provenance>
                <SeriesKey evaluations=all />
            </Show>
            <Show when=move || !all.read().is_empty() fallback=nothing>
                <div class="scroll" tabindex="0">
                    <table>
                        <thead>
                            <tr>
                                <th scope="col">{t("Evaluation", "Evaluación")}</th>
                                <th scope="col">{t("Date", "Fecha")}</th>
                                <th scope="col" class="number">
                                    {t("Index", "Índice")}
                                </th>
                                <th scope="col" class="number">
                                    {t("Change", "Cambio")}
                                </th>
                                <th scope="col" class="number">
                                    {t("Parts", "Partes")}
                                </th>
                                <th scope="col">{t("Series", "Serie")}</th>
                            </tr>
                        </thead>
                        <tbody>{rows}</tbody>
                    </table>
                </div>
            </Show>
        </section>
    }
}

#[component]
fn Deletion(person_state: PersonState, open: RwSignal<bool>) -> impl IntoView {
    let failure = RwSignal::new(None);
    person_state.state.recordings_changed.notify();
    let delete = move || {
        let (job, code) = (Forget(person_state.id()), Some(person_state.code()));
        spawn_local(async move {
            match person_state.state.change(job).await {
                Ok(recordings) => {
                    deleted::announce(deleted::Deletion { code, recordings });
                    Route::People.go();
                }
                Err(refused) => _ = failure.try_set(Some(refused)),
            }
        });
    };
    let what = move || {
        let (name, code) = (person_state.person.read().full_name(), person_state.code());
        let evaluations = words::evaluations(person_state.dossier.read().evaluations.len());
        let recordings = words::recordings(person_state.recordings(true).len());
        tr(
            format!(
                "This deletes the record of {name} for good, with {evaluations} and {recordings} with the code {code}."
            ),
            format!(
                "Se borrará para siempre la ficha de {name}, con {evaluations} y {recordings} con el código {code}."
            ),
        )
    };
    let titles = move || {
        person_state
            .recordings(true)
            .into_iter()
            .map(|(_, summary)| view! { <li>{words::recording(&summary)}</li> })
            .collect_view()
    };
    view! {
        <Form
            open
            verb=t("Delete for good", "Borrar para siempre")
            danger=true
            then=delete
            blocked=Signal::derive(move || person_state.stored.read().is_none())
        >
            <p>{what}</p>
            <ul class="small doomed">{titles}</ul>
            <p class="muted small">
                {t(
                    "Backups, archives and reports that you have saved are not touched: delete those yourself.",
                    "Las copias, los archivos y los informes que hayas guardado no se tocan: bórralos tú.",
                )}
            </p>
            <Refusal failure />
        </Form>
    }
}
