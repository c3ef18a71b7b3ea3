//! What sensors on the fingers read: skin conductance, and the pulse wave.

use std::collections::VecDeque;

use super::{
    body::{Beat, Moment},
    noise::{Noise, Stream},
};

/// Responses a minute at rest, and how many full stress adds.
const RESTING_RESPONSES: f64 = 2.0;
const STRESSED_RESPONSES: f64 = 11.0;
/// A response may begin at chances that come about this far apart.
const CHANCE_S: f64 = 2.6;
const REFRACTORY_S: f64 = 1.5;
const LATENCY_S: f64 = 1.8;
const TYPICAL_US: f64 = 0.3;
/// After this long a response is under a ten-thousandth of its height.
const RESPONSE_LASTS_S: f64 = 60.0;
const SKIN_NOISE_US: f64 = 0.006;
/// The pulse's waves: delay after the beat, width and height. The last is the reflection.
const PULSE_WAVES: [(f64, f64, f64); 3] =
    [(0.32, 0.055, 0.8), (0.42, 0.09, 0.45), (0.62, 0.11, 0.33)];
const PULSE_LASTS_S: f64 = 2.0;
const PULSE_NOISE: f64 = 0.01;

/// What the sensors on the fingers read at one instant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FingerSample {
    /// Skin conductance.
    pub skin_us: f64,
    /// The pulse wave; a resting beat is about 1 high.
    pub pulse: f64,
}

/// A response that the simulated skin truly made.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrueResponse {
    /// Where it begins.
    pub onset_s: f64,
    /// Its height, were it alone.
    pub amplitude_us: f64,
    rise_s: f64,
    decay_s: f64,
    /// The height of the difference of its exponentials.
    top: f64,
}

impl TrueResponse {
    /// Bateman's function, `exp(−t/decay) − exp(−t/rise)`, scaled to the amplitude.
    fn new(onset_s: f64, amplitude_us: f64, rise_s: f64, decay_s: f64) -> Self {
        let ratio = rise_s / decay_s;
        Self {
            onset_s,
            amplitude_us,
            rise_s,
            decay_s,
            top: (1.0 - ratio) * ratio.powf(rise_s / (decay_s - rise_s)),
        }
    }

    fn at(&self, time_s: f64) -> f64 {
        let since_s = (time_s - self.onset_s).max(0.0);
        let shape = (-since_s / self.decay_s).exp() - (-since_s / self.rise_s).exp();
        self.amplitude_us * shape / self.top
    }
}

#[derive(Clone, Debug)]
pub(super) struct Finger {
    glands: Noise,
    sensors: Noise,
    level_us: f64,
    next_chance_s: f64,
    /// The onsets that stimuli will bring about, in order, each with its strength.
    startles_s: VecDeque<(f64, f64)>,
    pub(super) responses: Vec<TrueResponse>,
    /// The recent beats' times and heights.
    pulses: VecDeque<(f64, f64)>,
}

impl Finger {
    pub(super) fn new(seed: u64) -> Self {
        let mut glands = Noise::new(seed, Stream::Glands);
        Self {
            level_us: 3.0 * glands.factor(0.3),
            next_chance_s: 2.0 * CHANCE_S,
            glands,
            sensors: Noise::new(seed, Stream::Finger),
            startles_s: VecDeque::new(),
            responses: Vec::new(),
            pulses: VecDeque::new(),
        }
    }

    pub(super) fn startle(&mut self, stimulus_s: f64, strength: f64) {
        let onset_s = stimulus_s + LATENCY_S * self.glands.factor(0.12);
        let place = self.startles_s.partition_point(|it| it.0 < onset_s);
        self.startles_s.insert(place, (onset_s, strength));
    }

    /// Stress narrows the finger's vessels, and breathing in lessens each stroke.
    pub(super) fn add(&mut self, beat: &Beat) {
        let height = (1.0 - 0.3 * beat.stress) * (1.0 - 0.12 * beat.inflation);
        self.pulses
            .retain(|(beat_s, _)| beat.time_s - beat_s < PULSE_LASTS_S);
        self.pulses.push_back((beat.time_s, height));
    }

    fn respond(&mut self, onset_s: f64, typical_us: f64) {
        let amplitude_us = typical_us * self.glands.factor(0.5);
        let (rise_s, decay_s) = (
            0.75 * self.glands.factor(0.15),
            3.0 * self.glands.factor(0.2),
        );
        let response = TrueResponse::new(onset_s, amplitude_us, rise_s, decay_s);
        self.responses.push(response);
    }

    /// The conductance at a time that never goes back.
    pub(super) fn skin_us(&mut self, time_s: f64, moment: &Moment) -> f64 {
        while self.next_chance_s <= time_s {
            let onset_s = self.next_chance_s;
            self.next_chance_s +=
                REFRACTORY_S + (CHANCE_S - REFRACTORY_S) * self.glands.factor(0.6);
            let a_minute = RESTING_RESPONSES + STRESSED_RESPONSES * moment.stress;
            let mut others_s = (self.responses.last().map(|last| last.onset_s).into_iter())
                .chain(self.startles_s.front().map(|it| it.0));
            let crowded = others_s.any(|at_s| (at_s - onset_s).abs() < REFRACTORY_S);
            if self.glands.uniform() < a_minute * CHANCE_S / 60.0 && !crowded {
                self.respond(onset_s, TYPICAL_US);
            }
        }
        while let Some(&(onset_s, strength)) = self.startles_s.front().filter(|it| it.0 <= time_s) {
            self.startles_s.pop_front();
            self.respond(onset_s, 2.0 * TYPICAL_US * strength);
        }
        let recent = (self.responses.iter().rev())
            .take_while(|response| time_s - response.onset_s < RESPONSE_LASTS_S);
        let phasic_us: f64 = recent.map(|response| response.at(time_s)).sum();
        let drift = 0.04 * (time_s / 37.0).sin() + 0.05 * (time_s / 143.0).cos();
        self.level_us * (1.0 + drift + 0.25 * moment.stress * moment.stress)
            + phasic_us
            + SKIN_NOISE_US * self.sensors.normal()
    }

    /// The pulse wave at a time.
    pub(super) fn pulse(&mut self, time_s: f64, moment: &Moment) -> f64 {
        let stroke = |&(beat_s, height): &(f64, f64)| {
            let wave = |(delay_s, width_s, share): (f64, f64, f64)| {
                share * (-0.5 * ((time_s - beat_s - delay_s) / width_s).powi(2)).exp()
            };
            height * PULSE_WAVES.into_iter().map(wave).sum::<f64>()
        };
        self.pulses.iter().map(stroke).sum::<f64>()
            + 0.15 * (moment.drift - moment.volume)
            + PULSE_NOISE * self.sensors.normal()
    }
}
