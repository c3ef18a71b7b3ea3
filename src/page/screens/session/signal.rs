//! The live signal check before a session.

use leptos::prelude::*;

use super::{checklist::tick, state::SessionState, steps::Back};
use crate::page::{
    screens::monitor::{GainControl, SensorQualities, Traces, Vitals},
    state::{
        language::{t, tr},
        live::use_live,
        route::Route,
    },
    widgets::sources::ChooseSource,
};

#[component]
pub(super) fn SignalCheck(state: SessionState) -> impl IntoView {
    let live = use_live();
    let connected = Memo::new(move |_| {
        live.label
            .read()
            .as_ref()
            .is_some_and(|label| !label.is_replay)
    });
    let good = Memo::new(move |_| {
        live.withheld.get().is_none()
            && live
                .quality
                .with(|all| !all.is_empty() && all.iter().all(|sensor| sensor.quality.is_good()))
    });
    let hindrance = Memo::new(move |_| state.recorder.hindrance());
    let simulated = live.watch(|state| state.simulated);
    let go_on = move |_| {
        tick(&mut state.record.write(), "signal", good.get());
        state.advance();
    };
    let choose = || {
        view! {
            <section class="card empty">
                <h2>{t("Signal check", "Comprobación de la señal")}</h2>
                <p>
                    {t(
                        "A session needs a live source. The simulator lets you try it all without a board.",
                        "Una sesión necesita una fuente en directo. Con el simulador puedes probarlo todo sin placa.",
                    )}
                </p>
                <ChooseSource />
            </section>
        }
    };
    view! {
        <Show when=move || connected.get() fallback=choose>
            <div class="monitor">
                <section class="card signals">
                    <div class="row">
                        <h2>{t("Signal check", "Comprobación de la señal")}</h2>
                        <span class="badge" hidden=move || !simulated.get()>
                            {t("Simulated", "Simulado")}
                        </span>
                        <a class="small" href=Route::Help.href()>
                            {t("Where do the sensors go?", "¿Dónde van los sensores?")}
                        </a>
                        <button class="quiet small" on:click=move |_| live.close()>
                            {t("Disconnect", "Desconectar")}
                        </button>
                    </div>
                    <Traces />
                </section>
                <section class="card readings">
                    <Vitals />
                    <SensorQualities />
                    <GainControl />
                </section>
            </div>
        </Show>
        <div class="row session-next">
            <Back state />
            <span class="muted small">{hindrance}</span>
            <button class:primary=good disabled=move || hindrance.get().is_some() on:click=go_on>
                {move || {
                    if good.get() {
                        tr("The signal is good: continue", "La señal es buena: continuar")
                    } else {
                        tr("Continue without a good signal", "Continuar sin buena señal")
                    }
                }}
            </button>
        </div>
    }
}
