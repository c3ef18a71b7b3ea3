//! The monitor: signals, rates, the gauge, the robot and the models.
//!
//! Uses: `analysis`, `home`.

mod controls;
mod fatigue;
mod history;
mod record;
mod results;
mod source_bar;
mod traces;
mod transport;
mod verdict;
mod vitals;

use leptos::prelude::*;

use self::fatigue::LiveFatigue;
pub(crate) use self::{
    controls::GainControl,
    history::History,
    record::MarkerForm,
    traces::Traces,
    verdict::Verdict,
    vitals::{SensorQualities, Vitals},
};
use super::{analysis::SixModels, home::Home};
use crate::page::{
    state::{language::t, live::use_live, route, wording},
    widgets::robot::Robot,
};

/// The monitor, or the ways in while no source is open.
#[component]
pub(super) fn Monitor() -> impl IntoView {
    let live = use_live();
    let is_open = Memo::new(move |_| live.label.with(Option::is_some));
    Effect::watch(move || is_open.get(), |_, _, _| route::to_top(), false);
    let is_loading = live.watch(move |state| {
        state.replay.is_none() && live.label.read().iter().any(|it| it.is_replay)
    });
    let cautions = live.watch(|state| {
        (
            state.replay.as_ref().map(|it| it.warnings.clone()),
            state.notes.clone(),
        )
    });
    let cautions = move || {
        let (warnings, notes) = cautions.get();
        let all = warnings
            .iter()
            .flatten()
            .map(wording::file_warning)
            .chain(notes.iter().map(wording::note));
        all.map(|words| view! { <p class="notice warning">{words}</p> })
            .collect_view()
    };
    view! {
        <Show when=move || is_open.get() fallback=Home>
            <source_bar::SourceBar />
            <Show when=move || is_loading.get()>
                <div class="notice row" role="status">
                    <span id="loading">
                        {t("Loading the recording…", "Cargando el registro…")}
                    </span>
                    <progress aria-labelledby="loading"></progress>
                </div>
            </Show>
            {cautions}
            <div class="monitor">
                <div class="world">
                    <Robot stress=live.stress() />
                </div>
                <section class="card verdict">
                    <Verdict />
                </section>
                <section class="card signals">
                    <Traces />
                </section>
                <section class="card readings">
                    <Vitals />
                    <SensorQualities />
                </section>
                <section class="card past">
                    <History />
                </section>
                <section class="card settings">
                    <controls::Controls />
                </section>
            </div>
            <LiveFatigue />
            <SixModels />
        </Show>
    }
}
