//! The form of the study's settings, and their file.

use engine::{
    core::Span,
    methods::{
        phases::{Design, Measuring, Source},
        study::Clock,
    },
};
use leptos::{prelude::*, task::spawn_local};
use physio::hrv::USUAL_LAMBDA;
use wasm_bindgen_futures::JsFuture;

use super::phases::Phases;
use crate::{
    browser::download,
    page::{
        state::{
            language::{t, tr},
            notices, wording,
        },
        widgets::{
            bands::BandsField,
            files::FileButton,
            number::{NumberField, RATES_HZ},
        },
    },
};

type Words = [&'static str; 2];

const OWN: Words = ["Each recording's own", "Lo de cada registro"];
/// Settings are a page of text. This keeps a recording that is chosen by mistake from being read whole.
const LARGEST_BYTES: f64 = 1e5;

#[derive(Clone, Copy)]
struct Form(Phases);

impl Form {
    fn read<T: PartialEq + Send + Sync + 'static>(
        self,
        read: impl Fn(&Measuring) -> T + Send + Sync + 'static,
    ) -> Memo<T> {
        Memo::new(move |_| read(&self.0.design.read().measuring))
    }

    fn write(self, write: impl FnOnce(&mut Measuring)) {
        self.0.revise(|it| write(&mut it.measuring));
    }

    /// What is refused stays in the field to be mended, and is marked as not in force.
    fn text(
        self,
        name: Words,
        example: &'static str,
        read: fn(&Measuring) -> String,
        write: fn(&mut Measuring, String),
    ) -> AnyView {
        let (shown, refused) = (self.read(read), RwSignal::new(None));
        let change = move |event| {
            let mut measuring = self.0.design.get_untracked().measuring;
            write(&mut measuring, event_target_value(&event).trim().into());
            let refusal = measuring.check().err();
            if refusal.is_none() {
                self.write(|it| *it = measuring);
            }
            refused.set(refusal.map(|it| (it, shown.get_untracked())));
        };
        let refusal = move || {
            refused
                .get()
                .filter(|it| it.1 == shown.get())
                .map(|it| wording::design_error(&it.0))
        };
        view! {
            <div class="number-field text">
                <label class="field">
                    <span>{t(name[0], name[1])}</span>
                    <input
                        type="text"
                        spellcheck="false"
                        placeholder=example
                        prop:value=shown
                        on:change=change
                    />
                </label>
                {move || {
                    refusal()
                        .map(|words| {
                            view! {
                                <small class="refusal" role="alert">
                                    {words}
                                </small>
                            }
                        })
                }}
            </div>
        }
        .into_any()
    }

    fn choice(
        self,
        name: Words,
        options: &'static [Words],
        read: fn(&Measuring) -> usize,
        write: fn(&mut Measuring, usize),
    ) -> AnyView {
        let chosen = self.read(read);
        let option = |(place, words): (usize, &Words)| {
            view! {
                <option value=place prop:selected=move || chosen.get() == place>
                    {t(words[0], words[1])}
                </option>
            }
        };
        view! {
            <label class="field">
                <span>{t(name[0], name[1])}</span>
                <select on:change=move |event| {
                    self.write(|it| write(it, event_target_value(&event).parse().unwrap_or(0)))
                }>{options.iter().enumerate().map(option).collect_view()}</select>
            </label>
        }
        .into_any()
    }

    /// One that may be left empty.
    fn number(
        self,
        name: Words,
        range: std::ops::RangeInclusive<f64>,
        read: fn(&Measuring) -> Option<f64>,
        write: fn(&mut Measuring, Option<f64>),
    ) -> AnyView {
        let set = Callback::new(move |typed| self.write(|it| write(it, Some(typed))));
        let clear = Callback::new(move |()| self.write(|it| write(it, None)));
        view! { <NumberField name range value=self.read(read) set clear /> }.into_any()
    }

    fn phases(self) -> AnyView {
        const SOURCES: [Words; 3] = [
            [
                "A labels table, or their own",
                "Una tabla de etiquetas, o las suyas",
            ],
            ["Markers", "Marcas"],
            ["Equal epochs", "Épocas iguales"],
        ];
        const CLOCKS: [Words; 3] = [
            ["Whichever fits", "Lo que encaje"],
            ["From the start", "Desde el inicio"],
            ["Times of day", "Horas del día"],
        ];
        const EPOCH_S: f64 = 300.0;
        fn kind(it: &Measuring) -> usize {
            match it.phases {
                Source::Own => 0,
                Source::Events(_) => 1,
                Source::Every(_) => 2,
            }
        }
        let source = self.choice(
            ["Phases from", "Fases según"],
            &SOURCES,
            kind,
            |it, place| {
                it.phases = [
                    Source::Own,
                    Source::Events(Vec::new()),
                    Source::Every(EPOCH_S),
                ][place]
                    .clone()
            },
        );
        let chosen = self.read(kind);
        let detail = move || match chosen.get() {
            0 => self.choice(
                ["The table's times", "Tiempos de la tabla"],
                &CLOCKS,
                |it| {
                    it.clock
                        .map_or(0, |it| 1 + usize::from(it != Clock::Elapsed))
                },
                |it, place| it.clock = [None, Some(Clock::Elapsed), Some(Clock::Day)][place],
            ),
            1 => self.text(
                ["Rules, with ; between", "Reglas, separadas por ;"],
                "rest=start+300; task=go..stop",
                |it| {
                    if let Source::Events(rules) = &it.phases {
                        rules.join("; ")
                    } else {
                        String::new()
                    }
                },
                |it, typed| {
                    it.phases = Source::Events(
                        typed
                            .split(';')
                            .map(str::trim)
                            .filter(|it| !it.is_empty())
                            .map(String::from)
                            .collect(),
                    )
                },
            ),
            _ => self.number(
                ["Epoch (s)", "Época (s)"],
                Measuring::EPOCHS_S,
                |it| {
                    if let Source::Every(length_s) = it.phases {
                        Some(length_s)
                    } else {
                        None
                    }
                },
                |it, typed| it.phases = Source::Every(typed.unwrap_or(EPOCH_S)),
            ),
        };
        let pattern = self.text(
            ["What file names tell", "Qué dicen los nombres"],
            "{subject}_{visit}_{phase}",
            |it| it.name_pattern.clone(),
            |it, typed| it.name_pattern = typed,
        );
        (source, detail, self.reference(), pattern).into_any()
    }

    fn reference(self) -> AnyView {
        let chosen = self.read(|it| it.reference.clone());
        let options = move || {
            let shown = self.0.shown.get();
            let mut names = shown
                .as_ref()
                .map(|it| it.parts[0].levels.clone())
                .unwrap_or_default();
            names.extend(chosen.get().filter(|it| !names.contains(it)));
            let found = shown
                .and_then(|it| it.reference.clone())
                .filter(|_| chosen.read().is_none());
            let automatic = format!(
                "{}{}",
                tr("Automatic", "Automática"),
                found.map(|it| format!(" ({it})")).unwrap_or_default()
            );
            let one = |name: String| {
                view! {
                    <option value=name.clone() selected=chosen.get().as_ref() == Some(&name)>
                        {name.clone()}
                    </option>
                }
            };
            view! {
                <option value="" selected=chosen.read().is_none()>
                    {automatic}
                </option>
                {names.into_iter().map(one).collect_view()}
            }
        };
        view! {
            <label class="field">
                <span>{t("Baseline phase", "Fase de línea base")}</span>
                <select on:change=move |event| {
                    self.write(|it| it.reference = filled(event_target_value(&event)))
                }>{options}</select>
            </label>
        }
        .into_any()
    }

    fn signals(self) -> AnyView {
        const CORRECTIONS: [Words; 3] = [OWN, ["Yes", "Sí"], ["No", "No"]];
        const TRENDS: [Words; 3] = [OWN, ["Removed", "Se quita"], ["Kept", "Se conserva"]];
        let set = Callback::new(move |bands| self.write(|it| it.bands = bands));
        let fields = [
            self.choice(
                ["Correct beats", "Corregir latidos"],
                &CORRECTIONS,
                |it| it.correct_beats.map_or(0, |it| 2 - usize::from(it)),
                |it, place| it.correct_beats = (place > 0).then_some(place == 1),
            ),
            self.choice(
                ["Trend", "Tendencia"],
                &TRENDS,
                |it| it.detrend_lambda.map_or(0, |it| 2 - usize::from(it > 0.0)),
                |it, place| it.detrend_lambda = [None, Some(USUAL_LAMBDA), Some(0.0)][place],
            ),
            view! { <BandsField value=self.read(|it| it.bands) set optional=true /> }.into_any(),
            self.number(
                [
                    "Smallest skin response (µS)",
                    "Respuesta mínima de la piel (µS)",
                ],
                0.001..=10.0,
                |it| it.threshold_us,
                |it, typed| it.threshold_us = typed,
            ),
            self.number(
                [
                    "Rate of files that state none (Hz)",
                    "Frecuencia de archivos sin ella (Hz)",
                ],
                RATES_HZ,
                |it| it.rate_hz,
                |it, typed| it.rate_hz = typed,
            ),
            self.text(
                ["Heart channel", "Canal cardíaco"],
                "",
                |it| channel(it, 0),
                |it, typed| it.channels[0] = filled(typed),
            ),
            self.text(
                ["Breathing channel", "Canal respiratorio"],
                "",
                |it| channel(it, 1),
                |it, typed| it.channels[1] = filled(typed),
            ),
            self.text(
                ["Skin channel", "Canal de la piel"],
                "",
                |it| channel(it, 2),
                |it, typed| it.channels[2] = filled(typed),
            ),
        ];
        fields.into_any()
    }

    fn trials(self) -> AnyView {
        fn latency(it: &mut Measuring, typed: Option<f64>, end: fn(&mut Span) -> &mut f64) {
            let mut span = it
                .latency
                .unwrap_or(engine::core::Settings::default().latency);
            it.latency = typed.map(|typed| {
                *end(&mut span) = typed;
                span
            });
        }
        let fields = [
            self.text(
                ["Each recording's log", "Bitácora de cada registro"],
                "{name}.log",
                |it| it.log.clone(),
                |it, typed| it.log = typed,
            ),
            self.text(
                [
                    "The log's marker = the recording's",
                    "Marca de la bitácora = la del registro",
                ],
                "sync = start",
                |it| {
                    it.sync
                        .as_ref()
                        .map(|it| it.join(" = "))
                        .unwrap_or_default()
                },
                |it, typed| {
                    let (logged, recorded) = typed.rsplit_once('=').unwrap_or((&typed, &typed));
                    it.sync =
                        (!typed.is_empty()).then(|| [logged, recorded].map(|it| it.trim().into()));
                },
            ),
            self.text(
                ["Markers that are trials", "Marcas que son ensayos"],
                "picture*",
                |it| it.trials.clone(),
                |it, typed| it.trials = typed,
            ),
            self.text(
                ["Channel of the markers", "Canal de las marcas"],
                "",
                |it| it.stimulus_channel.clone().unwrap_or_default(),
                |it, typed| it.stimulus_channel = filled(typed),
            ),
            self.number(
                ["Heart followed for (s)", "Corazón seguido durante (s)"],
                Measuring::TRIALS_S,
                |it| Some(it.trial_s),
                |it, typed| it.trial_s = typed.unwrap_or(Measuring::default().trial_s),
            ),
            self.number(
                ["Skin response from (s)", "Respuesta de la piel desde (s)"],
                0.0..=60.0,
                |it| Some(it.latency?.start_s),
                |it, typed| latency(it, typed, |it| &mut it.start_s),
            ),
            self.number(
                ["Skin response until (s)", "Respuesta de la piel hasta (s)"],
                0.0..=60.0,
                |it| Some(it.latency?.end_s),
                |it, typed| latency(it, typed, |it| &mut it.end_s),
            ),
        ];
        fields.into_any()
    }
}

fn filled(typed: String) -> Option<String> {
    Some(typed).filter(|it| !it.is_empty())
}

fn channel(measuring: &Measuring, place: usize) -> String {
    measuring.channels[place].clone().unwrap_or_default()
}

fn load(phases: Phases, file: web_sys::File) {
    spawn_local(async move {
        let read = match file.slice_with_f64_and_f64(0.0, LARGEST_BYTES) {
            Ok(start) => JsFuture::from(start.array_buffer()).await.ok(),
            Err(_) => None,
        };
        match Design::from_json(
            &read
                .map(|it| js_sys::Uint8Array::new(&it).to_vec())
                .unwrap_or_default(),
        ) {
            Ok(design) => phases.revise(|it| *it = design),
            Err(error) => notices::show("error", move || wording::design_error(&error)),
        }
    });
}

#[component]
pub(super) fn Settings(phases: Phases) -> impl IntoView {
    let (form, is_usual) = (Form(phases), move || {
        *phases.design.read() == Design::default()
    });
    let part = |name: Words, fields: AnyView| {
        view! {
            <fieldset>
                <legend>{t(name[0], name[1])}</legend>
                <div class="row fields">{fields}</div>
            </fieldset>
        }
    };
    let save = move |_| {
        download::bytes(
            "study-settings.json",
            phases.design.read_untracked().to_json().as_bytes(),
        )
    };
    view! {
        <details class="card design">
            <summary>
                {t("Settings", "Ajustes")} " " <span class="badge" hidden=is_usual>
                    {t("Changed", "Modificados")}
                </span>
            </summary>
            <div class="stack">
                {part(["Phases and people", "Fases y personas"], form.phases())}
                {part(["Signals", "Señales"], form.signals())}
                {part(["Logs and trials", "Bitácoras y ensayos"], form.trials())}
                <p class="muted small">
                    {t(
                        "An empty field leaves each recording as it is. With the saved file, a colleague gets the same table, here or with --settings.",
                        "Un campo vacío deja cada registro como está. Con el archivo guardado, un colega obtiene la misma tabla, aquí o con --settings.",
                    )}
                </p> <div class="row">
                    <button on:click=save>{t("Save the settings", "Guardar los ajustes")}</button>
                    <FileButton
                        label=t("Load settings", "Cargar ajustes")
                        accept=".json"
                        chosen=move |files| files.into_iter().for_each(|it| load(phases, it))
                    />
                    <button
                        class="quiet"
                        disabled=is_usual
                        on:click=move |_| phases.revise(|it| *it = Design::default())
                    >
                        {t("Back to the defaults", "Volver a los valores iniciales")}
                    </button>
                </div>
            </div>
        </details>
    }
    .into_any()
}
