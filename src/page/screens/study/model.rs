//! One model: its figures, and putting it to use.

use std::sync::Arc;

use engine::{
    methods::study::Outcome,
    models::{Card, Slot},
};
use leptos::prelude::*;

use super::{
    parts,
    state::{Doing, Row, SHUFFLES, StudyState},
    words,
};
use crate::{
    browser::download,
    messages::{
        files::Given,
        live::Command,
        study::{Load, Trained},
    },
    page::{
        state::{
            language::{number, t, tr},
            live::{Live, use_live},
            notices,
        },
        widgets::icon::Icon,
    },
};

/// The subject of every notice that says which models the monitor uses.
const MODELS: &str = "models";

/// Where a model goes: into a slot, or into a file.
type Destination = Option<Slot>;

/// The row at `shown`, in full.
#[component]
pub(super) fn Detail(state: StudyState, shown: Memo<Option<usize>>) -> impl IntoView {
    let row = Memo::new_with_compare(
        move |_| {
            shown
                .get()
                .and_then(|index| Some((index, state.rows.with(|rows| rows.get(index).cloned())?)))
        },
        |old, new| {
            let identity =
                |it: Option<&Option<(usize, Row)>>| Some(Arc::as_ptr(&it?.as_ref()?.1.outcome));
            identity(old) != identity(new)
        },
    );
    let live = use_live();
    move || {
        let (index, row) = row.get()?;
        let (outcome, saved) = (Arc::clone(&row.outcome), row.saved);
        let send = Callback::new(move |to: Destination| {
            state.train(
                row.outcome.candidate.clone(),
                Some(row.clone()),
                move |it| deliver(live, &it, to),
            );
        });
        let features = format!(
            "{}: {}",
            tr("Features", "Características"),
            outcome.features.len()
        );
        let card = view! {
            <section class="card">
                <div>
                    <h2>{outcome.candidate.name.clone()}</h2>
                    <p class="muted">
                        {format!(
                            "{} · {}",
                            words::contrast(&outcome.candidate.contrast),
                            words::params(outcome.params),
                        )}
                    </p>
                </div>
                {(!saved).then(|| destinations(state, send, true))}
                <div class="drawings">
                    {drawings(state, &outcome)}
                    {(!saved && outcome.permutation.is_none())
                        .then(|| offer_of_permutation(state, index))}
                </div>
                <details>
                    <summary>{features}</summary>
                    <p class="muted small">{outcome.features.join(", ")}</p>
                </details>
            </section>
        };
        Some(card.into_any())
    }
}

fn drawings(state: StudyState, outcome: &Outcome) -> Vec<AnyView> {
    let rows = state.rows.get_untracked();
    let mut peers = rows
        .iter()
        .map(|row| &*row.outcome)
        .filter(|it| it.candidate.contrast == outcome.candidate.contrast);
    let figures = state.figures();
    let always = [
        (
            "roc",
            figures.roc(outcome, peers.find(|it| it.candidate.is_reference())),
        ),
        ("confusion", figures.confusion(outcome)),
        ("reliability", figures.reliability(outcome)),
    ];
    let tested = (outcome.permutation.as_ref())
        .map(|test| ("permutation", figures.permutation(outcome, test)));
    let draw = |(kind, svg)| parts::figure(format!("{}-{kind}", outcome.candidate.name), svg);
    always.into_iter().chain(tested).map(draw).collect()
}

fn offer_of_permutation(state: StudyState, index: usize) -> AnyView {
    let words = move || {
        tr(
            format!(
                "Could chance do as well? Train it {SHUFFLES} more times with each person's labels shuffled."
            ),
            format!(
                "¿Lo haría igual de bien el azar? Entrénalo {SHUFFLES} veces más con las etiquetas de cada persona permutadas."
            ),
        )
    };
    view! {
        <div class="offer">
            <p class="muted">{words}</p>
            <button disabled=move || state.is_busy() on:click=move |_| state.permute(index)>
                {t("Run the permutation test", "Hacer la prueba de permutación")}
            </button>
        </div>
    }
    .into_any()
}

fn destinations(state: StudyState, send: Callback<Destination>, primary: bool) -> AnyView {
    let busy = move || state.is_busy();
    let numbered = Slot::NUMBERED
        .into_iter()
        .zip(1..)
        .map(|(slot, number): (Slot, u8)| {
            let label = move || format!("{} {number}", tr("Use as model", "Usar como modelo"));
            view! {
                <button
                    aria-label=label
                    title=label
                    disabled=busy
                    on:click=move |_| send.run(Some(slot))
                >
                    {number}
                </button>
            }
        });
    view! {
        <div class="row">
            <button
                class:primary=primary
                disabled=busy
                on:click=move |_| send.run(Some(Slot::Calibrated))
            >
                {t("Use behind the gauge", "Usar en el indicador")}
            </button>
            <div class="slots">
                <span class="muted">{t("or as model", "o como modelo")}</span>
                {numbered.collect_view()}
            </div>
            <button disabled=busy on:click=move |_| send.run(None)>
                {Icon::Download.view()}
                {t("Save the model", "Guardar el modelo")}
            </button>
        </div>
    }
    .into_any()
}

fn deliver(live: Live, trained: &Trained, to: Destination) {
    let (name, window_s) = (trained.model.name().to_owned(), trained.model.window_s());
    let Some(slot) = to else {
        return download::bytes(&format!("{name}.json"), trained.file.as_bytes());
    };
    live.send(Command::Model(Some((
        slot,
        Box::new(trained.model.clone()),
    ))));
    let number = Slot::NUMBERED
        .iter()
        .position(|&it| it == slot)
        .map(|place| place + 1);
    let is_alike = window_s == live.window_s.get_untracked();
    notices::show_about(
        MODELS,
        if is_alike { "good" } else { "warning" },
        move || {
            let placed = match number {
                None => tr(
                    format!("{name} now drives the gauge."),
                    format!("{name} mueve ahora el indicador."),
                ),
                Some(it) => tr(
                    format!("{name} is now model {it}."),
                    format!("{name} es ahora el modelo {it}."),
                ),
            };
            match is_alike {
                true => placed,
                false => tr(
                    format!(
                        "{placed} It was trained on windows of {window_s} s. Set the monitor's analysis length to match."
                    ),
                    format!(
                        "{placed} Se entrenó con ventanas de {window_s} s. Pon esa duración de análisis en el monitor."
                    ),
                ),
            }
        },
    );
}

/// Loading a model from a file, and going back to the bundled ones.
#[component]
pub(super) fn SavedModel(state: StudyState) -> impl IntoView {
    let live = use_live();
    let load = Callback::new(move |mut given: Given| {
        state.start(Doing::Working, async move {
            let (_, file) = given.pop()?;
            state.held.set(None);
            state.held.set(Some(Arc::new(state.ask(Load(file)).await?)));
            Some(())
        });
    });
    let restore = move |_| {
        live.send(Command::Model(None));
        notices::show_about(
            MODELS,
            "good",
            t(
                "The monitor uses the bundled models.",
                "El monitor usa los modelos incluidos.",
            ),
        );
    };
    let held = move || {
        let trained = state.held.get()?;
        let (card, tested) = (trained.model.card(), Arc::clone(&trained));
        Some(view! {
            <div>
                <h3>{card.name.clone()}</h3>
                <p class="muted">{description(&card)}</p>
            </div>
            {destinations(state, Callback::new(move |to| deliver(live, &trained, to)), false)}
            <div class="row" hidden=move || state.overview.with(Option::is_none)>
                <button
                    disabled=move || state.is_busy()
                    on:click=move |_| state.test(Arc::clone(&tested))
                >
                    {t("Score it on this study", "Puntuarlo en este estudio")}
                </button>
                <span class="muted small">
                    {t(
                        "A fair test only if it was trained on other people.",
                        "Solo es una prueba justa si se entrenó con otras personas.",
                    )}
                </span>
            </div>
        })
    };
    view! {
        <section class="card">
            <div class="row spread">
                <h2>{t("A model of your own", "Un modelo propio")}</h2>
                <div class="row">
                    {parts::chooser(
                        state,
                        Signal::derive(t("Load a model", "Cargar un modelo")),
                        None,
                        load,
                    )} <button class="quiet" on:click=restore>
                        {t("Go back to the bundled models", "Volver a los modelos incluidos")}
                    </button>
                </div>
            </div>
            {held}
        </section>
    }
    .into_any()
}

fn description(card: &Card) -> String {
    let score = card
        .validation
        .as_ref()
        .and_then(|it| it.scores.balanced_accuracy);
    let score = score.map_or(tr("unknown", "desconocida").into(), |it| {
        number(it.value, 2)
    });
    let (data, groups) = (&card.training.data, card.training.groups);
    let simulated = if card.training.simulated {
        tr(", simulated", ", simulado")
    } else {
        ""
    };
    let rest = tr(
        format!(
            "trained on {data} (n = {groups}{simulated}) · balanced accuracy on others: {score}"
        ),
        format!(
            "entrenado con {data} (n = {groups}{simulated}) · exactitud equilibrada con otros: {score}"
        ),
    );
    format!("{} · {rest}", words::params(card.params))
}
