//! The live signal check before a session.

use leptos::prelude::*;

use super::{checklist::tick, desk::Desk, steps::Back};
use crate::{
    language::{t, tr},
    page::{
        live::use_live,
        monitor::{ConnectionNotice, GainControl, SensorQualities, Traces, Vitals},
        route::Route,
        sources::Connect,
    },
};

/// The two sources that can follow a session or a pacer.
#[component]
pub(crate) fn ChooseSource() -> impl IntoView {
    let live = use_live();
    view! {
        <div class="row">
            <Connect stay=true />
            <button on:click=move |_| _ = live.open_simulator()>{t("Use the simulator", "Usar el simulador")}</button>
        </div>
    }
}

#[component]
pub(super) fn SignalCheck(desk: Desk) -> impl IntoView {
    let live = use_live();
    let connected = Memo::new(move |_| {
        live.label
            .read()
            .as_ref()
            .is_some_and(|label| label.origin.is_none())
    });
    let good = Memo::new(move |_| {
        live.quality
            .with(|all| !all.is_empty() && all.iter().all(|sensor| sensor.quality.is_good()))
    });
    let hindrance = Memo::new(move |_| desk.rig.hindrance());
    let simulated = live.watch(|state| state.simulated);
    let go_on = move |_| {
        tick(&mut desk.record.write(), "signal", good.get());
        desk.advance();
    };
    let choose = || {
        view! {
            <section class="card empty">
                <h2>{t("Signal check", "Comprobación de la señal")}</h2>
                <p>{t("A session needs a live source. The simulator lets you try it all without a board.", "Una sesión necesita una fuente en directo. Con el simulador puedes probarlo todo sin placa.")}</p>
                <ChooseSource />
            </section>
        }
    };
    view! {
        <Show when=move || connected.get() fallback=choose>
            <ConnectionNotice />
            <div class="monitor">
                <section class="card signals">
                    <div class="row">
                        <h2>{t("Signal check", "Comprobación de la señal")}</h2>
                        <span class="badge" hidden=move || !simulated.get()>{t("Simulated", "Simulado")}</span>
                        <a class="small" href=Route::Help.href()>{t("Where do the sensors go?", "¿Dónde van los sensores?")}</a>
                        <button class="quiet small" on:click=move |_| live.close()>{t("Disconnect", "Desconectar")}</button>
                    </div>
                    <Traces />
                </section>
                <section class="card readings"><Vitals /> <SensorQualities /> <GainControl /></section>
            </div>
        </Show>
        <div class="row session-next">
            <Back desk />
            <span class="muted small">{hindrance}</span>
            <button class:primary=good disabled=move || hindrance.get().is_some() on:click=go_on>
                {move || if good.get() { tr("The signal is good: continue", "La señal es buena: continuar") } else { tr("Continue without a good signal", "Continuar sin buena señal") }}
            </button>
        </div>
    }
}
