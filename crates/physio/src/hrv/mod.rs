//! Heart rate variability: time, frequency and nonlinear indices, and their share with breathing.
//!
//! No interval, difference, template or spectrum segment spans a gap. Definitions follow the Task
//! Force (Circulation 93:1043-1065, 1996) and, where it is silent, Kubios HRV.

mod autonomic;
mod bands;
mod course;
mod entropy;
mod frequency;
mod index;
mod nonlinear;
mod projection;
mod respiratory;
mod rhythm;
mod series;
mod time;

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{breaths::Breath, intervals::Interval};
pub use bands::Bands;
pub use course::Moment;
pub use frequency::{HF_HZ, LF_HZ, SEGMENT_S, Spectrum, VLF_HZ};
pub use index::{Index, Method, Need, Reading};
pub use respiratory::SinusArrhythmia;
pub use rhythm::Rhythms;
pub use series::RESAMPLING_HZ;
use series::Series;
pub use time::{mean_rr_ms, rmssd_ms};

/// The smoothness-priors λ that Kubios uses: it removes what is slower than about 0.035 Hz.
pub const USUAL_LAMBDA: f64 = 500.0;

/// How the indices are worked out.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// λ of smoothness-priors detrending at 4 Hz; `None` leaves the trend in.
    pub detrend_lambda: Option<f64>,
    /// The order of the autoregressive model.
    pub ar_order: usize,
    /// The limits of LF and HF.
    pub bands: Bands,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            detrend_lambda: None,
            ar_order: 16,
            bands: Bands::default(),
        }
    }
}

/// What is known of the breathing beside the beats.
#[derive(Clone, Copy, Default)]
pub struct Breathing<'a> {
    breaths: &'a [Breath],
    flow: Option<&'a dyn Fn(f64) -> f64>,
}

impl<'a> Breathing<'a> {
    /// From a sensor: its breaths, and its signal at any time, NaN where it is not to be trusted.
    pub fn measured(breaths: &'a [Breath], flow: &'a dyn Fn(f64) -> f64) -> Self {
        Self {
            breaths,
            flow: Some(flow),
        }
    }

    /// Derived from the beats. It gives a rate, but to compare the heart with it would be circular.
    pub fn derived(breaths: &'a [Breath]) -> Self {
        Self {
            breaths,
            flow: None,
        }
    }
}

/// Something that changes how the indices should be read.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
pub enum Caution {
    /// Much of the breathing is slow enough to fall in the LF band.
    SlowBreathing {
        /// The part of the time for which it does, 0 to 100.
        percent: f64,
    },
    /// Much of the breathing is too fast for the HF band.
    FastBreathing {
        /// The part of the time for which it is, 0 to 100.
        percent: f64,
    },
    /// Many intervals rest on corrected beats.
    ManyCorrected {
        /// Their part of all intervals, 0 to 100.
        percent: f64,
    },
    /// The intervals are irregular throughout, as in atrial fibrillation.
    LikeFibrillation {
        /// The part of the beats in which they are, 0 to 100.
        percent: f64,
    },
    /// Short and long intervals take turns, as in bigeminy.
    LikeBigeminy {
        /// The part of the beats in which they do, 0 to 100.
        percent: f64,
    },
    /// The three methods give very different powers in a band.
    SpectraDisagree {
        /// LF or HF.
        band: Index,
        /// The least and the most, in ms².
        range_ms2: (f64, f64),
    },
}

impl fmt::Display for Caution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SlowBreathing { percent } => write!(
                f,
                "slow breathing falls in the LF band for {percent:.0} % of the \
                 time, so LF and LF/HF reflect breathing rather than stress"
            ),
            Self::FastBreathing { percent } => write!(
                f,
                "fast breathing lies above the HF band for {percent:.0} % of \
                 the time, so HF misses sinus arrhythmia"
            ),
            Self::ManyCorrected { percent } => write!(
                f,
                "{percent:.0} % of the intervals rest on corrected beats; review the beats or choose a cleaner stretch"
            ),
            Self::LikeFibrillation { percent } => write!(
                f,
                "{percent:.0} % of the beats are irregular throughout, as in atrial fibrillation or with many ectopic or misread beats; the indices then do not measure the autonomic nerves"
            ),
            Self::LikeBigeminy { percent } => write!(
                f,
                "short and long intervals take turns in {percent:.0} % of the beats, as in bigeminy; the indices then do not measure the autonomic nerves"
            ),
            Self::SpectraDisagree {
                band,
                range_ms2: (least, most),
            } => write!(
                f,
                "the three spectra put {} anywhere from {least:.0} to {most:.0} ms², so the stretch is not steady; look for an artefact or a burst near its ends",
                if *band == Index::Lf { "LF" } else { "HF" }
            ),
        }
    }
}

/// Every index of one series of intervals.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hrv {
    /// Each index, or what it lacks. The list is the same for every series.
    pub readings: Vec<Reading>,
    /// The method behind the band powers that name none: Welch's, unless gaps leave LF to Lomb-Scargle alone.
    pub method: Method,
    /// The spectra that there is enough signal for.
    pub spectra: Vec<Spectrum>,
    /// Sinus arrhythmia, breath by breath.
    pub breaths: Vec<SinusArrhythmia>,
    /// What to bear in mind.
    pub cautions: Vec<Caution>,
}

impl Hrv {
    /// One index. `method` is `None` except to ask for a band power by a certain method.
    pub fn get(&self, index: Index, method: Option<Method>) -> Option<&Reading> {
        self.readings
            .iter()
            .find(|reading| reading.index == index && reading.method == method)
    }
}

/// The band in which the spectra differ most, if one gives over twice the power of another.
fn disagreement(spectra: &[Spectrum], bands: Bands) -> Option<Caution> {
    /// A difference below this is too small to matter, whatever its ratio.
    const SLIGHT_MS2: f64 = 20.0;
    let range = |band| {
        let powers = spectra.iter().filter_map(move |it| it.band(band).ok());
        powers.clone().reduce(f64::min).zip(powers.reduce(f64::max))
    };
    let both = [
        (Index::Lf, range(bands.lf_hz)),
        (Index::Hf, range(bands.hf_hz)),
    ];
    let apart = both.into_iter().filter_map(|(band, range)| {
        Some((
            band,
            range.filter(|(least, most)| *most > (2.0 * least).max(least + SLIGHT_MS2))?,
        ))
    });
    let (band, range_ms2) = apart.max_by(|(_, a), (_, b)| (a.1 * b.0).total_cmp(&(b.1 * a.0)))?;
    Some(Caution::SpectraDisagree { band, range_ms2 })
}

/// Works out every index. [`Rhythms`] adds the cautions that need the intervals uncorrected.
pub fn analyze(intervals: &[Interval], breathing: Breathing<'_>, settings: &Settings) -> Hrv {
    /// Two intervals rest on each corrected beat, so this is about 5 % of the beats.
    const MANY_CORRECTED_PERCENT: f64 = 10.0;

    let (series, bands) = (
        Series::new(intervals, settings.detrend_lambda),
        settings.bands,
    );
    let spectra = Method::ALL
        .iter()
        .map(|&method| frequency::spectrum(&series, method, settings));
    let spectra: Vec<Spectrum> = spectra.collect();
    let main = spectra
        .iter()
        .find(|spectrum| spectrum.band(bands.lf_hz).is_ok())
        .unwrap_or(&spectra[0]);
    let breaths = respiratory::sinus_arrhythmia(intervals, breathing);

    let with_breath = respiratory::readings(&series, breathing, &breaths, main, bands);
    let porges_bohrer = autonomic::porges_bohrer(&series.even, bands);
    // The even series is the largest thing here, and the rest has no need of it.
    drop(series.even);
    let mut plain = time::readings(intervals, &series.intervals);
    plain.extend(main.readings());
    plain.extend(nonlinear::readings(&series.intervals));
    plain.extend(with_breath);
    plain.extend(entropy::readings(&series.intervals));
    plain.push((Index::PorgesBohrer, porges_bohrer));
    plain.push((
        Index::DecelerationCapacity,
        autonomic::deceleration_capacity(intervals),
    ));
    let known =
        |index| (plain.iter().find(|it| it.0 == index)).map_or(Err(Need::Variation), |it| it.1);
    plain.extend(autonomic::derived(known));
    plain.sort_by_key(|&(index, _)| index as usize);
    let named = |method: Option<Method>| {
        move |(index, value)| Reading {
            index,
            method,
            value,
        }
    };
    let mut readings: Vec<Reading> = plain.into_iter().map(named(None)).collect();
    for spectrum in &spectra {
        readings.extend(
            spectrum
                .readings()
                .into_iter()
                .map(named(Some(spectrum.method))),
        );
    }

    let mut cautions = respiratory::cautions(breathing, bands);
    cautions.extend(disagreement(&spectra, bands));
    let corrected = intervals
        .iter()
        .filter(|interval| interval.corrected)
        .count();
    let percent = 100.0 * corrected as f64 / intervals.len() as f64;
    if percent > MANY_CORRECTED_PERCENT {
        cautions.push(Caution::ManyCorrected { percent });
    }
    Hrv {
        readings,
        method: main.method,
        spectra: spectra
            .into_iter()
            .filter(|spectrum| spectrum.band(bands.hf_hz).is_ok())
            .collect(),
        breaths,
        cautions,
    }
}
