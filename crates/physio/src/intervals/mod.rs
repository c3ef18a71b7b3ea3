//! The intervals module.
