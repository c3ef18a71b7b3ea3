//! The Study screen: from recordings to a paper's tables and statistics, and to validated models.
//!
//! Uses: `session`.

mod data;
mod design;
mod features;
mod model;
mod models;
mod parts;
mod phases;
mod setup;
mod state;
mod statistics;
mod storing;
mod survey;
mod table;
mod windows;
mod words;

use engine::methods::phases::Unit;
use leptos::prelude::*;

use self::state::{StudyState, Tab};
use crate::page::state::{
    deleted,
    language::{t, tr},
};

#[component]
pub(crate) fn Study() -> impl IntoView {
    let state = StudyState::get();
    state.recall();
    deleted::follow(move |_| state.recall());
    state.phases.keep_current();
    state.tell_if_closed();
    let has_data = Memo::new(move |_| state.has_data());
    view! {
        <div class="study stack">
            <header>
                <h1>{t("Study", "Estudio")}</h1>
                <p class="muted">
                    {t(
                        "From a folder of recordings to the paper's table, its statistics and its report; and models, tried on people they have never met.",
                        "De una carpeta de registros a la tabla del artículo, su estadística y su informe; y modelos, probados con personas que nunca han visto.",
                    )}
                </p>
            </header>
            <data::Data state has_data />
            <parts::Progress state />
            {move || has_data.get().then(|| view! { <Results state /> })}
            <div hidden=move || has_data.get() && !state.tab.get().is_of_windows()>
                <model::SavedModel state />
            </div>
        </div>
    }
}

#[component]
fn Results(state: StudyState) -> impl IntoView {
    let tab = move |tab: Tab| {
        let name = move || match tab {
            Tab::Table => tr("Table", "Tabla"),
            Tab::Statistics => tr("Statistics", "Estadística"),
            Tab::Trials => tr("Trials", "Ensayos"),
            Tab::Features => tr("Features", "Características"),
            Tab::Models => tr("Models", "Modelos"),
            Tab::Survey => tr("Survey", "Encuesta"),
        };
        let pressed = move || (state.tab.get() == tab).to_string();
        view! {
            <button aria-pressed=pressed on:click=move |_| state.open(tab)>
                {name}
            </button>
        }
    };
    let (chosen, has_windows) = (
        Memo::new(move |_| state.tab.get()),
        Memo::new(move |_| state.overview.read().is_some()),
    );
    let is_of_windows = Memo::new(move |_| chosen.get().is_of_windows());
    let above = move || match is_of_windows.get() {
        true => view! { <windows::Windows state /> }.into_any(),
        false => view! {
            <design::Settings phases=state.phases />
            <table::Standing state />
        }
        .into_any(),
    };
    let shown = move || match chosen.get() {
        Tab::Table => view! { <table::Table state /> }.into_any(),
        Tab::Statistics => view! { <statistics::Statistics state unit=Unit::Phase /> }.into_any(),
        Tab::Trials => view! { <statistics::Statistics state unit=Unit::Trial /> }.into_any(),
        _ if !has_windows.get() => ().into_any(),
        Tab::Features => view! { <features::Features state /> }.into_any(),
        Tab::Models => view! {
            <setup::Setup state />
            <models::Models state />
        }
        .into_any(),
        Tab::Survey => view! { <survey::Survey state /> }.into_any(),
    };
    view! {
        <div class="tabs">
            {[Tab::Table, Tab::Statistics, Tab::Trials, Tab::Features, Tab::Models, Tab::Survey]
                .map(tab)}
        </div>
        {above}
        {shown}
    }
    .into_any()
}
