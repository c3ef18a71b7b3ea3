//! The lamp, each band's share in it, and the reasons to doubt it.

use engine::{
    core::Reason,
    methods::fatigue::{Doubt, Row, Shift, Spectrum},
};
use leptos::prelude::*;
use physio::hrv::Need;

use crate::page::{
    state::{
        language::{clock, number, t, tr},
        wording,
    },
    widgets::icon::Icon,
};

pub(crate) fn caveat() -> impl IntoView {
    view! {
        <p class="notice warning small">
            <b>
                {t(
                    "Nobody should drive by this lamp. ",
                    "Nadie debe conducir guiándose por esta luz. ",
                )}
            </b>
            {t(
                "It is a published rule of thumb (García Casado, 2017) that turns red when HF exceeds half of LF + HF. A rested, relaxed person can turn it red, and a sleepy one can leave it green.",
                "Es una regla práctica publicada (García Casado, 2017) que se pone roja cuando HF supera la mitad de LF + HF. Una persona descansada y relajada puede ponerla roja, y una con sueño puede dejarla verde.",
            )}
        </p>
    }
}

/// The tone, the icon and the name of the lamp's colour.
pub(crate) fn colour(is_red: Option<bool>) -> (&'static str, Icon, &'static str) {
    match is_red {
        Some(true) => ("error", Icon::Warning, tr("Red", "Roja")),
        Some(false) => ("good", Icon::Check, tr("Green", "Verde")),
        None => ("off", Icon::Pause, tr("Off", "Apagada")),
    }
}

/// What a spectrum needs is what its LF band needs.
pub(crate) fn why_off(reason: Reason) -> String {
    if let Reason::Needs(need) = reason {
        format!("LF {}", wording::need(need))
    } else {
        wording::reason(reason)
    }
}

#[deny(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]
pub(crate) fn doubt(doubt: Doubt) -> &'static str {
    match doubt {
        Doubt::Movement => tr("Movement", "Movimiento"),
        Doubt::SlowBreathing => tr("Slow breathing", "Respiración lenta"),
        Doubt::FastBreathing => tr("Fast breathing", "Respiración rápida"),
        Doubt::CorrectedBeats => tr("Many corrected beats", "Muchos latidos corregidos"),
    }
}

/// `None` before the first row.
pub(crate) fn lamp(row: Option<&Row>) -> AnyView {
    let spectrum = row.and_then(|row| row.spectrum.as_ref().ok());
    let (tone, icon, name) = colour(spectrum.map(Spectrum::is_red));
    let why = match row.map(|row| row.spectrum) {
        Some(Ok(spectrum)) if spectrum.is_red() => tr(
            "HF is over half of LF + HF",
            "HF supera la mitad de LF + HF",
        )
        .into(),
        Some(Ok(_)) => tr(
            "HF is at most half of LF + HF",
            "HF no supera la mitad de LF + HF",
        )
        .into(),
        Some(Err(why)) => why_off(why),
        None => why_off(Reason::Needs(Need::Seconds {
            least: 120.0,
            have: 0.0,
        })),
    };
    let doubts = row.into_iter().flat_map(|row| &row.doubts).map(|&it| {
        view! {
            <span class="badge warning">
                {Icon::Warning.view()} {tr("In doubt: ", "En duda: ")} {doubt(it).to_lowercase()}
            </span>
        }
    });
    view! {
        <div class="stack lamp-side">
            <div class=format!("lamp {tone}")>
                <span class="bulb">{icon.view()}</span>
                <div>
                    <p class="muted small">{tr("The published rule", "La regla publicada")}</p>
                    <b class="colour">{name}</b>
                    <p class="muted">{why}</p>
                </div>
            </div>
            <div class="row">{doubts.collect_view()}</div>
            {spectrum.map(|spectrum| shares(spectrum, row.and_then(|row| row.shift)))}
            {for_driver(row)}
        </div>
    }
    .into_any()
}

/// The lamp that is relative to the driver's first minutes.
fn for_driver(row: Option<&Row>) -> AnyView {
    let (tone, icon, name) = colour(row.and_then(Row::is_red_for_driver));
    let why = match row
        .and_then(|row| row.over_start)
        .map(|times| number(times, 1))
    {
        Some(times) => tr(
            format!(
                "HF over LF is {times} times what it was in the first five minutes. It turns red above 2: our own rule, untested on sleepy drivers."
            ),
            format!(
                "HF entre LF es {times} veces lo que era en los primeros cinco minutos. Se pone roja por encima de 2: es una regla propia, sin probar con conductores con sueño."
            ),
        ),
        None => tr(
            "It needs good beats now, and five minutes of them from the start of the drive.",
            "Necesita buenos latidos ahora, y cinco minutos de ellos al principio del trayecto.",
        )
        .into(),
    };
    view! {
        <div class="own-lamp small">
            <div class="row">
                <b>{tr("Against this driver's start", "Respecto al inicio de este conductor")}</b>
                <span class=format!("badge {tone}")>{icon.view()} {name}</span>
            </div>
            <p class="muted">{why}</p>
        </div>
    }
    .into_any()
}

fn shares(spectrum: &Spectrum, shift: Option<Shift>) -> AnyView {
    let (hf, window) = (spectrum.hf_nu(), clock(spectrum.window_s));
    let moved = shift.filter(|shift| shift.hf_percent().is_finite()).map(|shift| {
        let [hf_factor, lf_factor] = [shift.hf_factor, shift.lf_factor].map(|factor| number(factor, 2));
        let [hf, lf] = [shift.hf_percent(), 100.0 - shift.hf_percent()].map(|share| number(share, 0));
        tr(
            format!("Since the first verdict HF has changed ×{hf_factor} ({hf} % of what has moved the lamp) and LF ×{lf_factor} ({lf} %). "),
            format!("Desde el primer veredicto HF ha cambiado ×{hf_factor} (el {hf} % de lo que ha movido la luz) y LF ×{lf_factor} (el {lf} %). "),
        )
    });
    view! {
        <div class="shares small">
            <p class="muted">
                {tr(
                    format!("Share in the verdict, over the last {window} min"),
                    format!("Peso en el veredicto, en los últimos {window} min"),
                )}
            </p>
            <div class="row spread">
                <b>{format!("HF {} %", number(hf, 0))}</b>
                <b>{format!("LF {} %", number(100.0 - hf, 0))}</b>
            </div>
            <div class="balance" aria-hidden="true" style=("--share", format!("{hf:.1}%")) />
            <p class="muted">
                {moved}
                {tr("Nothing else has any weight in the rule.", "Nada más pesa en la regla.")}
            </p>
        </div>
    }
    .into_any()
}
