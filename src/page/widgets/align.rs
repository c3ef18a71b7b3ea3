//! Places a session in the file of another recorder, by their triggers.

use engine::session::protocol::{AlignError, Alignment};
use leptos::{html::Input, prelude::*, task::spawn_local};

use super::{files::picked, working::Working};
use crate::{
    messages::{Origin, live::Kept, protocol::Align},
    page::state::{
        language::{number, t, tr},
        notices,
        runner::Runner,
        wording::sentence,
    },
};

/// `done` is told of the new recording that holds both.
#[component]
pub(crate) fn AlignButton(
    origin: Origin,
    #[prop(optional)] is_primary: bool,
    done: Callback<Kept>,
) -> impl IntoView {
    const SUBJECT: &str = "alignment";
    let (runner, input) = (Runner::new(), NodeRef::<Input>::new());
    let align = move |files| {
        let job = Align {
            session: origin.clone(),
            files,
        };
        spawn_local(async move {
            match runner.ask(job).await {
                Ok(Ok((kept, fit))) => {
                    let tone = if fit.found < fit.sent || fit.largest_error_ms > 2.0 {
                        "warning"
                    } else {
                        "good"
                    };
                    notices::show_about(SUBJECT, tone, move || outcome(&fit));
                    done.try_run(kept);
                }
                Ok(Err(error)) => notices::show_about(SUBJECT, "error", move || refusal(&error)),
                Err(failure) => notices::failed(failure),
            }
        });
    };
    view! {
        <button
            class=if is_primary { "primary" } else { "quiet" }
            hidden=move || runner.is_busy()
            on:click=move |_| input.get().iter().for_each(|it| it.click())
        >
            {t("Add the other recorder's file…", "Añadir el archivo del otro registrador…")}
        </button>
        <input
            node_ref=input
            type="file"
            multiple
            hidden
            on:change:target=move |event| align(picked(&event.target()))
        />
        <Working runner doing=Signal::derive(|| tr("Aligning…", "Alineando…").to_owned()) />
    }
}

fn outcome(fit: &Alignment) -> String {
    let Alignment { found, sent, .. } = fit;
    let [usual, worst, drift] = [
        (fit.median_error_ms, 1),
        (fit.largest_error_ms, 1),
        (fit.drift_ppm, 0),
    ]
    .map(|it| number(it.0, it.1));
    tr(
        format!(
            "Aligned by {found} of {sent} triggers, which lie {usual} ms from their pulses as a rule and {worst} ms at most. The clocks drifted by {drift} ppm. A new recording holds both."
        ),
        format!(
            "Alineado con {found} de {sent} disparos, que quedan a {usual} ms de sus pulsos por lo general y a {worst} ms como mucho. La deriva de los relojes fue de {drift} ppm. Un registro nuevo contiene ambos."
        ),
    )
}

fn refusal(error: &AlignError) -> String {
    let spanish = match error {
        AlignError::NoTriggers => "esta sesión no envió al menos tres disparos o destellos; actívalos en el protocolo antes de ejecutarlo".into(),
        AlignError::NoPulses => "el archivo del registrador no tiene disparos ni marcas; expórtalo con su canal de disparos, y llama «trigger» a esa columna en una tabla".into(),
        AlignError::NoFit { found, sent } => format!("solo {found} de los {sent} disparos de la sesión encajan con los del registrador; comprueba que el archivo es de este participante, y su frecuencia de muestreo"),
        AlignError::Ambiguous => "los disparos encajan con los del registrador en más de un sitio; recorta el archivo a esta sesión, o usa códigos o pausas variables".into(),
    };
    sentence(&tr(error.to_string(), spanish))
}
