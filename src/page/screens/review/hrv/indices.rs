//! The card of heart rate variability: its settings, plots and tables.

use engine::{analysis::Report, core::Term};
use leptos::{prelude::*, task::spawn_local};
use physio::hrv::{Index, Method, Reading};

use super::{
    choices::Choices,
    course::OverTime,
    plots,
    state::HrvState,
    words::{self, Group},
};
use crate::{
    browser::download,
    page::state::{
        language::{is_spanish, number, t, tr},
        notices, wording,
    },
};

#[component]
pub(super) fn Variability(heart: HrvState) -> impl IntoView {
    let of_report = move |show: fn(&Report) -> AnyView| {
        move || {
            heart
                .results
                .with(|results| results.as_ref().map(|results| show(&results.report)))
        }
    };
    let save = move |_| {
        let name = format!("{}.hrv.csv", heart.review.title.get_value());
        // Asked for afresh, since what is on screen may be about to change.
        let job = heart.measure();
        spawn_local(async move {
            let results = heart.review.analyser.ask(job).await;
            results.map_or_else(notices::failed, |it| {
                download::bytes(&name, it.csv.as_bytes())
            });
        });
    };
    view! {
        <section class="card variability">
            <div class="row spread">
                <h2>{t("Heart rate variability", "Variabilidad de la frecuencia cardíaca")}</h2>
                <button
                    class="quiet"
                    disabled=move || heart.results.with(Option::is_none)
                    on:click=save
                >
                    {t("Download HRV", "Descargar VFC")}
                </button>
            </div>
            <Choices heart />
            {of_report(support)}
            {plots::tachogram(heart)}
            {plots::sinus_arrhythmia(heart)}
            <div class="shapes">
                {plots::poincare(heart)} {plots::spectrum(heart)} {plots::mean_beat(heart)}
                {plots::mean_breath(heart)}
            </div>
            <OverTime heart />
            {of_report(tables)}
        </section>
    }
    .into_any()
}

fn support(report: &Report) -> AnyView {
    let warnings = words::warnings(report)
        .into_iter()
        .map(|words| view! { <p class="notice warning small">{words}</p> });
    view! {
        <p class="muted small support">{words::support(report)}</p>
        {warnings.collect_view()}
    }
    .into_any()
}

fn cell(reading: &Reading, decimals: usize) -> AnyView {
    match reading.value {
        Ok(value) => view! {
            <td class="number" data-index=reading.key()>
                {number(value, decimals)}
            </td>
        }
        .into_any(),
        Err(need) => view! {
            <td class="need" data-index=reading.key()>
                {wording::need(need)}
            </td>
        }
        .into_any(),
    }
}

fn row(report: &Report, index: Index, methods: &[Option<Method>]) -> AnyView {
    let (_, decimals) = words::index(index);
    let (name, unit) = Term::of(index.key())
        .map(|it| (it.name(is_spanish()).to_owned(), it.unit))
        .unzip();
    let cells = methods
        .iter()
        .filter_map(|&method| report.hrv.get(index, method))
        .map(|reading| cell(reading, decimals));
    view! {
        <tr>
            <th scope="row">{name} " " <span class="muted">{unit}</span></th>
            {cells.collect_view()}
        </tr>
    }
    .into_any()
}

fn table(report: &Report, group: Group, title: &'static str) -> AnyView {
    let methods: Vec<Option<Method>> = if group == Group::Frequency {
        Method::ALL.iter().copied().map(Some).collect()
    } else {
        vec![None]
    };
    let heads = methods.iter().map(|method| {
        view! {
            <th scope="col" class="number">
                {method.map_or(tr("Value", "Valor"), words::method)}
            </th>
        }
    });
    let members = report
        .hrv
        .readings
        .iter()
        .filter(|reading| reading.method.is_none() && words::index(reading.index).0 == group);
    let rows = members.map(|reading| row(report, reading.index, &methods));
    view! {
        <div class="scroll" tabindex="0" role="group" aria-label=title>
            <table>
                <thead>
                    <tr>
                        <th scope="col">{title}</th>
                        {heads.collect_view()}
                    </tr>
                </thead>
                <tbody>{rows.collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}

fn tables(report: &Report) -> AnyView {
    view! {
        <div class="tables">
            {table(report, Group::Time, tr("Time domain", "Dominio del tiempo"))}
            <div class="stack">
                {table(
                    report,
                    Group::Frequency,
                    tr("Frequency domain", "Dominio de la frecuencia"),
                )}
                {table(report, Group::Derived, tr("Logarithms and norms", "Logaritmos y normas"))}
            </div>
            <div class="stack">
                {table(report, Group::Nonlinear, tr("Nonlinear", "No lineales"))}
                {table(report, Group::Breathing, tr("With the breath", "Con la respiración"))}
            </div>
        </div>
    }
    .into_any()
}
