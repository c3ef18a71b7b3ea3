//! Filters, resampling and spectra of plain `f64` slices. Knows no physiology.
//!
//! Designs and plans are made in `new`, so that running them allocates little or nothing.

pub mod burg;
mod filter;
pub mod lomb;
mod moments;
pub mod mvdr;
mod resample;
pub mod smoothness;
mod spline;
pub mod stats;
pub mod surface;
pub mod welch;

pub use filter::{Filter, FilterError};
pub use moments::Moments;
pub use resample::Resampler;
pub use spline::Spline;
