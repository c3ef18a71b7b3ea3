//! Choosing a board.

use leptos::{prelude::*, task::spawn_local};

use super::{
    live::{Label, Live, use_live},
    notices,
    route::Route,
};
use crate::{
    browser::serial::{self, NoPort},
    language::{t, tr},
    messages::live::Source,
};

/// The buttons that connect a board. `stay` keeps the present screen instead of the monitor.
#[component]
pub(crate) fn Connect(#[prop(optional)] stay: bool) -> impl IntoView {
    let (live, allowed) = (use_live(), RwSignal::new(0));
    spawn_local(async move {
        allowed.try_set(serial::count_allowed().await);
    });
    let choose = move |_| {
        spawn_local(async move {
            match serial::request().await {
                Ok(index) => open(live, index, stay),
                Err(why) => notices::show("warning", move || refusal(why)),
            }
        });
    };
    view! {
        <p class="notice small" hidden=serial::is_supported()>
            {t(
                "This browser has no Web Serial, so it cannot open a board. Use Chrome or Edge on a computer, over https or localhost. The demo and files work here.",
                "Este navegador no tiene Web Serial, así que no puede abrir una placa. Usa Chrome o Edge en un ordenador, con https o localhost. La demo y los archivos sí funcionan aquí.",
            )}
        </p>
        <div class="row" hidden=!serial::is_supported()>
            <button class="primary" on:click=choose>{t("Connect a board", "Conectar una placa")}</button>
            <button hidden=move || allowed.get() != 1 on:click=move |_| open(live, 0, stay)>{t("Use the last one", "Usar la última")}</button>
        </div>
    }
}

fn open(live: Live, index: u32, stay: bool) {
    if live.open(Source::Port(index), Label::new("Board", "Placa")) && !stay {
        Route::Monitor.go();
    }
}

fn refusal(why: NoPort) -> &'static str {
    match why {
        NoPort::NoneChosen => tr(
            "No port was chosen. If the list was empty, check the cable; if there was no list, allow serial ports in this site's settings.",
            "No se eligió ningún puerto. Si la lista estaba vacía, revisa el cable; si no hubo lista, permite los puertos serie en los ajustes de este sitio.",
        ),
        NoPort::Forbidden => tr(
            "The browser refused permission to use serial ports. Allow them in this site's settings, and try again.",
            "El navegador denegó el permiso para usar puertos serie. Permítelos en los ajustes de este sitio e inténtalo de nuevo.",
        ),
    }
}
