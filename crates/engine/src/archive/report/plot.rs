//! A signal against time, as inline SVG.

use std::{fmt::Write, ops::Range};

use super::{clock, escaped};

const WIDTH: f64 = 760.0;
const HEIGHT: f64 = 128.0;
const LEFT: f64 = 50.0;
const RIGHT: f64 = WIDTH - 16.0;
const TOP: f64 = 16.0;
const BOTTOM: f64 = HEIGHT - 20.0;
/// Fewer points than this are each marked, so that one between two gaps still shows.
const MARKED_BELOW: usize = 100;
const TIME_STEPS_S: [f64; 12] = [
    1.0, 2.0, 5.0, 10.0, 30.0, 60.0, 120.0, 300.0, 600.0, 1800.0, 3600.0, 14_400.0,
];

/// A phase, drawn behind the signal.
pub(super) struct Band {
    pub(super) label: String,
    pub(super) class: &'static str,
    pub(super) span_s: Range<f64>,
}

pub(super) struct Plot<'a> {
    pub(super) caption: &'a str,
    pub(super) span_s: Range<f64>,
    /// Times and values; NaN breaks the line.
    pub(super) points: Vec<(f64, f64)>,
    /// `None` fits the values.
    pub(super) scale: Option<(f64, f64)>,
    pub(super) bands: &'a [Band],
}

/// Round values from below `low` to above `high`.
fn levels(low: f64, high: f64) -> Vec<f64> {
    let rough = Some((high - low) / 3.0)
        .filter(|&rough| rough > 0.0)
        .unwrap_or(low.abs().max(1.0) / 10.0);
    let power = 10_f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0, 10.0]
        .map(|times| times * power)
        .into_iter()
        .find(|&step| step >= rough)
        .unwrap_or(rough);
    let first = (low / step).floor();
    let count = ((high / step).ceil() - first).clamp(1.0, 8.0) as u32;
    (0..=count)
        .map(|index| (first + f64::from(index)) * step)
        .collect()
}

impl Plot<'_> {
    /// Nothing, if there is no value to draw.
    pub(super) fn figure(&self) -> String {
        let values = || {
            self.points
                .iter()
                .map(|(_, value)| *value)
                .filter(|value| value.is_finite())
        };
        let Some((low, high)) = values().reduce(f64::min).zip(values().reduce(f64::max)) else {
            return String::new();
        };
        let (low, high) = self.scale.unwrap_or((low, high));
        let levels = levels(low, high);
        let y = |value: f64| {
            BOTTOM - (value - levels[0]) / (levels[levels.len() - 1] - levels[0]) * (BOTTOM - TOP)
        };
        let caption = escaped(self.caption);
        let mut svg = format!(
            r#"<figure><figcaption>{caption}</figcaption><svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{caption}">"#
        );
        self.draw_time(&mut svg);
        for &level in &levels {
            let label = format!("{level:.4e}").parse().unwrap_or(level) + 0.0;
            let _ = write!(
                svg,
                r#"<path class="grid" d="M{LEFT} {0:.1}H{RIGHT}"/><text x="{1}" y="{0:.1}" dy="4" text-anchor="end">{label}</text>"#,
                y(level),
                LEFT - 6.0
            );
        }
        let (mut line, mut dots, mut pen) = (String::new(), String::new(), 'M');
        for &(time_s, value) in &self.points {
            if value.is_finite() {
                let _ = write!(line, "{pen}{:.1} {:.1}", self.x(time_s), y(value));
                if self.points.len() < MARKED_BELOW {
                    let _ = write!(dots, "M{:.1} {:.1}h0", self.x(time_s), y(value));
                }
            }
            pen = if value.is_finite() { 'L' } else { 'M' };
        }
        format!(
            r#"{svg}<path class="line" d="{line}"/><path class="dots" d="{dots}"/></svg></figure>"#
        )
    }

    fn x(&self, time_s: f64) -> f64 {
        let share = (time_s - self.span_s.start) / (self.span_s.end - self.span_s.start);
        LEFT + share.clamp(0.0, 1.0) * (RIGHT - LEFT)
    }

    fn draw_time(&self, svg: &mut String) {
        for Band {
            label,
            class,
            span_s,
        } in self.bands
        {
            let (left, right) = (self.x(span_s.start), self.x(span_s.end));
            let _ = write!(
                svg,
                r#"<rect class="band {class}" x="{left:.1}" y="{TOP}" width="{:.1}" height="{}"/>"#,
                (right - left - 1.0).max(0.0),
                BOTTOM - TOP
            );
            if right - left > 6.0 * label.chars().count() as f64 {
                let _ = write!(
                    svg,
                    r#"<text x="{:.1}" y="11" text-anchor="middle">{}</text>"#,
                    f64::midpoint(left, right),
                    escaped(label)
                );
            }
        }
        let length_s = self.span_s.end - self.span_s.start;
        let step_s = TIME_STEPS_S
            .into_iter()
            .find(|step_s| length_s / step_s <= 10.0)
            .unwrap_or(length_s / 8.0);
        for tick in (self.span_s.start / step_s).ceil() as u64..=(self.span_s.end / step_s) as u64 {
            let time_s = tick as f64 * step_s;
            let _ = write!(
                svg,
                r#"<text x="{:.1}" y="{}" text-anchor="middle">{}</text>"#,
                self.x(time_s),
                HEIGHT - 4.0,
                clock(time_s)
            );
        }
    }
}
