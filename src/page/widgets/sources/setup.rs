//! The dialog that follows the search for a device, over whichever screen is shown.

use std::time::Duration;

use devices::{NotFound, Protocol, Received, Source};
use leptos::{html::Dialog, prelude::*};
use wire::others::Framing;

use super::{channels::Channels, frame::FrameForm};
use crate::{
    messages::live::{
        Command, PortState,
        setup::{Choice, Stage},
    },
    page::state::{
        language::{t, tr},
        live::{remembered, use_live},
    },
};

/// Sosiego's own board is found sooner than this, and then no dialog flashes up.
const PATIENCE: Duration = Duration::from_millis(1200);

/// A [`Stage`] without what changes many times a second.
#[derive(Clone, PartialEq)]
enum Showing {
    Search,
    Failure(NotFound, Option<Received>),
    Device(Source),
}

#[component]
pub(crate) fn Setup() -> impl IntoView {
    let live = use_live();
    let showing = live.watch(|state| {
        // The monitor says what is wrong with a port that does not open.
        let usable = matches!(state.port?, PortState::Opening | PortState::Open);
        Some(match state.setup.as_ref().filter(|_| usable)? {
            Stage::Searching { .. } => Showing::Search,
            Stage::NotFound(why, received) => Showing::Failure(*why, received.clone()),
            Stage::Preview(preview) => Showing::Device(preview.source.clone()),
        })
    });
    let needed = Memo::new(move |_| showing.with(Option::is_some));
    move || needed.get().then(|| view! { <SetupDialog showing /> })
}

#[component]
fn SetupDialog(showing: Memo<Option<Showing>>) -> impl IntoView {
    let (live, dialog) = (use_live(), NodeRef::<Dialog>::new());
    let (waited, described) = (RwSignal::new(false), RwSignal::new(None::<Source>));
    set_timeout(move || waited.try_set(true).map_or((), drop), PATIENCE);
    Effect::new(move || {
        if let Some(dialog) = dialog.get().filter(|dialog| !dialog.open())
            && (waited.get() || showing.get() != Some(Showing::Search))
        {
            let _ = dialog.show_modal();
        }
    });
    let search = Callback::new(move |source: Option<Source>| {
        described.set(source.clone());
        live.send(Command::Setup(Choice::Search(source)));
    });
    let body = move || {
        Some(match showing.get()? {
            Showing::Search => view! { <Searching /> }.into_any(),
            Showing::Failure(why, received) => {
                view! { <Failure why received described=described.get_untracked() search /> }
                    .into_any()
            }
            Showing::Device(source) => {
                view! { <Device source described=described.get_untracked() search /> }.into_any()
            }
        })
    };
    view! {
        <dialog
            class="setup"
            node_ref=dialog
            aria-labelledby="setup-title"
            on:close=move |_| live.close()
        >
            <div class="stack">
                <div class="row spread">
                    <h2 id="setup-title">{t("Set up the device", "Configurar el dispositivo")}</h2>
                    <button class="quiet" on:click=move |_| live.close()>
                        {t("Cancel", "Cancelar")}
                    </button>
                </div>
                {body}
            </div>
        </dialog>
    }
    .into_any()
}

#[component]
fn Searching() -> impl IntoView {
    let baud = use_live().watch(|state| match state.setup {
        Some(Stage::Searching { baud }) => Some(baud),
        _ => None,
    });
    view! {
        <p role="status">
            {t("Looking for a device at ", "Buscando un dispositivo a ")} {move || baud.get()}
            {t(" baud…", " baudios…")}
        </p>
        <progress aria-label=t("Searching", "Buscando")></progress>
        <p class="muted small">
            {t(
                "Sosiego listens first, and asks only a device that stays silent. This can take half a minute.",
                "Sosiego escucha primero y solo pregunta a un dispositivo que calla. Puede tardar medio minuto.",
            )}
        </p>
    }
}

#[component]
fn Failure(
    why: NotFound,
    received: Option<Received>,
    described: Option<Source>,
    search: Callback<Option<Source>>,
) -> impl IntoView {
    #[deny(
        clippy::wildcard_enum_match_arm,
        clippy::match_wildcard_for_single_variants
    )]
    let words = match why {
        NotFound::Silent => t(
            "The device sends nothing and answers nothing. Check its power, its cable and its firmware, and that this is its port.",
            "El dispositivo no envía nada ni responde. Revisa su alimentación, su cable y su firmware, y que este sea su puerto.",
        ),
        NotFound::Unknown => t(
            "Bytes arrive, but they fit no known protocol at any usual speed. If the device sends a fixed binary frame, describe it below.",
            "Llegan bytes, pero no encajan en ningún protocolo conocido a ninguna velocidad habitual. Si el dispositivo envía una trama binaria fija, descríbela abajo.",
        ),
    };
    view! {
        <p class="notice warning" role="alert">
            {words}
        </p>
        {received.map(excerpt)}
        <div class="row">
            <button on:click=move |_| {
                search.run(None)
            }>{t("Search again", "Buscar de nuevo")}</button>
        </div>
        <FrameForm like=described open=why != NotFound::Silent search />
    }
}

fn excerpt(
    Received {
        baud,
        is_text,
        lines,
        ..
    }: Received,
) -> AnyView {
    let words = move || match is_text {
        true => tr(
            format!(
                "This text came at {baud} baud. A sketch should print one line a sample, such as 512, 512,300 or ECG:512, at least eight times in two seconds."
            ),
            format!(
                "Este texto llegó a {baud} baudios. Un programa debe imprimir una línea por muestra, como 512, 512,300 o ECG:512, al menos ocho veces en dos segundos."
            ),
        ),
        false => tr(
            format!("These bytes came at {baud} baud."),
            format!("Estos bytes llegaron a {baud} baudios."),
        ),
    };
    view! {
        <p class="muted small" id="received">
            {words}
        </p>
        <pre class="preview" tabindex="0" aria-labelledby="received" role="group">
            {lines.join("\n")}
        </pre>
    }
    .into_any()
}

#[component]
fn Device(
    source: Source,
    described: Option<Source>,
    search: Callback<Option<Source>>,
) -> impl IntoView {
    let is_binary = matches!(source.protocol, Protocol::Serial(Framing::Binary(_)));
    let guessed = is_binary && described.is_none() && remembered::recall(&source).is_none();
    let misfit = described.is_some_and(|described| described.protocol != source.protocol);
    let (protocol, name, baud) = (source.protocol.clone(), source.name.clone(), source.baud);
    let form =
        is_binary.then(|| view! { <FrameForm like=Some(source.clone()) open=misfit search /> });
    view! {
        <div class="row">
            <strong class="protocol">{move || protocol_name(&protocol)}</strong>
            <span class="badge" hidden=name.is_empty()>
                {name.clone()}
            </span>
            <span class="badge">{baud} {t(" baud", " baudios")}</span>
        </div>
        <p class="notice warning" role="alert" hidden=!misfit>
            {t(
                "The frame that you described does not fit the bytes. This is what was found instead.",
                "La trama que describiste no encaja con los bytes. Esto es lo que se encontró en su lugar.",
            )}
        </p>
        <p class="notice small" hidden=!guessed>
            {t(
                "The types of the fields are a guess. If the traces make no sense, describe the frame.",
                "Los tipos de los campos son una conjetura. Si las trazas no tienen sentido, describe la trama.",
            )}
        </p>
        {form}
        <Channels found=source />
    }
}

fn protocol_name(protocol: &Protocol) -> &'static str {
    match protocol {
        Protocol::Serial(Framing::Chords { .. }) => "Upside Down Labs Chords",
        Protocol::Serial(Framing::Bitalino { .. }) => "BITalino",
        Protocol::Serial(Framing::Cyton { daisy: false }) => "OpenBCI Cyton",
        Protocol::Serial(Framing::Cyton { daisy: true }) => "OpenBCI Cyton + Daisy",
        Protocol::Serial(Framing::Olimex) => "Olimex EKG-EMG",
        Protocol::Serial(Framing::Text { .. }) => tr("Lines of text", "Líneas de texto"),
        _ => tr("Binary frames", "Tramas binarias"),
    }
}
