//! Connects a Bluetooth heart-rate strap, and passes what it says to the worker.

use std::cell::Cell;

use leptos::prelude::*;

use crate::{
    browser::bluetooth,
    messages::live::{Command, Source, setup::Strap},
    page::state::{
        language::tr,
        live::{Label, Live},
        notices,
    },
};

thread_local! {
    /// Counts connections, so that an earlier one to the same strap lets go.
    static LATEST: Cell<u32> = const { Cell::new(0) };
}

/// Asks for a strap, calls `opened`, and follows it until another source takes its place.
pub(super) async fn connect(live: Live, opened: impl FnOnce()) {
    let Some(device) = bluetooth::request_strap().await else {
        return notices::show("warning", || {
            tr(
                "No strap was chosen. If the list was empty, switch Bluetooth on, wear the strap with its electrodes moist, and close other apps that use it.",
                "No se eligió ninguna banda. Si la lista estaba vacía, activa el Bluetooth, ponte la banda con los electrodos húmedos y cierra otras aplicaciones que la usen.",
            )
        });
    };
    let label = match device.name() {
        Some(name) => Label::new(&name, &name),
        None => Label::new("Heart-rate strap", "Banda de pulso"),
    };
    if !live.open(Source::Strap, label.clone()).await {
        return;
    }
    opened();
    let mine = LATEST.get() + 1;
    LATEST.set(mine);
    let wanted = || {
        LATEST.get() == mine
            && live
                .label
                .with_untracked(|open| open.as_ref() == Some(&label))
    };
    let on_change = |connected| {
        live.send(Command::Strap(if connected {
            Strap::Connected
        } else {
            Strap::Lost
        }))
    };
    let on_notification = move |bytes| live.send(Command::Strap(Strap::Notification(bytes)));
    bluetooth::follow(&device, wanted, on_change, on_notification).await;
}
