//! Drops anywhere on the page, and the dialog that opening files may need.

use std::cell::Cell;

#[cfg(feature = "split")]
use leptos::wasm_split::wasm_split;
use leptos::{ev, html, prelude::*, task::spawn_local, wasm_split::SplitLoaderError};
use web_sys::DragEvent;

use super::{
    ask::{Again, Missing, Question},
    channels::Channels,
    gather,
    intake::{Intake, Step},
    many::Many,
};
use crate::{
    messages::files::Given,
    page::{
        state::{language::t, live::use_live, notices, wording},
        widgets::{icon::Icon, working::Working},
    },
};

thread_local! {
    static INTAKE: Cell<Option<Intake>> = const { Cell::new(None) };
    static RECEIVER: Cell<Option<Callback<Given>>> = const { Cell::new(None) };
}

/// Opens `files`, or imports them and tells `importer`.
pub(super) fn begin(files: Given, importer: Option<Callback<String>>) {
    if let Some(intake) = INTAKE.get() {
        intake.begin(files, importer);
    }
}

/// Sends drops to `receiver`, and not to the monitor, for as long as the calling component lasts.
pub(crate) fn take_drops(receiver: Callback<Given>) {
    RECEIVER.set(Some(receiver));
}

fn carries_files(event: &DragEvent) -> bool {
    event
        .data_transfer()
        .is_some_and(|transfer| transfer.types().includes(&"Files".into(), 0))
}

/// Takes files dropped anywhere on the page, and holds the dialogs that opening them may need.
#[component]
pub(crate) fn FileDrop() -> impl IntoView {
    let intake = Intake::new(use_live());
    INTAKE.set(Some(intake));
    let hovering = RwSignal::new(false);
    window_event_listener(ev::dragover, move |event| {
        if carries_files(&event) {
            event.prevent_default();
            hovering.set(true);
        }
    });
    window_event_listener(ev::dragleave, move |event| {
        hovering.set(hovering.get_untracked() && event.related_target().is_some())
    });
    window_event_listener(ev::drop, move |event| {
        hovering.set(false);
        let Some(transfer) = event.data_transfer().filter(|_| carries_files(&event)) else {
            return;
        };
        event.prevent_default();
        let files = gather::dropped(&transfer);
        spawn_local(async move {
            let files = files.await;
            // A callback is disposed of with its component.
            if RECEIVER
                .get()
                .and_then(|receiver| receiver.try_run(files.clone()))
                .is_none()
            {
                begin(files, None);
            }
        });
    });
    view! {
        <div class="drop-hint" hidden=move || !hovering.get()>
            <p>
                {Icon::File.view()}
                {t("Drop files, a folder or a zip", "Suelta archivos, una carpeta o un zip")}
            </p>
        </div>
        <Dialog intake />
    }
}

type Form = fn(Intake, Step) -> AnyView;

/// Most files ask nothing, so the forms are fetched as the screens are, when first needed.
#[cfg_attr(feature = "split", wasm_split(questions, fallible, wasm_split_path = ::leptos::wasm_split))]
fn forms() -> Result<Form, SplitLoaderError> {
    Ok(|intake, step| match step {
        Step::Question(choice, problem) => view! { <Question intake choice problem /> }.into_any(),
        Step::Channels(choice, channels) => {
            view! { <Channels intake choice channels /> }.into_any()
        }
        Step::Again(choice) => view! { <Again intake choice /> }.into_any(),
        Step::Missing(_, error) => view! { <Missing intake error /> }.into_any(),
        _ => view! { <Many intake /> }.into_any(),
    })
}

async fn fetch(form: RwSignal<Option<Form>>, intake: Intake) {
    let fetched = forms();
    #[cfg(feature = "split")]
    let fetched = fetched.await;
    match fetched {
        Ok(fetched) => form.set(Some(fetched)),
        Err(_) => {
            intake.close();
            notices::show(
                "error",
                t(
                    "A part of the page could not be loaded. Check the connection, and open the files again.",
                    "No se pudo cargar una parte de la página. Comprueba la conexión y abre de nuevo los archivos.",
                ),
            );
        }
    }
}

#[component]
fn Dialog(intake: Intake) -> impl IntoView {
    let dialog = NodeRef::<html::Dialog>::new();
    let is_closed = move || matches!(*intake.step.read(), Step::Closed);
    Effect::new(move || match dialog.get() {
        Some(dialog) if is_closed() => dialog.close(),
        Some(dialog) if !dialog.open() => drop(dialog.show_modal()),
        _ => {}
    });
    let reading = Signal::derive(|| t("Reading…", "Leyendo…")().to_owned());
    let form = RwSignal::new(None);
    let content = move || match intake.step.get() {
        Step::Closed => ().into_any(),
        Step::Working => view! { <Working runner=intake.runner doing=reading /> }.into_any(),
        step => match form.get() {
            Some::<Form>(form) => untrack(|| form(intake, step)),
            None => {
                spawn_local(fetch(form, intake));
                ().into_any()
            }
        },
    };
    let failure = move || {
        let words = wording::failure(&intake.failure.get()?);
        Some(view! {
            <p class="notice error" role="alert">
                {words}
            </p>
        })
    };
    view! {
        <dialog
            node_ref=dialog
            class="intake"
            aria-label=t("Open files", "Abrir archivos")
            on:cancel=move |_: web_sys::Event| intake.close()
        >
            {failure}
            {content}
        </dialog>
    }
}
