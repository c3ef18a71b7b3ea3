//! The scenery.
