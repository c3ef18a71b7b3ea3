//! The models in use: their levels, what they were trained on and how they scored.

use engine::models::{Card, Slot, Unit, Validation};
use leptos::prelude::*;

use super::words;
use crate::page::{
    state::{
        language::{number, t, tr},
        live::use_live,
        route::Route,
        wording,
    },
    widgets::plot::{Figure, Ink, Layer, Plot, Provenance},
};

/// `is_spare` says that the first release's gauge stands by, behind the bundled one.
fn title(slot: Slot, is_spare: bool) -> String {
    match Slot::NUMBERED.iter().position(|&it| it == slot) {
        Some(index) => format!("{} {}", tr("Model", "Modelo"), index + 1),
        None if is_spare && slot != Slot::Gauge => {
            format!(
                "{} ({slot})",
                tr("Earlier gauge, not in use", "Indicador anterior, sin usar")
            )
        }
        None if slot != Slot::CalibratedHeart => tr("The gauge", "El indicador").into(),
        None => tr(
            "The gauge, from the heart alone",
            "El indicador, solo con el corazón",
        )
        .into(),
    }
}

/// The six published models' levels in the latest window, each beside its track record.
#[component]
pub(crate) fn SixModels() -> impl IntoView {
    let live = use_live();
    let (window, cards) = (live.latest, live.models);
    let levels = Memo::new(move |_| window.with(|window| window.as_ref().map(|it| it.models)));
    let row = move |(index, slot): (usize, Slot)| {
        let level = move || levels.get().map(|levels| levels[index]);
        let share = move || level().and_then(Result::ok);
        let about = move |say: fn(&Card) -> String| {
            move || cards.with(|cards| cards.iter().find(|it| it.0 == slot).map(|it| say(&it.1)))
        };
        let reading = move || match level() {
            Some(Ok(level)) => words::percent(level),
            _ => "–".into(),
        };
        view! {
            <li data-slot=slot.name()>
                <div class="row spread">
                    <strong>{move || title(slot, false)}</strong>
                    <output aria-live="off">{reading}</output>
                </div>
                <div
                    class="level"
                    aria-hidden="true"
                    style=("--level", move || share().unwrap_or(0.0).to_string())
                />
                <p class="small">
                    {about(|card| {
                        format!("{} · {}", words::reads(card), words::family(card.params))
                    })}
                </p>
                <p class="muted small">{about(words::track_record)}</p>
                <p class="small why">
                    {move || level().and_then(Result::err).map(wording::reason)}
                </p>
            </li>
        }
    };
    view! {
        <section class="card">
            <div class="row spread">
                <h2>{t("The six published models", "Los seis modelos publicados")}</h2>
                <a class="small" href=Route::Analysis.href()>
                    {t("Spectra and scores", "Espectros y resultados")}
                </a>
            </div>
            <ul class="six-models">
                {Slot::NUMBERED.into_iter().enumerate().map(row).collect::<Vec<_>>()}
            </ul>
        </section>
    }
}

#[component]
pub(super) fn ModelCards() -> impl IntoView {
    let cards = use_live().models;
    let those = move |scored: bool| {
        let is_spare = cards.read().iter().any(|it| it.0 == Slot::Gauge);
        let cards = cards.get().into_iter();
        let cards = cards.filter(|(_, card)| card.validation.is_some() == scored);
        cards
            .map(|(slot, card)| model_card(slot, card, is_spare))
            .collect::<Vec<_>>()
    };
    let credits = move || {
        let mut credits: Vec<String> = cards
            .get()
            .into_iter()
            .map(|it| it.1.training.credit)
            .collect();
        credits.sort();
        credits.dedup();
        let line = |credit| view! { <p class="muted small">{credit}</p> };
        credits.into_iter().map(line).collect::<Vec<_>>()
    };
    view! {
        <p class="muted">
            {t(
                "The gauge learnt from four studies of rest against stress. The other bundled models learnt rest against driving, with a belt for breathing. Driving is not a video and a belt is not a thermistor; exercise and talking will raise them too. On a reliability curve, a probability that can be taken at its word lies on the diagonal.",
                "El indicador aprendió de cuatro estudios de reposo y estrés. Los demás modelos incluidos aprendieron a distinguir el reposo de la conducción, con una banda para la respiración. Conducir no es ver un vídeo y una banda no es un termistor; el ejercicio y el habla también los elevan. En una curva de fiabilidad, una probabilidad digna de crédito cae sobre la diagonal.",
            )}
        </p>
        <div class="grid scored">{move || those(true)}</div>
        <div class="grid unscored">{move || those(false)}</div>
        {credits}
    }
}

fn model_card(slot: Slot, card: Card, is_spare: bool) -> impl IntoView {
    let training = &card.training;
    let simulated = training.simulated.then(|| {
        view! { <span class="badge warning">{tr("Simulated data", "Datos simulados")}</span> }
    });
    let windows = format!(
        "{} {} {} s",
        training.windows,
        tr("windows of", "ventanas de"),
        number(card.window_s, 0)
    );
    let trained = format!("{}: {}, {windows}", training.data, words::groups(training));
    let scores = match &card.validation {
        Some(validation) => scores(&card, validation).into_any(),
        None => {
            let unknown = tr(
                "How it scores on anyone else is unknown: there was nobody to hold out.",
                "Se desconoce su acierto en otras personas: no había a quién dejar fuera.",
            );
            view! { <p class="notice warning small">{unknown}</p> }.into_any()
        }
    };
    view! {
        <section class="card model" data-slot=slot.name()>
            <div class="row spread">
                <h3>{title(slot, is_spare)}</h3>
                {simulated}
            </div>
            <dl>
                {(card.name != slot.name()).then(|| fact(tr("Name", "Nombre"), card.name.clone()))}
                {fact(tr("Reads", "Lee"), words::reads(&card).into())}
                {fact(tr("Classifier", "Clasificador"), words::classifier(card.params))}
                {fact(tr("Trained on", "Entrenado con"), trained)}
            </dl>
            {scores}
            <details class="small">
                <summary>
                    {format!("{} ({})", tr("Features", "Características"), card.features.len())}
                </summary>
                <p class="muted">{card.features.join(", ")}</p>
            </details>
        </section>
    }
}

fn fact(name: &'static str, value: String) -> impl IntoView {
    view! {
        <dt>{name}</dt>
        <dd>{value}</dd>
    }
}

fn scores(card: &Card, validation: &Validation) -> impl IntoView + use<> {
    let scores = &validation.scores;
    let facts = [
        (
            tr("Balanced accuracy", "Exactitud equilibrada"),
            scores.balanced_accuracy,
        ),
        ("AUC", scores.auc),
        (tr("Sensitivity", "Sensibilidad"), scores.sensitivity),
        (tr("Specificity", "Especificidad"), scores.specificity),
    ];
    let caveat = (card.training.unit == Unit::Drive).then(|| {
        let words = tr(
            "By drive, not by person: some people drove more than once.",
            "Por trayecto, no por persona: algunas condujeron más de una vez.",
        );
        view! { <p class="muted small">{words}</p> }
    });
    let corpora: Vec<String> = (validation.corpora.iter())
        .map(|(name, score)| format!("{name} {}", number(*score, 2)))
        .collect();
    let unseen = match corpora.is_empty() {
        true => words::unseen(&card.training),
        false => tr("With each study left out", "Dejando fuera cada estudio"),
    };
    let each = (!corpora.is_empty()).then(|| {
        fact(
            tr(
                "Balanced accuracy in each",
                "Exactitud equilibrada en cada uno",
            ),
            corpora.join("; "),
        )
    });
    let figure = reliability(validation);
    view! {
        <h4>{format!("{} ({})", unseen, tr("95\u{a0}% interval", "intervalo del 95\u{a0}%"))}</h4>
        <dl>
            {facts.map(|(name, score)| fact(name, words::estimate(score)))} {each}
            {fact(
                tr("Windows answered", "Ventanas con respuesta"),
                words::percent(validation.answered),
            )}
        </dl>
        {caveat}
        <Provenance simulated=card.training.simulated>
            <Plot figure=Signal::stored(figure) export="reliability" />
        </Provenance>
    }
}

fn reliability(validation: &Validation) -> Figure {
    let points = || (validation.reliability.iter()).map(|bin| (bin.predicted, bin.observed));
    Figure {
        title: tr(
            "Reliability: share really stressed",
            "Fiabilidad: proporción con estrés real",
        )
        .into(),
        x_label: tr("Probability given", "Probabilidad dada").into(),
        x: 0.0..1.0,
        y: Some(0.0..1.0),
        layers: vec![
            Layer::dashed(Ink::Muted, [(0.0, 0.0), (1.0, 1.0)]),
            Layer::line(Ink::Accent, points()),
            Layer::dots(Ink::Accent, points()),
        ],
        ..Figure::default()
    }
}
