//! The robot's world as planes at several distances, each in three moods: day, dusk and fire.
//!
//! A plane's three lists have the same layers in the same order, so that every hill and tree
//! keeps its shape while its light changes. The fire is kept short of a saturated red, which is
//! a hazard to photosensitive people when dark trunks pass in front of it.

use super::{Frame, Layer, Layer::*, land::Form::*, plants::Plant::*};

const ALL: [f64; 2] = [0.0, 1.0];

pub(super) struct Plane {
    top: f64,
    bottom: f64,
    pub(super) moods: [&'static [Layer]; 3],
}

impl Plane {
    /// Wider than the widest view, so that no hill shows twice.
    pub(super) fn frame(&self) -> Frame {
        Frame {
            width: 280.0,
            top: self.top,
            bottom: self.bottom,
            pixels_per_unit: 6.0,
            tiles: true,
        }
    }
}

#[rustfmt::skip]
pub(super) const PLANES: [Plane; 6] = [
    Plane { top: 0.0, bottom: 66.0, moods: [
        &[
            Sky(62.0, [0x3f86d6, 0x8fc4ee, 0xe9f4f2]),
            Sun(0.63, 18.0, 3.6, 0xfff8dc),
            Clouds(58.0, 0.42, [0xb6c8e2, 0xffffff]),
        ],
        &[
            Sky(62.0, [0x3c4684, 0xc87c88, 0xffc474]),
            Sun(0.63, 18.0, 3.6, 0xffd08c),
            Clouds(58.0, 0.52, [0x66507c, 0xffb890]),
        ],
        &[
            Sky(62.0, [0x07040c, 0x2c121c, 0xb05c30]),
            Sun(0.63, 18.0, 3.6, 0x803424),
            Clouds(58.0, 0.78, [0x0a060a, 0x602c20]),
        ],
    ] },
    Plane { top: 24.0, bottom: 72.0, moods: [
        &[Land(Snowy(0xffffff), 66.0, 30.0, [0x5c7cac, 0xa4b0c0, 0xbcd6e4])],
        &[Land(Snowy(0xffc8a8), 66.0, 30.0, [0x4c4474, 0xa8707c, 0xd8947c])],
        &[Land(Snowy(0x502c28), 66.0, 30.0, [0x0c060c, 0x2c181c, 0x884a2c])],
    ] },
    Plane { top: 52.0, bottom: 82.0, moods: [
        &[
            Land(Hills, 75.0, 12.0, [0x4c8468, 0xa8cc74, 0x94bc94]),
            Grow(Pine, 90, ALL, [73.0, 79.0], [6.0, 12.0], [0x34483c, 0x2c5c4c, 0x6ca060]),
        ],
        &[
            Land(Hills, 75.0, 12.0, [0x40405c, 0xa88454, 0x94686c]),
            Grow(Pine, 90, ALL, [73.0, 79.0], [6.0, 12.0], [0x2c2434, 0x2c2c44, 0x74603c]),
        ],
        &[
            Land(Hills, 75.0, 12.0, [0x10070a, 0x301c18, 0x542e1e]),
            Grow(Pine, 90, ALL, [73.0, 79.0], [6.0, 12.0], [0x0a0406, 0x0a0406, 0x240c0a]),
        ],
    ] },
    Plane { top: 22.0, bottom: 86.0, moods: [
        &[
            Field(78.0, 1.5, [0x9cc85c, 0x4c8c34]),
            Grow(Oak, 5, ALL, [80.0, 82.5], [32.0, 50.0], [0x4c3828, 0x20542c, 0xa8d454]),
            Grow(Bush, 12, ALL, [81.0, 83.0], [3.0, 6.0], [0, 0x28602c, 0x94c84c]),
        ],
        &[
            Field(78.0, 1.5, [0x847440, 0x3c4428]),
            Grow(Oak, 5, ALL, [80.0, 82.5], [32.0, 50.0], [0x2c1c1c, 0x402420, 0xe08c34]),
            Grow(Bush, 12, ALL, [81.0, 83.0], [3.0, 6.0], [0, 0x2c2c24, 0x947c34]),
        ],
        &[
            Field(78.0, 1.5, [0x2c1a14, 0x100808]),
            Grow(Dead, 5, ALL, [80.0, 82.5], [32.0, 50.0], [0x070304, 0, 0]),
            Grow(Bush, 12, ALL, [81.0, 83.0], [3.0, 6.0], [0, 0x070304, 0x28100a]),
        ],
    ] },
    Plane { top: 77.0, bottom: 100.0, moods: [
        &[
            Field(82.5, 0.6, [0x7cb444, 0x3c7c2c]),
            Grow(Grass, 420, ALL, [82.5, 84.0], [2.0, 3.0], [0, 0x4c8c30, 0xb0d860]),
            Track(88.0, 4.2, [0xb8986c, 0xecd8ac]),
            Grow(Rock, 26, ALL, [84.5, 93.0], [0.5, 1.1], [0, 0x78706c, 0xe4dccc]),
            Grow(Grass, 700, ALL, [93.5, 102.0], [2.0, 4.5], [0, 0x34742a, 0x9cd054]),
            Grow(Flower, 70, ALL, [96.0, 103.0], [4.0, 6.0], [0x3c7c2c, 0xf0e8e0, 0xffffff]),
        ],
        &[
            Field(82.5, 0.6, [0x646434, 0x28341e]),
            Grow(Grass, 420, ALL, [82.5, 84.0], [2.0, 3.0], [0, 0x40482a, 0xa89044]),
            Track(88.0, 4.2, [0x745048, 0xc0906c]),
            Grow(Rock, 26, ALL, [84.5, 93.0], [0.5, 1.1], [0, 0x40343c, 0xc8987c]),
            Grow(Grass, 700, ALL, [93.5, 102.0], [2.0, 4.5], [0, 0x242e1c, 0x80783c]),
            Grow(Flower, 70, ALL, [96.0, 103.0], [4.0, 6.0], [0x30381e, 0x98706c, 0xd8a888]),
        ],
        &[
            Field(82.5, 0.6, [0x1e0c0a, 0x080405]),
            Grow(Grass, 420, ALL, [82.5, 84.0], [2.0, 3.0], [0, 0x0a0405, 0x3c2216]),
            Track(88.0, 4.2, [0x22100e, 0x583426]),
            Grow(Rock, 26, ALL, [84.5, 93.0], [0.5, 1.1], [0, 0x0c0608, 0x6c301c]),
            Grow(Grass, 700, ALL, [93.5, 102.0], [2.0, 4.5], [0, 0x060304, 0x28100a]),
            Grow(Glow, 70, ALL, [94.0, 100.0], [0.15, 0.3], [0, 0xff9040, 0xffb050]),
        ],
    ] },
    Plane { top: 88.0, bottom: 100.0, moods: [
        &[
            Grow(Grass, 70, ALL, [101.0, 103.0], [7.0, 10.0], [0, 0x1c5420, 0x68ac3c]),
            Grow(Flower, 16, ALL, [103.0, 105.0], [9.0, 11.0], [0x2c6424, 0xe03c30, 0xff8460]),
        ],
        &[
            Grow(Grass, 70, ALL, [101.0, 103.0], [7.0, 10.0], [0, 0x141c14, 0x4c5028]),
            Grow(Flower, 16, ALL, [103.0, 105.0], [9.0, 11.0], [0x1c2414, 0x6c2024, 0xb04c38]),
        ],
        &[Grow(Grass, 70, ALL, [101.0, 103.0], [7.0, 10.0], [0, 0x020102, 0x100606])],
    ] },
];
