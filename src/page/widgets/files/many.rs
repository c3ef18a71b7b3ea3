//! Several recordings at once: open one, or analyse them all into one table.

use engine::core::STANDARD_WINDOW_S;
use formats::Join;
use leptos::prelude::*;

use super::{
    batch::Action,
    intake::{Choice, Intake},
};
use crate::{
    browser::download,
    messages::{
        Failure,
        files::{Counted, Tabulated},
    },
    page::{
        state::{
            language::{number, t, tr},
            wording::{self, file_warning},
        },
        widgets::{icon::Icon, working::Working},
    },
};

#[component]
pub(super) fn Many(intake: Intake) -> impl IntoView {
    let batch = intake.batch;
    let names = batch.read_untracked().names.clone();
    let (count, names) = (names.len(), StoredValue::new(names));
    let is_import = intake.importer.get_value().is_some();
    let act = move |_| {
        intake.take_all(if is_import {
            Action::Import
        } else {
            Action::Tabulate
        })
    };
    let row = move |(index, name): (usize, String)| {
        let shown = name.clone();
        let outcome = move || Some(outcome(batch.read().table.as_ref()?.outcomes.get(index)?));
        view! {
            <li>
                <button
                    class="quiet"
                    disabled=move || intake.runner.is_busy()
                    on:click=move |_| {
                        batch.write().waiting = None;
                        intake.choose(Choice::new(name.clone()))
                    }
                >
                    {shown}
                </button>
                {outcome}
            </li>
        }
    };
    let action = if is_import {
        t("Import them all", "Importarlos todos")
    } else {
        t(
            "Analyse all into one table",
            "Analizarlos todos en una tabla",
        )
    };
    let join = move |how, words| {
        view! {
            <button
                disabled=move || intake.runner.is_busy()
                on:click=move |_| intake.take_all(Action::Join(how))
            >
                {words}
            </button>
        }
    };
    view! {
        <div class="stack">
            <h2>{move || format!("{count} {}", tr("recordings", "registros"))}</h2>
            <p class="muted">
                {t("Choose one, or take them all at once.", "Elige uno o tómalos todos a la vez.")}
            </p>
            <ul class="found">
                {names.get_value().into_iter().enumerate().map(row).collect_view()}
            </ul>
            <Working
                runner=intake.runner
                doing=Signal::derive(|| tr("Analysing…", "Analizando…").to_owned())
            />
            {move || batch.read().table.clone().map(downloads)}
            <div class="field" role="group" aria-labelledby="join">
                <span id="join">
                    {t(
                        "If they are one session, make one recording of them",
                        "Si son una sola sesión, únelos en un registro",
                    )}
                </span>
                <div class="row">
                    {join(
                        Join::ByClock,
                        t("Align sensors by their clocks", "Alinear sensores por sus relojes"),
                    )} {join(Join::InTurn, t("Join runs end to end", "Unir tandas una tras otra"))}
                </div>
            </div>
            <div class="row">
                <button
                    class:primary=move || batch.read().table.is_none()
                    disabled=move || intake.runner.is_busy()
                    on:click=act
                >
                    {action}
                </button>
                <button class="quiet" on:click=move |_| intake.close()>
                    {t("Close", "Cerrar")}
                </button>
            </div>
        </div>
    }
    .into_any()
}

fn outcome(outcome: &Result<Counted, Failure>) -> AnyView {
    let (tone, words) = match outcome {
        Err(failure) => ("error", wording::failure(failure)),
        Ok(counted) => {
            let warnings = counted.warnings.iter().map(file_warning);
            let remarks: Vec<String> = warnings
                .chain(counted.notes.iter().map(wording::note))
                .collect();
            let tone = match (counted.windows, remarks.len()) {
                (0, _) => "error",
                (_, 0) => "good",
                _ => "warning",
            };
            (tone, [vec![count(counted)], remarks].concat().join(" "))
        }
    };
    view! { <span class=format!("small {tone}")>{words}</span> }.into_any()
}

/// How many windows there are, and whatever was not as usual in working them out.
fn count(counted: &Counted) -> String {
    let mut words = match counted.windows {
        0 => {
            return tr(
                "No whole window of heart or breathing signal.",
                "Ninguna ventana entera de señal cardíaca o respiratoria.",
            )
            .into();
        }
        1 => tr("1 window", "1 ventana").into(),
        many => format!("{many} {}", tr("windows", "ventanas")),
    };
    if counted.window_s != STANDARD_WINDOW_S {
        words += &format!(" {} {} s", tr("of", "de"), number(counted.window_s, 0));
    }
    if counted.has_work {
        words += tr(
            ", with its own edits and settings",
            ", con sus propias ediciones y ajustes",
        );
    }
    if !counted.models.is_empty() {
        words += &format!(
            ". {}: {}",
            tr("Your model", "Tu modelo"),
            counted.models.join(", ")
        );
    }
    words + "."
}

fn downloads(done: Tabulated) -> impl IntoView {
    let analysed = done
        .outcomes
        .iter()
        .filter(|outcome| outcome.as_ref().is_ok_and(|counted| counted.windows > 0))
        .count();
    let all = done.outcomes.len();
    let button = |(extension, file): (&'static str, crate::messages::Js<web_sys::Blob>)| {
        view! {
            <button
                class="primary"
                disabled=analysed == 0
                on:click=move |_| download::blob(&format!("windows.{extension}"), &file.0)
            >
                {Icon::Download.view()}
                {extension.to_uppercase()}
            </button>
        }
    };
    view! {
        <div class="row spread" role="status">
            <span>
                {move || tr(
                    format!("{analysed} of {all} are in the table."),
                    format!("{analysed} de {all} están en la tabla."),
                )}
            </span>
            <div class="row">
                {[("csv", done.csv), ("xlsx", done.xlsx)].map(button).collect_view()}
            </div>
        </div>
    }
}
