//! The burg module.
