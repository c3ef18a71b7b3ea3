//! What is said every thirty seconds.

use dsp::Moments;
use physio::{
    beats::Beat,
    breaths::{self, Breath},
    hrv::{self, Breathing, Caution, Index, Method, Need},
    intervals::{self, Interval},
    motion::Motion,
};
use serde::{Deserialize, Serialize};

use super::{INTERVAL_S, sensors::Sensors};
use crate::{
    core::{Organ, Reason, Span, is_left_in},
    methods::sound::sound_intervals,
};

/// Beat correction judges each interval by its neighbours, so it starts this long before a window.
pub(crate) const LEAD_S: f64 = 30.0;
/// Movement in this share of the interval, or of the spectrum's window, puts the lamp in doubt.
const MOVING_SHARE: f64 = 0.1;

/// The relative lamp's reference is the mean of this many verdicts, which cover the first five minutes.
const FIRST_VERDICTS: usize = 7;
/// It turns red when HF over LF has grown this many times since. A working value.
const RELATIVE_RED: f64 = 2.0;

/// A mean and a standard deviation.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spread {
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub sd: f64,
}

impl Spread {
    pub(crate) fn of(moments: Moments) -> Option<Self> {
        Some(Self {
            mean: moments.mean()?,
            sd: moments.variance()?.sqrt(),
        })
    }
}

/// A signal lately, beside the whole drive so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Levels {
    /// The last interval; absent when under half of it is sound.
    pub recent: Option<Spread>,
    /// From the start.
    pub drive: Option<Spread>,
}

/// Why a lit lamp may mean something else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
pub enum Doubt {
    /// The accelerometer or the gyroscope shows movement.
    #[error("movement")]
    Movement,
    /// Breathing falls in LF, which keeps the lamp green.
    #[error("slow breathing")]
    SlowBreathing,
    /// Breathing lies above HF, which keeps it green too.
    #[error("fast breathing")]
    FastBreathing,
    /// Many beats were corrected.
    #[error("many corrected beats")]
    CorrectedBeats,
}

/// The power of the intervals in the window that ends with a row.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spectrum {
    /// The window's length, which grows until the drive is as long as the setting.
    pub window_s: f64,
    /// Welch's, unless gaps call for Lomb-Scargle.
    pub method: Method,
    /// Absent until the window holds about five minutes.
    pub vlf_ms2: Option<f64>,
    /// 0.04 to 0.15 Hz.
    pub lf_ms2: f64,
    /// 0.15 to 0.4 Hz.
    pub hf_ms2: f64,
}

impl Spectrum {
    /// 100·HF / (LF + HF): HF's share in the verdict. LF has the rest.
    pub fn hf_nu(&self) -> f64 {
        100.0 * self.hf_ms2 / (self.lf_ms2 + self.hf_ms2)
    }

    /// Whether the lamp is red.
    pub fn is_red(&self) -> bool {
        self.hf_ms2 > self.lf_ms2
    }
}

/// How the two bands have changed since the drive's first verdict. The lamp follows the sign of
/// ln HF − ln LF, so the logarithms of the two factors add up to all that has moved it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shift {
    /// LF now over LF then.
    pub lf_factor: f64,
    /// HF now over HF then.
    pub hf_factor: f64,
}

impl Shift {
    /// HF's share of the change, 0 to 100. LF has the rest.
    pub fn hf_percent(&self) -> f64 {
        let [lf, hf] = [self.lf_factor, self.hf_factor].map(|factor| factor.ln().abs());
        100.0 * hf / (lf + hf)
    }
}

/// One interval of a drive.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// The interval.
    pub span: Span,
    /// Its mean RR and its SDNN, in ms.
    pub rr_ms: Option<Spread>,
    /// What lights the lamp.
    pub spectrum: Result<Spectrum, Reason>,
    /// Absent up to the first verdict, and on it.
    pub shift: Option<Shift>,
    /// HF over LF, as a multiple of this driver's in the first minutes; absent during those.
    #[serde(default)]
    pub over_start: Option<f64>,
    /// What to bear in mind.
    pub doubts: Vec<Doubt>,
    /// Breaths a minute in the interval.
    pub breathing_rate_bpm: Option<f64>,
    /// The rectified EMG.
    pub emg: Levels,
    /// The skin.
    pub skin: Levels,
    /// The mean of each second's acceleration without gravity.
    pub acceleration_g: Option<f64>,
    /// The mean of each second's rotation.
    pub rotation_deg_s: Option<f64>,
    /// The seconds in which either passed its limit.
    pub moving_s: Option<usize>,
}

impl Row {
    /// Whether the lamp that is relative to the driver's first minutes is red; `None` while it is off.
    pub fn is_red_for_driver(&self) -> Option<bool> {
        self.over_start.map(|times| times > RELATIVE_RED)
    }

    /// HF's share of LF + HF, 0 to 100, above which that lamp is red.
    pub fn driver_limit_nu(&self) -> Option<f64> {
        let spectrum = self.spectrum.ok()?;
        let limit = RELATIVE_RED * spectrum.hf_ms2 / spectrum.lf_ms2 / self.over_start?;
        Some(100.0 * limit / (1.0 + limit))
    }

    /// 60 000 over the mean RR.
    pub fn heart_rate_bpm(&self) -> Option<f64> {
        self.rr_ms.map(|rr| 60_000.0 / rr.mean)
    }
}

/// What is known of the heart and the breathing.
pub(crate) struct Heart<'a> {
    /// Absent without a sensor that gives single beats.
    pub(crate) beats: Option<&'a [Beat]>,
    pub(crate) breaths: &'a [Breath],
    pub(crate) excluded: &'a [Span],
}

/// Makes a drive's rows in turn.
pub(crate) struct Rows {
    window_s: f64,
    pub(crate) made: usize,
    first: Option<Spectrum>,
    /// The logarithm of HF over LF in the first verdicts.
    start: Moments,
    /// The muscle and the skin so far.
    totals: [Moments; 2],
}

impl Rows {
    pub(crate) fn new(window_s: f64) -> Self {
        Self {
            window_s,
            made: 0,
            first: None,
            start: Moments::default(),
            totals: Default::default(),
        }
    }

    /// The next row's interval, and its spectrum's window.
    pub(crate) fn spans(&self) -> (Span, Span) {
        let end_s = (self.made + 1) as f64 * INTERVAL_S;
        (
            Span::new(end_s - INTERVAL_S, end_s),
            Span::new((end_s - self.window_s).max(0.0), end_s),
        )
    }

    pub(crate) fn next(&mut self, heart: &Heart, sensors: &Sensors) -> Row {
        let (span, window) = self.spans();
        self.made += 1;
        let seconds = |span: Span| {
            let kept = |&second: &usize| is_left_in(heart.excluded, second as f64, 1.0);
            (span.start_s as usize..span.end_s as usize).filter(kept)
        };
        let [emg, skin] = [0, 1].map(|sensor| {
            let sound =
                seconds(span).filter_map(|second| sensors.levels()[sensor].get(second).copied());
            let sound = sound.filter(|second| second.count() > 0);
            let recent = sound.clone().sum();
            self.totals[sensor].merge(recent);
            Levels {
                recent: Spread::of(recent).filter(|_| 2.0 * sound.count() as f64 >= INTERVAL_S),
                drive: Spread::of(self.totals[sensor]),
            }
        });
        let strength = |motion| {
            seconds(span)
                .filter_map(|second| sensors.strength(motion, second))
                .collect::<Moments>()
                .mean()
        };
        let moving_s = |span| {
            seconds(span)
                .filter_map(|second| sensors.moved(second))
                .map(usize::from)
                .reduce(|a, b| a + b)
        };
        let is_restless = |span: Span| {
            moving_s(span).is_some_and(|count| count as f64 >= MOVING_SHARE * span.length_s())
        };
        let mut doubts =
            Vec::from_iter((is_restless(span) || is_restless(window)).then_some(Doubt::Movement));

        let intervals = heart
            .beats
            .map(|beats| corrected(beats, window))
            .ok_or(Reason::NoSensor(Organ::Heart));
        let inside = |span| sound_intervals(intervals.as_deref().map_err(|reason| *reason)?, span);
        // A window that is sound on the whole says nothing of now, if now the electrodes are off.
        let spectrum = inside(span).and(inside(window));
        let spectrum =
            spectrum.and_then(|intervals| measure(intervals, heart.breaths, window, &mut doubts));
        let shift = self.first.zip(spectrum.ok()).map(|(first, now)| Shift {
            lf_factor: now.lf_ms2 / first.lf_ms2,
            hf_factor: now.hf_ms2 / first.hf_ms2,
        });
        self.first = self.first.or(spectrum.ok());
        let balance = spectrum.ok().map(|it| (it.hf_ms2 / it.lf_ms2).ln());
        let start = self
            .start
            .mean()
            .filter(|_| self.start.count() == FIRST_VERDICTS);
        if let (None, Some(balance)) = (start, balance) {
            self.start.push(balance);
        }
        Row {
            span,
            rr_ms: inside(span)
                .ok()
                .and_then(|intervals| Spread::of(intervals.iter().map(|rr| rr.ms).collect())),
            spectrum,
            shift,
            over_start: balance.zip(start).map(|(now, start)| (now - start).exp()),
            doubts,
            breathing_rate_bpm: breaths::rate_bpm(heart.breaths, span.start_s, span.end_s),
            emg,
            skin,
            acceleration_g: strength(Motion::Acceleration),
            rotation_deg_s: strength(Motion::Rotation),
            moving_s: moving_s(span),
        }
    }
}

fn corrected(beats: &[Beat], window: Span) -> Vec<Interval> {
    let at = |time_s: f64| beats.partition_point(|beat| beat.time_s < time_s);
    intervals::correct(&beats[at(window.start_s - LEAD_S)..at(window.end_s)]).intervals()
}

fn measure(
    intervals: &[Interval],
    breaths: &[Breath],
    window: Span,
    doubts: &mut Vec<Doubt>,
) -> Result<Spectrum, Reason> {
    let at = |time_s: f64| breaths.partition_point(|breath| breath.time_s < time_s);
    let breathing = Breathing::derived(&breaths[at(window.start_s)..at(window.end_s)]);
    let hrv = hrv::analyze(intervals, breathing, &hrv::Settings::default());
    let value = |index| {
        hrv.get(index, None)
            .map_or(Err(Need::Variation), |reading| reading.value)
            .map_err(Reason::Needs)
    };
    let (lf_ms2, hf_ms2) = (value(Index::Lf)?, value(Index::Hf)?);
    // A paced heart has no power in either band, and so no share.
    value(Index::HfNu)?;
    doubts.extend(hrv.cautions.iter().map(|caution| match caution {
        Caution::SlowBreathing { .. } => Doubt::SlowBreathing,
        Caution::FastBreathing { .. } => Doubt::FastBreathing,
        _ => Doubt::CorrectedBeats,
    }));
    Ok(Spectrum {
        window_s: window.length_s(),
        method: hrv.method,
        vlf_ms2: value(Index::Vlf).ok(),
        lf_ms2,
        hf_ms2,
    })
}
