//! A person's course of biofeedback.

use leptos::prelude::*;

use super::person_state::PersonState;
use crate::page::{
    screens::breathe::Trainer,
    state::{
        language::{date, number, t, tr},
        notices,
        route::Route,
    },
    widgets::plot::{Figure, Ink, Layer, Plot, Provenance},
};

/// A training that has a score.
#[derive(Clone, PartialEq)]
struct Visit {
    id: String,
    start_unix_s: f64,
    /// Absent for a sweep.
    minutes: Option<usize>,
    pace_bpm: f64,
    swing_bpm: f64,
    simulated: bool,
}

/// The oldest first.
fn visits(person_state: PersonState) -> Vec<Visit> {
    let visit = |(id, summary): (String, crate::messages::library::Summary)| {
        let training = summary.training?;
        let (pace_bpm, swing_bpm) = training.outcome()?;
        let minutes = training.pace_bpm.map(|_| training.swings_bpm.len());
        Some(Visit {
            id,
            start_unix_s: summary.start_unix_s?,
            minutes,
            pace_bpm,
            swing_bpm,
            simulated: summary.simulated,
        })
    };
    let mut all = Vec::from_iter(person_state.recordings(true).into_iter().filter_map(visit));
    all.sort_by(|a, b| a.start_unix_s.total_cmp(&b.start_unix_s));
    all
}

/// A sweep's best step is no training, and a simulated visit is no part of a person's line.
fn chart(visits: &[Visit]) -> Figure {
    let points = |wanted: fn(&Visit) -> bool| {
        Vec::from_iter(
            (1..)
                .zip(visits)
                .filter(|it| wanted(it.1))
                .map(|(place, it)| (f64::from(place), it.swing_bpm)),
        )
    };
    let (real, simulated) = (
        points(|it| it.minutes.is_some() && !it.simulated),
        points(|it| it.minutes.is_some() && it.simulated),
    );
    let sweeps = points(|it| it.minutes.is_none());
    let mut layers = Vec::new();
    for (ink, own, name) in [
        (Ink::Calm, real, tr("Training", "Entrenamiento")),
        (Ink::Muted, simulated, tr("Simulated", "Simulado")),
    ] {
        if !own.is_empty() {
            layers.extend([
                Layer::line(ink, own.clone()).named(name),
                Layer::dots(ink, own),
            ]);
        }
    }
    layers.extend((!sweeps.is_empty()).then(|| {
        Layer::rings(Ink::Accent, sweeps).named(tr("A sweep's best", "Lo mejor de un barrido"))
    }));
    Figure {
        title: tr("Swing of heart rate (/min)", "Oscilación cardíaca (/min)").into(),
        x_label: tr("Visit", "Visita").into(),
        x: 0.0..visits.len().max(7) as f64 + 1.0,
        y: Some(0.0..1.2 * visits.iter().map(|it| it.swing_bpm).fold(1.0, f64::max)),
        layers,
        ..Figure::default()
    }
}

#[component]
pub(super) fn Trainings(person_state: PersonState) -> impl IntoView {
    let (all, trainer) = (Memo::new(move |_| visits(person_state)), Trainer::get());
    let train = move |_| {
        let is_free = trainer.prepare_for(person_state.code());
        Route::Breathe.go();
        if !is_free {
            notices::show(
                "warning",
                t(
                    "Another training is under way. Finish it first.",
                    "Hay otro entrenamiento en curso. Termínalo antes.",
                ),
            );
        }
    };
    let row = |(place, visit): (usize, Visit)| {
        let what = visit
            .minutes
            .map_or(tr("Sweep", "Barrido").to_owned(), |it| format!("{it} min"));
        view! {
            <tr>
                <th scope="row">{place + 1}</th>
                <td>
                    <a href=Route::Recordings.href_to(&visit.id)>{date(visit.start_unix_s)}</a>
                </td>
                <td>
                    {what} " " <span class="badge" hidden=!visit.simulated>
                        {tr("Simulated", "Simulado")}
                    </span>
                </td>
                <td class="number">{number(visit.pace_bpm, 1)}</td>
                <td class="number">
                    <b>{number(visit.swing_bpm, 1)}</b>
                </td>
            </tr>
        }
    };
    let nothing = || {
        view! {
            <p class="muted">
                {t(
                    "None yet. A sweep finds the person's own pace, and each training is scored by how far their heart rate swings at it.",
                    "Aún no hay ninguno. Un barrido encuentra el ritmo propio de la persona, y cada entrenamiento se puntúa por cuánto oscila su frecuencia cardíaca a ese ritmo.",
                )}
            </p>
        }
    };
    view! {
        <section class="card trainings">
            <div class="row spread">
                <h2>{t("Breathing training", "Entrenamiento respiratorio")}</h2>
                <button on:click=train>{t("Train", "Entrenar")}</button>
            </div>
            <Show when=move || !all.read().is_empty() fallback=nothing>
                <Provenance simulated=Signal::derive(move || {
                    all.read().iter().any(|it| it.simulated)
                })>
                    <Plot
                        figure=Signal::derive(move || chart(&all.read()))
                        export=format!("{}-training", person_state.code())
                    />
                </Provenance>
                <div class="scroll" tabindex="0">
                    <table>
                        <thead>
                            <tr>
                                <th scope="col">{t("Visit", "Visita")}</th>
                                <th scope="col">{t("Date", "Fecha")}</th>
                                <th scope="col">{t("Length", "Duración")}</th>
                                <th scope="col" class="number">
                                    {t("Breaths /min", "Resp. /min")}
                                </th>
                                <th scope="col" class="number">
                                    {t("Swing /min", "Oscilación /min")}
                                </th>
                            </tr>
                        </thead>
                        <tbody>
                            {move || {
                                all.get().into_iter().enumerate().rev().map(row).collect_view()
                            }}
                        </tbody>
                    </table>
                </div>
            </Show>
        </section>
    }
    .into_any()
}
