//! Filters, resampling and spectra. Knows no physiology.
