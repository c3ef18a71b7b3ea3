//! The job that paints a landscape.

use js_sys::Uint8Array;
use serde::{Deserialize, Serialize};
use synth::scenery::Landscape;

use super::{Js, job::jobs};

jobs!(Scenery: Paint => Js<Uint8Array>);

/// Gives a landscape's RGBA bytes.
#[derive(Serialize, Deserialize)]
pub(crate) struct Paint(pub(crate) Landscape);
