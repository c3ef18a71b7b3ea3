//! A recording from its making to its archive: the protocol, the store, the results and the report.
//!
//! Uses: `analysis`, `core`, `models`.

pub mod archive;
pub(crate) mod html;
pub mod protocol;
mod results;
pub mod store;

pub use self::results::{Contents, Results, Stretch};
