//! Trees, lit from the right.

use super::{
    colour::lerp,
    picture::{Point, towards},
    plants::Sprout,
};

pub(super) fn pine(tree: &mut Sprout) {
    let ((x, y), size, pixel) = (tree.foot, tree.size, tree.picture.pixel());
    tree.picture.stroke(
        (x, y),
        (x, y - size),
        (size * 0.014, size * 0.002),
        tree.wood,
    );
    let needle = (size * 0.006).max(pixel * 0.6);
    let boughs = (size / needle * 1.1) as u32;
    for bough in 0..boughs {
        let up = f64::from(bough) / f64::from(boughs);
        let side = tree.dice.between(-1.5, 1.5).sin();
        let reach = size * (0.2 * (1.0 - up) + 0.008) * tree.dice.between(0.6, 1.1);
        let tufts = (reach / needle * 0.6) as u32 + 1;
        for tuft in 0..tufts {
            let out = f64::from(tuft + 1) / f64::from(tufts);
            let droop = reach * (0.62 * out - 0.28 * out * out);
            let at = (
                x + side * reach * out,
                y - size * lerp(0.16, 0.99, up) + droop,
            );
            let colour = tree.tone(out * (0.42 + 0.42 * side) + 0.12 * up);
            let angle = std::f64::consts::PI.copysign(side) - side * tree.dice.between(0.2, 1.4);
            tree.picture.dab(at, angle, needle * 4.0, needle, colour);
        }
    }
}

struct Bough {
    from: Point,
    angle: f64,
    length: f64,
    radius: f64,
    forks: u32,
}

/// A forking tree. Its crown is round when `roundness` is 1, and flat when it is small.
pub(super) fn oak(tree: &mut Sprout, roundness: f64, leafy: bool) {
    const FORKS: u32 = 6;
    /// Leaves grow on the twigs with this many forks left; finer twigs show only on a dead tree.
    const LEAFY_FORKS: u32 = 2;
    let size = tree.size;
    let lean = tree.dice.between(-0.1, 0.1);
    let mut boughs = vec![Bough {
        from: tree.foot,
        angle: lean,
        length: size * 0.27,
        radius: size * 0.03,
        forks: FORKS,
    }];
    let mut clumps = Vec::new();
    while let Some(Bough {
        from,
        angle,
        length,
        radius,
        forks,
    }) = boughs.pop()
    {
        let bend = tree.dice.between(-0.35, 0.35) - angle * 0.2 * roundness;
        let hidden = leafy && forks < LEAFY_FORKS;
        let wood = tree.wood.alpha(if hidden { 0.0 } else { 1.0 });
        let tip = tree.stem(from, (angle, bend), length, (radius, radius * 0.72), wood);
        if forks >= FORKS - 1 && leafy {
            let sunny = (from.0 + radius * 0.5, from.1);
            tree.stem(
                sunny,
                (angle, bend),
                length,
                (radius * 0.35, radius * 0.2),
                wood.lit(1.45),
            );
        }
        if forks == LEAFY_FORKS || (forks == LEAFY_FORKS + 1 && roundness > 0.5) {
            clumps.push(tip);
        }
        let sides: &[f64] = match forks {
            0 => &[],
            _ if forks >= FORKS - 1 => &[-1.0, 0.0, 1.0],
            _ => &[-0.8, 0.8],
        };
        for side in sides {
            let angle =
                angle + bend + side * tree.dice.between(0.4, 0.8) + tree.dice.between(-0.12, 0.12);
            let length = length * tree.dice.between(0.62, 0.84);
            boughs.push(Bough {
                from: tip,
                angle,
                length,
                radius: radius * 0.6,
                forks: forks - 1,
            });
        }
    }
    if !leafy {
        return;
    }
    tree.dice.shuffle(&mut clumps);
    for (x, y) in clumps {
        let (right, up) = ((x - tree.foot.0) / size, (tree.foot.1 - y) / size);
        let radius = size * tree.dice.between(0.08, 0.125);
        let light = 0.42 + 0.45 * right + 0.9 * (up - 0.6);
        tree.foliage(
            (x, y),
            (radius * 1.15, radius * 0.85 * roundness),
            (size * 0.011).min(0.42),
            light,
        );
    }
}

pub(super) fn cypress(tree: &mut Sprout) {
    let ((x, y), size) = (tree.foot, tree.size);
    for clump in 0..40 {
        let up = f64::from(clump) / 40.0;
        let girth = size * 0.16 * (up + 0.06).sqrt() * (1.02 - up).powf(0.8);
        let side = tree.dice.between(-0.5, 0.5);
        tree.foliage(
            (x + side * girth, y - size * (up + 0.03)),
            (girth * 0.8, size * 0.05),
            size * 0.007,
            0.3 + side * 0.7,
        );
    }
}

pub(super) fn palm(tree: &mut Sprout) {
    let (size, lean) = (tree.size, tree.dice.between(0.15, 0.55));
    let crown = tree.stem(
        tree.foot,
        (lean, -lean * 0.9),
        size,
        (size * 0.024, size * 0.013),
        tree.wood,
    );
    for frond in 0..17 {
        let mut angle = (f64::from(frond) * 0.618_034).fract() * 4.4 - 2.2;
        let (mut at, light) = (crown, tree.dice.unit());
        for step in 0..34 {
            let along = f64::from(step) / 34.0;
            let next = towards(at, angle, size * 0.0125);
            let leaflet = size * 0.19 * (along + 0.03).sqrt() * (1.1 - along);
            for side in [-0.8, 0.8] {
                let colour = tree.tone(light);
                let (dx, dy) = towards((0.0, 0.0), angle + side, leaflet);
                tree.picture.stroke(
                    at,
                    (at.0 + dx, at.1 + dy + leaflet * 0.55),
                    (size * 0.004, 0.02),
                    colour,
                );
            }
            tree.picture
                .stroke(at, next, (size * 0.003, size * 0.003), tree.shade);
            (at, angle) = (next, angle + 0.055 * angle.sin());
        }
    }
}

/// A column from the foot to above the view, shaded round. Gives its lean.
fn column(tree: &mut Sprout) -> f64 {
    let ((x, y), radius, lean) = (tree.foot, tree.size, tree.dice.between(-0.045, 0.045));
    for (shift, girth, light) in [
        (0.0, 1.0, 0.0),
        (0.2, 0.76, 0.25),
        (0.42, 0.5, 0.55),
        (0.62, 0.24, 0.9),
    ] {
        let colour = tree.shade.mix(tree.light, light);
        tree.stem(
            (x + shift * radius, y),
            (lean, 0.0),
            y + 5.0,
            (radius * girth, radius * girth * 0.75),
            colour,
        );
    }
    lean
}

pub(super) fn trunk(tree: &mut Sprout) {
    let (lean, radius) = (column(tree), tree.size);
    for _ in 0..90 {
        let (x, y) = towards(tree.foot, lean, tree.dice.between(0.0, tree.foot.1));
        let from = (x + radius * tree.dice.between(-0.72, 0.2), y);
        let (length, thickness) = (
            radius * tree.dice.between(0.15, 0.55),
            tree.dice.unit().powi(3),
        );
        tree.picture.dab(
            from,
            1.5,
            length,
            radius * (0.03 + 0.12 * thickness),
            tree.wood.alpha(0.7),
        );
    }
}

pub(super) fn bamboo(tree: &mut Sprout) {
    let (lean, radius) = (column(tree), tree.size);
    let mut up = tree.dice.between(1.0, 8.0);
    while up < tree.foot.1 {
        let (x, y) = towards(tree.foot, lean, up);
        tree.picture.stroke(
            (x - radius * 0.85, y),
            (x + radius * 0.85, y),
            (radius * 0.13, radius * 0.13),
            tree.wood,
        );
        if tree.dice.unit() * 70.0 > y {
            let side = tree.dice.between(-1.0, 1.0).signum();
            let tip = tree.stem(
                (x, y),
                (side * 0.7, side * 0.9),
                4.0 + radius * 6.0,
                (0.09, 0.04),
                tree.wood,
            );
            for _ in 0..7 {
                let (angle, colour) = (side * tree.dice.between(1.0, 3.4), tree.tone(0.55));
                let (length, from) = (
                    1.2 + radius * 1.6,
                    towards(tip, -side * 1.6, tree.dice.between(0.0, 3.0)),
                );
                let waist = towards(from, angle, length * 0.6);
                tree.picture
                    .stroke(from, waist, (0.03, length * 0.13), colour);
                tree.picture.stroke(
                    waist,
                    towards(waist, angle, length * 1.2),
                    (length * 0.13, 0.02),
                    colour,
                );
            }
        }
        up += 5.0 + radius * 6.0;
    }
}
