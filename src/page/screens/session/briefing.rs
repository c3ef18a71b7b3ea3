//! What the participant is told, and their consent. It names no emotion, which would sway them.

use engine::session::protocol::{Session, Stimulus};
use formats::Kind;
use leptos::prelude::*;

use super::{state::SessionState, steps::Next, words};
use crate::page::state::{
    language::{t, tr},
    live::use_live,
};

/// What an item of a questionnaire is taken to need.
const ITEM_S: f64 = 5.0;

/// The lab's text, with its line breaks.
pub(super) fn own_words(text: &str) -> AnyView {
    view! { <p class="own-words">{text.trim().to_owned()}</p> }.into_any()
}

fn points(session: &Session, kinds: Option<&[Kind]>) -> Vec<String> {
    let (protocol, minutes) = (
        &session.protocol,
        ((words::length_s(session).0 + ITEM_S * words::form_items(session) as f64) / 60.0).ceil(),
    );
    let sensors = format!(
        "{} {}",
        words::sensors(kinds.unwrap_or(&[Kind::Other])),
        tr(
            "What is recorded here is stored on this computer under a code, without your name.",
            "Lo que se registra aquí se guarda en este ordenador con un código, sin tu nombre."
        ),
    );
    let is_nasal = kinds
        .iter()
        .copied()
        .flatten()
        .any(|it| matches!(it, Kind::RightNostril | Kind::LeftNostril));
    let has =
        |wanted: fn(&Stimulus) -> bool| protocol.active().any(|phase| wanted(&phase.stimulus));
    let length = tr(
        format!(
            "This is research, not a medical test. It is painless and takes about {minutes} min, with a few questions afterwards."
        ),
        format!(
            "Esto es una investigación, no una prueba médica. No duele y dura unos {minutes} min, con unas preguntas al final."
        ),
    );
    let tasks =
        has(|stimulus| matches!(stimulus, Stimulus::Arithmetic | Stimulus::Stroop)).then(|| {
            tr(
                "In some parts you will answer questions against the clock.",
                "En algunas partes responderás preguntas contra reloj.",
            )
        });
    let told = [
        Some(sensors.as_str()),
        Some(match words::has_sound(protocol) {
            true => tr(
                "You will see pictures and hear sounds. Some may be loud, unpleasant or disturbing.",
                "Verás imágenes y oirás sonidos. Algunos pueden ser fuertes, desagradables o perturbadores.",
            ),
            false => tr(
                "You will look at a screen. Some of what it shows may be unpleasant or disturbing.",
                "Mirarás una pantalla. Parte de lo que muestre puede ser desagradable o perturbador.",
            ),
        }),
        tasks,
        Some(tr(
            "Put away electronics and anything metal. Sit still and silent.",
            "Guarda los aparatos electrónicos y todo lo metálico. Quédate quieto y en silencio.",
        )),
        is_nasal.then(|| tr("Breathe through your nose.", "Respira por la nariz.")),
        Some(tr(
            "Tell the operator now if you have an implanted device, a heart condition or epilepsy, or if such scenes could distress you.",
            "Avisa ahora si llevas un dispositivo implantado, si tienes una afección cardíaca o epilepsia, o si estas escenas pueden afectarte.",
        )),
        Some(tr(
            "You can stop at any time, without giving a reason: press Escape or say so.",
            "Puedes parar en cualquier momento, sin dar explicaciones: pulsa Escape o dilo.",
        )),
        Some(tr(
            "Afterwards, please do not tell others what was shown.",
            "Después, por favor, no cuentes a otras personas lo que has visto.",
        )),
    ];
    [length]
        .into_iter()
        .chain(told.into_iter().flatten().map(str::to_owned))
        .collect()
}

#[component]
pub(super) fn Briefing(state: SessionState) -> impl IntoView {
    let consent = move || state.record.read().consent;
    let kinds = words::kinds_in_use(use_live());
    let text = move || {
        let session = state.record.read_untracked();
        if !session.protocol.words.consent.trim().is_empty() {
            return own_words(&session.protocol.words.consent);
        }
        let points = points(&session, kinds.get().as_deref()).into_iter();
        view! { <ul class="briefing">{points.map(|point| view! { <li>{point}</li> }).collect_view()}</ul> }.into_any()
    };
    view! {
        <section class="card session-narrow">
            <h2>{t("Before you take part", "Antes de participar")}</h2>
            {text}
            <label class="check notice">
                <input
                    type="checkbox"
                    prop:checked=consent
                    on:change=move |event| {
                        state.record.write().consent = event_target_checked(&event);
                    }
                />
                {t(
                    "I have understood this, and I agree to take part.",
                    "Lo he entendido y acepto participar.",
                )}
            </label>
            <Next state ready=Signal::derive(consent) />
        </section>
    }
}
