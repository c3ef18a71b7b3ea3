//! Parts that several screens show. None knows a screen.
//!
//! Uses: `state`.

pub(crate) mod align;
pub(crate) mod bands;
pub(crate) mod fatigue;
pub(crate) mod files;
pub(crate) mod gauge;
pub(crate) mod icon;
pub(crate) mod kept;
pub(crate) mod layers;
pub(crate) mod notices;
pub(crate) mod number;
pub(crate) mod phases;
pub(crate) mod plot;
pub(crate) mod question;
pub(crate) mod robot;
pub(crate) mod scenery;
pub(crate) mod sources;
pub(crate) mod table;
pub(crate) mod working;
