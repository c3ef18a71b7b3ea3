//! The table of phases, its files, and the recordings to look at first.

use engine::{core::Term, methods::phases::Sheet};
use leptos::prelude::*;

use super::{data, parts, phases::Stop, state::StudyState};
use crate::{
    messages::{
        Failure,
        phases::{File, Shown, Triaged},
    },
    page::{
        state::{
            language::{is_spanish, number, t, tr},
            opened, wording,
        },
        widgets::{
            phases::{self, Saver},
            table::table,
        },
    },
};

pub(super) fn saver(state: StudyState) -> Saver {
    let name = move || {
        Some(state.name.get())
            .filter(|it| !it.is_empty())
            .unwrap_or_else(data::own_study)
    };
    Saver {
        runner: state.phases.writer,
        question: Callback::new(move |()| Some((name(), state.phases.question()?))),
    }
}

pub(super) fn lost_files() -> AnyView {
    let words = t(
        "A browser lets go of files when its page is closed or reloaded. Add them again: your settings and edits have been kept.",
        "El navegador suelta los archivos al cerrar o recargar la página. Añádelos de nuevo: tus ajustes y ediciones se han conservado.",
    );
    view! { <p class="notice warning">{words}</p> }.into_any()
}

/// Why there are no results, and which of the user's choices have no effect.
#[component]
pub(super) fn Standing(state: StudyState) -> impl IntoView {
    let phases = state.phases;
    let stop = move || {
        let words = match phases.stop.get()? {
            Stop::Refused(error) => wording::study_error(&error),
            Stop::Failed(Failure::Cancelled) => {
                tr("The measuring was cancelled.", "Se canceló la medición.").into()
            }
            Stop::Failed(failure) => wording::failure(&failure),
        };
        Some(view! {
            <div class="notice error row spread" role="alert">
                {words}
                <button on:click=move |_| {
                    phases.measure_again()
                }>{t("Measure again", "Medir de nuevo")}</button>
            </div>
        })
    };
    let misfits = move || {
        let all = Vec::from_iter(
            phases
                .shown
                .get()?
                .misfits
                .iter()
                .map(wording::design_error),
        );
        let forget = move |_| {
            phases.revise(|it| {
                (it.order, it.outcomes, it.contrasts) = Default::default();
                (it.group, it.measuring.reference) = (None, None);
            })
        };
        (!all.is_empty()).then(|| view! {
            <div class="notice warning stack">
                <p>
                    {t(
                        "Some choices do not fit these recordings, and have no effect:",
                        "Algunas elecciones no encajan con estos registros, y no tienen efecto:",
                    )}
                </p>
                <ul>{all.into_iter().map(|it| view! { <li>{it}</li> }).collect_view()}</ul>
                <div class="row">
                    <button on:click=forget>
                        {t("Use the usual comparisons", "Usar las comparaciones habituales")}
                    </button>
                </div>
            </div>
        })
    };
    let failed = move || {
        let shown = phases.shown.get()?;
        let failed = Vec::from_iter(
            shown
                .triage
                .iter()
                .filter_map(|it| Some((&it.name, it.failure.as_ref()?))),
        );
        let ((name, why), count, all) = (failed.first()?, failed.len(), shown.triage.len());
        let counted = tr(
            format!("Recordings with no values: {count} of {all}."),
            format!("Registros sin valores: {count} de {all}."),
        );
        Some(view! {
            <p class="notice warning" role="alert">
                {format!("{counted} {name}: {}", wording::remark(why))}
            </p>
        })
    };
    (
        move || phases.lacks_files().then(lost_files),
        stop,
        failed,
        misfits,
    )
        .into_any()
}

#[component]
pub(super) fn Table(state: StudyState) -> impl IntoView {
    let (phases, saver) = (state.phases, saver(state));
    let has_reference = move || phases.shown.get().is_some_and(|it| it.reference.is_some());
    let change = parts::checkbox(
        Signal::derive(|| {
            tr(
                "Change from the baseline",
                "Cambio respecto a la línea base",
            )
            .to_owned()
        }),
        phases.change.into(),
        Callback::new(move |on| phases.change.set(on)),
    );
    view! {
        <div class="stack" hidden=move || phases.shown.read().is_none()>
            <section class="card">
                <div class="row spread">
                    <h2>
                        {t("A row for each recording and phase", "Una fila por registro y fase")}
                    </h2>
                    {change}
                </div>
                <p
                    class="notice warning small"
                    hidden=move || !phases.change.get() || has_reference()
                >
                    {t(
                        "No phase is the baseline. Choose one under Settings.",
                        "Ninguna fase es la línea base. Elige una en Ajustes.",
                    )}
                </p>
                {move || phases.shown.get().map(|it| phases::preview(&it.parts[0]))}
                <div class="row" role="group" aria-label=t("Export", "Exportar")>
                    {saver.button(File::Csv(Sheet::Phases), ["Long CSV", "CSV largo"])}
                    {saver.button(File::Csv(Sheet::Wide), ["Wide CSV", "CSV ancho"])}
                    {saver.button(File::Csv(Sheet::Dictionary), ["Dictionary", "Diccionario"])}
                    {saver.button(File::Workbook, ["Everything as xlsx", "Todo en xlsx"])}
                    {saver.button(File::Report, ["Report", "Informe"])}
                </div>
            </section>
            <section class="card triage">
                <h2>{t("Recordings, the worst first", "Registros, de peor a mejor")}</h2>
                <p class="muted small">
                    {t(
                        "A name opens the editor at that recording's worst stretch. The table follows your edits.",
                        "Un nombre abre el editor en el peor tramo de ese registro. La tabla sigue tus ediciones.",
                    )}
                </p>
                {move || phases.shown.get().map(|it| triage(state, &it))}
            </section>
        </div>
    }
    .into_any()
}

fn triage(state: StudyState, shown: &Shown) -> AnyView {
    let row = |it: &Triaged| {
        let (name, path, time_s) = (
            it.name.clone(),
            it.path.clone(),
            it.triage.worst_s.unwrap_or(0.0),
        );
        let open = move |_| {
            let rate_hz = state.phases.design.read_untracked().measuring.rate_hz;
            opened::review_at(
                state.phases.sources.read_untracked().origin(&path, rate_hz),
                name.clone(),
                time_s,
            );
        };
        let is_there = !it.path.is_empty() && state.phases.sources.read_untracked().simulated == 0;
        let name = match is_there {
            true => view! {
                <button class="link" on:click=open>
                    {it.name.clone()}
                </button>
            }
            .into_any(),
            false => it.name.clone().into_any(),
        };
        let implausible = it
            .triage
            .implausible
            .iter()
            .map(|column| match column.as_str() {
                "rhythm" => tr(
                    "A rhythm like fibrillation or bigeminy.",
                    "Un ritmo como de fibrilación o bigeminismo.",
                )
                .into(),
                column => format!(
                    "{}: {}.",
                    tr("Implausible", "Inverosímil"),
                    Term::heading(column, is_spanish())
                ),
            });
        let remarks = Vec::from_iter(
            it.failure
                .iter()
                .chain(&it.remarks)
                .map(wording::remark)
                .chain(implausible),
        );
        let [corrected, unusable] = [it.triage.corrected_percent(), it.triage.unusable_percent()]
            .map(|it| number(it.unwrap_or(f64::NAN), 1).into_any());
        vec![name, corrected, unusable, remarks.join(" ").into_any()]
    };
    let heads = tr(
        ["Recording", "Corrected (%)", "Unusable (%)", "Remarks"],
        ["Registro", "Corregido (%)", "Inutilizable (%)", "Avisos"],
    );
    table(
        tr("Recordings", "Registros"),
        heads.map(String::from).into(),
        1,
        shown.triage.iter().map(row).collect(),
    )
}
