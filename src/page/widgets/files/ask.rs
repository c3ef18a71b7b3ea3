//! Asks what a file leaves open.

use formats::{Channel, Decimal, Kind, Options, Problem, TimeUnit};
use leptos::{ev::SubmitEvent, prelude::*};

use super::intake::{Choice, Intake};
use crate::page::{
    state::{
        language::{t, tr},
        wording::{file_problem, sentence},
    },
    widgets::number::{NumberField, RATES_HZ},
};

const PREVIEW_LETTERS: usize = 200;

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

/// A field for a sampling rate, which is `None` until it holds one.
pub(super) fn rate_field(
    value: Signal<Option<f64>>,
    set: impl Fn(Option<f64>) + Copy + Send + Sync + 'static,
    required: bool,
) -> AnyView {
    let (set, clear) = (
        Callback::new(move |it| set(Some(it))),
        Callback::new(move |()| set(None)),
    );
    view! {
        <NumberField
            name=["Sampling rate (Hz)", "Frecuencia de muestreo (Hz)"]
            range=RATES_HZ
            value
            set
            clear
            required
        />
    }
    .into_any()
}

#[component]
fn Actions(
    intake: Intake,
    can_open: bool,
    #[prop(optional, into)] blocked: Signal<bool>,
) -> impl IntoView {
    view! {
        <div class="row">
            {can_open
                .then(|| {
                    view! {
                        <button class="primary" type="submit" disabled=blocked>
                            {t("Open", "Abrir")}
                        </button>
                    }
                })} <button class="quiet" type="button" on:click=move |_| intake.back()>
                {t("Cancel", "Cancelar")}
            </button>
        </div>
    }
}

#[component]
pub(super) fn Question(
    intake: Intake,
    choice: Choice,
    problem: Problem,
    preview: Vec<String>,
) -> impl IntoView {
    let (title, choice) = (choice.title(), StoredValue::new(choice));
    let go_on = move |settle: &dyn Fn(&mut Options)| {
        let mut choice = choice.get_value();
        settle(&mut choice.options);
        intake.choose(choice);
    };
    let rate_hz = RwSignal::new(None);
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        let rate_hz = rate_hz.get();
        go_on(&|options| options.rate_hz = rate_hz);
    };
    let button = move |&(english, spanish, settle): &Answer| {
        view! {
            <button type="button" on:click=move |_| go_on(&settle)>
                {t(english, spanish)}
            </button>
        }
    };
    let buttons = answers(&problem).iter().map(button).collect_view();
    let takes_a_rate = !matches!(problem, Problem::DecimalNeeded { .. });
    let lines: Vec<String> = preview
        .iter()
        .map(|line| line.chars().take(PREVIEW_LETTERS).collect())
        .collect();
    view! {
        <form class="stack" on:submit=submit>
            <h2>{title}</h2>
            <pre
                class="preview"
                tabindex="0"
                aria-label=t("The file's first lines", "Las primeras líneas del archivo")
            >
                {lines.join("\n")}
            </pre>
            <p>{move || sentence(&file_problem(&problem))}</p>
            <div class="row answers">{buttons}</div>
            {takes_a_rate.then(|| rate_field(rate_hz.into(), move |it| rate_hz.set(it), true))}
            <Actions intake can_open=takes_a_rate />
        </form>
    }
    .into_any()
}

#[component]
pub(super) fn Channels(intake: Intake, choice: Choice, channels: Vec<Channel>) -> impl IntoView {
    let title = choice.title();
    let asked = [
        (Kind::Ecg, "ECG", "ECG"),
        (Kind::Breathing, "Breathing", "Respiración"),
        (Kind::Pulse, "Pulse", "Pulso"),
        (Kind::Eda, "Skin conductance", "Conductancia de la piel"),
    ]
    .map(|asked| (asked, RwSignal::new(None::<usize>)));
    let is_doubled = Signal::derive(move || {
        let chosen = Vec::from_iter(asked.iter().filter_map(|(_, index)| index.get()));
        (1..chosen.len()).any(|place| chosen[..place].contains(&chosen[place]))
    });
    let first_kind = channels[0].kind;
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        let mut choice = choice.clone();
        // The first entry changes nothing, and marks the question as answered.
        choice.options.kinds = vec![(0, first_kind)];
        choice.options.kinds.extend(
            asked
                .iter()
                .filter_map(|((kind, ..), index)| Some((index.get()?, *kind))),
        );
        intake.choose(choice);
    };
    let field = |((_, english, spanish), index): (
        (Kind, &'static str, &'static str),
        RwSignal<Option<usize>>,
    )| {
        let option = |(index, channel): (usize, &Channel)| view! { <option value=index.to_string()>{channel.label.clone()}</option> };
        view! {
            <label class="field">
                <span>{t(english, spanish)}</span>
                <select on:change:target=move |event| {
                    index.set(event.target().value().parse().ok())
                }>
                    <option value="">{move || tr("None", "Ninguno")}</option>
                    {channels.iter().enumerate().map(option).collect_view()}
                </select>
            </label>
        }
    };
    view! {
        <form class="stack" on:submit=submit>
            <h2>{title}</h2>
            <p>
                {t(
                    "Its labels do not say what the channels measure. Which is which?",
                    "Sus etiquetas no dicen qué mide cada canal. ¿Cuál es cuál?",
                )}
            </p>
            <div class="row">{asked.map(field).collect_view()}</div>
            <Show when=move || is_doubled.get()>
                <p class="notice warning small" role="alert">
                    {t(
                        "One channel cannot be two signals. Choose another, or None: breathing is then derived from the ECG.",
                        "Un canal no puede ser dos señales. Elige otro, o Ninguno: la respiración se deriva entonces del ECG.",
                    )}
                </p>
            </Show>
            <Actions intake can_open=true blocked=is_doubled />
        </form>
    }
    .into_any()
}
