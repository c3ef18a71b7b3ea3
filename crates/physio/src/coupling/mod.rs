//! Cardiorespiratory coupling in one window: four series at 4 Hz, their spectra and their features.
//!
//! The series are airflow, heart rate, and the rising and falling slopes of the QRS complex, after
//! Oscullo (2018). A point that has no good signal behind it is NaN. It is never filled in, and
//! adds nothing to a correlation or a statistic.

mod features;
mod series;
mod spectra;
#[cfg(test)]
mod tests;

pub use features::{SPECTRAL_FEATURES, TEMPORAL_FEATURES, spectral_features, temporal_features};
pub use series::{FLOW_RATE_HZ, Grid, known_share};
pub use spectra::{NoiseFloor, STEP_HZ, breathing_peak, centred};

/// Points a second in every series.
pub const RATE_HZ: f64 = 4.0;
