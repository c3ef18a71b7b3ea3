use formats::{Block, Header, Recording};
use physio::{
    beats::Beat,
    breaths::{self, Breath},
    hrv::Need,
};
use serde::{Deserialize, Serialize};

use super::review::Sources;
use crate::{
    analysis::{Analysis, Output, Review, Sensor, Tracks},
    core::{Edits, Input, LAG_S, Reason, Settings, SetupError, SkinSettings, Span, Table},
    methods::fatigue::{
        self, Sensors,
        row::{Heart, LEAD_S, Rows},
    },
};
pub use crate::{
    core::{FATIGUE_WINDOWS_S as WINDOWS_S, USUAL_FATIGUE_WINDOW_S as USUAL_WINDOW_S},
    methods::fatigue::{Doubt, Fitted, INTERVAL_S, Levels, Moment, Shift, Spectrum, Spread},
};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Lack {
    #[error("{0}")]
    Beats(Reason),
    #[error("LF {0}")]
    Spectrum(Need),
}

impl From<Reason> for Lack {
    fn from(reason: Reason) -> Self {
        match reason {
            Reason::Needs(need) => Self::Spectrum(need),
            other => Self::Beats(other),
        }
    }
}

impl From<Lack> for Reason {
    fn from(lack: Lack) -> Self {
        match lack {
            Lack::Spectrum(need) => Self::Needs(need),
            Lack::Beats(reason) => reason,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    pub span: Span,
    pub rr_ms: Option<Spread>,
    pub spectrum: Result<Spectrum, Lack>,
    pub shift: Option<Shift>,
    #[serde(default)]
    pub over_start: Option<f64>,
    pub doubts: Vec<Doubt>,
    pub breathing_rate_bpm: Option<f64>,
    pub emg: Levels,
    pub skin: Levels,
    pub acceleration_g: Option<f64>,
    pub rotation_deg_s: Option<f64>,
    pub moving_s: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Log {
    pub rows: Vec<Row>,
    pub window_s: f64,
    pub heart: Option<String>,
    pub breathing: Option<String>,
    pub fitted: Fitted,
    pub simulated: bool,
}

/// The released row and log differ from today's only in the type of a reason.
macro_rules! twins {
    ($from:ty => $to:ty, $it:ident, $own:ident: $value:expr, $($same:ident)*) => {
        impl From<$from> for $to {
            fn from($it: $from) -> Self {
                Self { $own: $value, $($same: $it.$same),* }
            }
        }
    };
    ($from_row:ty => $to_row:ty, $from_log:ty => $to_log:ty) => {
        twins!($from_row => $to_row, it, spectrum: it.spectrum.map_err(Into::into),
            span rr_ms shift over_start doubts breathing_rate_bpm emg skin acceleration_g rotation_deg_s moving_s);
        twins!($from_log => $to_log, it, rows: it.rows.into_iter().map(Into::into).collect(),
            window_s heart breathing fitted simulated);
    };
}
twins!(fatigue::Row => Row, fatigue::Log => Log);
twins!(Row => fatigue::Row, Log => fatigue::Log);

impl Row {
    pub fn heart_rate_bpm(&self) -> Option<f64> {
        fatigue::Row::from(self.clone()).heart_rate_bpm()
    }
}

impl Log {
    pub fn tables(&self) -> [Table; 2] {
        fatigue::Log::from(self.clone()).tables()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Inputs {
    pub sources: Sources,
    pub emg: Input,
    pub skin: SkinSettings,
}

pub struct Drive(Analysis, Sensors);

impl Drive {
    #[deprecated = "use `methods::fatigue::Log::of`"]
    pub fn read(
        recording: &Recording,
        inputs: &Inputs,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, SetupError> {
        let mut settings = inputs.sources.settings();
        (settings.emg, settings.skin) = (inputs.emg, inputs.skin.clone());
        let analysis = Analysis::new(recording, settings.into(), &mut |done| progress(done / 2.0))?;
        let sensors = Sensors::read(recording, &analysis, &mut |done| progress(0.5 + done / 2.0))?;
        Ok(Self(analysis, sensors))
    }

    pub fn review(&self) -> &Review {
        self.0.review()
    }

    pub fn log(&mut self, edits: Edits, window_s: f64) -> Log {
        let mut work = self.0.work().clone();
        work.settings.edits = edits;
        work.settings.fatigue_window_s = match window_s.is_nan() {
            true => USUAL_WINDOW_S,
            false => window_s.clamp(*WINDOWS_S.start(), *WINDOWS_S.end()),
        };
        self.0.lay_over(work);
        fatigue::Log::of(&self.0, &self.1).into()
    }
}

/// Hears of the beats and breaths through a monitor's output, where today's reads its tracks.
pub struct Watch {
    skin: Tracks,
    sensors: Sensors,
    rows: Rows,
    beats: Vec<Beat>,
    breaths_s: Vec<f64>,
    breathing_sound: Vec<bool>,
}

impl Watch {
    #[deprecated = "use `methods::fatigue::Watch`"]
    pub fn new(header: &Header) -> Result<Self, SetupError> {
        let mut settings = Settings::default();
        [settings.heart, settings.breathing, settings.pulse] = [Input::NoChannel; 3];
        let skin = Tracks::for_header(header, &settings)?;
        Ok(Self {
            sensors: Sensors::new(header, &skin),
            skin,
            rows: Rows::new(USUAL_WINDOW_S),
            beats: Vec::new(),
            breaths_s: Vec::new(),
            breathing_sound: Vec::new(),
        })
    }

    pub fn push(&mut self, block: &Block) {
        self.skin.push(block, &mut Output::default());
        self.sensors.push(block, &self.skin);
        self.skin.forget_before(self.skin.duration_s());
    }

    pub fn hear(&mut self, output: &Output, time_s: f64) -> Vec<Row> {
        self.beats.extend(&output.beats);
        self.breaths_s.extend(&output.breaths_s);
        let of_breathing = |sensor| {
            matches!(
                sensor,
                Sensor::Breathing | Sensor::RightNostril | Sensor::LeftNostril
            )
        };
        for verdict in output
            .quality
            .iter()
            .filter(|verdict| of_breathing(verdict.sensor))
        {
            let second = verdict.second as usize;
            self.breathing_sound
                .resize(self.breathing_sound.len().max(second + 1), false);
            self.breathing_sound[second] |= verdict.quality.keeps_time();
        }
        let mut rows = Vec::new();
        while self.rows.spans().0.end_s + LAG_S <= time_s {
            let window = self.rows.spans().1;
            let keep_s = window.start_s - LEAD_S;
            // The last beat stays, to show that there is a sensor.
            let old = self.beats.partition_point(|beat| beat.time_s < keep_s);
            self.beats
                .drain(..old.min(self.beats.len().saturating_sub(1)));
            self.breaths_s.retain(|&time_s| time_s >= keep_s);
            let breaths = self.breaths(window.end_s);
            let heart = Heart {
                beats: (!self.beats.is_empty()).then_some(&self.beats),
                breaths: &breaths,
                excluded: &[],
            };
            rows.push(self.rows.next(&heart, &self.sensors).into());
        }
        rows
    }

    fn breaths(&self, end_s: f64) -> Vec<Breath> {
        if self.breathing_sound.is_empty() {
            return breaths::from_beats(
                &self.beats[..self.beats.partition_point(|beat| beat.time_s < end_s)],
            );
        }
        let mut last_s = None;
        let breath = |&time_s: &f64| {
            let is_sound = |second| self.breathing_sound.get(second) == Some(&true);
            let mut breath = Breath::at(time_s);
            breath.after_gap = last_s
                .replace(time_s)
                .is_none_or(|last_s| !(last_s as usize..time_s as usize).all(is_sound));
            breath
        };
        self.breaths_s
            .iter()
            .take_while(|&&time_s| time_s < end_s)
            .map(breath)
            .collect()
    }

    pub fn fitted(&self) -> Fitted {
        self.sensors.fitted()
    }

    pub fn moment(&self) -> Moment {
        self.sensors.moment()
    }
}
