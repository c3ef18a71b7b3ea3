//! The features of a spectrum and of a series.

use dsp::stats;

use super::{STEP_HZ, centred};

/// The names of what [`spectral_features`] gives, in order.
pub const SPECTRAL_FEATURES: [&str; 14] = [
    "peak",
    "peak_hz",
    "total",
    "vlf",
    "lf",
    "hf",
    "vlf_mean",
    "lf_mean",
    "hf_mean",
    "vlf_hf",
    "lf_hf",
    "vlf_total",
    "lf_total",
    "hf_total",
];

/// The names of what [`temporal_features`] gives, in order.
pub const TEMPORAL_FEATURES: [&str; 4] = ["mean", "sd", "iqr", "kurtosis"];

/// The edges of the VLF, LF and HF bands (ESC/NASPE Task Force, 1996).
const EDGES_HZ: [f64; 4] = [0.0, 0.04, 0.15, 0.4];

/// The features of an MVDR spectrum once it is scaled to unit area: the height and frequency of
/// its peak below 0.4 Hz; its area below 0.4 Hz and in each band; each band's mean density; VLF/HF
/// and LF/HF; and each band's share of the area below 0.4 Hz.
pub fn spectral_features(spectrum: &[f64; dsp::mvdr::BINS]) -> [f64; 14] {
    let sum: f64 = spectrum.iter().sum();
    let edges = EDGES_HZ.map(|hz| (hz / STEP_HZ).ceil() as usize);
    let area = |band: usize| spectrum[edges[band]..edges[band + 1]].iter().sum::<f64>() / sum;
    let width = |band: usize| EDGES_HZ[band + 1] - EDGES_HZ[band];
    let [vlf, lf, hf] = [0, 1, 2].map(area);
    let total = vlf + lf + hf;
    let peak = super::spectra::highest(spectrum, 0..edges[3]);
    [
        spectrum[peak] / (sum * STEP_HZ),
        peak as f64 * STEP_HZ,
        total,
        vlf,
        lf,
        hf,
        vlf / width(0),
        lf / width(1),
        hf / width(2),
        vlf / hf,
        lf / hf,
        vlf / total,
        lf / total,
        hf / total,
    ]
}

/// A series' mean and, once its trend is removed, its standard deviation, interquartile range and
/// kurtosis (3 for a normal distribution).
pub fn temporal_features(series: &[f64]) -> [f64; 4] {
    let (known, mut flat): (Vec<f64>, Vec<f64>) = (series.iter().copied())
        .zip(centred(series))
        .filter(|(point, _)| !point.is_nan())
        .unzip();
    let (sd, kurtosis) = (stats::sd(&flat), stats::kurtosis(&flat));
    [stats::mean(&known), sd, stats::iqr(&mut flat), kurtosis]
}
