//! The windows that features and models rest on: how they are cut, and what they came to.

use engine::{
    core::{LONGEST_WINDOW_S, SHORTEST_WINDOW_S},
    methods::study::StudyError,
};
use leptos::prelude::*;

use super::{parts, state::StudyState, table, words};
use crate::{
    messages::study::Overview,
    page::{
        state::{
            edited,
            language::{t, tr},
            wording,
        },
        widgets::number::NumberField,
    },
};

#[component]
pub(super) fn Windows(state: StudyState) -> impl IntoView {
    let is_stuck = move || state.is_busy() || !state.can_gather();
    let again = move || {
        view! {
            <button disabled=is_stuck on:click=move |_| state.gather()>
                {t("Measure again", "Medir de nuevo")}
            </button>
        }
    };
    let body = move || match (state.overview.get(), state.refusal.get()) {
        (Some(overview), _) => summary(overview),
        (
            _,
            Some(StudyError::NoReference { present } | StudyError::MissingState { present, .. }),
        ) => reference_question(state, present),
        (_, Some(error)) => view! {
            <p class="notice error" role="alert">
                {wording::study_error(&error)}
            </p>
            <div class="row">{again()}</div>
        }
        .into_any(),
        _ if state.phases.lacks_files() => table::lost_files(),
        _ => view! { <div class="row">{again()}</div> }.into_any(),
    };
    let stale = move || {
        let is_edited = edited::all().len() > state.edits.get();
        let reference = state.phases.design.read().measuring.reference.clone();
        let is_other =
            state.overview.read().as_ref()?.reference != reference && reference.is_some();
        let words = t(
            "A recording has been edited, or the reference changed, since these windows were measured.",
            "Desde que se midieron estas ventanas se ha editado un registro o ha cambiado la referencia.",
        );
        (is_edited || is_other)
            .then(|| view! { <div class="notice warning row spread">{words} {again()}</div> })
    };
    let set = Callback::new(move |it| {
        state.window_s.set(it);
        state.gather();
    });
    view! {
        <section class="card">
            {stale} {body} <fieldset class="windows" disabled=is_stuck>
                <div class="row fields">
                    <NumberField
                        name=["Window, s", "Ventana, s"]
                        range=SHORTEST_WINDOW_S..=LONGEST_WINDOW_S
                        value=state.window_s
                        set
                    />
                    {move || state.overview.with(|it| reference(state, it.as_ref()?))}
                </div>
            </fieldset>
        </section>
    }
    .into_any()
}

fn set_reference(state: StudyState, reference: String) {
    state
        .phases
        .revise(|it| it.measuring.reference = Some(reference));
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
    }
    .into_any()
}

fn reference(state: StudyState, overview: &Overview) -> Option<AnyView> {
    let present = overview.reference.clone()?;
    let option = |name: &String| {
        view! {
            <option value=name.clone() selected={*name == present}>
                {wording::phase(name).to_owned()}
            </option>
        }
    };
    let select = view! {
        <label class="field">
            <span>{t("Reference state", "Estado de referencia")}</span>
            <select on:change=move |event| set_reference(
                state,
                event_target_value(&event),
            )>{overview.states.iter().map(option).collect_view()}</select>
        </label>
    };
    Some(select.into_any())
}

fn summary(overview: Overview) -> AnyView {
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
    let notes = overview
        .notes
        .iter()
        .map(|note| view! { <li>{words::note(note)}</li> });
    view! {
        <div class="row">{badges.collect_view()}</div>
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
