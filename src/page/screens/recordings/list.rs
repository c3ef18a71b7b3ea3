//! The stored recordings, with a search.

use js_sys::JsString;
use leptos::{ev, prelude::*, task::spawn_local};

use super::row::{Row, Storage};
use crate::{
    messages::{
        Failure, Origin,
        library::{List, Listed},
    },
    page::{
        state::{
            deleted,
            language::{date, t},
            live::use_live,
            route::Route,
            runner::Runner,
            wording,
        },
        widgets::{files::ImportButton, kept::KeptNotice},
    },
};

#[component]
pub(super) fn RecordingList() -> impl IntoView {
    let (live, storage) = (
        use_live(),
        Storage {
            runner: Runner::new(),
            changed: Trigger::new(),
        },
    );
    let (listed, search) = (
        RwSignal::new(None::<Result<Vec<Listed>, Failure>>),
        RwSignal::new(String::new()),
    );
    // Another tab may have changed something meanwhile.
    let back = window_event_listener(ev::focus, move |_| storage.changed.notify());
    on_cleanup(move || back.remove());
    deleted::follow(move |_| storage.changed.notify());
    Effect::new(move || {
        storage.changed.track();
        live.kept.track();
        spawn_local(async move {
            listed.try_set(Some(storage.runner.ask(List).await));
        });
    });
    let count =
        Memo::new(move |_| listed.with(|listed| Some(listed.as_ref()?.as_ref().ok()?.len())));
    let found = Memo::new(move |_| {
        let (all, wanted) = (
            listed.get().and_then(Result::ok).unwrap_or_default(),
            plain(&search.get()),
        );
        all.into_iter()
            .filter(|one| matches(one, &wanted))
            .collect::<Vec<_>>()
    });
    let unsaved = move || {
        let unsaved = live
            .kept
            .get()
            .into_iter()
            .filter(|kept| matches!(kept.origin, Origin::Unsaved { .. }));
        unsaved
            .map(|kept| view! { <KeptNotice kept /> })
            .collect_view()
    };
    let refusal = move || {
        listed.get()?.err().map(|failure| {
            view! {
                <p class="notice error" role="alert">
                    {wording::failure(&failure)}
                </p>
            }
        })
    };
    view! {
        <div class="source row">
            <h1>{t("Recordings", "Registros")}</h1>
            <div class="row actions">
                <input
                    type="search"
                    aria-label=t("Search", "Buscar")
                    placeholder=t("Search", "Buscar")
                    bind:value=search
                />
                <ImportButton on_done=Callback::new(move |_| storage.changed.notify()) />
            </div>
        </div>
        {unsaved}
        {refusal}
        <Show when=move || count.get() == Some(0)>
            <Nothing />
        </Show>
        <div class="card recordings" hidden=move || count.get().unwrap_or(0) == 0>
            <ul>
                <For
                    each=move || found.get()
                    key=|one| format!("{one:?}")
                    children=move |listed| view! { <Row listed storage /> }
                />
            </ul>
            <p class="muted" hidden=move || !found.with(Vec::is_empty)>
                {t("Nothing matches that search.", "Nada coincide con esa búsqueda.")}
            </p>
        </div>
        <p class="muted small">
            {t(
                "Recordings live in this browser, for this address. Clearing the site's data deletes them, so download those that matter.",
                "Los registros viven en este navegador, para esta dirección. Si borras los datos del sitio se pierden, así que descarga los importantes.",
            )}
        </p>
    }
}

#[component]
fn Nothing() -> impl IntoView {
    view! {
        <div class="card empty">
            <h2>{t("No recordings yet", "Aún no hay registros")}</h2>
            <p>
                {t(
                    "Run a session, press Record while monitoring, or import an archive.",
                    "Haz una sesión, pulsa Grabar mientras monitorizas o importa un archivo.",
                )}
            </p>
            <div class="row">
                <a class="button primary" href=Route::Session.href()>
                    {t("Run a session", "Hacer una sesión")}
                </a>
                <a class="button" href=Route::Monitor.href()>
                    {t("Go to the monitor", "Ir al monitor")}
                </a>
            </div>
        </div>
    }
}

/// Whether every wanted word is in the recording's name, code, date or notes.
fn matches(listed: &Listed, wanted: &str) -> bool {
    let words = listed.summary.as_ref().map_or(String::new(), |summary| {
        let (code, day) = (
            summary.participant.clone().unwrap_or_default(),
            summary.start_unix_s.map(spellings).unwrap_or_default(),
        );
        plain(&format!("{} {code} {day} {}", summary.title, summary.notes))
    });
    wanted.split_whitespace().all(|word| words.contains(word))
}

/// A start as it is shown, and its day as people type it.
fn spellings(start_unix_s: f64) -> String {
    let at = js_sys::Date::new(&(1000.0 * start_unix_s).into());
    let (year, month, day) = (
        at.get_utc_full_year(),
        at.get_utc_month() + 1,
        at.get_utc_date(),
    );
    let typed = ['-', '/', '.'].map(|by| format!("{year}{by}{month:02}{by}{day:02} {day:02}{by}{month:02}{by}{year} {day}{by}{month}{by}{year}"));
    format!("{} {}", date(start_unix_s), typed.join(" "))
}

/// In lower case and without accents.
fn plain(text: &str) -> String {
    let apart: String = JsString::from(text).normalize("NFD").to_lower_case().into();
    apart.replace(|letter| ('\u{300}'..='\u{36f}').contains(&letter), "")
}
