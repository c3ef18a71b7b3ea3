//! Heartbeats from an ECG, found as its samples stream in.
//!
//! Results do not depend on how the samples are cut into chunks, nor on the lead's sign, gain or
//! offset. A sample that is not finite is a lost sample.

mod acquire;
mod bands;
mod edge;
mod evidence;
mod finder;
mod hum;
mod outline;
mod peaks;
mod presence;
mod published;
mod rhythm;
mod shapes;
mod tracker;

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::quality::{BadRate, Quality};
pub use finder::BeatFinder;

/// No beat or verdict is reported later than this after its signal, in seconds.
pub const LATENCY_S: f64 = 3.0;

/// Two beats further apart than this (20 a minute) have a gap between them, not an interval.
pub const LONGEST_INTERVAL_S: f64 = 3.0;

/// One heartbeat. The lead is turned so that the main wave of the QRS complex, called R, points up.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Beat {
    /// The peak of R, in seconds from the first sample.
    pub time_s: f64,
    /// Where the rise to R begins.
    pub q_s: f64,
    /// Where the fall from R ends.
    pub s_s: f64,
    /// R's height over the mean of Q and S, in the signal's unit.
    pub amplitude: f64,
    /// The steepest slope between Q and R, fitted over 8 ms, in the signal's unit per ms. Positive.
    pub up_slope: f64,
    /// The same between R and S. Negative.
    pub down_slope: f64,
    /// Whether the time since the previous beat is not an RR interval, because signal was lost,
    /// flat or noisy there. True for the first beat.
    pub after_gap: bool,
    /// From 0 to 1: how much the wave alone, leaving the rhythm aside, looks like a beat.
    pub confidence: f64,
    /// Whether the lead had to be turned over for R to point up.
    #[serde(default)]
    pub turned: bool,
}

impl Beat {
    /// A beat of which only the time is known. What describes its shape is NaN.
    pub fn at(time_s: f64) -> Self {
        Self {
            time_s,
            q_s: f64::NAN,
            s_s: f64::NAN,
            amplitude: f64::NAN,
            up_slope: f64::NAN,
            down_slope: f64::NAN,
            after_gap: false,
            confidence: 1.0,
            turned: false,
        }
    }
}

/// What a [`BeatFinder`] has found. It only appends, so the lists may be drained at any time.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Beats {
    /// The beats, in order.
    pub beats: Vec<Beat>,
    /// A verdict for each second, in order.
    pub quality: Vec<Quality>,
    /// Nothing more will be reported before this time.
    pub final_s: f64,
}

/// Finds the beats of a whole ECG.
pub fn find(samples: &[f64], rate_hz: f64, detector: Detector) -> Result<Beats, BadRate> {
    let mut finder = BeatFinder::new(rate_hz, detector)?;
    let mut found = Beats::default();
    finder.push(samples, &mut found);
    finder.finish(&mut found);
    Ok(found)
}

/// Beats from a source that gives only their times. Times that do not advance are dropped.
pub fn from_times(times_s: &[f64]) -> Vec<Beat> {
    let mut last_s = f64::NEG_INFINITY;
    let mut beats = Vec::with_capacity(times_s.len());
    for &time_s in times_s {
        if time_s.is_finite() && time_s > last_s {
            let after_gap = time_s - last_s > LONGEST_INTERVAL_S;
            beats.push(Beat {
                after_gap,
                ..Beat::at(time_s)
            });
            last_s = time_s;
        }
    }
    beats
}

/// A way to tell beats from the rest of an ECG. All share the measuring of each beat and of quality.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Detector {
    /// Weighs each wave's size, shape and place in the rhythm.
    #[default]
    Sosiego,
    /// Pan and Tompkins, 1985.
    PanTompkins,
    /// A fast rise of a part of the signal's range (SCRATER, 2016).
    Amplitude,
    /// A peak that a trough follows (García Casado, 2017).
    Triangle,
    /// A 17 Hz band-pass and a moving threshold (ECGLab).
    Ecglab,
    /// The middle of two crossings of a level (Pérez Olán, 2004).
    Threshold,
}

impl Detector {
    /// Every detector, the default first.
    pub const ALL: &[Self] = &[
        Self::Sosiego,
        Self::PanTompkins,
        Self::Amplitude,
        Self::Triangle,
        Self::Ecglab,
        Self::Threshold,
    ];

    /// Its name on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sosiego => "sosiego",
            Self::PanTompkins => "pan-tompkins",
            Self::Amplitude => "amplitude",
            Self::Triangle => "triangle",
            Self::Ecglab => "ecglab",
            Self::Threshold => "threshold",
        }
    }
}

impl fmt::Display for Detector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A name that no [`Detector`] has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no detector called \"{0}\"; choose one of {names}", names = detector_names())]
pub struct UnknownDetector(String);

fn detector_names() -> String {
    let names: Vec<_> = Detector::ALL
        .iter()
        .map(|detector| detector.name())
        .collect();
    names.join(", ")
}

impl FromStr for Detector {
    type Err = UnknownDetector;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let mut all = Self::ALL.iter().copied();
        all.find(|detector| detector.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| UnknownDetector(name.to_owned()))
    }
}

/// A warning that the heart is implausible, which a wrong sampling rate would explain.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DoubtfulRate {
    /// The sampling rate that was used.
    pub rate_hz: f64,
    /// The median heart rate that it gives.
    pub heart_rate_bpm: f64,
    /// The median time from Q to S that it gives.
    pub qrs_ms: f64,
}

impl fmt::Display for DoubtfulRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "at a sampling rate of {} Hz the heart beats {:.0} times a minute with a QRS complex of \
             {:.0} ms, which is unlikely; check the sampling rate",
            self.rate_hz, self.heart_rate_bpm, self.qrs_ms
        )
    }
}

impl DoubtfulRate {
    /// Whether some hearts do beat so, as an athlete's does asleep or anyone's in a sprint.
    pub fn is_possible(&self) -> bool {
        (25.0..=230.0).contains(&self.heart_rate_bpm)
            && (self.qrs_ms >= NARROWEST_MS || self.qrs_ms.is_nan())
    }
}

const NARROWEST_MS: f64 = 30.0;

/// Warns when the median heart rate is one that a seated person hardly has, or the QRS complex too
/// narrow: at a rate far too high, beats crowd so closely that only every other one is found.
pub fn doubt_rate(beats: &[Beat], rate_hz: f64) -> Option<DoubtfulRate> {
    const PLAUSIBLE_BPM: std::ops::RangeInclusive<f64> = 40.0..=170.0;
    const FEWEST_INTERVALS: usize = 4;

    // Gaps count too: at a rate far too low, every interval is long enough to be taken for one.
    let mut spans_s: Vec<f64> = beats
        .windows(2)
        .map(|two| two[1].time_s - two[0].time_s)
        .collect();
    if spans_s.len() < FEWEST_INTERVALS {
        return None;
    }
    let heart_rate_bpm = 60.0 / dsp::stats::median(&mut spans_s);
    let mut widths_ms: Vec<f64> = beats
        .iter()
        .map(|beat| 1000.0 * (beat.s_s - beat.q_s))
        .collect();
    let qrs_ms = dsp::stats::median(&mut widths_ms);
    (!PLAUSIBLE_BPM.contains(&heart_rate_bpm) || qrs_ms < NARROWEST_MS).then_some(DoubtfulRate {
        rate_hz,
        heart_rate_bpm,
        qrs_ms,
    })
}
