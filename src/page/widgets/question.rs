//! The dialog of the open question.

use leptos::{html, prelude::*};

use crate::page::state::{
    language::{t, tr},
    question::{OPEN, answer},
};

#[component]
pub(crate) fn Question() -> impl IntoView {
    let dialog = NodeRef::<html::Dialog>::new();
    let shown = Memo::new(|_| {
        let open = OPEN.with(Clone::clone);
        open.with(|it| {
            it.as_ref()
                .map(|it| ((it.words)(), tr(it.verb[0], it.verb[1])))
        })
    });
    Effect::new(move || match dialog.get() {
        Some(dialog) if shown.read().is_none() => dialog.close(),
        Some(dialog) if !dialog.open() => drop(dialog.show_modal()),
        _ => {}
    });
    view! {
        <dialog
            node_ref=dialog
            class="question"
            aria-labelledby="question"
            on:cancel=|_: web_sys::Event| answer(false)
        >
            <div class="stack">
                <p id="question">{move || shown.get().map(|it| it.0)}</p>
                <div class="row actions">
                    <button on:click=|_| answer(
                        false,
                    )>{move || shown.get().map(|_| t("Cancel", "Cancelar"))}</button>
                    <button class="primary" on:click=|_| answer(true)>
                        {move || shown.get().map(|it| it.1)}
                    </button>
                </div>
            </div>
        </dialog>
    }
}
