//! Fatigue beside a live monitor, from the beats and breaths that it finds.

use formats::{Block, Header};
use physio::{
    beats::Beat,
    breaths::{self, Breath},
};

use super::{
    Fitted, Inputs, Moment, Row, USUAL_WINDOW_S,
    row::{Heart, LEAD_S, Rows},
    sensors::Sensors,
};
use crate::monitor::{LAG_S, Output, Sensor, SetupError};

/// Follows a stream that may never end. It keeps a few minutes of beats, and a few numbers for
/// each second of the other sensors.
pub struct Watch {
    sensors: Sensors,
    rows: Rows,
    beats: Vec<Beat>,
    breaths_s: Vec<f64>,
    /// For each second, whether some breathing sensor could be trusted; empty without one.
    breathing_sound: Vec<bool>,
}

impl Watch {
    /// For a stream with this header's channels.
    pub fn new(header: &Header) -> Result<Self, SetupError> {
        Ok(Self {
            sensors: Sensors::new(header, &Inputs::default())?,
            rows: Rows::new(USUAL_WINDOW_S),
            beats: Vec::new(),
            breaths_s: Vec::new(),
            breathing_sound: Vec::new(),
        })
    }

    /// Takes the samples that the monitor is given.
    pub fn push(&mut self, block: &Block) {
        self.sensors.push(block);
    }

    /// Takes what the monitor has found since the last call, and gives the rows that have fallen
    /// due by `time_s`.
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
            rows.push(self.rows.next(&heart, &self.sensors));
        }
        rows
    }

    /// Those up to `end_s`, however far the stream has run ahead.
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

    /// The sensors that it reads.
    pub fn fitted(&self) -> Fitted {
        self.sensors.fitted()
    }

    /// What they read now.
    pub fn moment(&self) -> Moment {
        self.sensors.moment()
    }
}
