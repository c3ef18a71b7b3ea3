//! Pieces that the study's cards share.

use learn::Estimate;
use leptos::prelude::*;

use super::state::{Doing, StudyState};
pub(super) use crate::page::widgets::phases::figure;
use crate::{
    messages::{files::Given, study::Tables},
    page::{
        state::language::{number, t, tr},
        widgets::{files, icon::Icon, working::Working},
    },
};

/// What is being done, with its progress and a way to cancel it.
#[component]
pub(super) fn Progress(state: StudyState) -> impl IntoView {
    let measuring = Signal::derive(t("Measuring the phases", "Midiendo las fases"));
    let doing = Signal::derive(move || match state.doing.get() {
        Some(Doing::Measuring) => tr("Measuring the recordings", "Midiendo los registros").into(),
        Some(Doing::Training { name, done, total }) => {
            format!(
                "{} {name} ({}/{total})",
                tr("Training", "Entrenando"),
                done + 1
            )
        }
        Some(Doing::Shuffling) => tr("Shuffling the labels", "Permutando las etiquetas").into(),
        _ => tr("Working", "Trabajando").into(),
    });
    view! {
        <div class="progress card" hidden=move || !state.is_busy() && !state.phases.is_measuring()>
            <Working runner=state.runner doing />
            <div class="row" role="status" hidden=move || state.is_busy()>
                <span>{measuring}</span>
                <progress aria-label=measuring value=move || state.phases.share() />
                <button class="quiet" on:click=move |_| state.phases.cancel()>
                    {t("Cancel", "Cancelar")}
                </button>
            </div>
        </div>
    }
    .into_any()
}

/// Buttons that save tables as xlsx and as CSV.
pub(super) fn exports(
    state: StudyState,
    name: &'static str,
    tables: fn(StudyState) -> Tables,
) -> AnyView {
    let button = move |(label, xlsx): (&'static str, bool)| {
        view! {
            <button
                disabled=move || state.is_busy()
                on:click=move |_| state.export(name, tables(state), xlsx)
            >
                {Icon::Download.view()}
                {label}
            </button>
        }
    };
    view! {
        <div class="row" role="group" aria-label=t("Export", "Exportar")>
            {[("xlsx", true), ("CSV", false)].map(button)}
        </div>
    }
    .into_any()
}

/// A table whose first column names its rows and whose others hold numbers.
pub(super) fn table(columns: Vec<String>, rows: Vec<AnyView>) -> AnyView {
    let heading = |(place, name): (usize, String)| {
        view! {
            <th scope="col" class:number={place > 0}>
                {name}
            </th>
        }
    };
    view! {
        <div class="scroll" tabindex="0">
            <table>
                <thead>
                    <tr>{columns.into_iter().enumerate().map(heading).collect_view()}</tr>
                </thead>
                <tbody>{rows}</tbody>
            </table>
        </div>
    }
    .into_any()
}

/// A row that the user can pick by its name.
pub(super) fn pickable_row(
    name: String,
    badge: Option<&'static str>,
    picked: Signal<bool>,
    pick: Callback<()>,
    cells: Vec<AnyView>,
) -> AnyView {
    view! {
        <tr class="pickable" class:picked=picked on:click=move |_| pick.run(())>
            <th scope="row">
                <button aria-pressed=move || picked.get().to_string()>{name}</button>
                {badge.map(|words| view! { <span class="badge good">{words}</span> })}
            </th>
            {cells}
        </tr>
    }
    .into_any()
}

/// A number, with smaller words under it.
pub(super) fn cell(value: String, under: String, strong: bool) -> AnyView {
    view! {
        <td class="number" class:strong=strong>
            {value}
            <small>{under}</small>
        </td>
    }
    .into_any()
}

pub(super) fn plain_cell(value: Option<f64>, decimals: usize) -> AnyView {
    cell(
        number(value.unwrap_or(f64::NAN), decimals),
        String::new(),
        false,
    )
}

/// A value over its interval.
pub(super) fn estimate_cell(estimate: Option<Estimate>, decimals: usize) -> AnyView {
    let value = number(estimate.map_or(f64::NAN, |it| it.value), decimals);
    let ends = estimate
        .and_then(|it| it.interval)
        .map(|ends| ends.map(|end| number(end, decimals)));
    cell(
        value,
        ends.map(|ends| ends.join(tr(" to ", " a ")))
            .unwrap_or_default(),
        false,
    )
}

pub(super) fn checkbox(
    label: Signal<String>,
    ticked: Signal<bool>,
    set: Callback<bool>,
) -> AnyView {
    view! {
        <label class="check">
            <input
                type="checkbox"
                prop:checked=ticked
                on:change=move |event| set.run(event_target_checked(&event))
            />
            {label}
        </label>
    }
    .into_any()
}

/// A button that opens the browser's file chooser, for one file, several, or a folder.
pub(super) fn chooser(
    state: StudyState,
    label: Signal<&'static str>,
    attribute: Option<&'static str>,
    chosen: Callback<Given>,
) -> AnyView {
    let input = NodeRef::<leptos::html::Input>::new();
    input.on_load(move |input| drop(attribute.map(|name| input.set_attribute(name, ""))));
    let change = move |_| {
        if let Some(input) = input.get_untracked() {
            chosen.run(files::picked(&input));
            input.set_value("");
        }
    };
    view! {
        <label class="button">
            {label}
            <input
                node_ref=input
                class="visually-hidden"
                type="file"
                disabled=move || state.is_busy()
                on:change=change
            />
        </label>
    }
    .into_any()
}
