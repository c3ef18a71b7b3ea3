//! Ratings and questionnaires in the editor.

use engine::session::protocol::{Protocol, Questionnaire, Scale, ScaleKind, When};
use leptos::{prelude::*, task::spawn_local};

use super::{
    super::{media::named, state::SessionState},
    part::{Name, Part, area, choice, hint, part, text, tick, whole},
};
use crate::page::{
    state::language::{t, tr},
    widgets::files::FileButton,
};

/// Each kind, with the name that a new one gets.
const KINDS: [(ScaleKind, &str, Name); 4] = [
    (ScaleKind::Valence, "valence", ["Valence", "Valencia"]),
    (ScaleKind::Arousal, "arousal", ["Arousal", "Activación"]),
    (ScaleKind::Likert, "likert", ["Likert", "Likert"]),
    (ScaleKind::Slider, "slider", ["Slider", "Deslizador"]),
];

pub(super) fn ratings(add: Name, scales: Part<Vec<Scale>>) -> AnyView {
    let row = move |index, scale: Part<Scale>| {
        let end = |end: usize| {
            scale.map(
                move |it| it.ends()[end],
                move |it, new| {
                    let mut ends = it.ends();
                    ends[end] = new;
                    it.range = Some(ends);
                },
            )
        };
        let kind = move || {
            let words = KINDS
                .iter()
                .find(|it| it.0 == scale.value.read().kind)
                .map_or([""; 2], |it| it.2);
            tr(words[0], words[1])
        };
        let is_worded = move || {
            matches!(
                scale.value.read().kind,
                ScaleKind::Valence | ScaleKind::Arousal
            )
        };
        let fields = [
            text(["Column", "Columna"], part!(scale.name)),
            text(["Question", "Pregunta"], part!(scale.question)),
            whole(["From", "Desde"], Scale::ENDS, end(0)),
            text(["Low end", "Extremo bajo"], part!(scale.low)),
            whole(["To", "Hasta"], Scale::ENDS, end(1)),
            text(["High end", "Extremo alto"], part!(scale.high)),
        ];
        view! {
            <div class="row fields editor-rating" role="group" aria-label=kind>
                <div class="editor-rating-kind">
                    <b>{kind}</b>
                    <span class="muted small" hidden=move || !is_worded()>
                        {t("Blanks keep Sosiego's words.", "En blanco, usa los textos de Sosiego.")}
                    </span>
                </div>
                {fields}
                {scales.remover(index, ["Delete the rating", "Borrar la valoración"])}
            </div>
        }
        .into_any()
    };
    let button = |(kind, name, words): (ScaleKind, &'static str, Name)| {
        let push = move |all: &mut Vec<Scale>| {
            let mut names = (1..).map(|it| {
                if it == 1 {
                    name.into()
                } else {
                    format!("{name}{it}")
                }
            });
            let free = names.find(|name| all.iter().all(|it| it.name != *name));
            all.push(Scale::new(&free.unwrap_or_default(), kind));
        };
        view! {
            <button class="quiet" on:click=move |_| scales.edit(push)>
                "+ "
                {t(words[0], words[1])}
            </button>
        }
    };
    view! {
        {scales.each(|| Scale::new("", ScaleKind::Likert), row)}
        <div class="row" role="group" aria-label=t(add[0], add[1])>
            <span class="muted small">{t(add[0], add[1])}</span>
            {KINDS.map(button)}
        </div>
    }
    .into_any()
}

pub(super) fn questionnaires(state: SessionState, protocol: Part<Protocol>) -> AnyView {
    let forms = part!(protocol.questionnaires);
    let add = move |files| {
        spawn_local(async move {
            for file in named(files) {
                let form = state.intake.read_form(file).await;
                state.protocols.current.write().questionnaires.extend(form);
            }
        });
    };
    let row = move |index, form: Part<Questionnaire>| {
        let times = vec![
            (When::Before, "before", ["Before", "Antes"]),
            (When::After, "after", ["After", "Después"]),
            (When::Both, "both", ["Before and after", "Antes y después"]),
        ];
        view! {
            <div class="row fields editor-rating">
                {text(["Questionnaire", "Cuestionario"], part!(form.name))}
                {choice(["When", "Cuándo"], times, part!(form.when))}
                {tick(
                    ["Score by the mean, not the sum", "Puntuar con la media, no con la suma"],
                    part!(form.mean),
                )} {forms.remover(index, ["Delete the questionnaire", "Borrar el cuestionario"])}
                {area(
                    ["What stands above it", "Texto que lo encabeza"],
                    ["", ""],
                    part!(form.instructions),
                )}
                <div class="editor-extras">
                    {super::section(
                        ["Its items and scores", "Sus ítems y puntuaciones"],
                        move || (move || items(form.get())).into_any(),
                    )}
                </div>
            </div>
        }
        .into_any()
    };
    view! {
        {forms.each(Questionnaire::default, row)}
        <div class="row">
            <FileButton
                label=t("Add a questionnaire…", "Añadir un cuestionario…")
                accept=".csv,.tsv,.xlsx"
                multiple=true
                chosen=add
            />
        </div>
        {hint([
            "A CSV or xlsx file with a row an item: text, min, max, and if you wish id, scale, reversed and labels (never|sometimes|often). Use only questionnaires that you have the right to use.",
            "Un CSV o xlsx con una fila por ítem: texto, min, max y, si quieres, id, escala, invertido y etiquetas (nunca|a veces|a menudo). Usa solo cuestionarios que tengas derecho a usar.",
        ])}
        {tick(
            [
                "End with the survey of emotions and stress",
                "Terminar con la encuesta de emociones y estrés",
            ],
            protocol.map(|it| !it.skip_survey, |it, asks| it.skip_survey = !asks),
        )}
    }
    .into_any()
}

fn items(form: Questionnaire) -> AnyView {
    let line = |item: engine::session::protocol::FormItem| {
        let reversed = if item.reversed {
            tr(" (reversed)", " (invertido)")
        } else {
            ""
        };
        let rule = format!(
            "{}–{} → {}{reversed}",
            item.range[0],
            item.range[1],
            item.scales.join(", ")
        );
        view! { <li>{item.text} " " <span class="muted">{rule}</span></li> }
    };
    view! { <ol class="small">{form.items.into_iter().map(line).collect_view()}</ol> }.into_any()
}
