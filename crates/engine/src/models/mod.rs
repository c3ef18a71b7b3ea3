//! Stress models: their feature spaces, their file, their slots and the ones that are bundled.
//!
//! Uses: `core`.

mod card;
mod model;
mod pooled;
mod slots;
mod spaces;

pub use card::{Card, Training, Unit, Validation};
pub use model::{Model, ModelError};
pub(crate) use pooled::{Example, is_moving};
pub use slots::{Models, Recipe, Slot};
pub(crate) use spaces::peripheral;
pub use spaces::{Space, spaces};
