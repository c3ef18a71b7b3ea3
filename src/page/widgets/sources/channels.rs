//! The live preview, in which the user says what each input measures and confirms the rate.

use devices::{Source, SourceError};
use formats::Kind;
use leptos::prelude::*;
use physio::beats::BeatFinder;

use crate::{
    browser::animation::on_frame,
    messages::live::{
        Command, Snapshot,
        setup::{Choice, PREVIEW_S, Preview, Stage},
    },
    page::{
        state::{
            language::{number, t, tr},
            live::{remembered, use_live},
            wording,
        },
        widgets::plot::{Figure, Ink, Layer, Plot, Ticks},
    },
};

/// A measured rate further than this from the one in use is pointed out.
const RATE_TOLERANCE: f64 = 0.015;
/// The plots follow the screen, not the messages, so that a slow computer cannot fall behind.
const REDRAW_MS: f64 = 90.0;

const ROLES: [(Option<Kind>, &str, &str); 11] = [
    (None, "Not used", "Sin usar"),
    (Some(Kind::Ecg), "ECG", "ECG"),
    (Some(Kind::Breathing), "Breathing", "Respiración"),
    (
        Some(Kind::Eda),
        "Skin conductance",
        "Conductancia de la piel",
    ),
    (Some(Kind::Pulse), "Pulse", "Pulso"),
    (Some(Kind::Emg), "EMG", "EMG"),
    (Some(Kind::Eeg), "EEG", "EEG"),
    (
        Some(Kind::RightNostril),
        "Right thermistor",
        "Termistor derecho",
    ),
    (
        Some(Kind::LeftNostril),
        "Left thermistor",
        "Termistor izquierdo",
    ),
    (
        Some(Kind::Ambient),
        "Ambient thermistor",
        "Termistor ambiente",
    ),
    (
        Some(Kind::Other),
        "Other: only record it",
        "Otra: solo grabarla",
    ),
];

fn preview(state: &Snapshot) -> Option<&Preview> {
    match &state.setup {
        Some(Stage::Preview(preview)) => Some(preview),
        _ => None,
    }
}

#[component]
pub(super) fn Channels(found: Source) -> impl IntoView {
    let live = use_live();
    let recalled = remembered::recall(&found);
    let is_recalled = recalled.is_some();
    let mut start = found.clone();
    if let Some(recalled) = recalled {
        // A sketch may have changed its labels since, and then they say more than the memory.
        let same = recalled
            .inputs
            .iter()
            .map(|i| &i.label)
            .eq(found.inputs.iter().map(|i| &i.label));
        if same {
            (start.inputs, start.rate_hz) = (recalled.inputs, recalled.rate_hz);
        }
    }
    let source = RwSignal::new(start);
    let measured = live.watch(|state| {
        preview(state)?
            .measured_rate_hz
            .map(Source::proposed_rate_hz)
    });
    let ready = Memo::new(move |_| {
        let mut ready = source.get();
        ready.rate_hz = ready.rate_hz.or(measured.get());
        ready.check().map(|()| ready)
    });
    let begin = move |_| {
        if let Ok(source) = ready.get() {
            remembered::remember(&source);
            live.send(Command::Setup(Choice::Use(source)));
        }
    };
    let stated = found.rate_is_stated;
    let button = move || match ready
        .get()
        .ok()
        .and_then(|source| source.rate_hz)
        .filter(|_| !stated)
    {
        Some(rate_hz) => tr("Confirm {} Hz and start", "Confirmar {} Hz y empezar")
            .replace("{}", &hertz(rate_hz)),
        None => tr("Start", "Empezar").into(),
    };
    let (redraw, mut drawn_ms) = (Trigger::new(), 0.0);
    on_frame(move |now_ms| {
        if now_ms - drawn_ms >= REDRAW_MS {
            drawn_ms = now_ms;
            redraw.notify();
        }
    });
    let inputs = (0..found.inputs.len()).map(|index| view! { <InputRow index source redraw /> });
    view! {
        <p class="muted">
            {match is_recalled {
                true => {
                    t(
                        "These are your choices from last time. Check them against the signals.",
                        "Estas son tus opciones de la última vez. Compruébalas con las señales.",
                    )
                }
                false => {
                    t(
                        "Say what each input measures. An ECG shows a sharp spike at each beat.",
                        "Indica qué mide cada entrada. Un ECG muestra un pico agudo en cada latido.",
                    )
                }
            }}
        </p>
        <div class="inputs">{inputs.collect_view()}</div>
        <div class="finish stack">
            <Rate source measured stated />
            <div class="row spread">
                <span class="muted small" role="status">
                    {move || ready.with(advice)}
                </span>
                <button class="primary" disabled=move || ready.with(Result::is_err) on:click=begin>
                    {button}
                </button>
            </div>
        </div>
    }
    .into_any()
}

fn advice(ready: &Result<Source, SourceError>) -> &'static str {
    let has = |source: &Source, kinds: &[Kind]| {
        source
            .inputs
            .iter()
            .any(|input| input.kind.is_some_and(|kind| kinds.contains(&kind)))
    };
    match ready {
        Err(error) => wording::source_error(error),
        Ok(source)
            if has(source, &[Kind::Ecg]) && source.rate_hz < Some(BeatFinder::LEAST_RATE_HZ) =>
        {
            tr(
                "An ECG needs 60 samples a second, and 250 are better. Shorten the sketch's delay(), or raise its baud rate.",
                "Un ECG necesita 60 muestras por segundo, y mejor 250. Acorta el delay() del programa o sube sus baudios.",
            )
        }
        Ok(source) if !has(source, &[Kind::Ecg, Kind::Pulse]) => tr(
            "Without an ECG or a pulse the gauge has no heart to read.",
            "Sin ECG ni pulso, el indicador no tiene corazón que leer.",
        ),
        Ok(source) if !has(source, &[Kind::Ecg]) => tr(
            "The pulse will stand in for the ECG.",
            "El pulso hará las veces del ECG.",
        ),
        Ok(source)
            if !has(
                source,
                &[Kind::Breathing, Kind::RightNostril, Kind::LeftNostril],
            ) =>
        {
            tr(
                "Breathing will be derived from the ECG, with no coherence.",
                "La respiración se derivará del ECG, sin coherencia.",
            )
        }
        Ok(_) => "",
    }
}

pub(super) fn hertz(rate_hz: f64) -> String {
    number(rate_hz, if rate_hz.fract() == 0.0 { 0 } else { 2 })
}

#[component]
fn InputRow(index: usize, source: RwSignal<Source>, redraw: Trigger) -> impl IntoView {
    let live = use_live();
    let kind = Memo::new(move |_| source.with(|source| source.inputs[index].kind));
    let label = source.with_untracked(|source| source.inputs[index].label.clone());
    let title = label.clone();
    let figure = Signal::derive(move || {
        let ink = if kind.get().is_some() {
            Ink::Accent
        } else {
            Ink::Muted
        };
        redraw.track();
        let layer = live.state.with_untracked(|state| {
            let preview = preview(state)?;
            let values = preview.traces.get(index)?.iter().rev().zip(0..);
            Some(Layer::thin(
                ink,
                values.map(|(&value, age)| (-preview.step_s * f64::from(age), value.into())),
            ))
        });
        Figure {
            title: title.clone(),
            x: -PREVIEW_S..0.0,
            x_ticks: Ticks::Hidden,
            layers: layer.into_iter().collect(),
            ..Figure::default()
        }
    });
    let choose = move |event| {
        if let Some(role) = event_target_value(&event)
            .parse()
            .ok()
            .and_then(|at: usize| ROLES.get(at))
        {
            source.update(|source| source.inputs[index].kind = role.0);
        }
    };
    let chosen = kind.get_untracked();
    let option = |(at, (role, english, spanish))| {
        view! {
            <option value=at selected=role == chosen>
                {t(english, spanish)}
            </option>
        }
    };
    view! {
        <div class="input" class:used=move || kind.get().is_some()>
            <Plot figure />
            <select aria-label=label on:change=choose>
                {(0u32..).zip(ROLES).map(option).collect_view()}
            </select>
        </div>
    }
    .into_any()
}

/// The rate, where the protocol states none or the measured one disagrees with it.
#[component]
fn Rate(source: RwSignal<Source>, measured: Memo<Option<f64>>, stated: bool) -> impl IntoView {
    let chosen = Memo::new(move |_| source.with(|source| source.rate_hz));
    let differs = Memo::new(move |_| {
        let rates = chosen.get().zip(measured.get());
        rates.is_some_and(|(chosen, measured)| (measured / chosen - 1.0).abs() > RATE_TOLERANCE)
    });
    // Once it has appeared it stays, so that it does not vanish under the user's hands.
    let shown = Memo::new(move |before| before == Some(&true) || !stated || differs.get());
    let type_in = move |event| {
        source.update(|source| source.rate_hz = event_target_value(&event).parse().ok())
    };
    let is_blank = use_live().watch(|state| {
        preview(state).is_some_and(|it| {
            it.traces
                .iter()
                .all(|it| it.last().is_some_and(|it| it.is_nan()))
        })
    });
    let proposal = move || measured.get().map(|rate_hz| rate_hz.to_string());
    let measurement = move || {
        match measured.get() {
        Some(rate_hz) => format!("{} {} Hz", tr("Measured:", "Medida:"), hertz(rate_hz)),
        None if is_blank.get() => tr("The device says that an electrode is off. The rate is measured once it is on.", "El dispositivo indica que hay un electrodo suelto. La frecuencia se medirá cuando esté puesto.").into(),
None => tr("Measuring…", "Midiendo…").into(),
    }
    };
    view! {
        <div class="row" hidden=move || !shown.get()>
            <label class="check">
                {t("Samples a second", "Muestras por segundo")}
                <input
                    type="number"
                    min="1"
                    max="20000"
                    step="any"
                    placeholder=proposal
                    value=chosen.get_untracked()
                    on:input=type_in
                />
            </label>
            <output class="muted">{measurement}</output>
        </div>
        <p class="notice warning small" hidden=move || !differs.get()>
            {t(
                "The measured rate differs from the one in use, and every heart rate depends on it. Empty the field to take the measured one.",
                "La frecuencia medida difiere de la que se usa, y de ella depende toda frecuencia cardiaca. Vacía el campo para tomar la medida.",
            )}
        </p>
    }
}
