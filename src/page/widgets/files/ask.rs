//! Asks what a file leaves open.

use formats::{Decimal, Error, Options, Problem, TimeUnit};
use leptos::{ev::SubmitEvent, prelude::*};
use web_sys::HtmlInputElement;

use super::{
    intake::{Choice, Intake},
    look, picked,
};
use crate::page::{
    state::{
        language::{t, tr},
        wording::{file_answers, file_problem, sentence},
    },
    widgets::number::{NumberField, RATES_HZ},
};

/// An answer that needs no typing: its English, its Spanish, and what it settles.
type Answer = (&'static str, &'static str, fn(&mut Options));

fn answers(problem: &Problem) -> &'static [Answer] {
    match problem {
        Problem::TimeUnitNeeded { .. } => &[
            ("Seconds", "Segundos", |options| {
                options.time_unit = Some(TimeUnit::S)
            }),
            ("Milliseconds", "Milisegundos", |options| {
                options.time_unit = Some(TimeUnit::Ms)
            }),
            ("Microseconds", "Microsegundos", |options| {
                options.time_unit = Some(TimeUnit::Us)
            }),
            ("Nanoseconds", "Nanosegundos", |options| {
                options.time_unit = Some(TimeUnit::Ns)
            }),
        ],
        Problem::DecimalNeeded { .. } => &[
            ("Decimal point: 1.5", "Punto decimal: 1.5", |options| {
                options.decimal = Some(Decimal::Point)
            }),
            ("Decimal comma: 1,5", "Coma decimal: 1,5", |options| {
                options.decimal = Some(Decimal::Comma)
            }),
        ],
        Problem::SignalOrIntervals => &[
            (
                "Intervals in milliseconds",
                "Intervalos en milisegundos",
                |options| options.intervals = Some(TimeUnit::Ms),
            ),
            (
                "Intervals in seconds",
                "Intervalos en segundos",
                |options| options.intervals = Some(TimeUnit::S),
            ),
        ],
        _ => &[],
    }
}

#[component]
pub(super) fn Actions(
    intake: Intake,
    can_open: bool,
    #[prop(optional, into)] blocked: Signal<bool>,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let is_for_all = intake.batch.read_untracked().waiting.is_some();
    let open = can_open.then(|| {
        let words = if is_for_all {
            t("Use for all like it", "Usar para todos los iguales")
        } else {
            t("Open", "Abrir")
        };
        view! {
            <button class="primary" type="submit" disabled=blocked>
                {words}
            </button>
        }
    });
    let skip = is_for_all.then(|| {
        view! {
            <button type="button" on:click=move |_| intake.skip()>
                {t("Skip", "Omitir")}
            </button>
        }
    });
    view! {
        <div class="row">
            {open} {children.map(|it| it())} {skip}
            <button class="quiet" type="button" on:click=move |_| intake.back()>
                {t("Cancel", "Cancelar")}
            </button>
        </div>
    }
}

#[component]
pub(super) fn Question(intake: Intake, choice: Choice, problem: Problem) -> impl IntoView {
    let (title, name) = (choice.title(), choice.name.clone());
    let (options, choice) = (
        RwSignal::new(choice.options.clone()),
        StoredValue::new(choice),
    );
    let go_on = move |options| intake.choose(choice.read_value().with(options));
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        go_on(options.get());
    };
    let button = move |&(english, spanish, settle): &Answer| {
        let click = move |_| {
            let mut options = options.get();
            options.rate_hz = choice.read_value().options.rate_hz;
            settle(&mut options);
            go_on(options);
        };
        view! {
            <button type="button" on:click=click>
                {t(english, spanish)}
            </button>
        }
    };
    let buttons = answers(&problem).iter().map(button).collect_view();
    let takes_a_rate = !matches!(problem, Problem::DecimalNeeded { .. });
    // The trace follows the rate while it is being typed.
    let typed_hz = RwSignal::new(None);
    let typed = move |event| {
        let text = event_target::<HtmlInputElement>(&event)
            .value()
            .replace(',', ".");
        typed_hz.set(text.parse().ok().filter(|it| RATES_HZ.contains(it)));
    };
    let tried = Signal::derive(move || {
        let mut options = options.get();
        options.rate_hz = typed_hz.get().or(options.rate_hz);
        options
    });
    let looked = look::follow(intake, name, tried);
    let columns = Memo::new(move |_| {
        Some(looked.read().as_ref()?.survey.as_ref()?.columns.clone()).filter(|it| it.len() > 1)
    });
    let fields = move || {
        let option = move |name: String| {
            let is_chosen = options.read_untracked().time_column.as_ref() == Some(&name);
            view! {
                <option value=name.clone() selected=is_chosen>
                    {name.clone()}
                </option>
            }
        };
        let time = move || {
            let all = columns.get()?.into_iter().map(option).collect_view();
            Some(view! {
                <label class="field">
                    <span>{t("Or take the times from", "O tomar los tiempos de")}</span>
                    <select on:change:target=move |event| {
                        options.write().time_column = Some(event.target().value())
                            .filter(|it| !it.is_empty());
                    }>
                        <option value="">"—"</option>
                        {all}
                    </select>
                </label>
            })
        };
        view! {
            <div class="row">
                <div on:input=typed>
                    <NumberField
                        name=["Sampling rate (Hz)", "Frecuencia de muestreo (Hz)"]
                        range=RATES_HZ
                        value=Signal::derive(move || options.read().rate_hz)
                        set=Callback::new(move |it| options.write().rate_hz = Some(it))
                        clear=Callback::new(move |()| options.write().rate_hz = None)
                    />
                </div>
                {time}
            </div>
        }
    };
    let is_unanswered = Signal::derive(move || *tried.read() == choice.read_value().options);
    view! {
        <form class="stack" on:submit=submit>
            <h2>{title}</h2>
            <p>{move || sentence(&file_problem(&problem))}</p>
            <div class="row answers">{buttons}</div>
            {takes_a_rate.then(fields)}
            {look::show(looked, !takes_a_rate)}
            <Actions intake can_open=takes_a_rate blocked=is_unanswered />
        </form>
    }
    .into_any()
}

/// Offers the answers of last time, and shows what they make of this file: its rate may be another.
#[component]
pub(super) fn Again(intake: Intake, choice: Choice) -> impl IntoView {
    let (title, answers) = (choice.title(), choice.options.clone());
    let looked = look::follow(intake, choice.name.clone(), answers.clone().into());
    let fresh = Choice {
        is_fresh: true,
        ..Choice::new(choice.name.clone())
    };
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        intake.choose(choice.clone());
    };
    let words = move || {
        let lead = tr(
            "For the last file like this one you answered",
            "Para el último archivo como este respondiste",
        );
        format!("{lead}: {}.", file_answers(&answers))
    };
    view! {
        <form class="stack" on:submit=submit>
            <h2>{title}</h2>
            <p>{words}</p>
            {look::show(looked, false)}
            <Actions intake can_open=true>
                <button type="button" on:click=move |_| intake.choose(fresh.clone())>
                    {t("Answer again", "Responder de nuevo")}
                </button>
            </Actions>
        </form>
    }
    .into_any()
}

/// Asks for the header of a file of samples, or for the samples of a header.
#[component]
pub(super) fn Missing(intake: Intake, error: Error) -> impl IntoView {
    let Problem::MissingFile { name } = error.problem else {
        return ().into_any();
    };
    let (wanted, other) = (StoredValue::new(name), RwSignal::new(None));
    let add = move |event| {
        let files = picked(&event_target(&event));
        match files
            .iter()
            .any(|it| it.0.eq_ignore_ascii_case(&wanted.read_value()))
        {
            true => intake.begin(files, intake.importer.get_value()),
            false => other.set(files.first().map(|it| it.0.clone())),
        }
    };
    let words = move || {
        let name = wanted.get_value();
        tr(
            format!("It needs {name}, which belongs beside it. Choose that file, or drop it here."),
            format!("Necesita {name}, que va junto a él. Elige ese archivo o suéltalo aquí."),
        )
    };
    let refusal = move || {
        let (other, name) = (other.get()?, wanted.get_value());
        let words = tr(
            format!("That is {other}, not {name}."),
            format!("Ese es {other}, no {name}."),
        );
        Some(view! {
            <p class="notice warning small" role="alert">
                {words}
            </p>
        })
    };
    view! {
        <div class="stack">
            <h2>{error.file}</h2>
            <p>{words}</p>
            {refusal}
            <Actions intake can_open=false>
                <label class="button primary">
                    {t("Choose the file", "Elegir el archivo")}
                    <input class="visually-hidden" type="file" multiple on:change=add />
                </label>
            </Actions>
        </div>
    }
    .into_any()
}
