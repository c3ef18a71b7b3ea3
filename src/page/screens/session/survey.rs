//! What the participant felt during each stimulus.

use engine::session::protocol::{Emotion, Phase, Rating, When};
use leptos::prelude::*;

use super::{forms::Forms, state::SessionState, steps::Next, words};
use crate::page::state::language::{t, tr};

const EMOTIONS: [Emotion; 8] = {
    use Emotion::*;
    [Anxiety, Anger, Fear, Horror, Calm, Joy, Sadness, Other]
};

#[component]
pub(super) fn Survey(state: SessionState) -> impl IntoView {
    let is_asked = !state.record.read_untracked().protocol.skip_survey;
    let phases = state.record.read_untracked().phases.clone();
    let rated = phases
        .into_iter()
        .enumerate()
        .filter(|(_, run)| is_asked && run.is_rated());
    let questions = (1..)
        .zip(rated)
        .map(|(number, (index, run))| view! { <Questions state index number phase=run.phase /> });
    let unrated = move || {
        state.record.read().phases.iter().any(|run| {
            is_asked
                && run.is_rated()
                && run
                    .rating
                    .as_ref()
                    .is_none_or(|rating| rating.stress.is_none())
        })
    };
    view! {
        <Forms state when=When::After />
        {questions.collect_view()}
        <div class="session-narrow stack">
            <Show when=unrated>
                <p class="muted small">
                    {t(
                        "Some ratings are still blank. You may leave them so.",
                        "Quedan valoraciones en blanco. Puedes dejarlas así.",
                    )}
                </p>
            </Show>
            <Next state ready=true />
        </div>
    }
}

#[component]
fn Questions(state: SessionState, index: usize, number: u32, phase: Phase) -> impl IntoView {
    let rating = Memo::new(move |_| {
        state
            .record
            .read()
            .phases
            .get(index)
            .and_then(|run| run.rating.clone())
            .unwrap_or_default()
    });
    let edit = move |change: &dyn Fn(&mut Rating)| {
        if let Some(run) = state.record.write().phases.get_mut(index) {
            change(run.rating.get_or_insert_default());
        }
    };
    let felt = move |emotion| rating.read().emotions.contains(&emotion);
    let emotion = move |emotion: Emotion| {
        let toggle = move |event| {
            let chosen: Vec<Emotion> = EMOTIONS
                .into_iter()
                .filter(|&other| {
                    if other == emotion {
                        event_target_checked(&event)
                    } else {
                        felt(other)
                    }
                })
                .collect();
            edit(&|rating| {
                rating.emotions.clone_from(&chosen);
                if !chosen.contains(&Emotion::Other) {
                    rating.other.clear();
                }
            });
        };
        view! {
            <label class="check">
                <input type="checkbox" prop:checked=move || felt(emotion) on:change=toggle />
                {move || words::emotion(emotion)}
            </label>
        }
    };
    let level = move |level: u8| {
        view! {
            <label>
                <input
                    type="radio"
                    name=format!("stress-{index}")
                    prop:checked=move || rating.read().stress == Some(level)
                    on:change=move |_| edit(&|rating| rating.stress = Some(level))
                />
                {level}
            </label>
        }
    };
    let title = move || {
        format!(
            "{} {number}: {}",
            tr("Part", "Parte"),
            words::reminder(&phase.stimulus)
        )
    };
    let glimpses = NodeRef::<leptos::html::Div>::new();
    glimpses.on_load(move |row| {
        for glimpse in state.presenter.glimpses.read_value().of_phase(index) {
            _ = row.append_child(&glimpse);
        }
    });
    view! {
        <section class="card session-narrow survey">
            <h2>{title}</h2>
            <div class="glimpses" node_ref=glimpses aria-hidden="true" />
            <fieldset>
                <legend>
                    {t(
                        "What did you feel? Tick all that apply.",
                        "¿Qué sentiste? Marca todo lo que corresponda.",
                    )}
                </legend>
                <div class="survey-emotions">{EMOTIONS.map(emotion)}</div>
            </fieldset>
            <Show when=move || felt(Emotion::Other)>
                <label class="field">
                    <span>{t("In your own words", "Con tus palabras")}</span>
                    <input
                        type="text"
                        prop:value=move || rating.get().other
                        on:input=move |event| edit(
                            &|rating| rating.other = event_target_value(&event),
                        )
                    />
                </label>
            </Show>
            <fieldset>
                <legend>{t("How stressed were you?", "¿Cuánto estrés sentiste?")}</legend>
                <div class="survey-scale">{(0..=10).map(level).collect_view()}</div>
                <div class="row spread muted small">
                    <span>{t("not at all", "nada")}</span>
                    <span>{t("extremely", "muchísimo")}</span>
                </div>
            </fieldset>
        </section>
    }
}
