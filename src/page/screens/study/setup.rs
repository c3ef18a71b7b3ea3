//! Choosing the models to train, and how to check them.

use engine::methods::study::{Checks, Contrast, Family};
use leptos::prelude::*;

use super::{parts, state::StudyState, words};
use crate::{
    messages::study::{Choice, Overview},
    page::{
        state::language::{t, tr},
        widgets::number::NumberField,
    },
};

/// The spaces of the published models, which are ticked at first where the signals allow them.
const USUAL_SPACES: [&str; 3] = ["psd_flow", "msc_flow_up", "msc_union"];

pub(super) fn first_choice(overview: &Overview) -> Choice {
    let usual = overview
        .spaces
        .iter()
        .filter(|it| USUAL_SPACES.contains(&it.as_str()));
    let spaces: Vec<String> = usual.cloned().collect();
    Choice {
        contrasts: overview.contrasts.clone(),
        by_minute: false,
        live: true,
        families: if spaces.is_empty() {
            Vec::new()
        } else {
            Family::PUBLISHED.into()
        },
        spaces,
    }
}

/// What must still be ticked, or else some of the ticks would do nothing.
fn lack(choice: &Choice) -> Option<&'static str> {
    match (choice.spaces.is_empty(), choice.families.is_empty()) {
        _ if choice.contrasts.is_empty() => Some(tr(
            "Tick two states to tell apart.",
            "Marca dos estados que distinguir.",
        )),
        (true, false) => Some(tr(
            "The ticked classifiers need a feature space. Tick one, or untick them.",
            "Los clasificadores marcados necesitan un espacio de características. Marca uno o desmárcalos.",
        )),
        (false, true) => Some(tr(
            "The ticked feature spaces need a classifier. Tick one, or untick them.",
            "Los espacios marcados necesitan un clasificador. Marca uno o desmárcalos.",
        )),
        _ => None,
    }
}

pub(super) fn include<T: PartialEq + Clone>(list: &mut Vec<T>, item: &T, included: bool) {
    list.retain(|it| it != item);
    list.extend(included.then(|| item.clone()));
}

/// A box that puts `item` into a list within `signal`, or takes it out.
fn member<S, T>(
    signal: RwSignal<S>,
    list: fn(&mut S) -> &mut Vec<T>,
    item: T,
    label: fn(&T) -> String,
) -> AnyView
where
    S: Clone + Send + Sync + 'static,
    T: PartialEq + Clone + Send + Sync + 'static,
{
    let item = StoredValue::new(item);
    parts::checkbox(
        Signal::derive(move || item.with_value(label)),
        Signal::derive(move || list(&mut signal.get()).contains(&item.get_value())),
        Callback::new(move |on| signal.update(|it| include(list(it), &item.get_value(), on))),
    )
}

fn switch(
    state: StudyState,
    flag: fn(&mut Choice) -> &mut bool,
    english: &'static str,
    spanish: &'static str,
) -> AnyView {
    parts::checkbox(
        Signal::derive(move || tr(english, spanish).to_owned()),
        Signal::derive(move || *flag(&mut state.choice.get())),
        Callback::new(move |on| state.choice.update(|it| *flag(it) = on)),
    )
}

fn group(english: &'static str, spanish: &'static str, boxes: Vec<AnyView>) -> AnyView {
    view! {
        <fieldset>
            <legend>{t(english, spanish)}</legend>
            {boxes}
        </fieldset>
    }
    .into_any()
}

/// The usual contrasts, and then each other state against the first one.
fn contrasts(overview: &Overview) -> Vec<Contrast> {
    let mut all = overview.contrasts.clone();
    for state in &overview.states[1..] {
        let known =
            |it: &Contrast| it.states.contains(state) && it.states.contains(&overview.states[0]);
        if !all.iter().any(known) {
            all.push(Contrast::new(&overview.states[0], state));
        }
    }
    all
}

#[component]
pub(super) fn Setup(state: StudyState) -> impl IntoView {
    let overview = state.overview.get_untracked()?;
    let (choice, checks) = (state.choice, state.checks);
    // The first space that is ticked brings the usual classifiers with it.
    let has_spaces = Memo::new(move |_| !choice.read().spaces.is_empty());
    let offer = move |&has_spaces: &bool, _: Option<&bool>, _| {
        if has_spaces && choice.read_untracked().families.is_empty() {
            choice.write().families = Family::PUBLISHED.into();
        }
    };
    Effect::watch(move || has_spaces.get(), offer, false);
    let mut states: Vec<_> = (contrasts(&overview).into_iter())
        .map(|it| member(choice, |it| &mut it.contrasts, it, words::contrast))
        .collect();
    states.push(switch(
        state,
        |it| &mut it.by_minute,
        "Minute by minute",
        "Minuto a minuto",
    ));
    let mut families: Vec<_> = (Family::ALL.iter())
        .map(|&it| {
            member(
                choice,
                |it| &mut it.families,
                it,
                |&it| words::family(it).into(),
            )
        })
        .collect();
    families.push(switch(
        state,
        |it| &mut it.live,
        "Also the live models' recipes",
        "También las recetas de los modelos en vivo",
    ));
    let splits = Checks::PUBLISHED.map(|it| {
        member(
            checks,
            |it| &mut it.mixed,
            it,
            |&it| words::split(it).into(),
        )
    });
    let seed = Signal::derive(move || checks.read().seed as f64);
    let set_seed = Callback::new(move |seed: f64| checks.write().seed = seed as u64);
    let form = view! {
        <section class="card">
            <div class="choices">
                {group("Tell apart", "Distinguir", states)} {spaces(state, overview.spaces)}
                {group("Classifiers", "Clasificadores", families)}
                {group(
                    "Also show splits that mix people",
                    "Mostrar también particiones que mezclan personas",
                    splits.into(),
                )}
            </div>
            {move || {
                choice
                    .with(lack)
                    .map(|words| {
                        view! {
                            <p class="notice warning small" role="status">
                                {words}
                            </p>
                        }
                    })
            }}
            <div class="row fields">
                <button
                    class="primary"
                    disabled=move || state.is_busy() || choice.with(lack).is_some()
                    on:click=move |_| state.assess()
                >
                    {t("Train and validate", "Entrenar y validar")}
                </button>
                <NumberField
                    name=["Seed", "Semilla"]
                    range=0.0..=f64::from(u32::MAX)
                    whole=true
                    value=seed
                    set=set_seed
                />
                <span class="muted small">
                    {t(
                        "Each person is scored by a model that was scaled, tuned and trained without them.",
                        "Cada persona se puntúa con un modelo escalado, ajustado y entrenado sin ella.",
                    )}
                </span>
            </div>
        </section>
    };
    Some(form.into_any())
}

fn spaces(state: StudyState, allowed: Vec<String>) -> AnyView {
    let (choice, count) = (state.choice, allowed.len());
    let each = allowed
        .iter()
        .map(|it| member(choice, |it| &mut it.spaces, it.clone(), String::clone));
    let each: Vec<_> = each.collect();
    let all = parts::checkbox(
        Signal::derive(|| tr("All", "Todos").to_owned()),
        Signal::derive(move || choice.with(|it| it.spaces.len() == count)),
        Callback::new(move |on| {
            choice.update(|it| it.spaces = if on { allowed.clone() } else { Vec::new() })
        }),
    );
    let boxes = vec![all, view! { <div class="spaces">{each}</div> }.into_any()];
    group("Feature spaces", "Espacios de características", boxes)
}
