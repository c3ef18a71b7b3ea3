//! The spectrum of the intervals by three methods, and the power in its bands.

use dsp::{
    burg, lomb, stats,
    welch::{Taper, Welch},
};
use serde::{Deserialize, Serialize};

use super::{
    Bands, Settings,
    index::{Index, Method, Need, Value},
    series::{RESAMPLING_HZ, Series, even_pieces, lengths_ms},
};
use crate::intervals::Interval;

/// The very low frequency band.
pub const VLF_HZ: (f64, f64) = (0.003, 0.04);
/// The low frequency band.
pub const LF_HZ: (f64, f64) = (0.04, 0.15);
/// The high frequency band.
pub const HF_HZ: (f64, f64) = (0.15, 0.4);
/// The seconds that the Task Force asks for VLF, LF and HF.
const VLF_S: f64 = 300.0;
const LF_S: f64 = 120.0;
const HF_S: f64 = 60.0;
/// A recording of just that length loses a few seconds at its ends, so this part of it will do.
const SLACK: f64 = 0.9;
/// The longest segment; longer series are averaged over several.
pub const SEGMENT_S: f64 = 300.0;
pub(super) const SEGMENT: usize = (SEGMENT_S * RESAMPLING_HZ) as usize;
const FFT_LEN: usize = 2048;
const STEP_HZ: f64 = RESAMPLING_HZ / FFT_LEN as f64;
/// Bins are kept this far beyond HF.
const BEYOND_HZ: f64 = 0.1;
/// Power below this, in ms², is rounding.
const NOTHING_MS2: f64 = 1e-9;

/// The power density of the intervals.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spectrum {
    /// How it was estimated.
    pub method: Method,
    /// The distance between bins; the first is at zero.
    pub step_hz: f64,
    /// In ms²/Hz. Zero in a band for which there is too little signal.
    pub density: Vec<f64>,
    /// The longest stretch that went into it.
    longest_s: f64,
    #[serde(default)]
    bands: Bands,
}

fn least_s(bands: Bands, hz: f64) -> f64 {
    // A bin on the edge of two bands serves the upper one too.
    match hz + STEP_HZ / 2.0 {
        hz if hz < bands.lf_hz.0 => VLF_S,
        hz if hz < bands.hf_hz.0 => LF_S,
        _ => HF_S,
    }
}

fn bin_count(bands: Bands) -> usize {
    (((bands.hf_hz.1.max(HF_HZ.1) + BEYOND_HZ) / STEP_HZ).round() as usize).min(FFT_LEN / 2) + 1
}

impl Spectrum {
    /// The mean of the spectra of stretches, each weighted by its seconds in the bands it is long enough for.
    fn mean<T>(
        method: Method,
        bands: Bands,
        stretches: impl Iterator<Item = (f64, T)>,
        psd: impl Fn(T) -> Vec<f64>,
    ) -> Self {
        let (mut sums, mut longest_s) = (vec![(0.0, 0.0); bin_count(bands)], 0.0_f64);
        for (seconds, stretch) in stretches {
            longest_s = longest_s.max(seconds);
            if seconds < SLACK * HF_S {
                continue;
            }
            for (bin, (sum, density)) in sums.iter_mut().zip(psd(stretch)).enumerate() {
                if seconds >= SLACK * least_s(bands, bin as f64 * STEP_HZ) {
                    *sum = (sum.0 + seconds * density, sum.1 + seconds);
                }
            }
        }
        let density = sums
            .iter()
            .map(|&(sum, seconds)| if seconds > 0.0 { sum / seconds } else { 0.0 });
        Self {
            method,
            step_hz: STEP_HZ,
            density: density.collect(),
            longest_s,
            bands,
        }
    }

    /// Each bin that reaches into a band: its frequency, its density and its width inside the band.
    fn bins(&self, (low, high): (f64, f64)) -> impl Iterator<Item = (f64, f64, f64)> {
        let bins = self.density.iter().enumerate().map(move |(bin, &density)| {
            let hz = bin as f64 * STEP_HZ;
            (
                hz,
                density,
                (hz + STEP_HZ / 2.0).min(high) - (hz - STEP_HZ / 2.0).max(low),
            )
        });
        bins.filter(|(.., width)| *width > 0.0)
    }

    pub(super) fn band(&self, band: (f64, f64)) -> Value {
        let (least, have) = (least_s(self.bands, band.0), self.longest_s);
        match self.method {
            _ if have >= SLACK * least => Ok(self
                .bins(band)
                .map(|(_, density, width)| density * width)
                .sum()),
            Method::Lomb => Err(Need::Seconds { least, have }),
            _ => Err(Need::UnbrokenSeconds { least, have }),
        }
    }

    /// The power within 0.05 Hz of a rate, as far as the spectrum reaches and no lower than LF.
    pub(super) fn around(&self, hz: f64) -> Value {
        const REACH_HZ: f64 = 0.05;
        let band = ((hz - REACH_HZ).max(self.bands.lf_hz.0), hz + REACH_HZ);
        let is_held = band.0 < band.1 && band.1 <= self.density.len() as f64 * STEP_HZ;
        if is_held {
            self.band(band)
        } else {
            Err(Need::Variation)
        }
    }

    fn peak_hz(&self, band: (f64, f64)) -> Value {
        let top = self.bins(band).max_by(|a, b| a.1.total_cmp(&b.1));
        ratio(Ok(1.0), self.band(band))?;
        top.map(|(hz, ..)| hz.clamp(band.0, band.1))
            .ok_or(Need::Variation)
    }

    pub(super) fn readings(&self) -> Vec<(Index, Value)> {
        let Bands { lf_hz, hf_hz } = self.bands;
        let [vlf, lf, hf] = [self.bands.vlf_hz(), lf_hz, hf_hz].map(|band| self.band(band));
        vec![
            (Index::Vlf, vlf),
            (Index::Lf, lf),
            (Index::Hf, hf),
            (Index::Total, sum(vlf, sum(lf, hf))),
            (Index::LfNu, ratio(lf, sum(lf, hf)).map(|part| 100.0 * part)),
            (
                Index::HfNu,
                ratio(lf, sum(lf, hf)).map(|part| 100.0 * (1.0 - part)),
            ),
            (Index::LfHf, ratio(lf, hf)),
            (Index::LfPeak, self.peak_hz(lf_hz)),
            (Index::HfPeak, self.peak_hz(hf_hz)),
        ]
    }
}

pub(super) fn sum(a: Value, b: Value) -> Value {
    Ok(a? + b?)
}

pub(super) fn ratio(power: Value, whole: Value) -> Value {
    let (power, whole) = (power?, whole?);
    (whole > NOTHING_MS2)
        .then(|| power / whole)
        .ok_or(Need::Variation)
}

fn seconds(samples: &[f64]) -> f64 {
    samples.len() as f64 / RESAMPLING_HZ
}

fn detrended(samples: &[f64]) -> Vec<f64> {
    let mut copy = samples.to_vec();
    stats::detrend(&mut copy);
    copy
}

/// Welch's spectrum of runs at [`RESAMPLING_HZ`] that have lost their straight lines. Segments are
/// shortened until they tile their run.
pub(super) fn welch<'a>(runs: impl Iterator<Item = &'a [f64]>, bands: Bands) -> Spectrum {
    Spectrum::mean(
        Method::Welch,
        bands,
        runs.map(|run| (seconds(run), run)),
        |run| {
            let halves = (2 * run.len()).div_ceil(SEGMENT).max(2);
            let welch = Welch::new(
                RESAMPLING_HZ,
                2 * (run.len() / halves),
                FFT_LEN,
                Taper::Hann,
            );
            welch.psd(run).unwrap_or_default()
        },
    )
}

fn autoregressive(series: &Series, order: usize, bands: Bands) -> Spectrum {
    let bins = bin_count(bands);
    let runs = series.even.iter().map(|run| (seconds(&run.ms), &run.ms));
    Spectrum::mean(Method::Ar, bands, runs, |run| {
        let pieces = even_pieces(run, 2 * SEGMENT);
        average(pieces.map(|piece| {
            (
                seconds(piece),
                burg::psd(&detrended(piece), order, RESAMPLING_HZ, STEP_HZ, bins),
            )
        }))
    })
}

/// Needs no even sampling, so a segment may have gaps: they add nothing to it.
fn lomb_scargle(intervals: &[Interval], bands: Bands) -> Spectrum {
    let bins = bin_count(bands);
    let covered_s = |intervals: &[Interval]| {
        intervals
            .iter()
            .fold(0.0, |sum, interval| sum + interval.ms / 1000.0)
    };
    let start_s = intervals.first().map_or(0.0, |first| first.end_s);
    let span_s = intervals.last().map_or(0.0, |last| last.end_s) - start_s + 1e-6;
    let segment_s = span_s / (span_s / SEGMENT_S).round().max(1.0);
    let segment = |interval: &Interval| ((interval.end_s - start_s) / segment_s) as u64;
    let usable = |segment: &&[Interval]| covered_s(segment) >= SLACK * HF_S / 2.0;
    let segments = intervals
        .chunk_by(|a, b| segment(a) == segment(b))
        .filter(usable);
    let total_s = segments
        .clone()
        .fold(0.0, |sum, segment| sum + covered_s(segment));
    let psd = |segment: &[Interval]| {
        let ends_s: Vec<f64> = segment.iter().map(|interval| interval.end_s).collect();
        let spacing_s = covered_s(segment) / segment.len() as f64;
        let mut density = lomb::psd(
            &ends_s,
            &without_line(&ends_s, lengths_ms(segment)),
            spacing_s,
            STEP_HZ,
            bins,
        );
        // Beyond half the heart rate lies only a mirror image.
        density
            .iter_mut()
            .skip((0.5 / spacing_s / STEP_HZ) as usize + 1)
            .for_each(|bin| *bin = 0.0);
        (covered_s(segment), density)
    };
    let have_s = if total_s > 0.0 {
        total_s
    } else {
        covered_s(intervals).min(HF_S / 2.0)
    };
    Spectrum::mean(
        Method::Lomb,
        bands,
        std::iter::once((have_s, segments)),
        |segments| average(segments.map(psd)),
    )
}

fn without_line(times: &[f64], mut values: Vec<f64>) -> Vec<f64> {
    let centre = stats::mean(times);
    let offsets: Vec<f64> = times.iter().map(|time| time - centre).collect();
    let slope = stats::dot(&offsets, &values) / stats::dot(&offsets, &offsets);
    values
        .iter_mut()
        .zip(offsets)
        .for_each(|(value, offset)| *value -= slope * offset);
    values
}

/// The mean of spectra, each with its weight.
fn average(spectra: impl Iterator<Item = (f64, Vec<f64>)>) -> Vec<f64> {
    let (mut mean, mut total) = (Vec::new(), 0.0);
    for (weight, density) in spectra {
        mean.resize(mean.len().max(density.len()), 0.0);
        total += weight;
        mean.iter_mut()
            .zip(density)
            .for_each(|(mean, x)| *mean += weight / total * (x - *mean));
    }
    mean
}

pub(super) fn spectrum(series: &Series, method: Method, settings: &Settings) -> Spectrum {
    let bands = settings.bands;
    match method {
        Method::Welch => welch(series.even.iter().map(|run| run.ms.as_slice()), bands),
        Method::Lomb => lomb_scargle(&series.intervals, bands),
        Method::Ar => autoregressive(series, settings.ar_order, bands),
    }
}
