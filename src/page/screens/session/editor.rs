//! The protocol editor.

use engine::session::protocol::{Order, Phase, Protocol, Session, State, Stimulus};
use leptos::prelude::*;

use super::{media::PhaseFiles, protocols::name_of, state::SessionState, words};
use crate::page::{
    state::language::{t, tr},
    widgets::number::NumberField,
};

const STATES: [State; 6] = [
    State::Baseline,
    State::Stress,
    State::Wait,
    State::Calm,
    State::Fear,
    State::Other,
];

fn stimuli() -> [Stimulus; 8] {
    use Stimulus::*;
    [
        Blank,
        Traffic,
        Nature,
        Fear,
        Arithmetic,
        Stroop,
        Breathing { pace_bpm: 6.0 },
        Media { files: Vec::new() },
    ]
}

fn new_phase() -> Phase {
    Phase::new(State::Other, 120.0, Stimulus::Blank)
}

/// One place in the protocol's list of phases.
#[derive(Clone, Copy)]
pub(super) struct Place {
    protocol: RwSignal<Protocol>,
    index: usize,
}

impl Place {
    /// Reactive. A row that is about to be removed reads a fresh phase.
    pub(super) fn get(self) -> Phase {
        self.protocol
            .read()
            .phases
            .get(self.index)
            .cloned()
            .unwrap_or_else(new_phase)
    }

    pub(super) fn edit(self, change: impl FnOnce(&mut Phase)) {
        if let Some(phase) = self.protocol.write().phases.get_mut(self.index) {
            change(phase);
        }
    }
}

#[component]
pub(super) fn Editor(state: SessionState) -> impl IntoView {
    let protocol = state.protocols.current;
    let shuffle = move |event| {
        protocol.write().order = if event_target_checked(&event) {
            Order::Shuffled
        } else {
            Order::Fixed
        }
    };
    view! {
        <div class="row fields">
            <label class="field">
                <span>{t("Protocol name", "Nombre del protocolo")}</span>
                <input
                    type="text"
                    prop:value=move || protocol.with(name_of)
                    on:input=move |event| protocol.write().name = event_target_value(&event)
                />
            </label>
            <NumberField
                name=["Seed", "Semilla"]
                range=0.0..=f64::from(u32::MAX)
                whole=true
                placeholder=Signal::derive(t("new for each session", "nueva en cada sesión"))
                value=Signal::derive(move || protocol.read().seed.map(f64::from))
                set=Callback::new(move |it: f64| protocol.write().seed = Some(it as u32))
                clear=Callback::new(move |()| protocol.write().seed = None)
            />
            <label class="check editor-shuffle">
                <input
                    type="checkbox"
                    prop:checked=move || protocol.read().order == Order::Shuffled
                    on:change=shuffle
                />
                {t(
                    "Shuffle the order (baselines and waits stay)",
                    "Barajar el orden (líneas base y esperas no se mueven)",
                )}
            </label>
        </div>
        <ol class="editor-phases">
            <For each=move || 0..protocol.read().phases.len() key=|index| *index let:index>
                <Row state place={Place { protocol, index }} />
            </For>
        </ol>
        <div class="row">
            <button on:click=move |_| {
                protocol.write().phases.push(new_phase())
            }>{t("Add a phase", "Añadir una fase")}</button>
        </div>
    }
    .into_any()
}

#[component]
fn Row(state: SessionState, place: Place) -> impl IntoView {
    let phase = Memo::new(move |_| place.get());
    let title = move || format!("{} {}", tr("Phase", "Fase"), place.index + 1);
    let state_option = move |state: State| {
        view! {
            <option value=state.label() prop:selected=move || phase.read().state == state>
                {move || words::state(state)}
            </option>
        }
    };
    let stimulus = move |stimulus: Stimulus| {
        let label = stimulus.label();
        view! {
            <option value=label prop:selected=move || phase.read().stimulus.label() == label>
                {move || words::stimulus(&stimulus)}
            </option>
        }
    };
    let set_state = move |event| {
        let chosen = STATES
            .into_iter()
            .find(|state| state.label() == event_target_value(&event));
        place.edit(|phase| phase.state = chosen.unwrap_or(phase.state));
    };
    let set_stimulus = move |event| {
        let chosen = stimuli()
            .into_iter()
            .find(|stimulus| stimulus.label() == event_target_value(&event));
        place.edit(|phase| phase.stimulus = chosen.unwrap_or(Stimulus::Blank));
    };
    let set_pace =
        move |pace_bpm| place.edit(|phase| phase.stimulus = Stimulus::Breathing { pace_bpm });
    let pace = Memo::new(move |_| match phase.read().stimulus {
        Stimulus::Breathing { pace_bpm } => Some(pace_bpm),
        _ => None,
    });
    view! {
        <li
            class="row fields"
            class:off=move || phase.read().off
            data-state=move || phase.read().state.label()
            aria-label=title
        >
            <label class="check">
                <input
                    type="checkbox"
                    prop:checked=move || !phase.read().off
                    on:change=move |event| {
                        place.edit(|phase| phase.off = !event_target_checked(&event))
                    }
                />
                {title}
            </label>
            <label class="field editor-name">
                <span>{t("Name", "Nombre")}</span>
                <input
                    type="text"
                    placeholder=move || words::state(phase.read().state)
                    prop:value=move || phase.get().name
                    on:input=move |event| {
                        place.edit(|phase| phase.name = event_target_value(&event))
                    }
                />
            </label>
            <label class="field">
                <span>{t("State", "Estado")}</span>
                <select on:change=set_state>{STATES.map(state_option)}</select>
            </label>
            <label class="field">
                <span>{t("Stimulus", "Estímulo")}</span>
                <select on:change=set_stimulus>{stimuli().map(stimulus)}</select>
            </label>
            <NumberField
                name=["Seconds", "Segundos"]
                range=Protocol::DURATIONS_S
                value=Signal::derive(move || phase.read().duration_s)
                set=Callback::new(move |it| place.edit(|phase| phase.duration_s = it))
            />
            <Show when=move || pace.get().is_some()>
                <NumberField
                    name=["Breaths a minute", "Resp. por minuto"]
                    range=Protocol::PACES_BPM
                    value=pace
                    set=Callback::new(set_pace)
                />
            </Show>
            <RowButtons state place />
            <Show when=move || matches!(phase.read().stimulus, Stimulus::Media { .. })>
                <PhaseFiles library=state.presenter.library place />
            </Show>
        </li>
    }
}

#[component]
fn RowButtons(state: SessionState, place: Place) -> impl IntoView {
    let Place { protocol, index } = place;
    let alone = move || {
        let mut alone = protocol.get();
        alone.phases = vec![place.get()];
        alone.phases[0].off = false;
        alone
    };
    let playable = move || {
        alone().check().is_ok()
            && place
                .get()
                .stimulus
                .files()
                .iter()
                .all(|file| state.presenter.library.has(file))
    };
    let preview = move |_| {
        let mut session = Session::new("", alone(), protocol.read().seed.unwrap_or(0));
        session.volume = state.volume.get();
        state.preview_record.set(session);
        state
            .presenter
            .run(state.preview_record, |time_ms| time_ms / 1000.0);
    };
    let swap = move |other: usize| protocol.write().phases.swap(index, other);
    view! {
        <div class="editor-buttons">
            <button class="quiet" disabled=move || !playable() on:click=preview>
                {t("Preview", "Ver")}
            </button>
            <button
                class="quiet"
                aria-label=t("Move up", "Subir")
                disabled=index == 0
                on:click=move |_| swap(index - 1)
            >
                "↑"
            </button>
            <button
                class="quiet"
                aria-label=t("Move down", "Bajar")
                disabled=move || protocol.read().phases.len() <= index + 1
                on:click=move |_| swap(index + 1)
            >
                "↓"
            </button>
            <button
                class="quiet danger"
                aria-label=t("Remove", "Quitar")
                on:click=move |_| drop(protocol.write().phases.remove(index))
            >
                "✕"
            </button>
        </div>
    }
}
