//! One phase in the editor.

use engine::session::protocol::{MediaFile, Phase, Protocol, State, Stimulus};
use leptos::{prelude::*, task::spawn_local};

use super::{
    super::{
        media::{MEDIA_TYPES, in_order, named},
        state::SessionState,
        words,
    },
    asking,
    part::{Part, area, list, number, part},
    trials,
};
use crate::page::{
    state::{
        language::{clock, t, tr},
        question,
    },
    widgets::files::FileButton,
};

const STATES: [State; 6] = [
    State::Baseline,
    State::Stress,
    State::Wait,
    State::Calm,
    State::Fear,
    State::Other,
];

fn stimuli() -> [Stimulus; 9] {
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
        Trials(Box::default()),
    ]
}

pub(super) fn new_phase() -> Phase {
    Phase::new(State::Other, 120.0, Stimulus::Blank)
}

pub(super) fn new_block() -> Phase {
    Phase::new(State::Other, 120.0, Stimulus::Trials(Box::default()))
}

/// Whether the user lets a phase's list of trials go.
pub(super) async fn may_drop_trials(phase: Part<Phase>) -> bool {
    let count = phase
        .value
        .with_untracked(|it| it.stimulus.block().map_or(0, |it| it.trials.len()));
    let words = move || {
        tr(
            format!("This removes the block's list of trials ({count})."),
            format!("Se quitará la lista de ensayos del bloque ({count})."),
        )
    };
    count == 0 || question::confirm(["Remove the trials", "Quitar los ensayos"], words).await
}

pub(super) fn row(
    state: SessionState,
    phases: Part<Vec<Phase>>,
    index: usize,
    phase: Part<Phase>,
) -> AnyView {
    let title = move || format!("{} {}", tr("Phase", "Fase"), index + 1);
    let (name, mood, off) = (part!(phase.name), part!(phase.state), part!(phase.off));
    let kind = Memo::new(move |_| phase.value.read().stimulus.label());
    // Puts the list back on the stimulus in force when a change has been declined.
    let declined = Trigger::new();
    let state_option = move |own: State| {
        view! {
            <option value=own.label() prop:selected=move || mood.get() == own>
                {move || words::state(own)}
            </option>
        }
    };
    let stimulus_option = move |own: Stimulus| {
        let label = own.label();
        let is_chosen = move || {
            declined.track();
            kind.get() == label
        };
        view! {
            <option value=label prop:selected=is_chosen>
                {move || words::stimulus(&own)}
            </option>
        }
    };
    let set_state = move |event| {
        STATES
            .into_iter()
            .filter(|it| it.label() == event_target_value(&event))
            .for_each(|it| mood.set(it))
    };
    let set_stimulus = move |event| {
        let chosen = stimuli()
            .into_iter()
            .find(|it| it.label() == event_target_value(&event));
        spawn_local(async move {
            match may_drop_trials(phase).await {
                true => phase.edit(|it| it.stimulus = chosen.unwrap_or(Stimulus::Blank)),
                false => declined.notify(),
            }
        });
    };
    let length = move || {
        (kind.get() != "trials").then(|| {
            number(
                ["Seconds", "Segundos"],
                Protocol::DURATIONS_S,
                part!(phase.duration_s),
            )
        })
    };
    let pace = move || {
        let read = |it: &Phase| {
            if let Stimulus::Breathing { pace_bpm } = it.stimulus {
                pace_bpm
            } else {
                0.0
            }
        };
        let write = |it: &mut Phase, pace_bpm| it.stimulus = Stimulus::Breathing { pace_bpm };
        (kind.get() == "breathing").then(|| {
            number(
                ["Breaths a minute", "Resp. por minuto"],
                Protocol::PACES_BPM,
                phase.map(read, write),
            )
        })
    };
    let content = move || match kind.get() {
        "media" => Some(untrack(|| files(state, phase))),
        "trials" => Some(untrack(|| trials::block(state, index, phase))),
        _ => None,
    };
    view! {
        <li
            class="row fields"
            class:off=off.value
            data-state=move || mood.get().label()
            aria-label=title
        >
            <label class="check editor-title">
                <input
                    type="checkbox"
                    prop:checked=move || !off.get()
                    on:change=move |event| off.set(!event_target_checked(&event))
                />
                {title}
            </label>
            <label class="field editor-name">
                <span>{t("Name", "Nombre")}</span>
                <input
                    type="text"
                    placeholder=move || words::state(mood.get())
                    prop:value=name.value
                    on:input=move |event| name.set(event_target_value(&event))
                />
            </label>
            <label class="field">
                <span>{t("State", "Estado")}</span>
                <select on:change=set_state>{STATES.map(state_option)}</select>
            </label>
            <label class="field">
                <span>{t("Stimulus", "Estímulo")}</span>
                <select on:change=set_stimulus>{stimuli().map(stimulus_option)}</select>
            </label>
            {length}
            {pace}
            {buttons(state, phases, index, phase)}
            {content}
            {extras(phase)}
        </li>
    }
    .into_any()
}

/// What comes before and after the phase, and who gets it.
fn extras(phase: Part<Phase>) -> AnyView {
    let summary = move || {
        let phase = phase.value.read();
        let has = [
            (!phase.instructions.trim().is_empty())
                .then(|| tr("instructions", "instrucciones").to_owned()),
            (!phase.ratings.is_empty()).then(|| {
                Vec::from_iter(phase.ratings.iter().map(|it| it.name.as_str())).join(", ")
            }),
            (!phase.groups.is_empty())
                .then(|| format!("{} {}", tr("only", "solo"), phase.groups.join(", "))),
        ];
        Vec::from_iter(has.into_iter().flatten()).join(" · ")
    };
    let inside = move || {
        vec![
            area(
                ["Instructions before it", "Instrucciones previas"],
                ["They stay until the participant goes on. A line of --- starts another page.", "Quedan en pantalla hasta que el participante siga. Una línea con --- abre otra página."],
                part!(phase.instructions),
            ),
            asking::ratings(["Add a rating after the phase", "Añadir una valoración tras la fase"], part!(phase.ratings)),
            view! { <div class="row">{list(["Only for these groups", "Solo para estos grupos"], ["all", "todos"], part!(phase.groups))}</div> }.into_any(),
        ]
        .into_any()
    };
    view! {
        <div class="editor-extras">
            {super::section(
                ["Instructions, ratings and groups", "Instrucciones, valoraciones y grupos"],
                inside,
            )} <span class="muted small">{summary}</span>
        </div>
    }
    .into_any()
}

fn buttons(
    state: SessionState,
    phases: Part<Vec<Phase>>,
    index: usize,
    phase: Part<Phase>,
) -> AnyView {
    let alone = Memo::new(move |_| {
        let (mut alone, mut own) = (state.protocols.current.get(), phase.get());
        alone.groups.retain(|group| own.is_for(group));
        (own.off, own.groups) = (false, Vec::new());
        (alone.phases, alone.questionnaires) = (vec![own], Vec::new());
        alone
    });
    let swap = move |other: usize| phases.edit(|all| all.swap(index, other));
    let remove = move |_| {
        spawn_local(async move {
            if may_drop_trials(phase).await {
                phases.edit(|all| drop(all.remove(index)));
            }
        });
    };
    view! {
        <div class="editor-buttons">
            <button
                class="quiet"
                disabled=move || !state.can_run(&alone.read())
                on:click=move |_| state.rehearse(alone.get())
            >
                {t("Preview", "Ver")}
            </button>
            <button
                class="quiet"
                on:click=move |_| phases.edit(|all| all.insert(index + 1, phase.get()))
            >
                {t("Copy", "Copiar")}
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
                disabled=move || phases.value.read().len() <= index + 1
                on:click=move |_| swap(index + 1)
            >
                "↓"
            </button>
            <button class="quiet danger" aria-label=t("Remove", "Quitar") on:click=remove>
                "✕"
            </button>
        </div>
    }
    .into_any()
}

/// The video, sound or pictures that fill a phase.
fn files(state: SessionState, phase: Part<Phase>) -> AnyView {
    let own = phase.map(
        |it| it.stimulus.files().to_vec(),
        |it, files| it.stimulus = Stimulus::Media { files },
    );
    // The sound or video last added, with its length.
    let timed = RwSignal::new(None::<(MediaFile, f64)>);
    let offer = move || {
        let ((file, length_s), now) = (timed.get()?, phase.get());
        let words = format!(
            "{} ({})",
            tr("Use the file's length", "Usar la duración del archivo"),
            clock(length_s)
        );
        let take = move |_| phase.edit(|it| it.duration_s = length_s);
        (now.stimulus.files().contains(&file) && now.duration_s != length_s).then(|| {
            view! {
                <button class="quiet" on:click=take>
                    {words}
                </button>
            }
        })
    };
    let add = move |files| {
        spawn_local(async move {
            for (file, length_s) in state
                .intake
                .add(in_order(named(files)))
                .await
                .into_iter()
                .flatten()
            {
                if let Some(length_s) = length_s {
                    timed.try_set(Some((file.clone(), length_s.ceil())));
                }
                own.edit(|files| files.extend((!files.contains(&file)).then_some(file)));
            }
        });
    };
    let chip = move |file: MediaFile| {
        let (name, label) = (
            file.name.clone(),
            format!("{} {}", tr("Remove", "Quitar"), file.name),
        );
        let remove = move |_| own.edit(|files| files.retain(|other| *other != file));
        view! {
            <button class="small" aria-label=label on:click=remove>
                {name}
                " ✕"
            </button>
        }
    };
    view! {
        <div class="row editor-files">
            <FileButton
                label=t("Add video, sound or pictures…", "Añadir vídeo, sonido o imágenes…")
                accept=MEDIA_TYPES
                multiple=true
                chosen=add
            />
            {move || own.get().into_iter().map(chip).collect_view()}
            {offer}
        </div>
    }
    .into_any()
}
