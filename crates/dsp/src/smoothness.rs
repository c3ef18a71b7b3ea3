//! The smoothness module.
