//! The beats module.
