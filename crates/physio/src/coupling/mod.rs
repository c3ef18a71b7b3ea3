//! The coupling module.
