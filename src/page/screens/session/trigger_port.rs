//! Choosing the serial port that the triggers go to.

use std::rc::Rc;

use engine::session::protocol::Triggers;
use leptos::{prelude::*, task::spawn_local};

use super::state::SessionState;
use crate::{
    browser::{serial, trigger::TriggerPort},
    page::state::language::{t, tr},
};

/// It sets every line.
const TEST_CODE: u8 = 255;

/// `waived` is the operator's choice to go on without a port.
#[component]
pub(super) fn ChooseTriggerPort(state: SessionState, waived: RwSignal<bool>) -> impl IntoView {
    let Triggers { baud, reset_ms, .. } = state.record.read_untracked().protocol.triggers;
    let (port, failed, allowed) = (
        state.presenter.trigger_port,
        RwSignal::new(false),
        RwSignal::new(0),
    );
    spawn_local(async move { _ = allowed.try_set(serial::count_allowed().await) });
    let open = move |index: Option<u32>| {
        spawn_local(async move {
            let index = match index {
                Some(index) => Some(index),
                None => serial::request().await.ok(),
            };
            let opened = match index {
                Some(index) => TriggerPort::open(index, baud, reset_ms).await,
                None => None,
            };
            failed.try_set(opened.is_none());
            port.set(opened.map(Rc::new));
        });
    };
    let closed = move || {
        view! {
            <div class="row" hidden=!serial::is_supported()>
                <button class="primary" on:click=move |_| open(None)>
                    {t("Choose the trigger port", "Elegir el puerto de disparos")}
                </button>
                <button hidden=move || allowed.get() != 1 on:click=move |_| open(Some(0))>
                    {t("Use the last one", "Usar el último")}
                </button>
            </div>
            <label class="check">
                <input type="checkbox" bind:checked=waived />
                {t("Run without triggers this time", "Seguir sin disparos esta vez")}
            </label>
        }
    };
    let trouble = move || {
        match (serial::is_supported(), failed.get()) {
        (false, _) => Some(tr(
            "This browser has no Web Serial, so it cannot send triggers. Use Chrome or Edge on a computer.",
            "Este navegador no tiene Web Serial, así que no puede enviar disparos. Usa Chrome o Edge en un ordenador.",
        )),
        (true, failed) => failed.then(|| tr(
            "No port was opened. Choose one that neither the board nor another program is using.",
            "No se abrió ningún puerto. Elige uno que no estén usando ni la placa ni otro programa.",
        )),
    }
    };
    view! {
        <section class="card">
            <h2>{t("Triggers", "Disparos")}</h2>
            <Show when=move || port.read().is_some() fallback=closed>
                <p>
                    {t(
                        "The port is open. Check that the other recorder shows a test.",
                        "El puerto está abierto. Comprueba que el otro registrador muestra una prueba.",
                    )}
                </p>
                <div class="row">
                    <button on:click=move |_| {
                        port.read().iter().for_each(|it| it.send(TEST_CODE))
                    }>{t("Send a test (255)", "Enviar una prueba (255)")}</button>
                    <button class="quiet" on:click=move |_| port.set(None)>
                        {t("Close the port", "Cerrar el puerto")}
                    </button>
                </div>
            </Show>
            {move || {
                trouble()
                    .map(|words| {
                        view! {
                            <p class="notice error" role="alert">
                                {words}
                            </p>
                        }
                    })
            }}
        </section>
    }
    .into_any()
}
