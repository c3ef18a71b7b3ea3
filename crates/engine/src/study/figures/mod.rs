//! A study's figures, as SVG documents that a page can also show in place.

mod models;
mod svg;

use std::ops::Range;

use self::svg::{Ink, Pen, Point, Scale, Svg, Type};
use super::FeatureComparison;

const WIDTH: f64 = 360.0;
const HEIGHT: f64 = 340.0;
/// The plotting area, from left to right and from bottom to top.
const ACROSS: Range<f64> = 58.0..WIDTH - 14.0;
const UP: Range<f64> = HEIGHT - 48.0..50.0;

/// Draws a study's figures.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Figures {
    /// Whether the words and the decimal mark are Spanish, not English.
    pub spanish: bool,
    /// Whether each figure says that its data is simulated.
    pub simulated: bool,
}

impl Figures {
    /// One feature in two states: each person, and the mean with its 95 % interval.
    pub fn feature(&self, states: &[String; 2], it: &FeatureComparison) -> String {
        let people = it.values.iter().flatten().flatten().copied();
        let ends = it.means.iter().flat_map(|mean| mean.interval).flatten();
        let y = Scale {
            values: padded(people.chain(ends)),
            places: UP,
        };
        let note = self.tr(
            "Each person, and the mean with its 95 % interval",
            "Cada persona, y la media con su intervalo del 95 %",
        );
        let mut svg = self.start(WIDTH, HEIGHT, &it.feature, note);
        self.rows(&mut svg, &y, "");
        let x = Scale {
            values: 0.0..1.0,
            places: ACROSS,
        };
        let (columns, beside) = (
            [0.3, 0.7].map(|it| x.at(it)),
            [0.16, 0.84].map(|it| x.at(it)),
        );
        for person in &it.values {
            let points = (0..2).filter_map(|side| Some((columns[side], y.at(person[side]?))));
            svg.line(points, Pen::Faint, Ink::Muted);
        }
        for (side, ink) in [Ink::Calm, Ink::Stress].into_iter().enumerate() {
            let ink = if states[0] == super::STRESS {
                [Ink::Stress, Ink::Calm][side]
            } else {
                ink
            };
            for value in it.values.iter().filter_map(|person| person[side]) {
                svg.dot((columns[side], y.at(value)), 3.2, ink, 0.6);
            }
            let ends = it.means[side].interval.into_iter().flatten();
            svg.line(ends.map(|end| (beside[side], y.at(end))), Pen::Bold, ink);
            svg.dot((beside[side], y.at(it.means[side].value)), 5.0, ink, 1.0);
            let label = format!("{} (n = {})", self.state(&states[side]), it.people()[side]);
            let below = (columns[side].midpoint(beside[side]), UP.start + 18.0);
            svg.text(below, &label, Type::Centre, Ink::Text);
        }
        svg.finish()
    }

    /// A state's name in the figures' language. Only the usual states have a Spanish one.
    fn state<'a>(&self, state: &'a str) -> &'a str {
        match state {
            _ if !self.spanish => state,
            "baseline" => "línea base",
            "stress" => "estrés",
            "calm" => "calma",
            "wait" => "espera",
            "fear" => "miedo",
            "other" => "otro",
            _ => state,
        }
    }

    fn tr<T>(&self, english: T, spanish: T) -> T {
        if self.spanish { spanish } else { english }
    }

    fn number(&self, value: f64, decimals: usize) -> String {
        let digits = if decimals > 5 || value.abs() >= 1e6 {
            format!("{value:.2e}")
        } else {
            format!("{value:.decimals$}")
        };
        digits.replace('-', "−").replace('.', self.tr(".", ","))
    }

    fn start(&self, width: f64, height: f64, title: &str, note: &str) -> Svg {
        let mut svg = Svg::new(width, height, title);
        svg.text((8.0, 32.0), note, Type::Left, Ink::Muted);
        if self.simulated {
            let words = self.tr("simulated", "simulado");
            svg.text((width - 8.0, 14.0), words, Type::Right, Ink::Stress);
        }
        svg
    }

    /// The y axis: grid lines, numbers and a label.
    fn rows(&self, svg: &mut Svg, y: &Scale, label: &str) {
        let (ticks, decimals) = y.ticks();
        for tick in ticks {
            let at = y.at(tick);
            svg.line([(ACROSS.start, at), (ACROSS.end, at)], Pen::Hair, Ink::Grid);
            svg.text(
                (ACROSS.start - 6.0, at),
                &self.number(tick, decimals),
                Type::Right,
                Ink::Muted,
            );
        }
        svg.text(
            (14.0, UP.start.midpoint(UP.end)),
            label,
            Type::Upright,
            Ink::Text,
        );
    }

    /// The x axis, with grid lines that span `up`.
    fn columns(&self, svg: &mut Svg, x: &Scale, up: Range<f64>, label: &str) {
        let (ticks, decimals) = x.ticks();
        for tick in ticks {
            let at = x.at(tick);
            svg.line([(at, up.start), (at, up.end)], Pen::Hair, Ink::Grid);
            svg.text(
                (at, up.start + 13.0),
                &self.number(tick, decimals),
                Type::Centre,
                Ink::Muted,
            );
        }
        let middle = x.places.start.midpoint(x.places.end);
        svg.text((middle, up.start + 33.0), label, Type::Centre, Ink::Text);
    }

    /// Axes from 0 to 1 with their diagonal, and what places a point on them.
    fn square(
        &self,
        svg: &mut Svg,
        x_label: &str,
        y_label: &str,
    ) -> impl Fn(Point) -> Point + use<> {
        let [x, y] = [ACROSS, UP].map(|places| Scale {
            values: 0.0..1.0,
            places,
        });
        self.rows(svg, &y, y_label);
        self.columns(svg, &x, UP, x_label);
        svg.line(
            [(ACROSS.start, UP.start), (ACROSS.end, UP.end)],
            Pen::Faint,
            Ink::Muted,
        );
        move |point| (x.at(point.0), y.at(point.1))
    }
}

/// The range of some values, with a margin.
fn padded(values: impl Iterator<Item = f64>) -> Range<f64> {
    let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
    let (low, high) = values.fold((f64::INFINITY, f64::NEG_INFINITY), widen);
    let margin = if high > low { 0.06 * (high - low) } else { 1.0 };
    low - margin..high + margin
}
