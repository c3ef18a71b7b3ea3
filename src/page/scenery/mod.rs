//! Drawing shared by the robot and the stimuli: landscapes that are painted once, and a pen for
//! what moves.

mod colour;
mod land;
mod layer;
mod noise;
mod painting;
mod pen;
mod picture;
mod plants;
mod sky;
mod trees;
mod water;

pub(crate) use colour::{BLACK, Colour, WHITE, ease, lerp, rgb};
pub(crate) use land::Form;
pub(crate) use layer::Layer;
pub(crate) use painting::Painting;
pub(crate) use pen::{Pen, blank_canvas};
pub(crate) use picture::{Frame, Point, towards};
pub(crate) use plants::Plant;

/// A number from 0 to 1 that is always the same for one thing (`index`) and one of its traits.
pub(crate) fn chance(index: i64, aspect: u64) -> f64 {
    engine::protocol::Dice::new((index as u64) << 8 ^ aspect).unit()
}
