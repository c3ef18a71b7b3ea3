//! The breaths module.
