//! Heart rate variability.

mod time;

pub use time::{mean_rr_ms, rmssd_ms};
