//! Figures of a drive's rows over time.

use engine::methods::fatigue::{Doubt, INTERVAL_S, Row};

use crate::page::{
    state::language::tr,
    widgets::plot::{Figure, Ink, Layer, Point, Ticks},
};

pub(crate) fn points(rows: &[Row], value: impl Fn(&Row) -> Option<f64>) -> Vec<Point> {
    rows.iter()
        .map(|row| {
            (
                row.span.end_s - INTERVAL_S / 2.0,
                value(row).unwrap_or(f64::NAN),
            )
        })
        .collect()
}

pub(crate) fn over_time(rows: &[Row], title: String, layers: Vec<Layer>) -> Figure {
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
pub(crate) fn verdicts(rows: &[Row]) -> Figure {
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
        Layer::dashed(Ink::Muted, points(rows, Row::driver_limit_nu))
            .named(tr("This driver's limit", "Límite de este conductor")),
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
