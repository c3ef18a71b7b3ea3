//! Mountains, hills and ground, lit from the right.

use super::{
    colour::{CLEAR, Colour, WHITE, ease, lerp, rgb},
    noise::Noise,
    picture::Picture,
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// Bare crags.
    Peaks,
    /// Crags with snow, lit in this colour.
    Snowy(u32),
    /// One snow-capped cone, right of the middle.
    Volcano,
    Hills,
    Dunes,
    /// Flat tops and banded cliffs.
    Mesas,
    /// One wall of rock across the view.
    Cliff,
}

/// A range as a map of heights.
struct Relief {
    form: Form,
    height: f64,
    width: f64,
    shape: Noise,
    grain: Noise,
}

impl Relief {
    /// How far the map reaches back.
    fn depth(&self) -> f64 {
        self.height
            * if matches!(self.form, Form::Hills | Form::Dunes) {
                4.0
            } else {
                1.6
            }
    }

    /// The share of the full height at `x`, `back` of the way to the far edge.
    fn rise(&self, x: f64, back: f64) -> f64 {
        let (z, shape) = (back * self.depth() + 11.0, self.shape);
        match self.form {
            Form::Peaks | Form::Snowy(_) => {
                ease(-0.25, 0.85, back) * (shape.ridges(x, z, 7) + 0.05) - 0.05
            }
            Form::Volcano => {
                let away = ((x - 0.6 * self.width) / self.height).hypot((1.0 - back) * 1.6);
                let cone = (1.16 * (-0.95 * away).exp()).min(1.0) - 0.14 * (1.0 - back);
                cone + 0.035 * self.grain.ridges(x, z * 0.5, 4)
            }
            Form::Hills => {
                ease(-0.2, 0.7, back) * (0.5 + 0.6 * shape.billows(x, z, 2))
                    + 0.004 * self.grain.billows(x, z, 4)
            }
            Form::Dunes => {
                let side = shape.at(x + 200.0, z * 0.6 + 9.0 * self.grain.at(x * 0.25, z * 0.25));
                let crest = 1.04 - (side * side + 0.0015).sqrt();
                ease(-0.3, 0.6, back) * crest * crest * 0.7
            }
            Form::Mesas => {
                let ground = shape.billows(x, z, 6) + 0.75 * back - 0.5;
                0.35 * ease(-0.45, 0.12, ground)
                    + 0.4 * ease(0.08, 0.17, ground)
                    + 0.2 * ease(0.28, 0.34, ground)
            }
            Form::Cliff => {
                let ground = back + 0.22 * self.grain.billows(x, z, 5) + 0.3 * shape.at(x, z);
                0.3 * ease(0.0, 0.4, ground)
                    + 0.62 * ease(0.3, 0.75, ground)
                    + 0.03 * self.grain.ridges(x, z, 4)
            }
        }
    }

    /// The colour of ground at `rise` whose slopes to the right and to the back are given.
    fn colour(
        &self,
        x: f64,
        rise: f64,
        (right, back): (f64, f64),
        [shade, lit, haze]: [Colour; 3],
    ) -> Colour {
        let upright = 1.0 / (1.0 + right * right + back * back).sqrt();
        let light = ease(-0.05, 0.95, (0.5 - 0.85 * right + 0.12 * back) * upright);
        // Gentle forms get more contrast, as under a low sun.
        let gentle = matches!(self.form, Form::Hills | Form::Dunes);
        let light = if gentle { light - 0.6 * right } else { light };
        let mut colour = shade.mix(lit, light);
        let snow = match self.form {
            Form::Snowy(snow) => Some((rgb(snow), ease(0.72, 0.8, rise + 0.5 * upright))),
            Form::Volcano => Some((
                WHITE.mix(haze, 0.3),
                ease(
                    0.6,
                    0.64,
                    rise + 0.12 * right * upright + 0.1 * self.grain.at(x * 2.0, rise * 9.0),
                ),
            )),
            _ => None,
        };
        if let Some((snow, cover)) = snow {
            colour = colour.mix(shade.mix(snow, 0.42 + 0.7 * light), cover);
        }
        if matches!(self.form, Form::Mesas | Form::Cliff) {
            colour =
                colour.lit(1.0 + 0.2 * self.grain.billows(x * 0.1, rise * self.height * 5.0, 3));
        }
        let hazy = if matches!(self.form, Form::Dunes | Form::Cliff) {
            0.2
        } else {
            0.75
        };
        colour.mix(haze, hazy * ease(0.75, -0.15, rise))
    }
}

/// Draws the relief a slice at a time from the front, each slice only where it shows above the rest.
pub(super) fn range(
    picture: &mut Picture,
    form: Form,
    foot: f64,
    height: f64,
    colours: [Colour; 3],
) {
    let spacing = if matches!(form, Form::Hills | Form::Dunes) {
        4.2
    } else {
        2.3
    };
    let (shape, grain) = (picture.noise(height * spacing), picture.noise(height * 0.3));
    let relief = Relief {
        form,
        height,
        width: picture.frame.width,
        shape,
        grain,
    };
    let (pixel, columns) = (picture.pixel(), picture.columns);
    let slices = (height / pixel * if form == Form::Dunes { 2.0 } else { 0.9 }) as usize;
    let tilt = if matches!(form, Form::Hills | Form::Dunes) {
        0.5
    } else {
        0.12
    };
    let rises = |back| {
        (0..columns)
            .map(|column| relief.rise(column as f64 * pixel, back))
            .collect::<Vec<_>>()
    };
    // The range stands on a skirt, which hides the sky below it.
    let mut skyline = vec![
        (
            picture.row_at(foot + 6.0).floor().min(picture.rows as f64),
            CLEAR
        );
        columns
    ];
    let mut before = rises(-1.0 / slices as f64);
    for slice in 0..slices {
        let back = slice as f64 / slices as f64;
        let here = rises(back);
        for (column, (top, edge)) in skyline.iter_mut().enumerate() {
            let row = picture
                .row_at(foot - height * (here[column] + tilt * back))
                .max(0.0);
            if row >= *top {
                continue;
            }
            let left = column.saturating_sub(1).min(columns - 3);
            let to_right = (here[left + 2] - here[left]) * height / (2.0 * pixel);
            let to_back = (here[column] - before[column]) * height * slices as f64 / relief.depth();
            *edge = relief.colour(
                column as f64 * pixel,
                here[column],
                (to_right, to_back),
                colours,
            );
            for row in row.ceil() as usize..top.ceil() as usize {
                picture.blend(column, row, *edge, 1.0);
            }
            *top = row;
        }
        before = here;
    }
    for (column, (top, edge)) in skyline.into_iter().enumerate() {
        picture.blend(
            column,
            (top as usize).min(picture.rows - 1),
            edge,
            top.ceil() - top,
        );
    }
}

pub(super) fn field(picture: &mut Picture, level: f64, roll: f64, [far, near]: [Colour; 2]) {
    let (edge, patches) = (picture.noise(75.0), picture.noise(22.0));
    let shader = |picture: &Picture, x, y: f64| {
        let below = y - level - roll * edge.at(x, 31.0);
        if below < 0.0 {
            return CLEAR;
        }
        let light = 1.0 + 0.13 * patches.billows(x, 48.0 * (below + 1.0).sqrt(), 4);
        far.mix(near, below / (100.0 - level))
            .lit(light)
            .alpha(below / picture.pixel())
    };
    picture.shade(level - roll..100.0, &shader);
}

pub(super) fn track(picture: &mut Picture, level: f64, depth: f64, [dark, light]: [Colour; 2]) {
    let noise = picture.noise(9.0);
    let shader = |_: &Picture, x, y: f64| {
        let wear = noise.billows(x, y * 4.0, 5);
        let inside = 1.0 - (y - level).abs() / depth + 0.25 * wear;
        dark.mix(light, 0.3 + 0.6 * inside + 0.3 * wear)
            .alpha(ease(0.0, 0.14, inside))
    };
    picture.shade(level - 1.4 * depth..level + 1.4 * depth, &shader);
}

/// Rounded rows that run to a point on the horizon.
pub(super) fn lavender(picture: &mut Picture, level: f64, [dark, light]: [Colour; 2]) {
    const LINES: u32 = 150;
    let middle = picture.frame.width * 0.56;
    for line in 0..LINES {
        let near = lerp(
            0.035_f64.ln(),
            1.15_f64.ln(),
            f64::from(line) / f64::from(LINES),
        )
        .exp();
        let (spacing, y) = (44.0 * near, level + (100.0 - level) * (near - 0.02) * 1.1);
        for _ in 0..900 {
            let dice = &mut picture.dice;
            let x = dice.between(0.0, picture.frame.width);
            let across = (((x - middle) / spacing).rem_euclid(1.0) - 0.5) / 0.4;
            if across.abs() < 1.0 {
                let up = (1.0 - across * across).sqrt() * dice.between(0.5, 1.0);
                let colour = dark.mix(
                    light,
                    up * up * 0.8 + 0.2 * across + dice.between(-0.2, 0.25),
                );
                let angle = across * 0.8 + dice.between(-0.25, 0.25);
                picture.dab(
                    (x, y - up * spacing * 0.24),
                    angle,
                    1.9 * near,
                    0.08 + 0.2 * near,
                    colour,
                );
            }
        }
    }
}
