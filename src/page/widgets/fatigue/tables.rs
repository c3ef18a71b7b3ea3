//! A drive's numbers.

use engine::methods::fatigue::{Fitted, Levels, Row, Spread};
use leptos::prelude::*;

use super::lamp;
use crate::page::{
    state::language::{clock, number, tr},
    widgets::table::{figures, table, with_unit},
};

type Column = (&'static str, &'static str, usize, fn(&Row) -> Option<f64>);

/// Each value's name, unit and decimals. The first four are of the interval itself.
fn columns() -> [Column; 10] {
    [
        (
            tr("Heart rate", "Frec. cardíaca"),
            "/min",
            0,
            Row::heart_rate_bpm,
        ),
        (tr("Mean RR", "RR medio"), "ms", 0, |row| {
            Some(row.rr_ms?.mean)
        }),
        ("SDNN", "ms", 1, |row| Some(row.rr_ms?.sd)),
        (tr("Breathing", "Respiración"), "/min", 1, |row| {
            row.breathing_rate_bpm
        }),
        ("VLF", "ms²", 0, |row| row.spectrum.ok()?.vlf_ms2),
        ("LF", "ms²", 0, |row| Some(row.spectrum.ok()?.lf_ms2)),
        ("HF", "ms²", 0, |row| Some(row.spectrum.ok()?.hf_ms2)),
        ("LF/HF", "", 2, |row| {
            row.spectrum.ok().map(|it| it.lf_ms2 / it.hf_ms2)
        }),
        ("LF", "n.u.", 1, |row| {
            Some(100.0 - row.spectrum.ok()?.hf_nu())
        }),
        ("HF", "n.u.", 1, |row| Some(row.spectrum.ok()?.hf_nu())),
    ]
}

fn spread(spread: Option<Spread>) -> String {
    spread.map_or("–".into(), |it| {
        format!("{} ± {}", figures(it.mean), figures(it.sd))
    })
}

pub(crate) fn vitals(row: Option<&Row>) -> AnyView {
    let reading = |(name, unit, decimals, value): Column| {
        view! {
            <div>
                <dt>{name}</dt>
                <dd>
                    <b>{number(row.and_then(value).unwrap_or(f64::NAN), decimals)}</b>
                    " "
                    {unit}
                </dd>
            </div>
        }
    };
    view! { <dl class="vitals">{columns().into_iter().take(4).map(reading).collect_view()}</dl> }
        .into_any()
}

/// The muscle and the skin lately beside the whole drive, and the movement.
pub(crate) fn sensors(
    fitted: &Fitted,
    recent: &str,
    levels: [Levels; 2],
    motion: [Option<f64>; 2],
) -> AnyView {
    let named = [
        (tr("Rectified EMG", "EMG rectificado"), &fitted.emg),
        (tr("Skin", "Piel"), &fitted.skin),
    ];
    let level = |((name, channel), levels): ((&str, &Option<formats::Channel>), Levels)| {
        Some([
            with_unit(name, &channel.as_ref()?.unit),
            spread(levels.recent),
            spread(levels.drive),
        ])
    };
    let moving = [
        tr("Acceleration (g)", "Aceleración (g)"),
        tr("Rotation (°/s)", "Giro (°/s)"),
    ]
    .into_iter()
    .zip(motion);
    let moving = moving
        .filter(|_| !fitted.motion.is_empty())
        .map(|(name, value)| [name.into(), figures(value), String::new()]);
    let rows = named
        .into_iter()
        .zip(levels)
        .filter_map(level)
        .chain(moving);
    let rows: Vec<_> = rows
        .map(|cells| cells.map(IntoAny::into_any).into())
        .collect();
    let heads = [
        tr("Mean ± SD", "Media ± DE"),
        recent,
        tr("Drive so far", "Trayecto hasta aquí"),
    ]
    .map(String::from)
    .into();
    let blind = match (fitted.motion.is_empty(), fitted.unread_motion.is_empty()) {
        (false, _) => "",
        (true, true) => tr(
            "There is no motion sensor, so movement cannot be ruled out.",
            "No hay sensor de movimiento, así que no puede descartarse el movimiento.",
        ),
        (true, false) => tr(
            "The motion channels need a unit (g, m/s², deg/s or rad/s) and 4 Hz or more, so movement cannot be ruled out.",
            "Los canales de movimiento necesitan una unidad (g, m/s², deg/s o rad/s) y 4 Hz o más, así que no puede descartarse el movimiento.",
        ),
    };
    view! {
        {(!rows.is_empty()).then(|| table(tr("Sensors", "Sensores"), heads, 1, rows))}
        <p class="muted small" hidden=blind.is_empty()>
            {blind}
        </p>
    }
    .into_any()
}

/// Says which values come from which stretch.
pub(crate) fn windows(window_s: f64) -> AnyView {
    let window = number(window_s, 0);
    let words = tr(
        format!(
            "Thirty seconds cannot resolve VLF or LF, so each row's bands come from the last {window} s, or from as much as there is. LF needs about two minutes, and VLF five. The other values are the interval’s own."
        ),
        format!(
            "Treinta segundos no bastan para VLF ni LF, así que las bandas de cada fila salen de los últimos {window} s, o de los que haya. LF necesita unos dos minutos, y VLF cinco. Los demás valores son del propio intervalo."
        ),
    );
    view! { <p class="muted small">{words}</p> }.into_any()
}

pub(crate) fn rows(rows: &[Row], fitted: &Fitted) -> AnyView {
    let sensors = [("EMG", &fitted.emg), (tr("Skin", "Piel"), &fitted.skin)];
    let mut heads: Vec<String> = [tr("Up to", "Hasta"), tr("Lamp", "Luz")]
        .map(String::from)
        .into();
    heads.extend(columns().map(|(name, unit, ..)| with_unit(name, unit)));
    heads.extend(
        sensors
            .iter()
            .filter_map(|(name, channel)| Some(with_unit(name, &channel.as_ref()?.unit))),
    );
    let cells = |row: &Row| {
        let (tone, icon, name) = lamp::colour(row.spectrum.ok().map(|it| it.is_red()));
        let doubts = row
            .doubts
            .iter()
            .map(|&doubt| lamp::doubt(doubt).to_owned());
        let remarks = row
            .spectrum
            .err()
            .map(lamp::why_off)
            .into_iter()
            .chain(doubts)
            .collect::<Vec<_>>()
            .join(", ");
        let lamp = view! {
            <span class=format!("badge {tone}")>{icon.view()} {name}</span>
            " "
            <span class="muted remark">{remarks}</span>
        };
        let values = columns()
            .map(|(_, _, decimals, value)| number(value(row).unwrap_or(f64::NAN), decimals));
        let levels = sensors
            .iter()
            .zip([row.emg, row.skin])
            .filter(|((_, channel), _)| channel.is_some());
        let values = values
            .into_iter()
            .chain(levels.map(|(_, levels)| spread(levels.recent)));
        [clock(row.span.end_s).into_any(), lamp.into_any()]
            .into_iter()
            .chain(values.map(IntoAny::into_any))
            .collect()
    };
    table(
        tr("Every 30 seconds", "Cada 30 segundos"),
        heads,
        2,
        rows.iter().map(cells).collect(),
    )
}
