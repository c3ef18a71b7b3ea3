//! Variability over time, in windows that slide along the intervals.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Method, Settings, Spectrum, frequency, mean_rr_ms, rmssd_ms, series::Series};
use crate::intervals::Interval;

/// Intervals must cover this much of a window.
const LEAST_COVERED: f64 = 0.8;

/// One window. Its values are absent where it has too few sound beats.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Moment {
    /// Where it lies.
    pub span_s: Range<f64>,
    /// 60 000 over the mean interval.
    pub mean_hr_bpm: Option<f64>,
    /// RMSSD.
    pub rmssd_ms: Option<f64>,
    /// The power in LF.
    pub lf_ms2: Option<f64>,
    /// The power in HF.
    pub hf_ms2: Option<f64>,
    /// Welch's or, where gaps leave LF to it alone, Lomb and Scargle's.
    pub spectrum: Option<Spectrum>,
}

impl Moment {
    /// The window whose beats give these intervals.
    pub fn of(intervals: &[Interval], span_s: Range<f64>, settings: &Settings) -> Self {
        let covered_s = intervals.iter().map(|it| it.ms / 1000.0).sum::<f64>();
        let intervals = if covered_s >= LEAST_COVERED * (span_s.end - span_s.start) {
            intervals
        } else {
            &[]
        };
        let (series, bands) = (
            Series::new(intervals, settings.detrend_lambda),
            settings.bands,
        );
        let by = |method| frequency::spectrum(&series, method, settings);
        let has_lf = |it: &Spectrum| it.band(bands.lf_hz).is_ok();
        let spectrum = [Method::Welch, Method::Lomb]
            .into_iter()
            .map(by)
            .find(has_lf);
        let spectrum = spectrum.unwrap_or_else(|| by(Method::Welch));
        let hf_ms2 = spectrum.band(bands.hf_hz).ok();
        Self {
            span_s,
            mean_hr_bpm: mean_rr_ms(intervals).map(|ms| 60_000.0 / ms),
            rmssd_ms: rmssd_ms(&series.intervals),
            lf_ms2: spectrum.band(bands.lf_hz).ok(),
            hf_ms2,
            spectrum: hf_ms2.map(|_| spectrum),
        }
    }
}
