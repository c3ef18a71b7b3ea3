//! Perlin's gradient noise, for clouds, rock and water.

use super::colour::lerp;

#[derive(Clone, Copy)]
pub(super) struct Noise {
    seed: u32,
    cells_per_unit: f64,
    /// The noise repeats after this many cells from left to right.
    period: i32,
}

impl Noise {
    /// Noise with features of about `size`, which repeats after `width` if one is given.
    pub(super) fn new(seed: u32, size: f64, width: Option<f64>) -> Self {
        let cells = width.map(|width| (width / size).round().max(1.0));
        let cells_per_unit = cells
            .zip(width)
            .map_or(1.0 / size, |(cells, width)| cells / width);
        Self {
            seed,
            cells_per_unit,
            period: cells.map_or(1 << 20, |cells| cells as i32),
        }
    }

    /// From about -1 to 1.
    pub(super) fn at(self, x: f64, y: f64) -> f64 {
        let (x, y) = (x * self.cells_per_unit, y * self.cells_per_unit);
        let (left, top) = (x.floor(), y.floor());
        let (dx, dy) = (x - left, y - top);
        let (left, top) = (left as i32, top as i32);
        let right = if left + 1 == self.period { 0 } else { left + 1 };
        let slope = |column: i32, row: i32, dx: f64, dy: f64| {
            let hash = (column as u32).wrapping_mul(0x8da6_b343)
                ^ (row as u32).wrapping_mul(0xd816_3841)
                ^ self.seed;
            let hash = (hash ^ hash >> 15).wrapping_mul(0x2c1b_3c6d);
            let hash = (hash ^ hash >> 13).wrapping_mul(0x297a_2d39);
            (f64::from((hash >> 16) as i16) * dx + f64::from((hash >> 4) as i16) * dy) / 16_384.0
        };
        let (across, down) = (dx * dx * (3.0 - 2.0 * dx), dy * dy * (3.0 - 2.0 * dy));
        let upper = lerp(
            slope(left, top, dx, dy),
            slope(right, top, dx - 1.0, dy),
            across,
        );
        let lower = lerp(
            slope(left, top + 1, dx, dy - 1.0),
            slope(right, top + 1, dx - 1.0, dy - 1.0),
            across,
        );
        lerp(upper, lower, down)
    }

    fn finer(self) -> Self {
        let seed = self.seed.wrapping_mul(0x9e37_79b1).wrapping_add(1);
        Self {
            seed,
            cells_per_unit: self.cells_per_unit * 2.0,
            period: self.period * 2,
        }
    }

    /// Ever finer noise, summed: from about -1 to 1.
    pub(super) fn billows(mut self, x: f64, y: f64, octaves: u32) -> f64 {
        let (mut sum, mut weight) = (0.0, 0.8);
        for _ in 0..octaves {
            sum += weight * self.at(x, y);
            (self, weight) = (self.finer(), weight * 0.52);
        }
        sum
    }

    /// Sharp crests with smoother valleys, from 0 to about 1.
    pub(super) fn ridges(mut self, x: f64, y: f64, octaves: u32) -> f64 {
        let (mut sum, mut weight) = (0.0, 0.56);
        for octave in 0..octaves {
            // The shift keeps the octaves' crests from lining up on the lattice.
            let crest = (1.0 - self.at(x, y + 7.3 * f64::from(octave)).abs()).powi(2);
            sum += weight * crest;
            (self, weight) = (self.finer(), weight * (0.36 + 0.17 * crest));
        }
        sum
    }
}
