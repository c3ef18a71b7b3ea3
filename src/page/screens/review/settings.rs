//! The card of the settings and the model that every tab shares.

use engine::{
    analysis::Work,
    core::{BaselineChoice, LONGEST_WINDOW_S, SHORTEST_WINDOW_S, Span},
    models::Slot,
};
use leptos::prelude::*;
use physio::beats::Detector;

use super::{fields, state::Review, work::SaveState};
use crate::{
    messages::{Js, review::ReadModel},
    page::{
        state::{
            language::{clock, t, tr},
            notices, wording,
        },
        widgets::files::FileButton,
    },
};

const HOPS_S: std::ops::RangeInclusive<f64> = 0.25..=86_400.0;

/// The same edits, phases and blocks, with the usual settings and models.
fn with_defaults(work: &Work) -> Work {
    let mut plain = Work::default();
    (plain.settings.edits, plain.blocks) = (work.settings.edits.clone(), work.blocks.clone());
    plain.settings.phases.clone_from(&work.settings.phases);
    plain
}

#[component]
pub(super) fn SettingsForm(review: Review) -> impl IntoView {
    let set_detector = move |event| {
        review.change(|it| {
            it.settings.detector = event_target_value(&event).parse().unwrap_or_default()
        })
    };
    let detector = move |&detector: &Detector| {
        let is_chosen = move || review.setting(|it| it.detector == detector);
        view! {
            <option value=detector.name() prop:selected=is_chosen>
                {detector.name()}
            </option>
        }
    };
    let use_view =
        move |_| review.change(|it| it.settings.baseline = BaselineChoice::Span(review.in_view()));
    let baseline = move || {
        let span = |span: Span| format!("{} – {}", clock(span.start_s), clock(span.end_s));
        let baseline = review.summary.answer.with(|it| Some(it.as_ref()?.baseline));
        baseline.map_or("…".into(), |it| it.map_or_else(wording::reason, span))
    };
    let window_s = SHORTEST_WINDOW_S..=LONGEST_WINDOW_S;
    let window = fields::setting(review, ["Window (s)", "Ventana (s)"], window_s, |it| {
        &mut it.window_s
    });
    let hop = fields::setting(
        review,
        ["Hop in tables (s)", "Paso en tablas (s)"],
        HOPS_S,
        |it| &mut it.hop_s,
    );
    view! {
        <section class="card settings">
            <div class="row spread">
                <h2>{t("Analyse again", "Analizar de nuevo")}</h2>
                <button
                    class="quiet"
                    disabled=move || review.work.with(|it| *it == with_defaults(it))
                    on:click=move |_| review.change(|it| *it = with_defaults(it))
                >
                    {t("Back to the defaults", "Volver a los valores iniciales")}
                </button>
            </div>
            <div class="row fields">
                {window} {hop} <label class="field">
                    <span>{t("Beat detector", "Detector de latidos")}</span>
                    <select on:change=set_detector>
                        {Detector::ALL.iter().map(detector).collect_view()}
                    </select>
                </label> {fields::channel(review, fields::HEART)}
                {fields::channel(review, fields::BREATHING)}
            </div>
            <div class="row">
                <span>
                    {t("Baseline: ", "Línea base: ")} <output class="baseline">{baseline}</output>
                </span>
                <button on:click=use_view>
                    {t("Use the stretch in view", "Usar el tramo visible")}
                </button>
            </div>
            <ModelChoice review />
            <SaveState review />
        </section>
    }
}

#[component]
fn ModelChoice(review: Review) -> impl IntoView {
    let load = move |files: Vec<web_sys::File>| {
        let Some(file) = files.into_iter().next() else {
            return;
        };
        review.finish(async move {
            match review.viewer.ask(ReadModel(Js(file.into()))).await {
                Ok(model) => review.change(|it| it.set_model(Slot::Calibrated, model)),
                Err(failure) => notices::failed(failure),
            }
        });
    };
    let model = move || {
        review.work.with(|work| {
            let own = work.models.iter().find(|it| it.0 == Slot::Calibrated);
            own.map_or(tr("the bundled one", "el incluido"), |it| it.1.name())
                .to_owned()
        })
    };
    view! {
        <div class="row">
            <span>
                {t("Model behind the stress curve: ", "Modelo de la curva de estrés: ")}
                <output class="model">{model}</output>
            </span>
            <FileButton
                label=t("Use a model file", "Usar un archivo de modelo")
                accept=".json"
                chosen=load
            />
        </div>
    }
}
