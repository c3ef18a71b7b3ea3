//! What signals say about a body: beats, breaths, quality and features, and a simulated person.
//! Knows no file, board or model.

pub mod beats;
pub mod breaths;
pub mod coupling;
pub mod hrv;
pub mod intervals;
pub mod quality;
pub mod simulator;
