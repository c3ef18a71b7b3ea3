//! The first step: who takes part, and under which protocol.

use engine::{
    core::{SHORTEST_WINDOW_S, STANDARD_WINDOW_S},
    session::protocol::{Protocol, ProtocolError, State},
};
use leptos::{prelude::*, task::spawn_local};
use wasm_bindgen_futures::JsFuture;
use web_sys::File;

use super::{
    editor::Editor,
    media::MissingFiles,
    protocols::{Preset, Protocols, name_of},
    state::SessionState,
    timeline::Timeline,
    words,
};
use crate::{
    browser::download,
    page::{
        state::language::{clock, t, tr},
        widgets::files::FileButton,
    },
};

/// No protocol comes near this size; a larger file was chosen by mistake and is not read.
const LARGEST_FILE_BYTES: f64 = 4e6;

#[component]
pub(super) fn Setup(state: SessionState) -> impl IntoView {
    let ready = move || {
        let has_files = |protocol: &Protocol| {
            protocol
                .active()
                .flat_map(|phase| phase.stimulus.files())
                .all(|file| state.presenter.library.has(file))
        };
        !state.participant.read().trim().is_empty()
            && state
                .protocols
                .current
                .with(|protocol| protocol.check().is_ok() && has_files(protocol))
    };
    view! {
        <section class="card">
            <h2>{t("Participant", "Participante")}</h2>
            <div class="row fields">
                <label class="field">
                    <span>{t("Participant code", "Código de participante")}</span>
                    <input
                        type="text"
                        maxlength="40"
                        autocomplete="off"
                        placeholder="P01"
                        bind:value=state.participant
                    />
                </label>
                <p class="muted small">
                    {t(
                        "A code, never a name: it goes into the archive.",
                        "Un código, nunca un nombre: se guarda en el archivo.",
                    )}
                </p>
            </div>
        </section>
        <ProtocolCard state />
        <div class="row session-next">
            <Show when=move || state.participant.read().trim().is_empty()>
                <span class="muted small">
                    {t(
                        "Type a participant code to go on.",
                        "Escribe un código de participante para seguir.",
                    )}
                </span>
            </Show>
            <button class="primary" disabled=move || !ready() on:click=move |_| state.begin()>
                {t("Continue", "Continuar")}
            </button>
        </div>
    }
}

#[component]
fn ProtocolCard(state: SessionState) -> impl IntoView {
    let protocol = state.protocols.current;
    let (editing, unreadable) = (RwSignal::new(false), RwSignal::new(None));
    let choose = move |chosen: Result<Protocol, ProtocolError>| match chosen {
        Ok(chosen) => state.protocols.choose(chosen),
        Err(error) => unreadable.set(Some(error)),
    };
    let preset = move |preset: Preset| {
        let pressed = move || preset.is(&protocol.read()).to_string();
        view! {
            <button aria-pressed=pressed on:click=move |_| choose(Ok(preset.protocol()))>
                {move || preset.protocol().name}
            </button>
        }
    };
    let load = move |files: Vec<File>| {
        spawn_local(async move {
            if let Some(file) = files.first() {
                choose(read(file).await);
            }
        });
    };
    let save = move |_| {
        let mut protocol = protocol.get();
        protocol.name = name_of(&protocol);
        let name = Some(protocol.name.trim())
            .filter(|name| !name.is_empty())
            .unwrap_or("protocol");
        download::bytes(&format!("{name}.json"), protocol.to_json().as_bytes());
    };
    let problem = move || unreadable.get().or_else(|| protocol.read().check().err());
    Effect::watch(
        move || protocol.track(),
        move |(), _, _| unreadable.set(None),
        false,
    );
    view! {
        <section class="card">
            <div class="row spread">
                <h2>{t("Protocol", "Protocolo")}</h2>
                <div class="row">
                    {Preset::ALL.map(preset)}
                    <FileButton label=t("Load…", "Cargar…") accept=".json" chosen=load />
                    <button on:click=save>{t("Save", "Guardar")}</button>
                    <button
                        aria-expanded=move || editing.get().to_string()
                        on:click=move |_| editing.set(!editing.get())
                    >
                        {move || {
                            if editing.get() {
                                tr("Close the editor", "Cerrar el editor")
                            } else {
                                tr("Edit", "Editar")
                            }
                        }}
                    </button>
                </div>
            </div>
            <OwnProtocols protocols=state.protocols />
            <p class="muted protocol-name">
                {move || {
                    protocol
                        .with(|protocol| {
                            format!("{} · {}", name_of(protocol), clock(protocol.duration_s()))
                        })
                }}
            </p>
            <Timeline phases=Signal::derive(move || {
                protocol.read().active().cloned().collect::<Vec<_>>()
            }) />
            <Show when=move || editing.get()>
                <Editor state />
            </Show>
            {move || {
                problem()
                    .map(|error| {
                        view! {
                            <p class="notice error" role="alert">
                                {words::problem(&error)}
                            </p>
                        }
                    })
            }}
            <MissingFiles state />
            {move || {
                protocol
                    .with(cautions)
                    .into_iter()
                    .map(|text| view! { <p class="notice small">{text}</p> })
                    .collect_view()
            }}
        </section>
    }
}

/// The protocols that the user has edited or loaded, to go back to.
#[component]
fn OwnProtocols(protocols: Protocols) -> impl IntoView {
    let removed = RwSignal::new(None::<Protocol>);
    let entry = move |protocol: Protocol| {
        let name = Some(name_of(&protocol))
            .filter(|name| !name.trim().is_empty())
            .unwrap_or_else(|| tr("Unnamed", "Sin nombre").into());
        let label = format!("{} {name}", tr("Delete", "Borrar"));
        let (length, protocol) = (clock(protocol.duration_s()), StoredValue::new(protocol));
        let pressed = move || (*protocols.current.read() == *protocol.read_value()).to_string();
        let remove = move |_| {
            removed.set(Some(protocol.get_value()));
            protocols.remove(&protocol.get_value());
        };
        view! {
            <li>
                <button
                    aria-pressed=pressed
                    on:click=move |_| protocols.choose(protocol.get_value())
                >
                    {name}
                    " "
                    <span class="small">{length}</span>
                </button>
                <button class="quiet" aria-label=label.clone() title=label on:click=remove>
                    "✕"
                </button>
            </li>
        }
    };
    let undo = move |_| {
        if let Some(protocol) = removed.write().take() {
            protocols.choose(protocol);
        }
    };
    view! {
        <div
            class="row own-protocols"
            hidden=move || protocols.own().is_empty() && removed.read().is_none()
        >
            <span class="muted small" id="own-protocols">
                {t("Your protocols", "Tus protocolos")}
            </span>
            <ul aria-labelledby="own-protocols">
                {move || protocols.own().into_iter().map(entry).collect_view()}
            </ul>
            <button class="quiet" hidden=move || removed.read().is_none() on:click=undo>
                {t("Undo the deletion", "Deshacer el borrado")}
            </button>
        </div>
    }
}

async fn read(file: &File) -> Result<Protocol, ProtocolError> {
    if file.size() > LARGEST_FILE_BYTES {
        return Err(ProtocolError::NotAProtocol);
    }
    let buffer = JsFuture::from(file.array_buffer())
        .await
        .map_err(|_| ProtocolError::NotAProtocol)?;
    Protocol::from_json(&js_sys::Uint8Array::new(&buffer).to_vec())
}

/// What would surprise the researcher only after the session.
fn cautions(protocol: &Protocol) -> Vec<&'static str> {
    let baseline = protocol
        .active()
        .find(|phase| phase.state == State::Baseline);
    let uncalibrated = baseline.is_none_or(|phase| phase.duration_s < SHORTEST_WINDOW_S).then(|| {
        tr(
            "Without a baseline phase of 20 s or more, the gauge keeps the monitor's own baseline.",
            "Sin una fase de línea base de 20 s o más, el indicador mantiene la línea base del monitor.",
        )
    });
    let short = protocol.active().any(|phase| phase.state != State::Wait && phase.duration_s < STANDARD_WINDOW_S).then(|| {
        tr(
            "A phase must last 60 s or more to hold an analysis window and get results of its own.",
            "Una fase debe durar 60 s o más para contener una ventana de análisis y tener resultados propios.",
        )
    });
    uncalibrated.into_iter().chain(short).collect()
}
