//! The screen of each route. All but the first are fetched when they are first shown, which keeps
//! the first screen small. Without the feature `split`, as in the quick build, all come with the page.
//!
//! Uses: `state`, `stimuli`, `widgets`.

mod analysis;
mod breathe;
mod help;
mod home;
mod monitor;
mod people;
mod recordings;
mod review;
mod session;
mod study;

#[cfg(feature = "split")]
use leptos::wasm_split::wasm_split;
use leptos::{prelude::*, task::spawn_local, wasm_split::SplitLoaderError};

use crate::page::state::{language::t, route::Route};

type Screen = fn() -> AnyView;

#[cfg_attr(feature = "split", wasm_split(sessions, fallible, wasm_split_path = ::leptos::wasm_split))]
fn of_sessions(route: Route) -> Result<Screen, SplitLoaderError> {
    Ok(match route {
        Route::Breathe => || view! { <breathe::Breathe /> }.into_any(),
        _ => || view! { <session::SessionScreen /> }.into_any(),
    })
}

#[cfg_attr(feature = "split", wasm_split(records, fallible, wasm_split_path = ::leptos::wasm_split))]
fn of_records(route: Route) -> Result<Screen, SplitLoaderError> {
    Ok(match route {
        Route::People => || view! { <people::People /> }.into_any(),
        Route::Study => || view! { <study::Study /> }.into_any(),
        _ => || view! { <recordings::Recordings /> }.into_any(),
    })
}

#[cfg_attr(feature = "split", wasm_split(details, fallible, wasm_split_path = ::leptos::wasm_split))]
fn of_details(route: Route) -> Result<Screen, SplitLoaderError> {
    Ok(match route {
        Route::Monitor => || view! { <monitor::Monitor /> }.into_any(),
        Route::Analysis => || view! { <analysis::Analysis /> }.into_any(),
        _ => || view! { <help::Help /> }.into_any(),
    })
}

/// `wasm_split` makes a function `async`.
macro_rules! loaded {
    ($call:expr) => {{
        let screen = $call;
        #[cfg(feature = "split")]
        let screen = screen.await;
        screen
    }};
}

async fn fetch(route: Route) -> Option<Screen> {
    match route {
        Route::Session | Route::Breathe => loaded!(of_sessions(route)),
        Route::Recordings | Route::People | Route::Study => loaded!(of_records(route)),
        _ => loaded!(of_details(route)),
    }
    .ok()
}

pub(super) fn of(route: Route) -> AnyView {
    match route {
        Route::Home => view! { <home::Home /> }.into_any(),
        _ => fetched(route),
    }
}

fn fetched(route: Route) -> AnyView {
    let screen = RwSignal::new(None);
    let ask = move || {
        screen.set(None);
        spawn_local(async move {
            screen.try_set(Some(fetch(route).await));
        });
    };
    ask();
    let shown = move || match screen.get() {
        Some(Some(screen)) => untrack(screen),
        None => view! {
            <p class="loading muted" role="status">
                {t("Loading…", "Cargando…")}
            </p>
        }
        .into_any(),
        Some(None) => view! {
            <section class="card empty" role="alert">
                <h1>{t("This screen could not be loaded", "No se pudo cargar esta pantalla")}</h1>
                <p>
                    {t(
                        "Check the connection. A recording in progress goes on.",
                        "Comprueba la conexión. Si hay una grabación en curso, continúa.",
                    )}
                </p>
                <button class="primary" on:click=move |_| ask()>
                    {t("Try again", "Reintentar")}
                </button>
            </section>
        }
        .into_any(),
    };
    shown.into_any()
}
