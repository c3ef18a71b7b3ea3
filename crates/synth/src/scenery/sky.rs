//! Sky, light and air.

use super::{
    colour::{CLEAR, Colour, WHITE, ease, rgb},
    noise::Noise,
    picture::{Picture, Point},
};

const BOTTOM: f64 = 100.0;

fn distance(from: Point, x: f64, y: f64) -> f64 {
    ((x - from.0).powi(2) + (y - from.1).powi(2)).sqrt()
}

pub(super) fn sky(picture: &mut Picture, horizon: f64, [top, middle, low]: [Colour; 3]) {
    // A curve through the three colours leaves no visible seam at the middle one.
    let shader = |_: &Picture, _, y: f64| {
        let down = y / horizon;
        top.mix(middle, down * 1.5)
            .mix(middle.mix(low, down * 1.5 - 0.5), down)
    };
    picture.shade(0.0..BOTTOM, &shader);
}

pub(super) fn sun(picture: &mut Picture, centre: Point, radius: f64, glow: Colour) {
    let disc = glow.mix(WHITE, 0.6).lit(1.1);
    let shader = |_: &Picture, x, y| {
        let away = distance(centre, x, y) / radius.abs();
        let halo = 0.5 / (1.0 + 0.12 * away * away) + 0.4 / (1.0 + 0.012 * away * away);
        glow.alpha(halo).mix(disc, ease(1.08, 0.92, away))
    };
    picture.shade(0.0..BOTTOM, &shader);
}

pub(super) fn clouds(picture: &mut Picture, horizon: f64, cover: f64, [shade, lit]: [Colour; 2]) {
    let noise = Noise::new(picture.dice.below(1 << 30) as u32, 1.0, None);
    let middle = picture.frame.width / 2.0;
    let threshold = 0.55 - cover;
    let shader = |_: &Picture, x: f64, y: f64| {
        // A ceiling seen in perspective: clouds shrink and flatten towards the horizon.
        let far = 60.0 / (horizon - y + 26.0);
        let (u, v) = ((x - middle) * far / 42.0 + 50.0, far * 3.4);
        let density = noise.billows(u, v, 6) - threshold;
        if density <= 0.0 {
            return CLEAR;
        }
        let towards_sun = noise.billows(u + 0.05, v - 0.11, 4) - threshold;
        let light = 0.78 + 2.0 * (density - towards_sun) - 0.65 * density;
        shade
            .mix(lit, light)
            .alpha(0.95 * ease(0.0, 0.34, density) * ease(0.0, 14.0, horizon - y))
    };
    picture.shade(0.0..horizon, &shader);
}

pub(super) fn stars(picture: &mut Picture, horizon: f64) {
    let (noise, width) = (picture.noise(14.0), picture.frame.width);
    let off_galaxy = |x: f64, y: f64| (y - horizon + (x - 0.25 * width) * 0.62) / 15.0;
    let galaxy = |_: &Picture, x, y| {
        let off = off_galaxy(x, y);
        if off.abs() > 2.0 {
            return CLEAR;
        }
        let dust = noise.billows(x, y, 5);
        let lane = ease(0.0, 0.45, (off + 0.6 * dust).abs());
        let glow = ease(2.0, 0.0, off.abs()).powi(2) * (0.36 + 0.22 * dust) * (0.35 + 0.65 * lane);
        rgb(0x8f9fe0).mix(rgb(0xffe2d0), glow * 2.4).alpha(glow)
    };
    picture.shade(0.0..horizon, &galaxy);
    for _ in 0..5000 {
        let dice = &mut picture.dice;
        let (x, y) = (dice.between(0.0, width), dice.between(0.0, horizon));
        let size = dice.unit().powi(9);
        let colour = rgb(0xbcd0ff).mix(rgb(0xfff0d8), dice.unit());
        if dice.unit() < 0.3 || off_galaxy(x, y).abs() < 1.0 {
            picture.dot(
                (x, y),
                0.04 + 0.12 * size,
                colour.alpha((0.45 + size) * ease(0.0, 20.0, horizon - y)),
            );
        }
    }
}

pub(super) fn aurora(picture: &mut Picture, horizon: f64) {
    for hem in [0.5, 0.72] {
        let (fold, pleats) = (picture.noise(55.0), picture.noise(4.0));
        let shader = |_: &Picture, x: f64, y: f64| {
            let above = horizon * hem + 17.0 * fold.billows(x, 9.0, 2) - y;
            let pleat = 0.7 + 0.4 * pleats.billows(x + above * 0.18 + 20.0, y * 0.04, 3);
            let glow = ease(-2.5, 2.0, above) * ease(46.0 * pleat, -8.0, above).powi(2);
            rgb(0x62ffb0)
                .mix(rgb(0x8a5cf0), above / 30.0)
                .alpha(glow * pleat * (0.8 + fold.at(x, 77.0)))
        };
        picture.shade(0.0..horizon, &shader);
    }
}

pub(super) fn rainbow(picture: &mut Picture, centre: Point, radius: f64) {
    let (inner, outer) = (
        [0x9060ff, 0x40a0ff, 0x60f080].map(rgb),
        [0x60f080, 0xfff050, 0xff4030].map(rgb),
    );
    let shader = |_: &Picture, x, y| {
        let across = (distance(centre, x, y) - radius) / 3.6;
        let colour = if across < 0.0 {
            Colour::ramp(inner, across + 1.0)
        } else {
            Colour::ramp(outer, across * 1.3)
        };
        colour.alpha(0.4 * ease(1.3, 0.3, across.abs()))
    };
    picture.shade(0.0..centre.1, &shader);
}

pub(super) fn rays(picture: &mut Picture, source: Point, colour: Colour) {
    let noise = Noise::new(picture.dice.below(1 << 30) as u32, 0.13, None);
    let shader = |_: &Picture, x: f64, y: f64| {
        let away = distance(source, x, y);
        let shaft = ease(
            -0.3,
            0.8,
            noise.billows((x - source.0) / away + 5.0, 0.37, 2),
        );
        colour.alpha((0.12 + 0.42 * shaft) * ease(150.0, 0.0, away))
    };
    picture.shade(0.0..BOTTOM, &shader);
}

pub(super) fn mist(picture: &mut Picture, level: f64, depth: f64, opacity: f64, colour: Colour) {
    let noise = picture.noise(45.0);
    let shader = |_: &Picture, x, y: f64| {
        let thickness = ease(depth, 0.0, (y - level).abs());
        colour.alpha(opacity * thickness * (1.0 + 0.6 * noise.billows(x, y * 5.0, 3)))
    };
    picture.shade(level - depth..level + depth, &shader);
}
