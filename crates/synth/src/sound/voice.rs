//! A crying or screaming voice: a rough buzz through the resonances of a throat.

use std::f64::consts::PI;

use super::parts::{Filter, Oscillator, gate, ramp};
use crate::Dice;

/// What kind of voice it is. Pairs are ranges that each cry draws from.
pub(super) struct Throat {
    pitch_hz: (f64, f64),
    formants_hz: [f64; 3],
    cry_s: (f64, f64),
    /// How many cries come in a row, and the silence after them.
    bout: u32,
    rest_s: (f64, f64),
}

/// An infant cries at 400 to 600 Hz, through a tract half as long as an adult's.
pub(super) const BABY: Throat = Throat {
    pitch_hz: (430.0, 560.0),
    formants_hz: [1250.0, 2900.0, 4300.0],
    cry_s: (0.55, 1.7),
    bout: 8,
    rest_s: (1.5, 4.5),
};

pub(super) const SCREAM: Throat = Throat {
    pitch_hz: (720.0, 1150.0),
    formants_hz: [1050.0, 1650.0, 3000.0],
    cry_s: (1.3, 2.6),
    bout: 1,
    rest_s: (9.0, 21.0),
};

const GASP_S: f64 = 0.42;

pub(super) struct Voice {
    throat: Throat,
    dice: Dice,
    cries: u32,
    start_s: f64,
    length_s: f64,
    pitch_hz: f64,
    roughness: f64,
    cords: Oscillator,
    rasp: Oscillator,
    tremble: Oscillator,
    jitter: Filter,
    formants: [Filter; 3],
}

impl Voice {
    pub(super) fn new(throat: Throat, seed: u64, first_s: f64) -> Self {
        Self {
            dice: Dice::new(seed),
            cries: 0,
            start_s: first_s,
            length_s: throat.cry_s.1,
            pitch_hz: throat.pitch_hz.0,
            roughness: 0.5,
            cords: Oscillator::default(),
            rasp: Oscillator::default(),
            tremble: Oscillator::default(),
            jitter: Filter::default(),
            formants: Default::default(),
            throat,
        }
    }

    fn draw_next_cry(&mut self, time_s: f64) {
        let Self { dice, throat, .. } = self;
        self.cries += 1;
        let rests = self.cries.is_multiple_of(throat.bout);
        self.start_s = time_s
            + if rests {
                dice.between(throat.rest_s.0, throat.rest_s.1)
            } else {
                0.0
            };
        self.length_s = dice.between(throat.cry_s.0, throat.cry_s.1);
        self.pitch_hz = dice.between(throat.pitch_hz.0, throat.pitch_hz.1);
        self.roughness = dice.between(0.2, 0.8);
    }

    pub(super) fn next(&mut self, time_s: f64) -> f64 {
        let since_s = time_s - self.start_s;
        if since_s < 0.0 {
            return 0.0;
        }
        if since_s > self.length_s + GASP_S {
            self.draw_next_cry(time_s);
            return 0.0;
        }
        // The pitch leaps up, holds and sags, while the mouth opens and closes: "waaah".
        let along = (since_s / self.length_s).min(1.0);
        let arch = (PI * along.sqrt()).sin().max(0.0).sqrt();
        let breath = self.dice.between(-1.0, 1.0);
        let waver = 0.035 * along * self.tremble.sine(8.5) + 0.5 * self.jitter.low(breath, 45.0);
        let hz = self.pitch_hz * (0.68 + 0.32 * arch + waver);
        let rasp = 1.0 + self.roughness * arch * self.rasp.sine(hz / 7.3);
        let cry =
            (self.cords.saw(hz) * rasp + 0.12 * breath) * gate(0.0, self.length_s, 0.07, since_s);
        let gasp = 0.3 * breath * gate(0.1, GASP_S - 0.06, 0.1, since_s - self.length_s);
        let open = 0.55 + 0.45 * arch.max(ramp(0.0, 0.1, since_s - self.length_s));
        let shapes = [(open, 1.0), (0.8 + 0.2 * open, 1.3), (1.0, 0.7)];
        let resonances = self
            .formants
            .iter_mut()
            .zip(self.throat.formants_hz)
            .zip(shapes);
        let sound: f64 = resonances
            .map(|((filter, hz), (shift, level))| level * filter.band(cry + gasp, hz * shift, 4.5))
            .sum();
        sound + 0.1 * cry
    }
}
