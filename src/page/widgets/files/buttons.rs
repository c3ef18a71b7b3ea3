//! The buttons that pick files.

use leptos::{html, prelude::*};
use web_sys::{File, HtmlInputElement};

use super::{drop::begin, picked};
use crate::page::{state::language::t, widgets::icon::Icon};

#[component]
fn Picker(
    #[prop(into)] words: Signal<&'static str>,
    #[prop(optional)] folder: bool,
    #[prop(optional)] importer: Option<Callback<String>>,
) -> impl IntoView {
    let input = NodeRef::<html::Input>::new();
    let open = move |_| {
        if let Some(input) = input.get() {
            input.set_webkitdirectory(folder);
            input.click();
        }
    };
    view! {
        <button class:quiet=folder on:click=open>
            {(!folder).then(|| Icon::File.view())}
            {words}
        </button>
        <input
            node_ref=input
            type="file"
            multiple
            hidden
            on:change:target=move |event| begin(picked(&event.target()), importer)
        />
    }
}

/// The buttons that open files.
#[component]
pub(crate) fn OpenFiles() -> impl IntoView {
    view! {
        <div class="row">
            <Picker words=Signal::derive(t("Open a file", "Abrir un archivo")) />
            <Picker words=Signal::derive(t("Open a folder", "Abrir una carpeta")) folder=true />
        </div>
    }
}

/// Copies archives, or any recordings, into the browser's storage, and tells each one's identifier.
#[component]
pub(crate) fn ImportButton(on_done: Callback<String>) -> impl IntoView {
    view! { <Picker words=Signal::derive(t("Import", "Importar")) importer=on_done /> }
}

#[component]
pub(crate) fn FileButton(
    label: impl Fn() -> &'static str + Send + 'static,
    accept: &'static str,
    #[prop(optional)] multiple: bool,
    #[prop(optional)] folder: bool,
    chosen: impl Fn(Vec<File>) + 'static,
) -> impl IntoView {
    let take = move |event| {
        let input: HtmlInputElement = event_target(&event);
        let files = input.files().map(|list| {
            (0..list.length())
                .filter_map(|index| list.get(index))
                .collect()
        });
        // Emptied, so that choosing the same file again counts as a change.
        input.set_value("");
        chosen(files.unwrap_or_default());
    };
    view! {
        <label class="button">
            {move || label()}
            <input
                class="visually-hidden"
                type="file"
                accept=accept
                multiple=multiple
                prop:webkitdirectory=folder
                on:change=take
            />
        </label>
    }
}
