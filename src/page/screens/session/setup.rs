//! The first step: who takes part, and under which protocol.

use engine::{
    core::{SHORTEST_WINDOW_S, STANDARD_WINDOW_S},
    session::protocol::{Phase, Protocol, State},
};
use leptos::{prelude::*, task::spawn_local};
use web_sys::File;

use super::{
    editor::Editor,
    participant::{Participant, Sensors},
    protocols::{Preset, name_of},
    remarks::Files,
    state::SessionState,
    timeline::Timeline,
    words,
};
use crate::{
    browser::download,
    messages::protocol::Pack,
    page::{
        state::{
            language::{clock, t, tr},
            notices,
        },
        widgets::files::FileButton,
    },
};

/// A skin response may begin 4 s after its stimulus, and needs 2 s more to peak.
const SKIN_RESPONSE_S: f64 = 6.0;

#[component]
pub(super) fn Setup(state: SessionState) -> impl IntoView {
    let is_fit = Memo::new(move |_| state.can_run(&state.protocols.current.read()));
    let ready = move || !state.participant.read().trim().is_empty() && is_fit.get();
    view! {
        <div class="grid">
            <Participant state />
            <Sensors />
        </div>
        <ProtocolCard state is_fit />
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
fn ProtocolCard(state: SessionState, is_fit: Memo<bool>) -> impl IntoView {
    let (protocol, intake, library) = (
        state.protocols.current,
        state.intake,
        state.presenter.library,
    );
    let editing = RwSignal::new(false);
    let preset = move |preset: Preset| {
        let pressed = move || preset.is(&protocol.read()).to_string();
        view! {
            <button aria-pressed=pressed on:click=move |_| state.choose(preset.protocol())>
                {move || preset.protocol().name}
            </button>
        }
    };
    let load = move |files: Vec<File>| {
        spawn_local(async move {
            if let Some(file) = files.into_iter().next() {
                intake
                    .load(file.into())
                    .await
                    .into_iter()
                    .for_each(|it| state.protocols.choose(it));
            }
        });
    };
    let to_save = move || {
        let mut protocol = protocol.get();
        protocol.name = name_of(&protocol);
        let name = Some(protocol.name.trim()).filter(|name| !name.is_empty());
        (name.unwrap_or("protocol").to_owned(), protocol)
    };
    let save = move |_| {
        let (name, protocol) = to_save();
        download::bytes(&format!("{name}.json"), protocol.to_json().as_bytes());
    };
    let pack = move |_| {
        let (name, protocol) = to_save();
        let job = Pack(protocol.clone(), library.media(protocol.files()));
        spawn_local(async move {
            let packed = library.runner.ask(job).await;
            packed.map_or_else(notices::failed, |zip| {
                download::blob(&format!("{name}.zip"), &zip.0)
            });
        });
    };
    let lacks_files = move || {
        protocol
            .read()
            .active()
            .flat_map(Phase::files)
            .any(|it| !library.has(it))
    };
    let problem = |error| {
        view! {
            <p class="notice error" role="alert">
                {words::problem(&error)}
            </p>
        }
    };
    let taking = move || {
        let [done, all] = intake.progress.get()?;
        let words = tr(
            format!("Trying file {} of {all}…", done + 1),
            format!("Probando el archivo {} de {all}…", done + 1),
        );
        Some(view! {
            <p class="notice session-taking" role="status">
                {words}
            </p>
        })
    };
    view! {
        {taking}
        <section class="card" inert=move || intake.progress.read().is_some()>
            <div class="row spread">
                <h2>{t("Protocol", "Protocolo")}</h2>
                <div class="row">
                    <FileButton label=t("Load…", "Cargar…") accept=".json,.zip" chosen=load />
                    <button on:click=save>{t("Save", "Guardar")}</button>
                    <button
                        hidden=move || protocol.read().files().is_empty()
                        disabled=lacks_files
                        on:click=pack
                    >
                        {t("Save with its files", "Guardar con sus archivos")}
                    </button>
                    <button
                        disabled=move || !is_fit.get()
                        on:click=move |_| state.rehearse(protocol.read().rehearsal())
                    >
                        {t("Rehearse", "Ensayo rápido")}
                    </button>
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
            <div class="row">
                <span class="muted small">{t("Start from", "Partir de")}</span>
                {Preset::ALL.map(preset)}
            </div>
            <OwnProtocols state />
            <Course state />
            <Show when=move || editing.get()>
                <Editor state />
            </Show>
            <Files state />
            {move || protocol.read().problems().into_iter().map(problem).collect_view()}
            {move || {
                protocol
                    .with(cautions)
                    .into_iter()
                    .map(|text| view! { <p class="notice small">{text}</p> })
                    .collect_view()
            }}
        </section>
    }
    .into_any()
}

/// Each group's phases in the next participant's order, and how long theirs take.
#[component]
fn Course(state: SessionState) -> impl IntoView {
    let session = Memo::new(move |_| state.session_of(state.protocols.current.get(), 0));
    let heading = move || {
        let session = session.read();
        let (length_s, is_exact) = words::length_s(&session);
        let about = if is_exact { "" } else { tr("about ", "unos ") };
        let items = words::form_items(&session);
        let forms = (items > 0).then(|| {
            tr(
                format!(" · and {items} questionnaire items"),
                format!(" · y {items} ítems de cuestionario"),
            )
        });
        format!(
            "{} · {about}{}{}",
            name_of(&session.protocol),
            clock(length_s),
            forms.unwrap_or_default()
        )
    };
    let courses = move || {
        let session = session.read();
        let course = |group: &str| {
            let plan = session
                .protocol
                .plan_for(session.seed, session.number.unwrap_or(1), group);
            let next = if group == session.group {
                tr(
                    " · the next participant's",
                    " · el del próximo participante",
                )
            } else {
                ""
            };
            view! {
                <div class="course">
                    <span class="muted small" hidden=group.is_empty()>
                        {format!("{group}{next}")}
                    </span>
                    <Timeline
                        phases=Vec::from_iter(plan.into_iter().map(|it| it.phase))
                        group=group.to_owned()
                    />
                </div>
            }
        };
        session
            .protocol
            .each_group()
            .into_iter()
            .map(course)
            .collect_view()
    };
    view! {
        <p class="muted protocol-name">{heading}</p>
        {courses}
    }
}

/// The protocols that the user has edited or loaded, to go back to.
#[component]
fn OwnProtocols(state: SessionState) -> impl IntoView {
    let protocols = state.protocols;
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
                <button aria-pressed=pressed on:click=move |_| state.choose(protocol.get_value())>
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
    let blocks = || protocol.active().filter_map(|phase| phase.stimulus.block());
    let is_crowded = |it: &engine::session::protocol::TrialBlock| {
        it.fixation_s + it.stimulus_s + it.pause_s[0] < SKIN_RESPONSE_S
    };
    let crowded = blocks().any(is_crowded).then(|| {
    tr(
        "Trials that begin less than 6 s apart have responses of skin and heart that run into each other.",
        "Los ensayos que empiezan con menos de 6 s de separación tienen respuestas de piel y corazón que se solapan.",
    )
});
    let is_alike = protocol.groups.len() > 1
        && protocol.active().all(|it| it.groups.is_empty())
        && protocol.trial_rows().all(|it| it.group.is_empty());
    let alike = is_alike.then(|| {
    tr(
        "All groups get the same phases. To make them differ, name a phase's groups under its instructions.",
        "Todos los grupos reciben las mismas fases. Para que difieran, indica los grupos de una fase bajo sus instrucciones.",
    )
});
    let short = protocol.active().any(|phase| phase.state != State::Wait && phase.stimulus.block().is_none() && phase.duration_s < STANDARD_WINDOW_S).then(|| {
        tr(
            "A phase must last 60 s or more to hold an analysis window and get results of its own.",
            "Una fase debe durar 60 s o más para contener una ventana de análisis y tener resultados propios.",
        )
    });
    [uncalibrated, short, crowded, alike]
        .into_iter()
        .flatten()
        .collect()
}
