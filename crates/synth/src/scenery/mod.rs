//! Landscapes, shaded pixel by pixel. Positions are in hundredths of the view's height, with y
//! downwards.

mod colour;
mod dread;
mod land;
mod layer;
mod nature;
mod noise;
mod picture;
mod planes;
mod plants;
mod sky;
mod trees;
mod water;

use serde::{Deserialize, Serialize};

use self::layer::Layer;
pub use self::{
    colour::{BLACK, Colour, WHITE, ease, lerp, rgb},
    picture::{Frame, Point, towards},
};

/// A scene's name in a session's record, and its layers.
type Scene = (&'static str, &'static [Layer]);

/// A stimulus's scene fills a 16:9 screen, at 900 pixels from top to bottom.
const SCREEN: Frame = Frame {
    width: 178.0,
    top: 0.0,
    bottom: 100.0,
    pixels_per_unit: 9.0,
    tiles: false,
};

/// One picture that can be painted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Landscape {
    series: Series,
    index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Series {
    Nature,
    Dread,
    /// The robot's world, by day (0), at dusk (1) or on fire (2).
    World(usize),
}

impl Landscape {
    /// The twenty calm scenes, from morning to night.
    pub fn nature() -> Vec<Self> {
        Self::all(Series::Nature, nature::SCENES.len()).collect()
    }

    /// The dark scenes.
    pub fn dread() -> Vec<Self> {
        Self::all(Series::Dread, dread::SCENES.len()).collect()
    }

    /// The planes of the robot's world from far to near: by day, then at dusk, then on fire.
    pub fn world() -> Vec<Self> {
        (0..3)
            .flat_map(|mood| Self::all(Series::World(mood), planes::PLANES.len()))
            .collect()
    }

    fn all(series: Series, count: usize) -> impl Iterator<Item = Self> {
        (0..count).map(move |index| Self { series, index })
    }

    fn scene(self) -> Scene {
        match self.series {
            Series::Nature => nature::SCENES[self.index],
            Series::Dread => dread::SCENES[self.index],
            Series::World(mood) => ("world", planes::PLANES[self.index].moods[mood]),
        }
    }

    /// Its name in a session's record.
    pub fn name(self) -> &'static str {
        self.scene().0
    }

    /// The part of the view that it covers.
    pub fn frame(self) -> Frame {
        match self.series {
            Series::World(_) => planes::PLANES[self.index].frame(),
            _ => SCREEN,
        }
    }

    /// Its rows of RGBA bytes, with straight alpha.
    pub fn paint(self) -> Vec<u8> {
        layer::paint(self.frame(), self.scene().1, self.index as u64)
    }
}
