//! Saves the monitor's windows, one a second.

use engine::core::Window;
use leptos::{prelude::*, task::spawn_local};

use crate::{
    browser::download,
    messages::files::Retrace,
    page::{
        state::{
            language::{t, tr},
            live::{MOST_WINDOWS, use_live},
            notices,
            runner::Runner,
        },
        widgets::{icon::Icon, working::Working},
    },
};

const NAME: &str = "sosiego-windows.csv";

#[component]
pub(super) fn SaveResults() -> impl IntoView {
    let (live, runner) = (use_live(), Runner::new());
    let save = move |_| {
        let windows = live.windows.read();
        let Some(origin) = live.label.get().and_then(|it| it.origin) else {
            let mut bytes = Vec::new();
            _ = Window::table(&windows, live.state.read().simulated).csv(&mut bytes);
            if windows.len() == MOST_WINDOWS {
                notices::show(
                    "warning",
                    t(
                        "The file holds the last hour. Press Record to keep a longer time.",
                        "El archivo contiene la última hora. Pulsa Grabar para conservar más tiempo.",
                    ),
                );
            }
            return download::bytes(NAME, &bytes);
        };
        if let Some(((work, baseline), last)) = live.in_force().zip(windows.last()) {
            let job = Retrace {
                origin,
                work,
                baseline,
                until_s: last.end_s,
            };
            spawn_local(async move {
                (runner.ask(job).await)
                    .map_or_else(notices::failed, |file| download::blob(NAME, &file.0));
            });
        }
    };
    view! {
        <Working runner doing=Signal::derive(|| tr("Writing…", "Escribiendo…").to_owned()) />
        <button disabled=move || live.windows.read().is_empty() || runner.is_busy() on:click=save>
            {Icon::Download.view()}
            {t("Results as CSV", "Resultados en CSV")}
        </button>
    }
}
