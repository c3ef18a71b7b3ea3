//! Biofeedback: a pacer to breathe with, and how the heart follows it.
//!
//! Uses: `monitor`.

mod feedback;
mod sweep;

use engine::session::protocol::Protocol;
use leptos::{html::Canvas, prelude::*};

use crate::{
    browser::{animation::on_frame, preference},
    page::{
        state::{
            language::{number, t},
            live::use_live,
        },
        stimuli::draw_pacer,
        widgets::{robot::Robot, scenery::Pen, sources::ChooseSource},
    },
};

const PACE_KEY: &str = "pace";
/// Most adults' heart rate swings most at about this many breaths a minute.
const USUAL_PACE_BPM: f64 = 6.0;
const MOST_ROWS: f64 = 920.0;
/// More than one step of the sweep.
const BEATS_KEPT_S: f64 = 120.0;

#[component]
pub(crate) fn Breathe() -> impl IntoView {
    let live = use_live();
    let saved =
        preference::load(PACE_KEY).filter(|pace_bpm| Protocol::PACES_BPM.contains(pace_bpm));
    let (chosen_bpm, sweep_bpm) = (
        RwSignal::new(saved.unwrap_or(USUAL_PACE_BPM)),
        RwSignal::new(None),
    );
    let pace_bpm = Memo::new(move |_| sweep_bpm.get().unwrap_or(chosen_bpm.get()));
    let simulated = live.watch(|state| state.simulated);
    Effect::watch(
        move || chosen_bpm.get(),
        |pace_bpm, _, _| preference::save(PACE_KEY, pace_bpm),
        false,
    );
    Effect::new(move || live.paces.write().pacer = Some(pace_bpm.get()));
    on_cleanup(move || live.paces.write().pacer = None);
    let beats_s = recent_beats();
    let unconnected = || {
        view! {
            <section class="card empty">
                <p>
                    {t(
                        "The pacer works by itself. Connect a source to see your heart follow it.",
                        "La guía funciona por sí sola. Conecta una fuente para ver cómo la sigue tu corazón.",
                    )}
                </p>
                <ChooseSource />
            </section>
        }
    };
    view! {
        <div class="row spread">
            <div class="row">
                <h1>{t("Breathe", "Respirar")}</h1>
                <span class="badge" hidden=move || !simulated.get()>
                    {t("Simulated", "Simulado")}
                </span>
            </div>
            <label class="row">
                <span class="time">
                    {move || number(pace_bpm.get(), 1)} " "
                    {t("breaths a minute", "respiraciones por minuto")}
                </span>
                <input
                    type="range"
                    min="4"
                    max="12"
                    step="0.5"
                    disabled=move || sweep_bpm.get().is_some()
                    prop:value=move || pace_bpm.get()
                    on:input=move |event| {
                        chosen_bpm.set(event_target_value(&event).parse().unwrap_or(USUAL_PACE_BPM))
                    }
                />
            </label>
        </div>
        <div class="breathe">
            <div class="breathe-view">
                <Pacer pace_bpm />
            </div>
            <div class="breathe-view robot-view">
                <Robot stress=live.stress() />
            </div>
            <Show when=move || live.label.read().is_some() fallback=unconnected>
                <feedback::HeartAndBreath beats_s />
            </Show>
        </div>
        <p class="muted small">
            {t(
                "Breathe gently through your nose, no deeper than usual. Stop if you feel dizzy.",
                "Respira con suavidad por la nariz, sin tomar más aire de lo habitual. Para si te mareas.",
            )}
        </p>
        <Show when=move || live.label.read().is_some()>
            <div class="grid">
                <feedback::Coherence />
                <sweep::PaceSweep beats_s chosen_bpm sweep_bpm />
            </div>
        </Show>
    }
}

#[component]
fn Pacer(pace_bpm: Memo<f64>) -> impl IntoView {
    let canvas = NodeRef::<Canvas>::new();
    let (mut breaths, mut last_ms) = (0.0, None);
    on_frame(move |time_ms| {
        // Counted step by step, so that a new pace takes over in mid-breath without a jump.
        breaths +=
            (time_ms - last_ms.replace(time_ms).unwrap_or(time_ms)) * pace_bpm.get() / 60_000.0;
        if let Some(pen) = canvas.get().and_then(|canvas| Pen::fit(&canvas, MOST_ROWS)) {
            draw_pacer(&pen, breaths);
        }
    });
    let label = t(
        "Breathe in as the flower opens, and out as it closes",
        "Inspira cuando la flor se abre y espira cuando se cierra",
    );
    view! { <canvas class="pacer" node_ref=canvas role="img" aria-label=label></canvas> }
}

/// The beats of the last two minutes, on the source's clock.
fn recent_beats() -> Memo<Vec<f64>> {
    let live = use_live();
    Memo::new(move |before: Option<&Vec<f64>>| {
        let now_s = live
            .state
            .read()
            .monitor
            .as_ref()
            .map_or(0.0, |status| status.time_s);
        let mut beats_s = before.cloned().unwrap_or_default();
        beats_s.retain(|beat_s| (now_s - BEATS_KEPT_S..=now_s).contains(beat_s));
        let last_s = beats_s.last().copied().unwrap_or(0.0);
        live.scope
            .with_value(|scope| beats_s.extend(scope.beats_s().filter(|&beat_s| beat_s > last_s)));
        beats_s
    })
}
