//! What the participant answered: trials by condition, and the questionnaires' scores.

use engine::session::protocol::{Session, TrialRun};
use leptos::prelude::*;

use super::words;
use crate::page::state::{
    language::{number, tr},
    route::Route,
};

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values = Vec::from_iter(values);
    values.iter().sum::<f64>() / values.len() as f64
}

fn table(headings: Vec<String>, rows: Vec<(String, Vec<String>)>) -> AnyView {
    let heading = |(place, words)| {
        view! {
            <th scope="col" class:number={place > 0}>
                {words}
            </th>
        }
    };
    let cell = |words| view! { <td class="number">{words}</td> };
    let row = |(name, cells): (String, Vec<String>)| {
        view! {
            <tr>
                <th scope="row">{name}</th>
                {cells.into_iter().map(cell).collect_view()}
            </tr>
        }
    };
    view! {
        <div class="scroll" tabindex="0">
            <table>
                <thead>
                    <tr>{headings.into_iter().enumerate().map(heading).collect_view()}</tr>
                </thead>
                <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}

pub(super) fn conditions(session: &Session) -> Option<AnyView> {
    let all = session
        .phases
        .iter()
        .flat_map(|run| &run.trials)
        .filter(|it| !it.row.practice);
    let (missed, shown): (Vec<&TrialRun>, Vec<_>) = all.partition(|it| it.was_missed());
    let mut scales = Vec::from_iter(
        shown
            .iter()
            .flat_map(|it| &it.ratings)
            .map(|it| it.name.clone()),
    );
    scales.sort();
    scales.dedup();
    let has_keys = shown
        .iter()
        .any(|it| it.key.is_some() || it.correct().is_some());
    let row = |condition: &str| {
        let own = || shown.iter().filter(|it| it.row.condition == condition);
        let rated = |name: &String| {
            number(
                mean(
                    own()
                        .flat_map(|it| &it.ratings)
                        .filter(|it| it.name == *name)
                        .map(|it| it.value.into()),
                ),
                1,
            )
        };
        let right = number(
            100.0 * mean(own().filter_map(|it| it.correct()).map(f64::from)),
            0,
        );
        let reaction = number(
            mean(
                own()
                    .filter(|it| it.correct() != Some(false))
                    .filter_map(|it| it.reaction_ms),
            ),
            0,
        );
        let cells = [own().count().to_string()]
            .into_iter()
            .chain(scales.iter().map(rated));
        (
            words::condition(condition).to_owned(),
            cells
                .chain([right, reaction].into_iter().filter(|_| has_keys))
                .collect(),
        )
    };
    let rows = session.protocol.conditions().into_iter().map(row).collect();
    let keys = [
        tr("Right %", "Aciertos %"),
        tr("Reaction ms", "Reacción ms"),
    ]
    .into_iter()
    .filter(|_| has_keys);
    let fixed = [tr("Condition", "Condición"), tr("Trials", "Ensayos")].map(String::from);
    let headings = fixed
        .into_iter()
        .chain(scales.iter().cloned())
        .chain(keys.map(String::from))
        .collect();
    let off_ms = shown
        .iter()
        .map(|it| 1000.0 * (it.onset_s() - it.onset.planned_s).abs())
        .fold(f64::NAN, f64::max);
    let (off, lost) = (number(off_ms, 0), missed.len());
    (shown.len() + lost > 0).then(|| {
        view! {
            <section class="card">
                <div class="row">
                    <h2>{tr("Trials by condition", "Ensayos por condición")}</h2>
                    <span class="badge warning" hidden=lost == 0>
                        {tr(
                            format!("Not shown, and left out: {lost}"),
                            format!("No mostrados, y excluidos: {lost}"),
                        )}
                    </span>
                </div>
                {table(headings, rows)}
                <p class="muted small">
                    {tr(
                        format!(
                            "Means, without the practice. No trial began more than {off} ms from its plan. Each trial's heart and skin are in ",
                        ),
                        format!(
                            "Medias, sin la práctica. Ningún ensayo empezó a más de {off} ms de lo previsto. El corazón y la piel de cada ensayo están en ",
                        ),
                    )}
                    <a href=Route::Study
                        .href()>{tr("the study's tables", "las tablas del estudio")}</a> "."
                </p>
            </section>
        }
        .into_any()
    })
}

pub(super) fn scores(session: &Session) -> Option<AnyView> {
    let mut rows = Vec::new();
    for (place, form) in session.protocol.questionnaires.iter().enumerate() {
        for (index, scale) in form.scales().into_iter().enumerate() {
            let score = |when: &str| {
                let filled = session
                    .forms
                    .iter()
                    .find(|it| it.questionnaire == place && it.when.label() == when);
                number(
                    filled
                        .and_then(|it| form.scores(&it.answers)[index].1)
                        .unwrap_or(f64::NAN),
                    2 * usize::from(form.mean),
                )
            };
            rows.push((
                format!("{} · {scale}", form.name),
                ["before", "after"].map(score).into(),
            ));
        }
    }
    let headings = [
        tr("Score", "Puntuación"),
        tr("Before", "Antes"),
        tr("After", "Después"),
    ];
    (!rows.is_empty()).then(|| {
        view! {
            <section class="card">
                <h2>{tr("Questionnaires", "Cuestionarios")}</h2>
                {table(headings.map(String::from).into(), rows)}
                <p class="muted small">
                    {tr(
                        "A score with an item left blank has no value.",
                        "Una puntuación con algún ítem en blanco queda sin valor.",
                    )}
                </p>
            </section>
        }
        .into_any()
    })
}
