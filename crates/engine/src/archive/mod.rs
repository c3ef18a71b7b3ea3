//! The archive module.
