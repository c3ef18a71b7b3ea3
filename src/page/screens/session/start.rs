//! The last step before the phases: the volume, and where the participant looks.

use engine::session::protocol::Stimulus;
use gloo_timers::callback::Interval;
use leptos::prelude::*;

use super::{
    checklist::{Tick, is_ticked},
    state::SessionState,
    steps::Back,
    trigger_port::ChooseTriggerPort,
    words::has_sound,
};
use crate::page::{
    state::language::{t, tr},
    stimuli::{Playback, Speaker},
};

const SAMPLE_S: f64 = 7.0;

#[component]
pub(super) fn Start(state: SessionState) -> impl IntoView {
    let (second_window, blocked) = (state.presenter.second_window, RwSignal::new(false));
    let toggle = move |_| {
        if second_window.get() {
            state.presenter.stop();
        } else {
            blocked.set(!state.presenter.open_second_window());
        }
    };
    let (sends, waived) = (
        state.record.read_untracked().protocol.triggers.serial,
        RwSignal::new(false),
    );
    let hindrance = Memo::new(move |_| {
        let unchecked = state
            .record
            .with(|it| has_sound(&it.protocol) && !is_ticked(it, "volume"));
        let portless = sends && !waived.get() && state.presenter.trigger_port.read().is_none();
        state
            .recorder
            .hindrance()
            .or(unchecked.then(|| tr("Check the volume first.", "Comprueba antes el volumen.")))
            .or(portless.then(|| {
                tr(
                    "Choose the trigger port first.",
                    "Elige antes el puerto de disparos.",
                )
            }))
    });
    view! {
        <div class="grid">
            <Volume state />
            <section class="card">
                <h2>{t("The participant's screen", "La pantalla del participante")}</h2>
                <p>
                    {move || {
                        if second_window.get() {
                            tr(
                                "The stimuli will appear in the second window. You keep the monitor here, and can drop markers and notes.",
                                "Los estímulos aparecerán en la segunda ventana. Aquí conservas el monitor y puedes poner marcas y notas.",
                            )
                        } else {
                            tr(
                                "The stimuli will fill this screen. With a second screen, open a window for them and keep the monitor here.",
                                "Los estímulos ocuparán esta pantalla. Si tienes otra, abre una ventana para ellos y conserva aquí el monitor.",
                            )
                        }
                    }}
                </p>
                <div class="row">
                    <button on:click=toggle>
                        {move || {
                            if second_window.get() {
                                tr("Close the second window", "Cerrar la segunda ventana")
                            } else {
                                tr("Open a second window", "Abrir una segunda ventana")
                            }
                        }}
                    </button>
                </div>
                <Show when=move || blocked.get()>
                    <p class="notice error" role="alert">
                        {t(
                            "The browser blocked the window. Allow pop-ups for this site and try again.",
                            "El navegador bloqueó la ventana. Permite las ventanas emergentes en este sitio y repite.",
                        )}
                    </p>
                </Show>
                <p class="muted small">
                    {t(
                        "Escape stops sound and picture at once, and keeps the data.",
                        "Escape detiene sonido e imagen al instante y conserva los datos.",
                    )}
                </p>
            </section>
            {sends.then(|| view! { <ChooseTriggerPort state waived /> })}
        </div>
        <div class="row session-next">
            <Back state />
            <span class="muted small">{hindrance}</span>
            <button
                class="primary"
                disabled=move || hindrance.get().is_some()
                on:click=move |_| state.start()
            >
                {t("Start the session", "Empezar la sesión")}
            </button>
        </div>
    }
}

#[component]
fn Volume(state: SessionState) -> impl IntoView {
    let playing = StoredValue::new_local(None::<Playback>);
    StoredValue::new_local(Interval::new(100, move || {
        playing.try_update_value(|playing| playing.as_mut().map(Playback::feed));
    }));
    let speaker =
        move || Speaker::wake().inspect(|speaker| speaker.set_volume(state.volume.get_untracked()));
    let play = move |stimulus| {
        playing.set_value(
            speaker().and_then(|speaker| Playback::sample(&speaker, &stimulus, SAMPLE_S)),
        )
    };
    let turn = move |event| {
        state
            .volume
            .set(event_target_value(&event).parse::<f64>().unwrap_or(0.0) / 100.0);
        speaker();
    };
    let escape = window_event_listener(leptos::ev::keydown, move |event| {
        if event.key() == "Escape" {
            playing.set_value(None);
        }
    });
    on_cleanup(move || escape.remove());
    let percent = move || (state.volume.get() * 100.0).round();
    view! {
        <section class="card">
            <h2>{t("Volume check", "Prueba de volumen")}</h2>
            <p>
                {t(
                    "Start low. The soft sound should be clear, and the loud one must never hurt.",
                    "Empieza bajo. El sonido suave debe oírse bien y el fuerte nunca debe molestar al oído.",
                )}
            </p>
            <div class="row">
                <button on:click=move |_| play(
                    Stimulus::Nature,
                )>{t("Play the soft sound", "Oír el sonido suave")}</button>
                <button on:click=move |_| play(
                    Stimulus::Traffic,
                )>{t("Play the loud sound", "Oír el sonido fuerte")}</button>
                <button class="quiet" on:click=move |_| playing.set_value(None)>
                    {t("Silence", "Silenciar")}
                </button>
            </div>
            <label class="field">
                <span>{t("Volume", "Volumen")} " " {percent} " %"</span>
                <input type="range" min="0" max="100" prop:value=percent on:input=turn />
            </label>
            <Tick
                state
                line=(
                    "volume",
                    "The participant finds the volume comfortable",
                    "Al participante le resulta cómodo el volumen",
                )
            />
        </section>
    }
}
