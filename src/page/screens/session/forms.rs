//! The lab's questionnaires, as the participant fills them in.

use engine::session::protocol::{FormItem, When};
use leptos::prelude::*;

use super::{briefing::own_words, state::SessionState, steps::Next};
use crate::page::state::language::{t, tr};

#[component]
pub(super) fn Before(state: SessionState) -> impl IntoView {
    view! {
        <Forms state when=When::Before />
        <div class="session-narrow stack">
            <Next state ready=true />
        </div>
    }
}

#[component]
pub(super) fn Forms(state: SessionState, when: When) -> impl IntoView {
    let session = state.record.get_untracked();
    let due = session
        .forms
        .iter()
        .enumerate()
        .filter(|(_, it)| it.when == when);
    let card = |(place, filled): (usize, &engine::session::protocol::Filled)| {
        let form = session
            .protocol
            .questionnaires
            .get(filled.questionnaire)?
            .clone();
        let answers = Memo::new(move |_| {
            state
                .record
                .read()
                .forms
                .get(place)
                .map(|it| it.answers.clone())
                .unwrap_or_default()
        });
        let blanks = move || {
            let count = answers.read().iter().filter(|it| it.is_none()).count();
            (count > 0).then(|| {
                tr(
                    format!("Still blank: {count}. You may leave them so."),
                    format!("Aún en blanco: {count}. Puedes dejarlas así."),
                )
            })
        };
        let items = form
            .items
            .into_iter()
            .enumerate()
            .map(|(index, it)| item(state, (place, index), it, answers));
        Some(view! {
            <section class="card session-narrow survey">
                <h2>{t("Some questions", "Unas preguntas")}</h2>
                {(!form.instructions.trim().is_empty()).then(|| own_words(&form.instructions))}
                {items.collect_view()}
                <p class="muted small">{blanks}</p>
            </section>
        })
    };
    due.map(card).collect_view().into_any()
}

fn item(
    state: SessionState,
    (place, index): (usize, usize),
    item: FormItem,
    answers: Memo<Vec<Option<i32>>>,
) -> AnyView {
    let point = |value: i32| {
        let choose = move |_| {
            if let Some(answer) = state
                .record
                .write()
                .forms
                .get_mut(place)
                .and_then(|it| it.answers.get_mut(index))
            {
                *answer = Some(value);
            }
        };
        view! {
            <label>
                <input
                    type="radio"
                    name=format!("form-{place}-{index}")
                    prop:checked=move || answers.read().get(index) == Some(&Some(value))
                    on:change=choose
                />
                <span>{value}</span>
                <small>{item.label(value).to_owned()}</small>
            </label>
        }
    };
    view! {
        <fieldset>
            <legend>{item.text.clone()}</legend>
            <div class="survey-points">
                {(item.range[0]..=item.range[1]).map(point).collect_view()}
            </div>
        </fieldset>
    }
    .into_any()
}
