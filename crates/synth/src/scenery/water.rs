//! Lakes, the sea and waterfalls.

use std::ops::Range;

use super::{
    colour::{CLEAR, Colour, WHITE, ease, lerp, rgb},
    noise::Noise,
    picture::Picture,
};

/// Waves seen in perspective, from about -1 to 1, `below` the horizon.
fn waves(noise: Noise, picture: &Picture, x: f64, below: f64, octaves: u32) -> f64 {
    let far = 30.0 / (below + 4.0);
    noise.billows(
        (x - picture.frame.width / 2.0) * far + 900.0,
        far * 150.0,
        octaves,
    )
}

pub(super) fn lake(picture: &mut Picture, level: f64, ripple: f64, own: Colour) {
    let (noise, wind) = (picture.noise(5.0), picture.noise(60.0));
    let shader = |picture: &Picture, x, y: f64| {
        let below = y - level;
        let wave = waves(noise, picture, x, below, 2) * ripple * (0.25 + below / 22.0);
        let mirror = |blur: f64| {
            picture.colour_at((
                x + wave * 0.7,
                (level - below * 1.05 + wave * 1.6 + blur).min(level - 0.3),
            ))
        };
        let mirrored = mirror(-0.15).mix(mirror(0.15), 0.5);
        let streak = 0.16
            * ease(0.25, 0.7, wind.billows(x, 150.0 * below.max(0.0).sqrt(), 3))
            * ease(24.0, 0.0, below);
        mirrored
            .mix(own, 0.2 + 0.42 * below / (100.0 - level))
            .mix(WHITE.mix(own, 0.3), streak)
    };
    picture.shade(level..100.0, &shader);
}

pub(super) fn sea(picture: &mut Picture, level: f64, [far, near]: [Colour; 2]) {
    let noise = picture.noise(5.5);
    let shader = |picture: &Picture, x, y: f64| {
        let below = y - level;
        let wave = waves(noise, picture, x, below, 4);
        // Each facet mirrors another height of the sky, which draws the sun out into a path.
        let sky = picture.colour_at((
            x + wave * below * 0.5,
            level - 1.0 - (9.0 - 17.0 * wave).abs(),
        ));
        let water = far
            .mix(near, below / (100.0 - level) * 1.5)
            .lit(1.0 + 0.16 * wave);
        let bright = ease(0.8, 1.0, f64::from(sky.0[0]));
        water.mix(
            sky,
            ease(-0.6, 0.8, wave) * (0.3 + 0.45 * bright + 0.35 * ease(9.0, 0.0, below)),
        )
    };
    picture.shade(level..100.0, &shader);
}

pub(super) fn beach(picture: &mut Picture, level: f64, sand: Colour) {
    let (shore, froth) = (picture.noise(38.0), picture.noise(4.0));
    let middle = picture.frame.width / 2.0;
    let shader = |_: &Picture, x: f64, y: f64| {
        let ashore = y - level - (x - middle) * 0.07 - 3.2 * shore.billows(x, y * 2.0, 3);
        let lace = froth.billows(x, y * 4.5, 4);
        if ashore > 0.0 {
            return sand
                .lit(lerp(0.72, 1.0, ease(0.0, 6.0, ashore)) + 0.03 * lace)
                .alpha(0.6 + ashore * 2.0);
        }
        let breaker = ease(1.3, 0.0, (ashore + 6.5 + lace).abs()) * (0.55 + shore.at(x, 90.0));
        let foam = ease(-1.3, -0.2, ashore + lace)
            + breaker
            + ease(-8.0, 0.0, ashore) * ease(0.16, 0.0, lace.abs()) * 0.6;
        let shallows = 0.55 * ease(-12.0, 0.0, ashore);
        sand.alpha(shallows)
            .mix(WHITE.mix(sand, 0.15).alpha(0.95), foam)
    };
    picture.shade(level - 22.0..100.0, &shader);
}

pub(super) fn falls(picture: &mut Picture, middle: f64, drop: Range<f64>, reach: f64) {
    let (threads, spray) = (picture.noise(1.6), picture.noise(8.0));
    let Range {
        start: lip,
        end: foot,
    } = drop;
    let shader = |_: &Picture, x: f64, y: f64| {
        if (x - middle).abs() > reach * 4.0 {
            return CLEAR;
        }
        let fallen = ((y - lip) / (foot - lip)).max(0.0);
        let across = (x - middle) / (reach * (0.65 + 0.4 * fallen.sqrt()));
        let thread = threads.billows(across * reach + 90.0, y * 0.07, 4);
        let water = ease(1.05, 0.7, across.abs() + 0.3 * thread)
            * ease(0.0, 0.03, fallen + 0.02 * thread)
            * (0.85 + 0.4 * thread);
        let cloud = ease(
            1.0,
            0.1,
            ((x - middle) / (reach * 3.2)).hypot((y - foot) / 13.0) + 0.2 * spray.billows(x, y, 3),
        );
        rgb(0x9cc4d0)
            .mix(WHITE, 0.65 + thread + cloud)
            .alpha(water.max(0.0) + cloud * 0.85)
    };
    picture.shade(lip..foot, &shader);
}
