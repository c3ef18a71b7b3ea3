//! The Recordings screen: the list, or one recording under review.
//!
//! Uses: `review`.

mod list;
mod row;

use leptos::prelude::*;

pub(crate) use self::row::Facts;
use super::review::ReviewScreen;
use crate::{
    messages::Origin,
    page::{
        state::{
            deleted,
            language::t,
            notices,
            opened::{self, Opened},
            route::Route,
        },
        widgets::files::OpenFiles,
    },
};

#[component]
pub(super) fn Recordings() -> impl IntoView {
    let chosen = opened::follow();
    deleted::follow(move |deletion| {
        if matches!(chosen.get(), Opened::Recording(Origin::Stored(id), _) if deletion.recordings.contains(&id))
        {
            let words = t(
                "The recording was deleted in another tab.",
                "El registro se borró en otra pestaña.",
            );
            Route::Recordings.go();
            notices::show("warning", words);
        }
    });
    move || {
        match chosen.get() {
        Opened::Recording(origin, title) => view! { <ReviewScreen origin title /> }.into_any(),
Opened::Nothing => view! { <list::RecordingList /> }.into_any(),
Opened::LostFile => view! {
    <section class="card empty">
        <h1>{t("Open the file again", "Abre el archivo de nuevo")}</h1>
        <p>
            {t(
                "A page cannot keep hold of your files through a reload. Your edits and settings are kept, and come back with the file.",
                "Una página no conserva tus archivos al recargarse. Tus ediciones y ajustes se han guardado, y vuelven con el archivo.",
            )}
        </p>
        <OpenFiles />
        <a href=Route::Recordings.href()>{t("All recordings", "Todos los registros")}</a>
    </section>
}.into_any(),
}
    }
}
