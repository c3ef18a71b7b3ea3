//! A drive over time.

use engine::fatigue::{Doubt, INTERVAL_S, Levels, Log, Row};
use formats::Channel;
use leptos::prelude::*;
use physio::motion::Motion;

use crate::{
    language::tr,
    page::{
        lab::{Latest, with_unit},
        plot::{Action, Figure, Ink, Layer, Plot, Point, Pointer, Ticks},
    },
};

fn points(rows: &[Row], value: impl Fn(&Row) -> Option<f64>) -> Vec<Point> {
    rows.iter()
        .map(|row| {
            (
                row.span.end_s - INTERVAL_S / 2.0,
                value(row).unwrap_or(f64::NAN),
            )
        })
        .collect()
}

fn over_time(rows: &[Row], title: String, layers: Vec<Layer>) -> Figure {
    let end_s = rows.last().map_or(0.0, |row| row.span.end_s);
    Figure {
        title,
        x: 0.0..end_s.max(4.0 * INTERVAL_S),
        x_ticks: Ticks::Clock,
        layers,
        ..Figure::default()
    }
}

/// HF's share against the rule's limit.
pub(super) fn verdicts(rows: &[Row]) -> Figure {
    let share = |row: &Row| Some(row.spectrum.ok()?.hf_nu());
    let is_red = |row: &Row| row.spectrum.is_ok_and(|spectrum| spectrum.is_red());
    let reds = rows
        .chunk_by(|a, b| is_red(a) == is_red(b))
        .filter(|run| is_red(&run[0]));
    let mut layers: Vec<Layer> = reds
        .map(|run| {
            Layer::band(
                Ink::Stress,
                run[0].span.start_s..run[run.len() - 1].span.end_s,
            )
            .named(tr("Red", "Roja"))
        })
        .collect();
    layers.extend([
        Layer::dashed(Ink::Stress, [(0.0, 50.0), (1e7, 50.0)]).named(tr("Limit", "Límite")),
        Layer::line(Ink::Accent, points(rows, share)),
        Layer::dots(Ink::Accent, points(rows, share)),
        Layer::dots(
            Ink::Warn,
            points(rows, |row| {
                row.doubts.contains(&Doubt::Movement).then_some(4.0)
            }),
        )
        .named(tr("Movement (along the bottom)", "Movimiento (abajo)")),
    ]);
    Figure {
        y: Some(0.0..100.0),
        ..over_time(
            rows,
            tr("HF's share of LF + HF (%)", "Parte de HF en LF + HF (%)").into(),
            layers,
        )
    }
}

fn single(rows: &[Row], title: &str, ink: Ink, value: fn(&Row) -> Option<f64>) -> Option<Figure> {
    rows.iter().find_map(value)?;
    Some(over_time(
        rows,
        title.into(),
        vec![Layer::line(ink, points(rows, value))],
    ))
}

fn level(rows: &[Row], name: &str, channel: &Channel, levels: fn(&Row) -> Levels) -> Figure {
    let layers = vec![
        Layer::dashed(
            Ink::Muted,
            points(rows, |row| Some(levels(row).drive?.mean)),
        )
        .named(tr("Drive so far", "Trayecto hasta aquí")),
        Layer::line(
            Ink::Accent,
            points(rows, |row| Some(levels(row).recent?.mean)),
        )
        .named("30 s"),
    ];
    over_time(rows, with_unit(name, &channel.unit), layers)
}

fn movement(
    rows: &[Row],
    title: &str,
    motion: Motion,
    value: fn(&Row) -> Option<f64>,
) -> Option<Figure> {
    let figure = single(rows, title, Ink::Warn, value)?;
    Some(Figure {
        y: Some(0.0..figure.y_range().end.max(motion.limit())),
        ..figure
    })
}

type Drawing = (&'static str, fn(&Log) -> Option<Figure>);

const SMALL: [Drawing; 6] = [
    ("heart-rate", |log| {
        single(
            &log.rows,
            tr("Heart rate (/min)", "Frecuencia cardíaca (/min)"),
            Ink::Stress,
            Row::heart_rate_bpm,
        )
    }),
    ("breathing", |log| {
        single(
            &log.rows,
            tr("Breathing (/min)", "Respiración (/min)"),
            Ink::Calm,
            |row| row.breathing_rate_bpm,
        )
    }),
    ("emg", |log| {
        Some(level(
            &log.rows,
            tr("Rectified EMG", "EMG rectificado"),
            log.fitted.emg.as_ref()?,
            |row| row.emg,
        ))
    }),
    ("skin", |log| {
        Some(level(
            &log.rows,
            tr("Skin", "Piel"),
            log.fitted.skin.as_ref()?,
            |row| row.skin,
        ))
    }),
    ("acceleration", |log| {
        movement(
            &log.rows,
            tr("Acceleration (g)", "Aceleración (g)"),
            Motion::Acceleration,
            |row| row.acceleration_g,
        )
    }),
    ("rotation", |log| {
        movement(
            &log.rows,
            tr("Rotation (°/s)", "Giro (°/s)"),
            Motion::Rotation,
            |row| row.rotation_deg_s,
        )
    }),
];

/// Every plot that the sensors allow. A click on one chooses an interval.
pub(super) fn all(log: Latest<Log>, chosen: RwSignal<usize>) -> AnyView {
    let choose = Callback::new(move |pointer: Pointer| {
        let count = log
            .answer
            .with(|log| log.as_ref().map_or(0, |log| log.rows.len()));
        if matches!(pointer.action, Action::Down | Action::Drag) {
            chosen.set(((pointer.at.0 / INTERVAL_S) as usize).min(count.saturating_sub(1)));
        }
    });
    let plot = move |(name, draw): Drawing| {
        let drawn = Memo::new(move |_| log.answer.with(|log| draw(log.as_ref()?)));
        let figure = Signal::derive(move || {
            let (mut figure, at_s) = (
                drawn.get().unwrap_or_default(),
                (chosen.get() as f64 + 0.5) * INTERVAL_S,
            );
            figure.layers.push(Layer::band(Ink::Muted, at_s..at_s));
            figure
        });
        view! { <Show when=move || drawn.with(Option::is_some)><Plot figure on_pointer=choose export=format!("fatigue-{name}") /></Show> }
    };
    view! { {plot(("lamp", |log| Some(verdicts(&log.rows))))} <div class="pairs">{SMALL.map(plot).collect_view()}</div> }.into_any()
}
