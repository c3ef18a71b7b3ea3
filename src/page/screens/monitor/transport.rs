//! Pause, seek and speed for a replay, and the simulated person's mood.

use leptos::prelude::*;
use physio::simulator::State;

use crate::{
    messages::live::{Command, ReplayState},
    page::{
        state::{
            language::{clock, t, tr},
            live::use_live,
        },
        widgets::icon::Icon,
    },
};

const SPEEDS: [f64; 6] = [1.0, 2.0, 5.0, 10.0, 30.0, 60.0];
/// How long after a seek the worker may first report its place.
const ARRIVED_S: f64 = 5.0;

#[component]
pub(super) fn Transport() -> impl IntoView {
    let live = use_live();
    let part = move |pick: fn(&ReplayState) -> f64| {
        live.watch(move |state| state.replay.as_ref().map_or(0.0, pick))
    };
    let (position_s, duration_s) = (
        part(|replay| replay.position_s.floor()),
        part(|replay| replay.duration_s.floor()),
    );
    let speed = part(|replay| replay.speed);
    let paused = live.watch(|state| state.replay.iter().any(|replay| replay.paused));
    // Where the handle is being held; the replay must not pull it away.
    let held_s = RwSignal::new(None::<f64>);
    let sought = RwSignal::new(false);
    let shown_s = move || held_s.get().unwrap_or_else(|| position_s.get());
    let ended = move || position_s.get() >= duration_s.get();
    let playing = Memo::new(move |_| !paused.get() && !ended());
    let toggle = move |_| {
        if ended() {
            live.send(Command::Seek(0.0));
        }
        live.send(Command::Pause(playing.get()));
    };
    let seek = move |event| {
        live.send(Command::Seek(
            event_target_value(&event).parse().unwrap_or(0.0),
        ));
        sought.set(true);
    };
    // The handle stays where it was put until the replay has got there.
    Effect::new(move || {
        let near = |held_s: f64| {
            (0.0..=ARRIVED_S * speed.get().max(1.0)).contains(&(position_s.get() - held_s))
        };
        if sought.get() && held_s.get().is_none_or(near) {
            sought.set(false);
            held_s.set(None);
        }
    });
    let option = move |times: f64| {
        view! {
            <option value=times prop:selected=move || speed.get() == times>
                {times}
                "×"
            </option>
        }
    };
    view! {
        <div class="transport">
            <button
                aria-label=move || {
                    if playing.get() { tr("Pause", "Pausa") } else { tr("Play", "Reproducir") }
                }
                on:click=toggle
            >
                {move || if playing.get() { Icon::Pause } else { Icon::Play }.view()}
            </button>
            <input
                type="range"
                aria-label=t("Position", "Posición")
                aria-valuetext=move || clock(shown_s())
                max=duration_s
                prop:value=shown_s
                on:input=move |event| held_s.set(event_target_value(&event).parse().ok())
                on:change=seek
            />
            <span class="muted small time">
                {move || format!("{} / {}", clock(shown_s()), clock(duration_s.get()))}
            </span>
            <select
                aria-label=t("Speed", "Velocidad")
                on:change=move |event| {
                    live.send(Command::Speed(event_target_value(&event).parse().unwrap_or(1.0)))
                }
            >
                {SPEEDS.map(option)}
            </select>
        </div>
    }
}

#[component]
pub(super) fn Moods() -> impl IntoView {
    let live = use_live();
    let button = move |(state, english, spanish)| {
        let pressed = move || (live.mood.get() == state).to_string();
        view! {
            <button aria-pressed=pressed on:click=move |_| live.feel(state)>
                {t(english, spanish)}
            </button>
        }
    };
    view! {
        <div
            class="row moods"
            role="group"
            aria-label=t("The simulated person's state", "Estado de la persona simulada")
        >
            {[
                (State::Rest, "Rest", "Reposo"),
                (State::Stress, "Stress", "Estrés"),
                (State::Calm, "Calm", "Calma"),
            ]
                .map(button)}
        </div>
    }
}
