//! The slow part of the person, on a clock of its own: mood, breathing and the heart's pacemaker.
//!
//! Beats come from integral pulse frequency modulation: one fires whenever the integral of the
//! heart rate passes a whole number. Breathing sways that rate directly, and through a resonator
//! that stands for the baroreflex. Noise through the same resonator gives Mayer waves.

use std::{collections::VecDeque, f64::consts::TAU};

use super::{
    State, Traits,
    lungs::{Drive, Lungs},
    noise::{Noise, Stream, Wander},
    nose::Nose,
};

const STEP_S: f64 = 1.0 / 64.0;
/// The body runs this far ahead of the samples, since a P wave comes before its beat.
const LEAD_S: f64 = 0.375;
/// Stress takes hold faster than it lets go.
const AROUSAL_S: f64 = 10.0;
const RECOVERY_S: f64 = 22.0;
const RESONANCE_Q: f64 = 2.2;
/// The weights of the direct and the resonant path from breathing to heart rate.
const DIRECT_SWAY: f64 = 1.7;
const RESONANT_SWAY: f64 = 2.6;
/// Noise into the resonator, for Mayer waves of about 1.2 beats a minute.
const MAYER_DRIVE_BPM: f64 = 25.0;
const RATE_WANDER_BPM: f64 = 1.2;
const RATE_MEMORY_S: f64 = 40.0;
const DRIFT_MEMORY_S: f64 = 6.0;
const PACED_IRREGULARITY: f64 = 0.015;
const PACES_BPM: (f64, f64) = (2.0, 60.0);
const SLOWEST_HEART_BPM: f64 = 20.0;
/// A stimulus slows the heart by up to this much, in one smooth dip of this length.
const ORIENTING_BPM: f64 = 5.0;
const ORIENTING_S: f64 = 6.0;

/// The slow signals at one instant.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moment {
    pub(super) volume: f64,
    pub(super) thermistors_v: [f64; 3],
    /// The baseline's drift, in standard deviations.
    pub(super) drift: f64,
    /// From 0 at rest to about 1 under stress.
    pub(super) stress: f64,
}

impl Moment {
    fn towards(&self, next: &Self, share: f64) -> Self {
        let mix = |from: f64, to: f64| from + share * (to - from);
        Self {
            volume: mix(self.volume, next.volume),
            thermistors_v: [0, 1, 2].map(|i| mix(self.thermistors_v[i], next.thermistors_v[i])),
            drift: mix(self.drift, next.drift),
            stress: self.stress,
        }
    }
}

/// A heartbeat and what shapes it.
pub(super) struct Beat {
    pub(super) time_s: f64,
    pub(super) interval_s: f64,
    /// The lungs' volume about its middle, roughly ±0.5.
    pub(super) inflation: f64,
    pub(super) stress: f64,
}

/// A band-pass of gain 1 at its centre.
#[derive(Clone, Debug, Default)]
struct Resonator {
    band: f64,
    low: f64,
}

impl Resonator {
    fn step(&mut self, input: f64, centre_hz: f64) -> f64 {
        let turn = TAU * centre_hz * STEP_S;
        self.band += turn * ((input - self.band) / RESONANCE_Q - self.low);
        self.low += turn * self.band;
        self.band
    }
}

#[derive(Clone, Debug)]
pub(super) struct Body {
    traits: Traits,
    noise: Noise,
    script: Vec<(State, f64)>,
    pace_bpm: Option<f64>,
    /// The time and strength of each recent stimulus.
    stimuli: Vec<(f64, f64)>,
    stress: f64,
    calm: f64,
    lungs: Lungs,
    nose: Nose,
    baroreflex: Resonator,
    rate_wander: Wander,
    drift: Wander,
    /// The share of the way to the next beat.
    charge: f64,
    beats_s: Vec<f64>,
    steps: u64,
    recent: VecDeque<Moment>,
}

impl Body {
    pub(super) fn new(traits: Traits, seed: u64) -> Self {
        Self {
            traits,
            noise: Noise::new(seed, Stream::Body),
            script: Vec::new(),
            pace_bpm: None,
            stimuli: Vec::new(),
            stress: 0.0,
            calm: 0.0,
            lungs: Lungs::new(seed),
            nose: Nose::new(seed),
            baroreflex: Resonator::default(),
            rate_wander: Wander::default(),
            drift: Wander::default(),
            charge: 0.45,
            beats_s: Vec::new(),
            steps: 0,
            recent: VecDeque::new(),
        }
    }

    pub(super) fn follow(&mut self, script: &[(State, f64)]) {
        self.script = script.to_vec();
        if self.steps == 0 {
            (self.stress, self.calm) = self.mood_sought(0.0);
        }
    }

    pub(super) fn set_pace(&mut self, pace_bpm: Option<f64>) {
        self.pace_bpm = pace_bpm
            .filter(|pace| pace.is_finite())
            .map(|pace| pace.clamp(PACES_BPM.0, PACES_BPM.1));
    }

    pub(super) fn orient(&mut self, at_s: f64, strength: f64) {
        self.stimuli.retain(|it| at_s - it.0 < ORIENTING_S);
        self.stimuli.push((at_s, strength));
    }

    fn slowing_bpm(&self) -> f64 {
        let dip = |&(at_s, strength): &(f64, f64)| {
            let along = ((self.steps as f64 * STEP_S - at_s) / ORIENTING_S).clamp(0.0, 1.0);
            strength * ORIENTING_BPM * (1.0 - (TAU * along).cos()) / 2.0
        };
        self.stimuli.iter().map(dip).sum()
    }

    pub(super) fn beats_s(&self) -> &[f64] {
        &self.beats_s
    }

    pub(super) fn breaths_s(&self) -> &[f64] {
        &self.lungs.breaths_s
    }

    /// The slow signals at a time that never goes back. Beats are announced before they begin.
    pub(super) fn at(&mut self, time_s: f64, mut on_beat: impl FnMut(Beat)) -> Moment {
        while self.steps as f64 * STEP_S <= time_s + LEAD_S {
            self.step(&mut on_beat);
        }
        let position = time_s / STEP_S;
        let step = position as u64;
        while self.steps - (self.recent.len() as u64) < step {
            self.recent.pop_front();
        }
        self.recent[0].towards(&self.recent[1], position - step as f64)
    }

    fn step(&mut self, on_beat: &mut impl FnMut(Beat)) {
        let time_s = self.steps as f64 * STEP_S;
        self.steps += 1;
        self.move_mood(time_s);
        let (volume, middle) = self.lungs.volume(time_s, &self.breathing_drive());
        let inflation = volume - middle;
        let beats_a_second = self.heart_rate_bpm(inflation) / 60.0;
        self.charge += beats_a_second * STEP_S;
        if self.charge >= 1.0 {
            self.charge -= 1.0;
            let beat_s = time_s + STEP_S - self.charge / beats_a_second;
            self.beats_s.push(beat_s);
            on_beat(Beat {
                time_s: beat_s,
                interval_s: 1.0 / beats_a_second,
                inflation,
                stress: self.stress,
            });
        }
        self.recent.push_back(Moment {
            volume,
            thermistors_v: self.nose.step(STEP_S, volume),
            drift: self.drift.step(STEP_S, DRIFT_MEMORY_S, &mut self.noise),
            stress: self.stress,
        });
    }

    /// The levels of stress and of calm that the script asks for.
    fn mood_sought(&self, time_s: f64) -> (f64, f64) {
        let mut end_s = 0.0;
        let phase = self.script.iter().find(|(_, duration_s)| {
            end_s += duration_s;
            time_s < end_s
        });
        match phase.or(self.script.last()) {
            Some((State::Stress, _)) => (self.traits.reactivity, 0.0),
            Some((State::Calm, _)) => (0.0, 1.0),
            Some((State::Rest, _)) | None => (0.0, 0.0),
        }
    }

    fn move_mood(&mut self, time_s: f64) {
        let (stress, calm) = self.mood_sought(time_s);
        let lag_s = if stress > self.stress {
            AROUSAL_S
        } else {
            RECOVERY_S
        };
        self.stress += (stress - self.stress) * STEP_S / lag_s;
        self.calm += (calm - self.calm) * STEP_S / lag_s;
    }

    /// A quantity that is 1 at rest, and the given factors under stress and when calm.
    fn by_mood(&self, stressed: f64, calm: f64) -> f64 {
        (1.0 + (stressed - 1.0) * self.stress + (calm - 1.0) * self.calm).max(0.1)
    }

    fn breathing_drive(&self) -> Drive {
        match self.pace_bpm {
            Some(rate_bpm) => Drive {
                rate_bpm,
                irregularity: PACED_IRREGULARITY,
            },
            None => Drive {
                rate_bpm: self.traits.breathing_rate_bpm * self.by_mood(1.36, 0.84),
                irregularity: 0.07 * self.by_mood(2.2, 0.7),
            },
        }
    }

    fn heart_rate_bpm(&mut self, inflation: f64) -> f64 {
        let sway_bpm = self.traits.sinus_arrhythmia_bpm * self.by_mood(0.4, 1.15) * inflation;
        let resonant_bpm = self.baroreflex.step(
            RESONANT_SWAY * sway_bpm + MAYER_DRIVE_BPM * self.noise.normal(),
            self.traits.resonance_hz,
        );
        let wander = self
            .rate_wander
            .step(STEP_S, RATE_MEMORY_S, &mut self.noise);
        let level_bpm =
            self.traits.heart_rate_bpm + 17.0 * self.stress - 3.5 * self.calm - self.slowing_bpm();
        (level_bpm + DIRECT_SWAY * sway_bpm + resonant_bpm + RATE_WANDER_BPM * wander)
            .max(SLOWEST_HEART_BPM)
    }
}
