//! The gauge, what moved it, and the baseline that it is measured from.

use engine::{
    core::{self, Movement, Organ, Reason, Share},
    live::BaselineState,
};
use leptos::prelude::*;

use crate::page::{
    state::{
        language::{clock, number, t, tr},
        live::use_live,
        wording,
    },
    widgets::gauge::Gauge,
};

/// Below this many log-odds in all, the shares would only be shares of noise.
const LEAST_PUSH: f64 = 0.3;

#[component]
pub(crate) fn Verdict() -> impl IntoView {
    let live = use_live();
    let gauge = Memo::new(move |_| {
        live.latest
            .with(|window| Some(window.as_ref()?.gauge.clone()))
    });
    let movement = Memo::new(move |_| live.latest.with(|window| window.as_ref()?.movement));
    let waiting = live.watch(|state| {
        let status = state.monitor.as_ref()?;
        match status.baseline {
            BaselineState::Waiting { remaining_s, .. } => {
                Some(Ok(remaining_s.max(status.first_window_in_s).ceil()))
            }
            BaselineState::Unusable(reason) => Some(Err(reason)),
            _ => (status.first_window_in_s > 0.0).then_some(Ok(status.first_window_in_s.ceil())),
        }
    });
    let holdup = live.holdup();
    let explanation = move || {
        match (gauge.get(), waiting.get(), holdup.get()) {
        (Some(Ok(gauge)), ..) => causes(gauge, movement.get()),
        (.., Some(reason)) if live.withheld.get().is_some() => note(wording::reason(reason) + "."),
        (Some(Err(Reason::Moving)), None, _) => note(
            tr(
                "Moving. Exercise raises every sign of stress, so there is no reading until the person is still.",
                "En movimiento. El ejercicio eleva todos los signos de estrés, así que no hay lectura hasta que la persona esté quieta.",
            )
            .into(),
        ),
        (_, Some(Ok(_)), Some(reason)) => note(format!(
            "{}. {}",
            wording::reason(reason),
            tr(
                "The baseline waits for a good minute: check the sensors.",
                "La línea base espera un minuto bueno: revisa los sensores."
            )
        )),
        (_, Some(Ok(remaining_s)), _) => note(tr(
            format!(
                "Sit still and breathe normally. First result in {}.",
                clock(remaining_s)
            ),
            format!(
                "No te muevas y respira con normalidad. Primer resultado en {}.",
                clock(remaining_s)
            ),
        )),
        (_, Some(Err(reason)), _) | (Some(Err(reason)), ..) => note(wording::reason(reason) + "."),
        (None, None, _) => note(tr("Waiting for signal.", "Esperando señal.").into()),
    }
    };
    view! {
        <h2 class="visually-hidden">{t("Stress gauge", "Indicador de estrés")}</h2>
        <Gauge value=live.stress() waiting=live.baseline_progress() />
        <div class="causes">{explanation}</div>
    }
}

fn note(words: String) -> AnyView {
    view! { <p class="muted why">{words}</p> }.into_any()
}

fn causes(gauge: core::Gauge, movement: Option<Movement>) -> AnyView {
    let pushed: f64 = gauge.shares.iter().map(|share| share.push.abs()).sum();
    let (moved, steady): (Vec<Share>, Vec<Share>) =
        (gauge.shares.iter()).partition(|it| it.share > 0.0 && pushed >= LEAST_PUSH);
    let mut steady: Vec<String> = steady
        .iter()
        .map(|it| named(it.signal).0.to_lowercase())
        .collect();
    if movement == Some(Movement::Still) {
        steady.push(named(core::Signal::Motion).0.to_lowercase());
    }
    let remark = match (moved.is_empty(), steady.is_empty()) {
        (true, _) => Some(note(
            tr(
                "Nothing: the signals are as they were at the baseline.",
                "Nada: las señales están como en la línea base.",
            )
            .into(),
        )),
        (false, false) => Some(
            view! {
                <p class="muted small steady">
                    {tr("As at rest: ", "Como en reposo: ")} {steady.join(", ")} "."
                </p>
            }
            .into_any(),
        ),
        (false, true) => None,
    };
    let only = match gauge.sensors[..] {
        _ if gauge.heart_only => tr("Heart only", "Solo corazón"),
        [Organ::Breathing] => tr("Breathing only", "Solo respiración"),
        [Organ::Skin] => tr("Skin only", "Solo piel"),
        [Organ::Breathing, Organ::Skin] => tr("Without the heart", "Sin el corazón"),
        _ => "",
    };
    let doubt = match (movement, gauge.unfamiliar) {
        (Some(Movement::Moving), _) => tr("Moving", "En movimiento"),
        (Some(Movement::Exertion), _) => tr("Looks like exertion", "Parece esfuerzo físico"),
        (_, true) => tr(
            "Unlike the training data",
            "Distinto de los datos de entrenamiento",
        ),
        (_, false) => "",
    };
    view! {
        <div class="row">
            <h3>{tr("What moved it", "Qué lo ha movido")}</h3>
            <span class="badge" hidden=only.is_empty()>
                {only}
            </span>
            <span class="badge warning" hidden=doubt.is_empty()>
                {doubt}
            </span>
        </div>
        <ul>{moved.into_iter().map(cause).collect_view()}</ul>
        {remark}
    }
    .into_any()
}

/// A signal's name, and the decimals of its number.
fn named(signal: core::Signal) -> (&'static str, usize) {
    match signal {
        core::Signal::HeartRate => (tr("Heart rate", "Frec. cardíaca"), 0),
        core::Signal::HeartVariability => (tr("Heart variability", "Variabilidad cardíaca"), 0),
        core::Signal::BreathingRate => (tr("Breathing rate", "Frec. respiratoria"), 1),
        core::Signal::BreathingPattern => (tr("Breathing pattern", "Patrón respiratorio"), 2),
        core::Signal::Coherence => (tr("Coherence", "Coherencia"), 2),
        core::Signal::QrsShape => (tr("QRS shape", "Forma del QRS"), 2),
        core::Signal::Skin => (tr("Skin", "Piel"), 2),
        core::Signal::Pulse => (tr("Pulse", "Pulso"), 0),
        core::Signal::Motion => (tr("Movement", "Movimiento"), 2),
    }
}

fn cause(share: Share) -> impl IntoView {
    let (name, decimals) = named(share.signal);
    let change = share.change.map(|change| {
        format!(
            "{} → {}",
            number(change.baseline, decimals),
            number(change.now, decimals)
        )
    });
    let (tone, arrow, direction) = if share.push > 0.0 {
        ("error", "▲", tr("Towards stress", "Hacia el estrés"))
    } else {
        ("good", "▼", tr("Towards calm", "Hacia la calma"))
    };
    view! {
        <li class=tone>
            <span>{name} " " <span class="muted">{change}</span></span>
            <span class="bar">
                <span style:width=format!("{:.0}%", 100.0 * share.share) />
            </span>
            <span class="share">
                <span role="img" aria-label=direction title=direction>
                    {arrow}
                </span>
                " "
                {number(100.0 * share.share, 0)}
                " %"
            </span>
        </li>
    }
}
