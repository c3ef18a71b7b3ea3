//! The live signal check before a session.

use formats::Kind;
use leptos::{prelude::*, task::spawn_local};

use super::{
    checklist::tick,
    state::SessionState,
    steps::{Back, Step},
    words,
};
use crate::messages::live::{Source, is_bare};
use crate::page::{
    screens::monitor::{GainControl, SensorQualities, Traces, Vitals},
    state::{
        language::{t, tr},
        live::{Label, use_live},
        route::Route,
    },
    widgets::sources::ChooseSource,
};

/// The live sources, and the choice of none.
#[component]
pub(super) fn Sources() -> impl IntoView {
    let live = use_live();
    let none = move |_| {
        let label = Label::new(
            "No source: another recorder",
            "Sin fuente: otro registrador",
        );
        spawn_local(async move { _ = live.open(Source::Clock, label).await });
    };
    view! {
        <div class="row">
            <ChooseSource />
            <button on:click=none>{t("Run without a source", "Seguir sin fuente")}</button>
        </div>
    }
}

/// The simulated board has no skin sensor, and trials are mostly about the skin.
pub(super) fn give_simulator_skin(state: SessionState) {
    let live = use_live();
    let lacks_it =
        live.watch(|it| it.is_simulator() && it.recording.is_none() && it.link.is_some());
    Effect::new(move || {
        if lacks_it.get()
            && state.step.get() <= Step::Signal
            && state.protocols.current.read().trial_rows().next().is_some()
        {
            let seed = (js_sys::Math::random() * f64::from(u32::MAX)) as u32;
            let label = Label::new("Simulator with skin", "Simulador con piel");
            spawn_local(
                async move { _ = live.open(Source::SimulatorWithSkin { seed }, label).await },
            );
        }
    });
}

/// Plants an effect in the simulated person, to try a design and its analysis.
fn planting(state: SessionState) -> Option<AnyView> {
    let conditions = Vec::from_iter(
        state
            .record
            .read_untracked()
            .protocol
            .conditions()
            .into_iter()
            .map(String::from),
    );
    let planted = state.recorder.planted;
    let option = |(place, condition): (usize, String)| {
        let (own, chosen) = (condition.clone(), move |it: &String| {
            planted.read().as_ref() == Some(it)
        });
        view! {
            <option value=place prop:selected=move || chosen(&own)>
                {move || words::condition(&condition).to_owned()}
            </option>
        }
    };
    let (count, options) = (
        conditions.len(),
        conditions
            .iter()
            .cloned()
            .enumerate()
            .map(option)
            .collect_view(),
    );
    let plant = move |event| {
        planted.set(
            event_target_value(&event)
                .parse()
                .ok()
                .and_then(|place: usize| conditions.get(place).cloned()),
        )
    };
    (count > 1).then(|| {
        view! {
            <label class="field">
                <span>
                    {t(
                        "The simulated heart and skin answer most to",
                        "El corazón y la piel simulados responden más a",
                    )}
                </span>
                <select on:change=plant>
                    <option value="">
                        {t("no condition: all alike", "ninguna condición: todas igual")}
                    </option>
                    {options}
                </select>
            </label>
        }
        .into_any()
    })
}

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
    let is_bare = live.watch(|state| is_bare(&state.channels));
    let can_plant =
        live.watch(|it| it.is_simulator() && it.channels.iter().any(|it| it.kind == Kind::Eda));
    let bare = move || {
        view! {
            <section class="card empty">
                <h2>
                    {t("Another recorder takes the signals", "Otro registrador toma las señales")}
                </h2>
                <p>
                    {move || {
                        let triggers = state.record.read().protocol.triggers.clone();
                        match triggers.serial || triggers.photodiode {
                            true => {
                                tr(
                                    "Sosiego stores what is shown and answered. Start the other recorder before the session, and give its file to Sosiego afterwards.",
                                    "Sosiego guarda lo que se muestra y se responde. Inicia el otro registrador antes de la sesión, y dale después su archivo a Sosiego.",
                                )
                            }
                            false => {
                                tr(
                                    "This protocol sends no triggers, so its session cannot be placed in another recorder's file. To switch them on, go back and edit it.",
                                    "Este protocolo no envía disparos, así que su sesión no podrá situarse en el archivo de otro registrador. Para activarlos, vuelve atrás y edítalo.",
                                )
                            }
                        }
                    }}
                </p>
                <button on:click=move |_| {
                    live.close()
                }>{t("Choose a source after all", "Elegir una fuente")}</button>
            </section>
        }
    .into_any()
    };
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
                        "Choose where the signals come from. The simulator lets you try it all without a board.",
                        "Elige de dónde vienen las señales. Con el simulador puedes probarlo todo sin placa.",
                    )}
                </p>
                <Sources />
            </section>
        }.into_any()
    };
    view! {
        <Show
            when=move || connected.get() && !is_bare.get()
            fallback=move || move || if is_bare.get() { bare() } else { choose() }
        >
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
                    {move || can_plant.get().then(|| planting(state))}
                </section>
            </div>
        </Show>
        <div class="row session-next">
            <Back state />
            <span class="muted small">{hindrance}</span>
            <button
                class:primary=move || good.get() || is_bare.get()
                disabled=move || hindrance.get().is_some()
                on:click=go_on
            >
                {move || {
                    if is_bare.get() {
                        tr("Continue", "Continuar")
                    } else if good.get() {
                        tr("The signal is good: continue", "La señal es buena: continuar")
                    } else {
                        tr("Continue without a good signal", "Continuar sin buena señal")
                    }
                }}
            </button>
        </div>
    }
}
