//! Where edits are kept: with a stored recording, or else in the browser under the file's fingerprint.

use engine::{review::Edits, store::Entry};
use leptos::{ev::Event, prelude::*, task::spawn_local};
use web_sys::HtmlInputElement;

use super::{state::Heart, words};
use crate::{
    browser::{download, preference},
    language::t,
    messages::{
        Failure, Origin,
        library::Amend,
        review::{Act, Found, ReadEdits, WriteEdits},
    },
    page::notices,
};

fn key(found: &Found) -> String {
    format!("edits-{}", found.fingerprint)
}

/// The edits to start from: those made on this screen, or else those kept from an earlier visit.
pub(super) async fn restore(heart: Heart, found: &Found) -> Result<Edits, Failure> {
    if let Some(edits) = heart.review.edits.get_untracked() {
        return Ok(edits);
    }
    let is_stored = heart
        .review
        .origin
        .with_value(|origin| matches!(origin, Origin::Stored(_)));
    let kept = match preference::load(&key(found)).filter(|_| !is_stored) {
        Some(text) => read(heart, text).await?,
        None => None,
    };
    Ok(kept.unwrap_or_else(|| found.edits.clone()))
}

async fn read(heart: Heart, text: String) -> Result<Option<Edits>, Failure> {
    let read = heart.runner.ask(ReadEdits(text)).await?;
    Ok(read
        .map_err(|error| notices::show("error", move || words::edits_error(&error)))
        .ok())
}

pub(super) fn keep(heart: Heart, edits: Edits) {
    heart.review.edits.set(Some(edits.clone()));
    let (origin, found) = (heart.review.origin.get_value(), heart.found.get_untracked());
    spawn_local(async move {
        let kept = match (origin, found) {
            (Origin::Stored(id), _) => {
                heart
                    .runner
                    .ask(Amend {
                        id,
                        entry: Entry::Edits(edits),
                    })
                    .await
            }
            (_, Some(Ok(found))) => heart.runner.ask(WriteEdits(edits)).await.and_then(|text| {
                preference::save(&key(&found), &text);
                (preference::load(&key(&found)) == Some(text))
                    .then_some(())
                    .ok_or(Failure::StorageFull)
            }),
            _ => Ok(()),
        };
        if kept.is_err_and(|failure| failure != Failure::Cancelled) {
            let words = t(
                "The browser could not keep these edits. Download them before you leave.",
                "El navegador no pudo guardar estas ediciones. Descárgalas antes de salir.",
            );
            notices::show("warning", words);
        }
    });
}

/// Buttons that take the edits to and from a file.
#[component]
pub(super) fn EditsFile(heart: Heart) -> impl IntoView {
    let save = move |_| {
        let (edits, title) = (
            heart.standing.get_untracked().edits,
            heart.review.title.get_value(),
        );
        spawn_local(async move {
            let text = heart.runner.ask(WriteEdits(edits)).await;
            text.map_or_else(notices::failed, |text| {
                download::bytes(&format!("{title}.edits.json"), text.as_bytes())
            });
        });
    };
    let load = move |event: Event| {
        let input: HtmlInputElement = event_target(&event);
        let Some(file) = input.files().and_then(|files| files.get(0)) else {
            return;
        };
        input.set_value("");
        spawn_local(async move {
            let text = file.text().await.ok().and_then(|text| text.as_string());
            if let Ok(Some(loaded)) = read(heart, text.unwrap_or_default()).await {
                // After those already made, so that none is lost and each can be undone.
                let mut edits = heart.standing.get_untracked().edits;
                let known = edits
                    .list()
                    .iter()
                    .zip(loaded.list())
                    .take_while(|(a, b)| a == b)
                    .count();
                loaded.list()[known..]
                    .iter()
                    .for_each(|&edit| edits.push(edit));
                heart.act(Act::Replace(edits));
            }
        });
    };
    view! {
        <div class="row">
            <button class="quiet" disabled=move || heart.standing.with(|standing| standing.edits.list().is_empty()) on:click=save>
                {t("Download edits", "Descargar ediciones")}
            </button>
            <label class="button quiet">
                {t("Load edits", "Cargar ediciones")}
                <input class="visually-hidden" type="file" accept=".json" on:change=load />
            </label>
        </div>
    }
}
