//! A picture in memory, with a brush.

use std::ops::Range;

use crate::Dice;

use super::{
    colour::{Colour, lerp},
    noise::Noise,
};

/// Across and down.
pub type Point = (f64, f64);

/// The part of a view that a picture covers.
#[derive(Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// Its width.
    pub width: f64,
    /// Where it starts.
    pub top: f64,
    /// Where it ends.
    pub bottom: f64,
    pub(super) pixels_per_unit: f64,
    /// Whether the right edge joins the left, so that copies can be laid side by side.
    pub(super) tiles: bool,
}

impl Frame {
    /// Its width in pixels.
    pub fn columns(&self) -> usize {
        (self.width * self.pixels_per_unit).round() as usize
    }

    /// Its height in pixels.
    pub fn rows(&self) -> usize {
        ((self.bottom - self.top) * self.pixels_per_unit).round() as usize
    }
}

pub(super) struct Picture {
    pub(super) frame: Frame,
    pub(super) dice: Dice,
    pub(super) columns: usize,
    pub(super) rows: usize,
    /// Premultiplied by alpha.
    pixels: Vec<[f32; 4]>,
}

impl Picture {
    pub(super) fn new(frame: Frame) -> Self {
        let (columns, rows) = (frame.columns(), frame.rows());
        Self {
            frame,
            dice: Dice::new(0),
            columns,
            rows,
            pixels: vec![[0.0; 4]; columns * rows],
        }
    }

    /// The side of a pixel, in units.
    pub(super) fn pixel(&self) -> f64 {
        1.0 / self.frame.pixels_per_unit
    }

    pub(super) fn noise(&mut self, size: f64) -> Noise {
        let seed = self.dice.below(1 << 30) as u32;
        Noise::new(seed, size, self.frame.tiles.then_some(self.frame.width))
    }

    /// How many rows down `y` lies.
    pub(super) fn row_at(&self, y: f64) -> f64 {
        (y - self.frame.top) * self.frame.pixels_per_unit
    }

    pub(super) fn blend(&mut self, column: usize, row: usize, colour: Colour, cover: f64) {
        let [red, green, blue, alpha] = colour.0;
        let alpha = alpha * cover as f32;
        let under = &mut self.pixels[row * self.columns + column];
        for (under, over) in under.iter_mut().zip([red, green, blue, 1.0]) {
            *under += (over - *under) * alpha;
        }
    }

    /// What is already painted at a point, or at the nearest edge.
    pub(super) fn colour_at(&self, (x, y): Point) -> Colour {
        let column = ((x * self.frame.pixels_per_unit) as usize).min(self.columns - 1);
        let row = (self.row_at(y) as usize).min(self.rows - 1);
        Colour(self.pixels[row * self.columns + column])
    }

    /// Paints every pixel between two heights with the colour that `shader` gives it.
    pub(super) fn shade(
        &mut self,
        heights: Range<f64>,
        shader: &impl Fn(&Self, f64, f64) -> Colour,
    ) {
        let end = (self.row_at(heights.end).ceil() as usize).min(self.rows);
        let pixel = self.pixel();
        for row in self.row_at(heights.start) as usize..end {
            let y = self.frame.top + (row as f64 + 0.5) * pixel;
            for column in 0..self.columns {
                let colour = shader(self, (column as f64 + 0.5) * pixel, y);
                self.blend(column, row, colour, 1.0);
            }
        }
    }

    /// A straight stroke with round ends, whose radius goes from one value to another.
    pub(super) fn stroke(&mut self, from: Point, to: Point, radii: (f64, f64), colour: Colour) {
        let scale = self.frame.pixels_per_unit;
        let (x, y) = (from.0 * scale, self.row_at(from.1));
        let (dx, dy) = ((to.0 - from.0) * scale, (to.1 - from.1) * scale);
        let (first, last) = (radii.0 * scale, radii.1 * scale);
        let reach = first.max(last) + 0.5;
        let per_length = 1.0 / (dx * dx + dy * dy).max(1e-9);
        let rows = (y + dy.min(0.0) - reach) as usize
            ..((y + dy.max(0.0) + reach + 1.0) as usize).min(self.rows);
        let columns =
            (x + dx.min(0.0) - reach).floor() as isize..(x + dx.max(0.0) + reach).ceil() as isize;
        for column in columns {
            let wrapped = column.rem_euclid(self.columns as isize);
            if wrapped != column && !self.frame.tiles {
                continue;
            }
            for row in rows.clone() {
                let (px, py) = (column as f64 + 0.5 - x, row as f64 + 0.5 - y);
                let along = ((px * dx + py * dy) * per_length).clamp(0.0, 1.0);
                let distance = ((px - along * dx).powi(2) + (py - along * dy).powi(2)).sqrt();
                let radius = lerp(first, last, along);
                let cover = (radius + 0.5 - distance).min(2.0 * radius).min(1.0);
                if cover > 0.0 {
                    self.blend(wrapped as usize, row, colour, cover);
                }
            }
        }
    }

    pub(super) fn dot(&mut self, at: Point, radius: f64, colour: Colour) {
        self.stroke(at, at, (radius, radius), colour);
    }

    /// A short stroke that tapers: a leaf or a petal. An angle of zero points up.
    pub(super) fn dab(
        &mut self,
        from: Point,
        angle: f64,
        length: f64,
        radius: f64,
        colour: Colour,
    ) {
        self.stroke(
            from,
            towards(from, angle, length),
            (radius, radius * 0.35),
            colour,
        );
    }

    /// Straight-alpha bytes, dithered so that skies show no bands.
    pub(super) fn bytes(self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.pixels.len() * 4);
        for row in 0..self.rows {
            let pixels = &self.pixels[row * self.columns..][..self.columns];
            for (column, &[red, green, blue, alpha]) in pixels.iter().enumerate() {
                let dither = [0.125, 0.625, 0.875, 0.375][column % 2 + row % 2 * 2];
                let scale = 255.0 / alpha.max(1e-6);
                let byte = |part: f32| (part * scale + dither) as u8;
                bytes.extend_from_slice(&[
                    byte(red),
                    byte(green),
                    byte(blue),
                    (alpha * 255.0 + 0.5) as u8,
                ]);
            }
        }
        bytes
    }
}

/// The point `length` away, at an angle clockwise from straight up.
#[inline]
pub fn towards((x, y): Point, angle: f64, length: f64) -> Point {
    let (sin, cos) = angle.sin_cos();
    (x + sin * length, y - cos * length)
}
