//! Paints the planes once, blends their moods, and scrolls them.

use std::{cell::RefCell, ops::Range};

use web_sys::HtmlCanvasElement;

use super::{
    Moment,
    planes::{PLANES, WIDTH},
};
use crate::page::scenery::{Colour, Frame, Painting, Pen, blank_canvas, ease, rgb};

const PIXELS_PER_UNIT: f64 = 5.5;
/// Painting time a frame: more while there is nothing to show yet.
const FIRST_BUDGET_MS: f64 = 11.0;
const LATER_BUDGET_MS: f64 = 3.0;
/// A smaller change of blend than this cannot be seen.
const BLEND_STEP: f64 = 0.012;
const FADE_IN_STEP: f64 = 0.06;

thread_local! {
    /// Each mood's planes, kept for every robot that the page shows.
    static PAINTINGS: RefCell<[Vec<Painting>; 3]> = RefCell::new([0, 1, 2].map(paintings));
}

fn paintings(mood: usize) -> Vec<Painting> {
    let painting = |(seed, plane): (u64, &super::planes::Plane)| {
        let (top, bottom) = (plane.top, plane.bottom);
        let frame = Frame {
            width: WIDTH,
            top,
            bottom,
            pixels_per_unit: PIXELS_PER_UNIT,
            tiles: true,
        };
        Painting::new(frame, plane.moods[mood], seed)
    };
    (0..).zip(&PLANES).map(painting).collect()
}

/// Where a mood lies among the pictures: day at 0, dusk at 1 and fire at 2.
pub(super) fn daylight(mood: f64) -> f64 {
    ease(0.15, 0.58, mood) + ease(0.52, 0.92, mood)
}

/// The colour for a mood, given those of day, dusk and fire.
pub(super) fn by_daylight(colours: [u32; 3], mood: f64) -> Colour {
    Colour::ramp(colours.map(rgb), daylight(mood) / 2.0)
}

/// A plane at the screen's own resolution, which makes drawing it a plain copy.
struct Blend {
    canvas: HtmlCanvasElement,
    daylight: f64,
}

#[derive(Default)]
pub(super) struct World {
    blends: Vec<Blend>,
    pixels_per_unit: f64,
    opacity: f64,
}

impl World {
    /// Does one frame's share of painting and blending, and says whether anything changed.
    pub(super) fn prepare(&mut self, pen: &Pen, mood: f64) -> bool {
        PAINTINGS.with_borrow_mut(|paintings| {
            let was_ready = paintings
                .iter()
                .any(|mood| mood.iter().all(Painting::is_done));
            let Some(daylight) = paint_nearest(paintings, daylight(mood)) else {
                return false;
            };
            if self.pixels_per_unit != pen.pixels_per_unit {
                if self.blends.is_empty() && was_ready {
                    self.opacity = 1.0;
                }
                self.pixels_per_unit = pen.pixels_per_unit;
                self.blends = (0..PLANES.len())
                    .filter_map(|plane| self.blank(plane))
                    .collect();
                for (plane, blend) in self.blends.iter_mut().enumerate() {
                    blend.mix(paintings, plane, daylight);
                }
                return true;
            }
            let fading = self.opacity < 1.0;
            self.opacity += FADE_IN_STEP;
            let behind = |blend: &Blend| (blend.daylight - daylight).abs();
            let stalest = self
                .blends
                .iter_mut()
                .enumerate()
                .max_by(|a, b| behind(a.1).total_cmp(&behind(b.1)));
            let stale = stalest.filter(|(_, blend)| behind(blend) > BLEND_STEP);
            stale
                .map(|(plane, blend)| blend.mix(paintings, plane, daylight))
                .is_some()
                || fading
        })
    }

    fn blank(&self, plane: usize) -> Option<Blend> {
        let pixels = |units: f64| (units * self.pixels_per_unit).round() as u32;
        let rows = pixels(PLANES[plane].bottom) - pixels(PLANES[plane].top);
        Some(Blend {
            canvas: blank_canvas(pixels(WIDTH), rows.max(1))?,
            daylight: 0.0,
        })
    }

    pub(super) fn draw(&self, pen: &Pen, now: Moment, planes: Range<usize>) {
        if planes.start == 0 && self.opacity < 1.0 {
            let wash = [
                [0x6ea8e4, 0x7c6088, 0x14060c],
                [0xe0eef0, 0xe8a47c, 0x5c1a0c],
                [0x5c9c3c, 0x40482a, 0x080405],
            ];
            pen.cover(pen.gradient(
                (0.0, 0.0),
                (0.0, 100.0),
                &wash.map(|colours| by_daylight(colours, now.mood)),
            ));
        }
        let scale = pen.pixels_per_unit;
        pen.faded(self.opacity, || {
            for (plane, blend) in PLANES
                .iter()
                .zip(&self.blends)
                .take(planes.end)
                .skip(planes.start)
            {
                let size = (
                    f64::from(blend.canvas.width()),
                    f64::from(blend.canvas.height()),
                );
                let passed = now.travelled * plane.speed + (WIDTH - pen.width) / 2.0;
                let mut left = -(passed.rem_euclid(WIDTH) / WIDTH * size.0).round();
                while left < pen.width * scale {
                    let top = (plane.top * scale).round();
                    pen.placed((0.0, 0.0), 0.0, 1.0 / scale, || {
                        pen.image(&blend.canvas, (left, top), size)
                    });
                    left += size.0;
                }
            }
        });
    }
}

/// Paints on, the moods nearest to `wanted` first. Gives the nearest daylight that can be shown.
fn paint_nearest(paintings: &mut [Vec<Painting>; 3], wanted: f64) -> Option<f64> {
    let mut order = [0, 1, 2];
    order.sort_by(|&a, &b| {
        (a as f64 - wanted)
            .abs()
            .total_cmp(&(b as f64 - wanted).abs())
    });
    let done = paintings
        .each_ref()
        .map(|mood| mood.iter().all(Painting::is_done));
    if let Some(mood) = order.into_iter().find(|&mood| !done[mood]) {
        let budget_ms = if done.contains(&true) {
            LATER_BUDGET_MS
        } else {
            FIRST_BUDGET_MS
        };
        paintings[mood]
            .iter_mut()
            .find(|plane| !plane.is_done())?
            .advance(budget_ms);
    }
    if done[wanted.floor() as usize] && done[wanted.ceil() as usize] {
        return Some(wanted);
    }
    order
        .into_iter()
        .find(|&mood| done[mood])
        .map(|mood| mood as f64)
}

impl Blend {
    fn mix(&mut self, paintings: &[Vec<Painting>; 3], plane: usize, daylight: f64) {
        self.daylight = daylight;
        let Some(pen) = Pen::on(&self.canvas, 1.0) else {
            return;
        };
        let size = (pen.width, f64::from(self.canvas.height()));
        pen.context.clear_rect(0.0, 0.0, size.0, size.1);
        // Adding the weighted pictures also fades what only one of them has, such as leaves.
        pen.shining(|| {
            for (mood, planes) in paintings.iter().enumerate() {
                if let Some(picture) = planes[plane].canvas() {
                    pen.faded(1.0 - (mood as f64 - daylight).abs(), || {
                        pen.image(picture, (0.0, 0.0), size)
                    });
                }
            }
        });
    }
}
