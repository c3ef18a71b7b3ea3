//! The Study screen: from labelled recordings to compared features and validated models.

mod bench;
mod data;
mod features;
mod model;
mod models;
mod parts;
mod setup;
mod survey;
mod words;

use leptos::prelude::*;

use self::bench::{Bench, Tab};
pub(super) use self::words::error as error_words;
use crate::language::{t, tr};

#[component]
pub(crate) fn Study() -> impl IntoView {
    let bench = Bench::get();
    let measured = Memo::new(move |_| bench.overview.with(Option::is_some));
    view! {
        <div class="study stack">
            <header>
                <h1>{t("Study", "Estudio")}</h1>
                <p class="muted">
                    {t(
                        "Compare states across your participants, train models, and see how they hold on people they have never met.",
                        "Compara estados entre tus participantes, entrena modelos y comprueba cómo responden con personas que nunca han visto.",
                    )}
                </p>
            </header>
            <data::Data bench />
            <parts::Progress bench />
            {move || measured.get().then(|| view! { <Results bench /> })}
            <model::SavedModel bench />
        </div>
    }
}

#[component]
fn Results(bench: Bench) -> impl IntoView {
    let tab = move |tab: Tab| {
        let name = move || match tab {
            Tab::Features => tr("Features", "Características"),
            Tab::Models => tr("Models", "Modelos"),
            Tab::Survey => tr("Survey", "Encuesta"),
        };
        let pressed = move || (bench.tab.get() == tab).to_string();
        view! { <button aria-pressed=pressed on:click=move |_| bench.tab.set(tab)>{name}</button> }
    };
    let shown = move || match bench.tab.get() {
        Tab::Features => view! { <features::Features bench /> }.into_any(),
        Tab::Models => view! { <setup::Setup bench /> <models::Models bench /> }.into_any(),
        Tab::Survey => view! { <survey::Survey bench /> }.into_any(),
    };
    view! {
        <div class="tabs">{[Tab::Features, Tab::Models, Tab::Survey].map(tab)}</div>
        {shown}
    }
    .into_any()
}
