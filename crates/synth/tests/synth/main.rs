//! Measures the sounds and the pictures.

mod scenery;
mod sound;
