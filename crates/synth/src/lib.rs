//! Makes the stimuli's sound and paints their landscapes, so that nothing has to be downloaded.
//! Knows no browser, clock or protocol: the same seed always gives the same samples and pixels.

mod dice;
mod drive;
pub mod scenery;
mod sound;

pub use dice::Dice;
pub use drive::{Incident, Road};
pub use sound::Soundtrack;
