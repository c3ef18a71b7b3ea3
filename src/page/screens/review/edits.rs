//! Takes the edits to and from a file.

use engine::core::{Edits, EditsError};
use leptos::{ev::Event, prelude::*, task::spawn_local};
use web_sys::HtmlInputElement;

use super::state::Review;
use crate::{
    browser::download,
    messages::hrv::{ReadEdits, WriteEdits},
    page::state::{
        language::{t, tr},
        notices, question, wording,
    },
};

/// Puts them after those already made, so that none is lost and each can be undone.
fn add(review: Review, loaded: &Edits) {
    review.change(|work| work.settings.edits.merge(loaded));
    let outside = (loaded.list().iter()).filter(|it| !it.is_within(review.duration_s));
    if let count @ 1.. = outside.count() {
        notices::show("warning", move || {
            tr(
                format!(
                    "Edits that lie outside this recording, and have no effect: {count}. Check that the file is this recording's."
                ),
                format!(
                    "Ediciones que quedan fuera de este registro y no tienen efecto: {count}. Comprueba que el archivo es de este registro."
                ),
            )
        });
    }
}

/// Whether edits that were made on the recording with this fingerprint, if known, are to be used here.
async fn belong(review: Review, made_on: Option<String>) -> bool {
    let words = match made_on {
        Some(own) if own == review.loaded.read_value().fingerprint => return true,
        Some(_) => t(
            "These edits were made on another recording, or on this one at another sampling rate. Here they would change the wrong beats.",
            "Estas ediciones se hicieron en otro registro, o en este con otra frecuencia de muestreo. Aquí cambiarían los latidos equivocados.",
        ),
        None => t(
            "This file does not say which recording its edits were made on. Load them only if they are this one's.",
            "Este archivo no dice en qué registro se hicieron sus ediciones. Cárgalas solo si son de este.",
        ),
    };
    question::confirm(["Load them", "Cargarlas"], words).await
}

/// Buttons that take the edits to and from a file.
#[component]
pub(super) fn EditsFile(review: Review) -> impl IntoView {
    let save = move |_| {
        let (edits, title) = (
            review.setting(|it| it.edits.clone()),
            review.title.get_value(),
        );
        spawn_local(async move {
            let job = WriteEdits(edits, review.loaded.read_value().fingerprint.clone());
            let text = review.viewer.ask(job).await;
            text.map_or_else(notices::failed, |text| {
                download::bytes(
                    &format!("{}.edits.json", formats::stem(&title)),
                    text.as_bytes(),
                )
            });
        });
    };
    let load = move |event: Event| {
        let input: HtmlInputElement = event_target(&event);
        let Some(file) = input.files().and_then(|files| files.get(0)) else {
            return;
        };
        input.set_value("");
        review.finish(async move {
            let text = file.text().await.ok().and_then(|text| text.as_string());
            match review.viewer.ask(ReadEdits(text.unwrap_or_default())).await {
                Ok((Ok(loaded), made_on)) => {
                    if belong(review, made_on).await {
                        add(review, &loaded);
                    }
                }
                Ok((Err(error), _)) => notices::show("error", move || error_words(&error)),
                Err(failure) => notices::failed(failure),
            }
        });
    };
    view! {
        <div class="row">
            <button
                class="quiet"
                disabled=move || review.setting(|it| it.edits.list().is_empty())
                on:click=save
            >
                {t("Download edits", "Descargar ediciones")}
            </button>
            <label class="button quiet">
                {t("Load edits", "Cargar ediciones")}
                <input class="visually-hidden" type="file" accept=".json" on:change=load />
            </label>
        </div>
    }
}

#[deny(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]
fn error_words(error: &EditsError) -> String {
    let spanish = match error {
        EditsError::TooNew(_) => {
            "estas ediciones son de un Sosiego posterior; actualiza Sosiego para usarlas"
        }
        EditsError::Unreadable(_) => {
            "no es un archivo completo de ediciones de Sosiego; descárgalas de nuevo desde la revisión"
        }
    };
    wording::sentence(&tr(error.to_string(), spanish.into()))
}
