//! A seeded, simulated person who can rest, be stressed and calm down, and who knows their own
//! true beats and breaths. It serves demonstrations and tests, and says nothing about real people.
//!
//! ```
//! use sosiego_physio::simulator::{Person, State};
//!
//! let mut person = Person::new(7, 256.0).following(&[(State::Rest, 60.0), (State::Stress, 60.0)]);
//! let ecg_mv: Vec<f64> = person.by_ref().take(120 * 256).map(|sample| sample.ecg_mv).collect();
//! assert!(person.beats_s().len() > 100);
//! ```

mod body;
mod brain;
mod ecg;
mod finger;
mod lungs;
mod noise;
mod nose;
#[cfg(test)]
mod tests;
mod trunk;

use rand::Rng;
use serde::{Deserialize, Serialize};

use body::{Body, Moment};
pub use brain::Brain;
use ecg::Lead;
use finger::Finger;
pub use finger::{FingerSample, TrueResponse};
use noise::{Noise, Stream};
pub use trunk::{Trunk, TrunkSample};

/// White noise of a thermistor's amplifier, about one step of a 12-bit converter.
const THERMISTOR_NOISE_V: f64 = 0.0006;

/// How the person feels. The body follows over some tens of seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum State {
    /// Sitting quietly.
    Rest,
    /// A faster, steadier heart, and quick, irregular breaths that are less coupled to it.
    Stress,
    /// A slower heart, and slow, even breaths that sway it more.
    Calm,
}

/// What sets one person and their room apart. Draw them with [`Traits::from_seed`], then adjust.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Traits {
    /// Heart rate at rest.
    pub heart_rate_bpm: f64,
    /// Breaths a minute at rest.
    pub breathing_rate_bpm: f64,
    /// How far a resting breath moves the heart rate either way.
    pub sinus_arrhythmia_bpm: f64,
    /// The breathing frequency at which the heart rate swings most.
    pub resonance_hz: f64,
    /// The strength of the response to stress; 1 adds 17 beats a minute.
    pub reactivity: f64,
    /// Height of the R wave.
    pub r_wave_mv: f64,
    /// Frequency of the mains.
    pub mains_hz: f64,
    /// Amplitude of the mains hum on the ECG.
    pub hum_mv: f64,
    /// Standard deviation of the ECG baseline's slow drift.
    pub drift_mv: f64,
    /// Standard deviation of the ECG's white noise at rest; tense muscles add to it.
    pub noise_mv: f64,
}

impl Traits {
    /// A healthy adult, the same for the same seed.
    pub fn from_seed(seed: u64) -> Self {
        let mut random = Stream::Traits.generator(seed);
        Self {
            heart_rate_bpm: random.random_range(61.0..76.0),
            breathing_rate_bpm: random.random_range(13.0..15.5),
            sinus_arrhythmia_bpm: random.random_range(2.5..4.0),
            resonance_hz: random.random_range(0.092..0.106),
            reactivity: random.random_range(0.85..1.2),
            r_wave_mv: random.random_range(0.9..1.4),
            mains_hz: if random.random() { 50.0 } else { 60.0 },
            hum_mv: random.random_range(0.015..0.04),
            drift_mv: 0.05,
            noise_mv: 0.006,
        }
    }
}

/// What the sensors read at one instant, before any converter.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// Lead II at the body.
    pub ecg_mv: f64,
    /// The right nostril's amplified thermistor. It rises on breathing in.
    pub right_v: f64,
    /// The left nostril's amplified thermistor.
    pub left_v: f64,
    /// The amplified thermistor in the room's air.
    pub ambient_v: f64,
    /// What a perfect belt would read: 0 after breathing out, about 1 after a resting breath in.
    pub belt: f64,
}

/// An endless iterator of [`Sample`]s. One seed gives the same beats and breaths at every rate.
#[derive(Clone, Debug)]
pub struct Person {
    rate_hz: f64,
    samples: u64,
    body: Body,
    lead: Lead,
    finger: Finger,
    noise: Noise,
}

impl Person {
    /// The person of this seed, at rest, sampled at a positive `rate_hz`.
    pub fn new(seed: u64, rate_hz: f64) -> Self {
        Self::with_traits(Traits::from_seed(seed), seed, rate_hz)
    }

    /// A person with chosen traits; the seed decides each breath, beat and speck of noise.
    pub fn with_traits(traits: Traits, seed: u64, rate_hz: f64) -> Self {
        assert!(rate_hz > 0.0, "a sampling rate must be positive");
        Self {
            rate_hz,
            samples: 0,
            lead: Lead::new(&traits, seed),
            finger: Finger::new(seed),
            body: Body::new(traits, seed),
            noise: Noise::new(seed, Stream::Sensors),
        }
    }

    /// Goes through these states, each for so many seconds from the start, and stays in the last.
    #[must_use]
    pub fn following(mut self, script: &[(State, f64)]) -> Self {
        self.body.follow(script);
        self
    }

    /// Leaves any script and moves towards this state.
    pub fn set_state(&mut self, state: State) {
        self.body.follow(&[(state, 0.0)]);
    }

    /// Follows a pacer at so many breaths a minute from the next breath on; `None` breathes freely.
    pub fn set_pace(&mut self, breaths_per_minute: Option<f64>) {
        self.body.set_pace(breaths_per_minute);
    }

    /// The time of the next sample.
    pub fn time_s(&self) -> f64 {
        self.samples as f64 / self.rate_hz
    }

    /// The true time of every R peak so far.
    pub fn beats_s(&self) -> &[f64] {
        self.so_far(self.body.beats_s())
    }

    /// The true time at which each breath in has ended so far.
    pub fn breaths_s(&self) -> &[f64] {
        self.so_far(self.body.breaths_s())
    }

    /// Brings about a skin response a second or two after each of these times.
    #[must_use]
    pub fn startled_at(mut self, stimuli_s: &[f64]) -> Self {
        stimuli_s
            .iter()
            .for_each(|&at_s| self.finger.startle(at_s, 1.0));
        self
    }

    /// Answers a stimulus that begins now. With a `strength` of 1, the heart slows by 5 beats a minute
    /// three seconds on, and the skin responds by about 0.6 µS.
    pub fn react(&mut self, strength: f64) {
        if strength > 0.0 && strength.is_finite() {
            self.finger.startle(self.time_s(), strength);
            self.body.orient(self.time_s(), strength);
        }
    }

    /// Every true skin response that [`Person::sample_with_finger`] has shown so far.
    pub fn responses(&self) -> &[TrueResponse] {
        &self.finger.responses
    }

    /// The next sample.
    pub fn sample(&mut self) -> Sample {
        self.step().0
    }

    /// The next sample, with skin conductance and the pulse wave.
    pub fn sample_with_finger(&mut self) -> (Sample, FingerSample) {
        let time_s = self.time_s();
        let (sample, moment) = self.step();
        let finger = FingerSample {
            skin_us: self.finger.skin_us(time_s, &moment),
            pulse: self.finger.pulse(time_s, &moment),
        };
        (sample, finger)
    }

    fn step(&mut self) -> (Sample, Moment) {
        let time_s = self.time_s();
        self.samples += 1;
        let (lead, finger) = (&mut self.lead, &mut self.finger);
        let moment: Moment = self.body.at(time_s, |beat| {
            finger.add(&beat);
            lead.add(beat);
        });
        let [right_v, left_v, ambient_v] = moment
            .thermistors_v
            .map(|volts| volts + THERMISTOR_NOISE_V * self.noise.normal());
        let sample = Sample {
            ecg_mv: self.lead.at(time_s, &moment, self.noise.normal()),
            right_v,
            left_v,
            ambient_v,
            belt: moment.volume,
        };
        (sample, moment)
    }

    /// The body runs a little ahead of the samples; this leaves out what is still to come.
    fn so_far<'a>(&self, times_s: &'a [f64]) -> &'a [f64] {
        &times_s[..times_s.partition_point(|&time_s| time_s < self.time_s())]
    }
}

impl Iterator for Person {
    type Item = Sample;

    fn next(&mut self) -> Option<Sample> {
        Some(self.sample())
    }
}
