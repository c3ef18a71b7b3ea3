//! Stress models: their feature spaces, their file, their slots and the ones that are bundled.
//!
//! Uses: `core`.

mod model;
mod pooled;
mod slots;
mod spaces;

pub use model::{Card, Model, ModelError, Training, Unit, Validation};
pub(crate) use pooled::{Example, is_moving};
pub use slots::{Models, Recipe, Slot};
pub(crate) use spaces::peripheral;
pub use spaces::{Space, spaces};
