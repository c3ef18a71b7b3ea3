//! The lomb module.
