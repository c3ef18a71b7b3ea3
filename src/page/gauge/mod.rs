//! The gauge.
