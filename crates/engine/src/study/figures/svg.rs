//! Just enough SVG for a study's figures.
//!
//! Colours are attributes, so that a file stands alone, and also classes, so that a page's style
//! sheet can override them.

use std::ops::Range;

pub(super) type Point = (f64, f64);

#[derive(Clone, Copy)]
pub(super) enum Ink {
    Paper,
    Text,
    Muted,
    Grid,
    Accent,
    Calm,
    Stress,
}

impl Ink {
    /// The attributes that paint `property`, which is `fill` or `stroke`.
    fn paint(self, property: &str) -> String {
        let (name, colour) = match self {
            Self::Paper => ("paper", "#ffffff"),
            Self::Text => ("text", "#14233f"),
            Self::Muted => ("muted", "#566379"),
            Self::Grid => ("grid", "#dbe0e8"),
            Self::Accent => ("accent", "#1f4e96"),
            Self::Calm => ("calm", "#17775f"),
            Self::Stress => ("stress", "#b93a32"),
        };
        format!(r#"class="{property}-{name}" {property}="{colour}""#)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Pen {
    Hair,
    Faint,
    Dashed,
    Bold,
}

#[derive(Clone, Copy)]
pub(super) enum Type {
    Title,
    Figure,
    Left,
    Centre,
    Right,
    /// Centred, reading upwards.
    Upright,
}

pub(super) struct Svg(String);

impl Svg {
    pub(super) fn new(width: f64, height: f64, title: &str) -> Self {
        let mut svg = Self(format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" role="img" aria-label="{}" font-family="Inter, Helvetica, Arial, sans-serif" font-size="12">"#,
            escaped(title)
        ));
        svg.rect((0.0, 0.0), (width, height), Ink::Paper, 1.0);
        svg.text((8.0, 14.0), title, Type::Title, Ink::Text);
        svg
    }

    pub(super) fn line(&mut self, points: impl IntoIterator<Item = Point>, pen: Pen, ink: Ink) {
        let points: Vec<_> = points
            .into_iter()
            .map(|(x, y)| format!("{x:.1},{y:.1}"))
            .collect();
        let style = match pen {
            Pen::Hair => r#"stroke-width="1""#,
            Pen::Faint => r#"stroke-width="1" opacity="0.35""#,
            Pen::Dashed => r#"stroke-width="1.5" stroke-dasharray="5 4""#,
            Pen::Bold => r#"stroke-width="2.2" stroke-linejoin="round" stroke-linecap="round""#,
        };
        let (points, paint) = (points.join(" "), ink.paint("stroke"));
        self.0 += &format!(r#"<polyline points="{points}" fill="none" {paint} {style}/>"#);
    }

    pub(super) fn dot(&mut self, (x, y): Point, radius: f64, ink: Ink, opacity: f64) {
        let paint = ink.paint("fill");
        self.0 += &format!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {paint} opacity="{opacity}"/>"#
        );
    }

    pub(super) fn ring(&mut self, (x, y): Point, ink: Ink) {
        let paint = ink.paint("stroke");
        self.0 += &format!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="none" {paint} stroke-width="1.5"/>"#
        );
    }

    /// The rectangle between two opposite corners.
    pub(super) fn rect(&mut self, a: Point, b: Point, ink: Ink, opacity: f64) {
        let (x, y, paint) = (a.0.min(b.0), a.1.min(b.1), ink.paint("fill"));
        let (width, height) = ((a.0 - b.0).abs(), (a.1 - b.1).abs());
        self.0 += &format!(
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" {paint} opacity="{opacity:.2}"/>"#
        );
    }

    /// Text whose middle is at the height `y`.
    pub(super) fn text(&mut self, (x, y): Point, text: &str, style: Type, ink: Ink) {
        let style = match style {
            Type::Title => r#"font-size="13" font-weight="600""#.into(),
            Type::Figure => r#"font-size="22" font-weight="600" text-anchor="middle""#.into(),
            Type::Left => String::new(),
            Type::Centre => r#"text-anchor="middle""#.into(),
            Type::Right => r#"text-anchor="end""#.into(),
            Type::Upright => {
                format!(r#"text-anchor="middle" transform="rotate(-90 {x:.1} {y:.1})""#)
            }
        };
        let (paint, text) = (ink.paint("fill"), escaped(text));
        self.0 +=
            &format!(r#"<text x="{x:.1}" y="{y:.1}" dy="0.35em" {paint} {style}>{text}</text>"#);
    }

    pub(super) fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}

/// Text that stays text in XML, which also forbids most control characters.
fn escaped(text: &str) -> String {
    let text = text
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    text.replace('"', "&quot;").replace(char::is_control, " ")
}

/// A range of values laid over a range of the picture.
pub(super) struct Scale {
    pub(super) values: Range<f64>,
    pub(super) places: Range<f64>,
}

impl Scale {
    pub(super) fn at(&self, value: f64) -> f64 {
        let share = (value - self.values.start) / (self.values.end - self.values.start);
        self.places.start + share * (self.places.end - self.places.start)
    }

    /// Three to eight round values, and the decimals that they need.
    pub(super) fn ticks(&self) -> (Vec<f64>, usize) {
        let least = (self.values.end - self.values.start) / 7.5;
        let decade = 10_f64.powf(least.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * decade);
        let step = steps.find(|&step| step >= least).unwrap_or(10.0 * decade);
        let first = (self.values.start / step).ceil();
        let ticks = (0..8).map(|number| (first + f64::from(number)) * step + 0.0);
        let inside = ticks.filter(|&tick| tick <= self.values.end + 1e-9 * step);
        (
            inside.collect(),
            (-step.log10() - 1e-9).ceil().max(0.0) as usize,
        )
    }
}
