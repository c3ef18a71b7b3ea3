//! The hrv module.
