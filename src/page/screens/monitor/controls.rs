//! What the user can set: the baseline, the analysis length, the model and the ECG's gain.

use devices::GainMode;
use engine::{core::STANDARD_WINDOW_S, live::BaselineState};
use leptos::prelude::*;

use crate::{
    messages::live::Command,
    page::{
        state::{
            language::{clock, number, t, tr},
            live::use_live,
        },
        widgets::sources::LinkDetails,
    },
};

const LENGTHS_S: [f64; 6] = [30.0, 45.0, 60.0, 90.0, 120.0, 300.0];

#[component]
pub(super) fn Controls() -> impl IntoView {
    let live = use_live();
    let baseline = live.watch(|state| match state.monitor.as_ref()?.baseline {
        BaselineState::Ready { span, .. } => Some(span),
        _ => None,
    });
    let is_earlier = live.watch(|state| state.baseline_is_given && state.replay.is_none());
    let span = move || match baseline.get() {
        Some(_) if is_earlier.get() => tr(
            "From before the interruption",
            "De antes de la interrupción",
        )
        .into(),
        Some(span) => format!("{} – {}", clock(span.start_s), clock(span.end_s)),
        None => tr("Not yet taken", "Aún sin tomar").into(),
    };
    let set_length = move |event| {
        if let Ok(window_s) = event_target_value(&event).parse() {
            live.send(Command::WindowLength(window_s));
        }
    };
    // A replayed recording may bring a length of its own.
    let lengths = move || {
        let (in_force_s, mut all_s) = (live.window_s.get(), LENGTHS_S.to_vec());
        if let Err(place) = all_s.binary_search_by(|it| it.total_cmp(&in_force_s)) {
            all_s.insert(place, in_force_s);
        }
        let option = |length_s: f64| {
            view! {
                <option value=length_s prop:selected=length_s == in_force_s>
                    {length_s}
                    " s"
                </option>
            }
        };
        all_s.into_iter().map(option).collect_view()
    };
    view! {
        <h2>{t("Settings", "Ajustes")}</h2>
        <div class="row spread">
            <div class="field">
                <span>{t("Baseline", "Línea base")}</span>
                <output class="baseline">{span}</output>
            </div>
            <button on:click=move |_| {
                live.send(Command::Baseline(None))
            }>{t("Set baseline again", "Repetir línea base")}</button>
        </div>
        <label class="row spread">
            {t("Analysis length", "Duración del análisis")}
            <select on:change=set_length>{lengths}</select>
        </label>
        <ModelInUse />
        <GainControl />
        <LinkDetails />
        <super::results::SaveResults />
    }
}

/// Names the model behind the gauge, and warns of windows unlike those that it learnt from.
#[component]
fn ModelInUse() -> impl IntoView {
    let live = use_live();
    let own = Memo::new(move |_| live.own_gauge());
    let name = move || {
        own.get()
            .map_or(tr("Bundled", "Incluido").into(), |card| card.name)
    };
    let caution = move || {
        let trained_s = own.get().map_or(STANDARD_WINDOW_S, |card| card.window_s);
        let words = match own.get() {
            Some(_) => tr(
                format!("This model was trained on {trained_s} s. Its scores do not hold for other lengths."),
                format!("Este modelo se entrenó con {trained_s} s. Sus puntuaciones no valen para otras duraciones."),
            ),
            None => tr(
                "The bundled models were trained on 60 s. Their scores do not hold for other lengths.",
                "Los modelos incluidos se entrenaron con 60 s. Sus puntuaciones no valen para otras duraciones.",
            )
            .into(),
        };
        (live.window_s.get() != trained_s)
            .then(|| view! { <p class="notice warning small">{words}</p> })
    };
    view! {
        <div class="row spread">
            <div class="field">
                <span>{t("Model behind the gauge", "Modelo del indicador")}</span>
                <output class="gauge-model">{name}</output>
            </div>
            <button
                hidden=move || live.own_models.read().is_empty()
                on:click=move |_| live.send(Command::Model(None))
            >
                {t("Use the bundled", "Usar los incluidos")}
            </button>
        </div>
        {caution}
    }
}

/// The ECG's gain and the test signal, where the source has them.
#[component]
pub(crate) fn GainControl() -> impl IntoView {
    let live = use_live();
    let board = live.watch(|state| {
        state
            .link
            .as_ref()?
            .board
            .clone()
            .filter(|board| board.gain.adjustable)
    });
    let gain = Memo::new(move |_| board.get().map(|board| board.gain));
    let step = move || gain.get().map_or(0, |gain| gain.step);
    let set_automatic = move |event| {
        live.send(Command::Gain(if event_target_checked(&event) {
            GainMode::Automatic
        } else {
            GainMode::Step(step())
        }));
    };
    view! {
        <div class="gain" hidden=move || gain.get().is_none()>
            <div class="row spread">
                <span>
                    {t("ECG gain", "Ganancia del ECG")} " "
                    <output class="muted">
                        {move || gain.get().map(|gain| format!("×{}", number(gain.times, 0)))}
                    </output> " "
                    <span
                        class="badge warning"
                        hidden=move || !gain.get().is_some_and(|gain| gain.clipping)
                    >
                        {t("Clipping", "Satura")}
                    </span>
                </span>
                <label class="check">
                    <input
                        type="checkbox"
                        prop:checked=move || gain.get().is_some_and(|gain| gain.automatic)
                        on:change=set_automatic
                    />
                    {t("Automatic", "Automática")}
                </label>
            </div>
            <input
                type="range"
                max=u8::MAX
                aria-label=t("ECG gain", "Ganancia del ECG")
                prop:value=step
                on:change=move |event| {
                    live.send(
                        Command::Gain(
                            GainMode::Step(event_target_value(&event).parse().unwrap_or(0)),
                        ),
                    )
                }
            />
            <label class="check">
                <input
                    type="checkbox"
                    prop:checked=move || board.get().is_some_and(|board| board.test_signal)
                    on:change=move |event| {
                        live.send(Command::TestSignal(event_target_checked(&event)))
                    }
                />
                {t("Test signal", "Señal de prueba")}
            </label>
        </div>
    }
}
