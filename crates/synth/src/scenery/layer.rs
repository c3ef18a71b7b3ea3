//! A landscape as a list of layers, painted from the back to the front.

use crate::Dice;

use super::{
    colour::rgb,
    land::{self, Form},
    picture::{Frame, Picture},
    plants::{self, Plant},
    sky, water,
};

/// Heights (`y`) and sizes are in hundredths of the view's height; `x` is a share of its width.
/// Colours are `0xRRGGBB`.
#[derive(Clone, Copy)]
pub(super) enum Layer {
    /// The horizon's y; the colours overhead, halfway and at the horizon.
    Sky(f64, [u32; 3]),
    /// A sun or moon: x, y, radius and the colour of its glow.
    Sun(f64, f64, f64, u32),
    /// The horizon's y; cover from 0 to 1; shaded and lit colours.
    Clouds(f64, f64, [u32; 2]),
    /// Stars and the Milky Way, down to this y.
    Stars(f64),
    /// Northern lights, down to this y.
    Aurora(f64),
    /// Its centre's x and y, and its radius.
    Rainbow(f64, f64, f64),
    /// Shafts of light: their source's x and y, and their colour.
    Rays(f64, f64, u32),
    /// A band: its y, half its depth, its opacity and its colour.
    Mist(f64, f64, f64, u32),
    /// A range: its form, its foot's y, its height; shaded, lit and haze colours.
    Land(Form, f64, f64, [u32; 3]),
    /// Ground from this y down: how much its edge rolls; far and near colours.
    Field(f64, f64, [u32; 2]),
    /// A track from left to right: its y, half its depth; dark and light colours.
    Track(f64, f64, [u32; 2]),
    /// Rows of lavender from this y down: dark and light colours.
    Lavender(f64, [u32; 2]),
    /// Water that mirrors all above this y: its ripple and its own colour.
    Lake(f64, f64, u32),
    /// Open water from this y down: far and near colours.
    Sea(f64, [u32; 2]),
    /// Surf and sand from about this y down: the sand's colour.
    Beach(f64, u32),
    /// A waterfall: x, the y of its lip and of its foot, and half its width.
    Falls(f64, f64, f64, f64),
    /// Plants or things: how many; the spans of x and of y that they stand in; their far and
    /// near sizes; the colours of wood or stem, of shade and of light.
    Grow(Plant, u32, [f64; 2], [f64; 2], [f64; 2], [u32; 3]),
}

/// Paints the layers, and gives RGBA bytes. With one seed, layers at the same place in two
/// lists have the same shapes.
pub(super) fn paint(frame: Frame, layers: &[Layer], seed: u64) -> Vec<u8> {
    let mut picture = Picture::new(frame);
    for (place, &layer) in (0..).zip(layers) {
        picture.dice = Dice::new(seed << 8 | place);
        paint_layer(&mut picture, layer);
    }
    picture.bytes()
}

fn paint_layer(picture: &mut Picture, layer: Layer) {
    let width = picture.frame.width;
    match layer {
        Layer::Sky(horizon, colours) => sky::sky(picture, horizon, colours.map(rgb)),
        Layer::Sun(x, y, radius, glow) => sky::sun(picture, (x * width, y), radius, rgb(glow)),
        Layer::Clouds(horizon, cover, colours) => {
            sky::clouds(picture, horizon, cover, colours.map(rgb))
        }
        Layer::Stars(horizon) => sky::stars(picture, horizon),
        Layer::Aurora(horizon) => sky::aurora(picture, horizon),
        Layer::Rainbow(x, y, radius) => sky::rainbow(picture, (x * width, y), radius),
        Layer::Rays(x, y, colour) => sky::rays(picture, (x * width, y), rgb(colour)),
        Layer::Mist(y, depth, opacity, colour) => {
            sky::mist(picture, y, depth, opacity, rgb(colour))
        }
        Layer::Land(form, foot, height, colours) => {
            land::range(picture, form, foot, height, colours.map(rgb))
        }
        Layer::Field(y, roll, colours) => land::field(picture, y, roll, colours.map(rgb)),
        Layer::Track(y, depth, colours) => land::track(picture, y, depth, colours.map(rgb)),
        Layer::Lavender(y, colours) => land::lavender(picture, y, colours.map(rgb)),
        Layer::Lake(y, ripple, colour) => water::lake(picture, y, ripple, rgb(colour)),
        Layer::Sea(y, colours) => water::sea(picture, y, colours.map(rgb)),
        Layer::Beach(y, sand) => water::beach(picture, y, rgb(sand)),
        Layer::Falls(x, lip, foot, reach) => water::falls(picture, x * width, lip..foot, reach),
        Layer::Grow(plant, count, xs, ys, sizes, colours) => {
            let patch = plants::Patch {
                count,
                xs: xs.map(|x| x * width),
                ys,
                sizes,
            };
            plants::grow(picture, plant, patch, colours.map(rgb));
        }
    }
}
