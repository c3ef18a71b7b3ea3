//! What stands on the ground: small plants and things here, trees in their own file.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::Dice;

use super::{
    colour::{Colour, WHITE, lerp, rgb},
    picture::{Picture, Point, towards},
    trees,
};

#[derive(Clone, Copy)]
pub(super) enum Plant {
    Pine,
    Oak,
    /// An oak's skeleton.
    Dead,
    Acacia,
    Cypress,
    Palm,
    /// A tall trunk that leaves the top of the view.
    Trunk,
    Bamboo,
    Bush,
    Grass,
    Flower,
    Sunflower,
    Lily,
    Rock,
    Bird,
    /// A point of light.
    Glow,
    Grave,
}

/// Where plants of one kind stand, and their far and near sizes.
pub(super) struct Patch {
    pub(super) count: u32,
    pub(super) xs: [f64; 2],
    pub(super) ys: [f64; 2],
    pub(super) sizes: [f64; 2],
}

/// One plant, about to be painted.
pub(super) struct Sprout<'a> {
    pub(super) picture: &'a mut Picture,
    pub(super) dice: Dice,
    pub(super) foot: Point,
    pub(super) size: f64,
    pub(super) wood: Colour,
    pub(super) shade: Colour,
    pub(super) light: Colour,
}

pub(super) fn grow(
    picture: &mut Picture,
    plant: Plant,
    patch: Patch,
    [wood, shade, light]: [Colour; 3],
) {
    let Patch {
        count,
        xs,
        ys,
        sizes,
    } = patch;
    let start = picture.dice.unit();
    for index in 0..count {
        let mut dice = Dice::new(picture.dice.below(1 << 30) as u64);
        // More of them stand far off than near, and steps of the golden ratio keep a few from bunching.
        let near = ((f64::from(index) + 0.5) / f64::from(count)).powf(1.7);
        let across = (start + f64::from(index) * 0.618_034 + dice.unit() * 0.14).fract();
        let foot = (lerp(xs[0], xs[1], across), lerp(ys[0], ys[1], near));
        let size = lerp(sizes[0], sizes[1], near) * dice.between(0.78, 1.2);
        let tone = dice.between(0.88, 1.08);
        let mut sprout = Sprout {
            picture,
            dice,
            foot,
            size,
            wood,
            shade,
            light: light.lit(tone),
        };
        match plant {
            Plant::Pine => trees::pine(&mut sprout),
            Plant::Oak => trees::oak(&mut sprout, 1.0, true),
            Plant::Dead => trees::oak(&mut sprout, 1.0, false),
            Plant::Acacia => trees::oak(&mut sprout, 0.3, true),
            Plant::Cypress => trees::cypress(&mut sprout),
            Plant::Palm => trees::palm(&mut sprout),
            Plant::Trunk => trees::trunk(&mut sprout),
            Plant::Bamboo => trees::bamboo(&mut sprout),
            Plant::Bush => sprout.bush(),
            Plant::Grass => sprout.grass(),
            Plant::Flower => sprout.flower(),
            Plant::Sunflower => sprout.sunflower(),
            Plant::Lily => sprout.lily(),
            Plant::Rock => sprout.rock(),
            Plant::Bird => sprout.bird(),
            Plant::Glow => sprout.glow(),
            Plant::Grave => sprout.grave(),
        }
    }
}

impl Sprout<'_> {
    /// Between shade and light, with some chance in it.
    pub(super) fn tone(&mut self, light: f64) -> Colour {
        self.shade
            .mix(self.light, light + self.dice.between(-0.18, 0.18))
    }

    /// A tapering stem that bends as it goes. Gives its tip.
    pub(super) fn stem(
        &mut self,
        mut at: Point,
        (angle, bend): (f64, f64),
        length: f64,
        radii: (f64, f64),
        colour: Colour,
    ) -> Point {
        let steps = (length / self.picture.pixel() / 9.0)
            .clamp(2.0, 24.0)
            .round();
        for step in 0..steps as u32 {
            let (from, to) = (f64::from(step) / steps, f64::from(step + 1) / steps);
            let next = towards(at, angle + bend * to, length / steps);
            self.picture.stroke(
                at,
                next,
                (lerp(radii.0, radii.1, from), lerp(radii.0, radii.1, to)),
                colour,
            );
            at = next;
        }
        at
    }

    /// A clump of leaves, lit from the upper right.
    pub(super) fn foliage(
        &mut self,
        centre: Point,
        (wide, tall): (f64, f64),
        leaf: f64,
        light: f64,
    ) {
        let leaf = leaf.max(self.picture.pixel() * 0.8);
        for _ in 0..(wide * tall / (leaf * leaf) * 0.8) as u32 + 2 {
            let (dx, dy) = towards(
                (0.0, 0.0),
                self.dice.between(0.0, TAU),
                self.dice.unit().powf(0.6),
            );
            let (colour, angle) = (
                self.tone(light + 0.2 * dx - 0.36 * dy),
                self.dice.between(0.8, 5.5),
            );
            self.picture.dab(
                (centre.0 + dx * wide, centre.1 + dy * tall),
                angle,
                leaf * 1.7,
                leaf * 0.8,
                colour,
            );
        }
    }

    fn bush(&mut self) {
        let (size, leaf) = (self.size, (self.size * 0.035).min(0.4));
        for _ in 0..9 {
            let (dx, dy) = towards(
                (0.0, 0.0),
                self.dice.between(-1.5, 1.5),
                self.dice.between(0.2, 0.6),
            );
            let centre = (
                self.foot.0 + dx * size * 1.3,
                self.foot.1 + (dy - 0.1) * size,
            );
            self.foliage(
                centre,
                (size * 0.4, size * 0.32),
                leaf,
                0.25 + 0.2 * dx - 0.5 * dy,
            );
        }
    }

    fn grass(&mut self) {
        for _ in 0..5 {
            let lean = self.dice.between(-0.45, 0.5);
            let (length, light) = (self.size * self.dice.between(0.5, 1.0), self.dice.unit());
            let (from, colour) = (
                (self.foot.0 + lean * self.size * 0.4, self.foot.1),
                self.tone(light),
            );
            self.stem(
                from,
                (lean * 0.5, lean * 1.3 + 0.15),
                length,
                (0.03 + self.size * 0.014, 0.02),
                colour,
            );
        }
    }

    fn flower(&mut self) {
        let (size, lean) = (self.size, self.dice.between(-0.3, 0.3));
        let head = self.stem(
            self.foot,
            (0.0, lean),
            size,
            (size * 0.014, size * 0.01),
            self.wood,
        );
        for petal in 0..6 {
            let (dx, dy) = towards(
                (0.0, 0.0),
                f64::from(petal) * TAU / 6.0 + lean,
                size * 0.085,
            );
            let colour = self.tone(0.5 - dy / size * 5.0);
            self.picture
                .dot((head.0 + dx, head.1 + dy * 0.65), size * 0.058, colour);
        }
        self.picture.dot(
            head,
            size * 0.035,
            self.shade.mix(rgb(0xd8a010), 0.6).lit(0.8),
        );
    }

    fn sunflower(&mut self) {
        let (size, lean) = (self.size, self.dice.between(-0.25, 0.25));
        let head = self.stem(
            self.foot,
            (0.0, lean),
            size,
            (size * 0.016, size * 0.012),
            self.wood,
        );
        for _ in 0..7 {
            let from = (
                self.foot.0,
                self.foot.1 - size * self.dice.between(0.1, 0.75),
            );
            let (angle, green) = (
                self.dice.between(1.5, 4.8),
                self.wood.lit(self.dice.between(0.6, 1.5)),
            );
            self.picture.stroke(
                towards(from, angle, size * 0.1),
                towards(from, angle, size * 0.24),
                (size * 0.06, 0.02),
                green,
            );
        }
        for petal in 0..26 {
            let (angle, colour) = (f64::from(petal) * 2.4, self.tone(f64::from(petal) / 24.0));
            self.picture.dab(
                towards(head, angle, size * 0.085),
                angle,
                size * 0.085,
                size * 0.024,
                colour,
            );
        }
        self.picture.dot(head, size * 0.075, rgb(0x6b3d12));
        self.picture
            .dot((head.0 + size * 0.006, head.1), size * 0.048, rgb(0x38220e));
    }

    /// A flat oval, a line at a time; `colour` takes the share of the way down it.
    fn oval(&mut self, (x, y): Point, (wide, tall): (f64, f64), colour: impl Fn(f64) -> Colour) {
        let pixel = self.picture.pixel();
        let lines = (2.0 * tall / pixel).ceil();
        for line in 0..=lines as u32 {
            let down = f64::from(line) / lines;
            let (half, y) = (
                wide * 2.0 * (down * (1.0 - down)).sqrt(),
                y + tall * (2.0 * down - 1.0),
            );
            self.picture
                .stroke((x - half, y), (x + half, y), (pixel, pixel), colour(down));
        }
    }

    fn lily(&mut self) {
        let ((x, y), size) = (self.foot, self.size);
        let green = self.wood.lit(self.dice.between(0.75, 1.3));
        self.oval((x, y + size * 0.05), (size, size * 0.27), |_| {
            green.lit(0.35)
        });
        self.oval((x, y), (size, size * 0.27), |down| {
            green.lit(1.2 - 0.35 * down)
        });
        self.picture.stroke(
            (x, y),
            (x + size * 0.6, y + size * 0.2),
            (0.02, size * 0.04),
            green.lit(0.4),
        );
        if self.dice.unit() < 0.3 {
            for angle in [
                0.0, -0.45, 0.45, -0.9, 0.9, -1.35, 1.35, -0.25, 0.25, -0.7, 0.7_f64,
            ] {
                let colour = self.tone(0.3 + angle.abs() * 0.5);
                let waist = towards(self.foot, angle, size * 0.3);
                self.picture.stroke(
                    self.foot,
                    waist,
                    (size * 0.03, size * 0.1),
                    colour.lit(0.92),
                );
                self.picture.stroke(
                    waist,
                    towards(waist, angle * 0.7, size * 0.3),
                    (size * 0.1, 0.02),
                    colour,
                );
            }
        }
    }

    fn rock(&mut self) {
        let ((x, y), size) = (self.foot, self.size);
        let (outline, grain) = (self.dice.between(0.0, 99.0), self.picture.noise(size * 0.9));
        let pixel = self.picture.pixel();
        let columns = (size * 1.8 / pixel) as u32;
        for column in 0..=columns {
            let across = 2.0 * f64::from(column) / f64::from(columns.max(1)) - 1.0;
            let dome = (1.0 - across * across).sqrt();
            let x = x + across * size * 0.9;
            let height = size * dome * (0.75 + 0.3 * grain.billows(x.abs(), outline, 3));
            for row in 0..=((height + dome * size * 0.12) / pixel) as u32 {
                let up = f64::from(row) * pixel - dome * size * 0.12;
                let light = 0.1
                    + 0.25 * across
                    + 0.65 * up / size
                    + 0.4 * grain.billows(x.abs(), y - up * 1.6, 4);
                self.picture
                    .dot((x, y - up), pixel * 0.8, self.shade.mix(self.light, light));
            }
        }
    }

    fn bird(&mut self) {
        let lift = self.dice.between(0.6, 1.2);
        for side in [-1.0, 1.0] {
            self.stem(
                self.foot,
                (side * lift * 0.6, side * 1.1),
                self.size,
                (self.size * 0.09, 0.02),
                self.wood,
            );
        }
    }

    fn glow(&mut self) {
        for ring in 1..8 {
            self.picture.dot(
                self.foot,
                self.size * f64::from(ring) * 0.5,
                self.shade.alpha(0.22 / f64::from(ring)),
            );
        }
        self.picture
            .dot(self.foot, self.size * 0.4, self.light.mix(WHITE, 0.3));
    }

    fn grave(&mut self) {
        let (size, lean, cross) = (
            self.size,
            self.dice.between(-0.22, 0.22),
            self.dice.unit() < 0.55,
        );
        for (shift, colour) in [(size * 0.025, self.light), (0.0, self.shade)] {
            let foot = (self.foot.0 + shift, self.foot.1);
            let (length, radius) = if cross {
                (size, size * 0.055)
            } else {
                (size * 0.4, size * 0.22)
            };
            self.picture
                .stroke(foot, towards(foot, lean, length), (radius, radius), colour);
            if cross {
                let [left, right] = [-0.26, 0.26].map(|arm| {
                    towards(
                        towards(foot, lean, size * 0.72),
                        lean + FRAC_PI_2,
                        size * arm,
                    )
                });
                self.picture.stroke(left, right, (radius, radius), colour);
            }
        }
    }
}
