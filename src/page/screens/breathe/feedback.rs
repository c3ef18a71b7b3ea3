//! How closely the heart follows the breath, now and over the last minutes.

use engine::{analysis::TraceKind, core::Reason};
use leptos::prelude::*;

use crate::page::{
    screens::monitor::Vitals,
    state::{
        language::{number, t, tr},
        live::use_live,
        wording,
    },
    widgets::{
        layers::window_points,
        plot::{Figure, Ink, Layer, Plot, Ticks},
    },
};

const RATE_SHOWN_S: f64 = 60.0;
const COHERENCE_SHOWN_S: f64 = 300.0;
/// Unrelated signals pass this coherence one time in twenty.
const CHANCE_COHERENCE: f64 = 0.32;
/// A longer interval is a stretch without beats, and breaks the line.
const LONGEST_INTERVAL_S: f64 = 2.0;

const BREATH_POINTS_HZ: f64 = 8.0;

fn last(title: &str, end_s: f64, shown_s: f64, layers: Vec<Layer>) -> Figure {
    let end_s = end_s.max(shown_s);
    Figure {
        title: title.into(),
        x: end_s - shown_s..end_s,
        x_ticks: Ticks::Clock,
        layers,
        ..Figure::default()
    }
}

/// The last minute of both, one above the other.
#[component]
pub(super) fn HeartAndBreath(
    beats_s: Memo<Vec<f64>>,
    swing_bpm: Memo<Result<f64, Reason>>,
    goal_bpm: Signal<f64>,
) -> impl IntoView {
    let about = move || match swing_bpm.get() {
        Ok(_) => format!(
            "{} {}",
            tr(
                "beats a minute of swing at this pace. Aim for",
                "latidos por minuto de oscilación a este ritmo. Meta:"
            ),
            number(goal_bpm.get(), 0)
        ),
        Err(Reason::TooFewBeats) => tr(
            "The swing needs three breaths of heartbeats.",
            "La oscilación necesita tres respiraciones con latidos.",
        )
        .into(),
        Err(why) => wording::reason(why).to_string(),
    };
    let live = use_live();
    let now_s = live.watch(|state| {
        state
            .monitor
            .as_ref()
            .map_or(0.0, |it| (4.0 * it.time_s).floor() / 4.0)
    });
    let has_breath = live.watch(move |state| {
        state.monitor.is_none() || live.scope.read_value().has(TraceKind::Flow)
    });
    let breath = move || {
        let end_s = now_s.get();
        let points = live.scope.read_value().points(
            TraceKind::Flow,
            &(end_s - RATE_SHOWN_S..end_s),
            BREATH_POINTS_HZ,
        );
        last(
            tr("Breathing", "Respiración"),
            end_s,
            RATE_SHOWN_S,
            vec![Layer::line(Ink::Calm, points)],
        )
    };
    let rate = move || {
        let beats_s = beats_s.read();
        let end_s = now_s.get();
        let rate = |interval_s: f64| {
            if interval_s < LONGEST_INTERVAL_S {
                60.0 / interval_s
            } else {
                f64::NAN
            }
        };
        let points = beats_s
            .windows(2)
            .filter(|pair| pair[1] > end_s - RATE_SHOWN_S)
            .map(|pair| (pair[1], rate(pair[1] - pair[0])));
        last(
            tr(
                "Heart rate, beat by beat (/min)",
                "Frecuencia cardíaca, latido a latido (/min)",
            ),
            end_s,
            RATE_SHOWN_S,
            vec![Layer::line(Ink::Stress, points)],
        )
    };
    view! {
        <section class="card breathe-signals">
            <h2 class="visually-hidden">
                {t("Your heart and breath", "Tu corazón y tu respiración")}
            </h2>
            <p>
                <b class="training-score">
                    {move || number(swing_bpm.get().unwrap_or(f64::NAN), 1)}
                </b>
                " "
                <span class="muted small">{about}</span>
            </p>
            <Plot figure=Signal::derive(rate) />
            <Show
                when=move || has_breath.get()
                fallback=|| {
                    view! {
                        <p class="muted small">
                            {t(
                                "No breathing signal to draw.",
                                "No hay señal respiratoria que dibujar.",
                            )}
                        </p>
                    }
                }
            >
                <Plot figure=Signal::derive(breath) />
            </Show>
        </section>
    }
}

#[component]
pub(super) fn Coherence() -> impl IntoView {
    let live = use_live();
    let coherence = move || {
        let windows = live.windows.read();
        let end_s = windows.last().map_or(0.0, |window| window.end_s);
        let shown =
            &windows[windows.partition_point(|window| window.end_s < end_s - COHERENCE_SHOWN_S)..];
        let chance = [0.0, end_s.max(COHERENCE_SHOWN_S)].map(|time_s| (time_s, CHANCE_COHERENCE));
        let layers = vec![
            Layer::area(Ink::Calm, window_points(shown, |window| window.coherence)),
            Layer::dashed(Ink::Muted, chance).named(tr("Chance", "Azar")),
        ];
        Figure {
            y: Some(0.0..1.0),
            ..last(
                tr(
                    "Coherence of breath and heart",
                    "Coherencia entre respiración y corazón",
                ),
                end_s,
                COHERENCE_SHOWN_S,
                layers,
            )
        }
    };
    view! {
        <section class="card past">
            <h2 class="visually-hidden">{t("Rates and coherence", "Frecuencias y coherencia")}</h2>
            <Vitals />
            <Plot figure=Signal::derive(coherence) />
        </section>
    }
}
