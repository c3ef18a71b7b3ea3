//! Beside a question: the file's columns as they were understood, and a few seconds with the beats found.

use formats::{Options, Survey};
use leptos::{prelude::*, task::spawn_local};

use super::intake::Intake;
use crate::{
    messages::files::{Look, Looked, Trace},
    page::{
        state::{
            language::{t, tr},
            runner::Runner,
        },
        widgets::plot::{Figure, Ink, Layer, Plot},
    },
};

const MOST_COLUMNS: usize = 24;
const LINE_LETTERS: usize = 200;

/// How the file `name` reads, again whenever `options` change.
pub(super) fn follow(
    intake: Intake,
    name: String,
    options: Signal<Options>,
) -> RwSignal<Option<Looked>> {
    let (runner, looked) = (Runner::new(), RwSignal::new(None));
    let options = Memo::new(move |_| options.get());
    Effect::new(move || {
        let job = Look {
            files: intake.files.get_value(),
            name: name.clone(),
            options: options.get(),
        };
        spawn_local(async move {
            if let Ok(answer) = runner.ask(job).await {
                looked.try_set(Some(answer));
            }
        });
    });
    looked
}

/// `as_written` shows the lines themselves, where it is their punctuation that is in doubt.
pub(super) fn show(looked: RwSignal<Option<Looked>>, as_written: bool) -> AnyView {
    let top = move || {
        let looked = looked.get()?;
        match looked.survey.filter(|_| !as_written) {
            Some(survey) => Some(columns(survey)),
            None => (!looked.lines.is_empty()).then(|| lines(&looked.lines)),
        }
    };
    let trace = move || looked.read().as_ref()?.trace.clone();
    let drawn = Signal::derive(move || trace().map(figure).unwrap_or_default());
    view! {
        <div class="stack look" aria-busy=move || looked.read().is_none().to_string()>
            {top}
            <Show when=move || trace().is_some()>
                <Plot figure=drawn />
                <p class="small muted" role="status">
                    {move || trace().map(verdict)}
                </p>
            </Show>
        </div>
    }
    .into_any()
}

fn lines(lines: &[String]) -> AnyView {
    let lines = lines
        .iter()
        .map(|it| String::from_iter(it.chars().take(LINE_LETTERS)));
    view! {
        <pre
            class="preview"
            tabindex="0"
            aria-label=t("The file's first lines", "Las primeras líneas del archivo")
        >
            {Vec::from_iter(lines).join("\n")}
        </pre>
    }
    .into_any()
}

fn columns(survey: Survey) -> AnyView {
    let time = survey.time;
    let head = |(index, name): (usize, String)| {
        let badge = (time == Some(index))
            .then(|| view! { <span class="badge">{t("time", "tiempo")}</span> });
        view! { <th scope="col">{name} " " {badge}</th> }
    };
    let row = |cells: Vec<String>| {
        let cells = cells.into_iter().take(MOST_COLUMNS);
        view! { <tr>{cells.map(|it| view! { <td>{it}</td> }).collect_view()}</tr> }
    };
    let heads = survey.columns.into_iter().take(MOST_COLUMNS).enumerate();
    view! {
        <div
            class="scroll compact-table"
            tabindex="0"
            role="group"
            aria-label=t("The file's first rows", "Las primeras filas del archivo")
        >
            <table>
                <thead>
                    <tr>{heads.map(head).collect_view()}</tr>
                </thead>
                <tbody>{survey.rows.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}

fn figure(trace: Trace) -> Figure {
    let [from, to] =
        [trace.points.first(), trace.points.last()].map(|it| it.map_or(0.0, |it| it.0));
    let x_label = if trace.has_rate {
        tr("Seconds", "Segundos")
    } else {
        tr("Samples", "Muestras")
    };
    Figure {
        title: trace.label,
        x_label: x_label.into(),
        x: from..if to > from { to } else { from + 1.0 },
        layers: vec![
            Layer::thin(Ink::Accent, trace.points),
            Layer::dots(Ink::Stress, trace.beats.unwrap_or_default()),
        ],
        ..Figure::default()
    }
}

fn verdict(trace: Trace) -> String {
    match (trace.heart_rate_bpm, trace.beats) {
        (Some(bpm), _) => tr(
            format!("The beats found here come {bpm:.0} times a minute."),
            format!("Los latidos hallados aquí llegan {bpm:.0} veces por minuto."),
        ),
        (None, Some(_)) => tr(
            "No steady beats are found here.",
            "Aquí no se hallan latidos regulares.",
        )
        .into(),
        (None, None) if trace.has_rate => String::new(),
        (None, None) => tr(
            "Beats are sought once the rate is known.",
            "Los latidos se buscan al conocer la frecuencia.",
        )
        .into(),
    }
}
