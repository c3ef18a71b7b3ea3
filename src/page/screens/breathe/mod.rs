//! Biofeedback: a pacer to breathe with, and how the heart follows it.
//!
//! Uses: `monitor`.

mod feedback;
mod practice;
mod sweep;
mod trainer;

use leptos::{html::Canvas, prelude::*};

pub(crate) use self::trainer::Trainer;
use crate::{
    browser::animation::on_frame,
    page::{
        state::{
            language::{number, t},
            live::use_live,
        },
        stimuli::draw_pacer,
        widgets::{robot::Robot, scenery::Pen, sources::ChooseSource},
    },
};

const MOST_ROWS: f64 = 920.0;
/// With no swing at all the robot's world is at dusk. Its fire would not help anyone to calm down.
const DARKEST: f64 = 0.65;

#[component]
pub(crate) fn Breathe() -> impl IntoView {
    let (live, trainer) = (use_live(), Trainer::get());
    let Trainer {
        simulated,
        chosen_bpm,
        pace_bpm,
        beats_s,
        ..
    } = trainer;
    trainer.on_screen.set(true);
    on_cleanup(move || _ = trainer.on_screen.try_set(false));
    let swing_bpm = trainer.swing_bpm();
    let gloom = Signal::derive(move || {
        Some(DARKEST * (1.0 - swing_bpm.get().ok()? / trainer.goal_bpm()).max(0.0))
    });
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
                    disabled=trainer.is_running
                    prop:value=move || pace_bpm.get()
                    on:input=move |event| {
                        event_target_value(&event)
                            .parse()
                            .into_iter()
                            .for_each(|it| chosen_bpm.set(it))
                    }
                />
            </label>
        </div>
        <div class="breathe">
            <div class="breathe-view">
                <Pacer trainer />
            </div>
            <div class="breathe-view robot-view">
                <Robot stress=gloom />
            </div>
            <Show when=move || live.label.read().is_some() fallback=unconnected>
                <feedback::HeartAndBreath
                    beats_s
                    swing_bpm
                    goal_bpm=Signal::derive(move || trainer.goal_bpm())
                />
            </Show>
        </div>
        <practice::Practice trainer />
        <p class="muted small">
            {t(
                "Breathe gently through your nose, no deeper than usual. Stop if you feel dizzy.",
                "Respira con suavidad por la nariz, sin tomar más aire de lo habitual. Para si te mareas.",
            )}
        </p>
        <Show when=move || live.label.read().is_some()>
            <div class="grid">
                <feedback::Coherence />
                <sweep::PaceSweep trainer />
            </div>
        </Show>
    }
}

#[component]
fn Pacer(trainer: Trainer) -> impl IntoView {
    let canvas = NodeRef::<Canvas>::new();
    on_frame(move |time_ms| {
        if let Some(pen) = canvas.get().and_then(|canvas| Pen::fit(&canvas, MOST_ROWS)) {
            draw_pacer(&pen, trainer.breath(time_ms));
        }
    });
    let label = t(
        "Breathe in as the flower opens, and out as it closes",
        "Inspira cuando la flor se abre y espira cuando se cierra",
    );
    view! { <canvas class="pacer" node_ref=canvas role="img" aria-label=label></canvas> }
}
