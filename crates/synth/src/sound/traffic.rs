//! Inside a car in heavy traffic: engine, rain, tyres, horns, a siren and a crying baby.

use std::f64::consts::TAU;

use super::{
    Source,
    parts::{Filter, Oscillator, Room, Stereo, gate, ramp},
    voice::{BABY, Voice},
};
use crate::{Dice, Road};

/// Two reeds about a major third apart, through a flared pipe.
#[derive(Default)]
struct Horn {
    reeds: [Oscillator; 2],
    pipe: Filter,
}

impl Horn {
    fn next(&mut self, hz: f64, level: f64) -> f64 {
        let buzz = self.reeds[0].saw(hz) + self.reeds[1].saw(hz * 1.235);
        level * (0.45 * buzz + 1.6 * self.pipe.band(buzz, hz * 5.2, 3.0))
    }
}

/// Another driver, who leans on the horn or jabs at it now and then.
#[derive(Default)]
struct Honker {
    horn: Horn,
    start_s: f64,
    blast_s: f64,
    blasts: f64,
    hz: f64,
    level: f64,
    pan: f64,
}

impl Honker {
    const PAUSE_S: f64 = 0.09;

    fn next(&mut self, time_s: f64, dice: &mut Dice) -> Stereo {
        let (since_s, period_s) = (time_s - self.start_s, self.blast_s + Self::PAUSE_S);
        if since_s >= self.blasts * period_s {
            self.start_s = time_s + dice.between(0.4, 7.0);
            self.blasts = 1.0 + dice.below(3) as f64;
            self.blast_s = dice.between(0.35, 1.7) / self.blasts.powf(1.4);
            self.hz = if dice.unit() < 0.2 {
                dice.between(150.0, 200.0)
            } else {
                dice.between(330.0, 480.0)
            };
            (self.level, self.pan) = (dice.between(0.05, 0.17), dice.between(-0.9, 0.9));
        } else if since_s > 0.0 {
            let level = self.level * gate(0.0, self.blast_s, 0.015, since_s % period_s);
            return Stereo::at(self.pan, self.horn.next(self.hz, level));
        }
        Stereo::default()
    }
}

pub(super) struct Traffic {
    seed: u64,
    dice: Dice,
    road: Road,
    samples: u32,
    engine: (Oscillator, Filter),
    rumble: [Filter; 2],
    tyres: (Oscillator, Filter),
    siren: Oscillator,
    own_horn: Horn,
    others: [Honker; 3],
    baby: Voice,
    street: Room,
}

impl Traffic {
    pub(super) fn new(seed: u64) -> Self {
        Self {
            seed,
            dice: Dice::new(seed),
            road: Road::at(seed, 0.0),
            samples: 0,
            engine: Default::default(),
            rumble: Default::default(),
            tyres: Default::default(),
            siren: Oscillator::default(),
            own_horn: Horn::default(),
            others: Default::default(),
            baby: Voice::new(BABY, seed + 1, 2.0),
            street: Room::new(1.1, 0.1),
        }
    }

    fn car(&mut self) -> Stereo {
        let speed = self.road.speed;
        let firing = self.engine.0.saw(31.0 + 48.0 * speed);
        let mut sound = Stereo::at(0.0, 0.13 * self.engine.1.low(firing, 190.0 + 330.0 * speed));
        for (filter, pan) in self.rumble.iter_mut().zip([-0.8, 0.8]) {
            let noise = self.dice.between(-1.0, 1.0);
            let rain = 0.012 * noise;
            sound += Stereo::at(pan, rain + 0.36 * filter.low(noise, 260.0 + 420.0 * speed));
        }
        sound
    }

    /// Tyres that squeal as the car stops, and the driver's own horn.
    fn near_miss(&mut self) -> Stereo {
        let Road { progress, side, .. } = self.road;
        let (squeal, horn) = (
            gate(0.24, 0.38, 0.03, progress),
            gate(0.36, 0.49, 0.003, progress),
        );
        let mut sound = Stereo::default();
        if squeal > 0.0 {
            let judder = self.tyres.1.low(self.dice.between(-1.0, 1.0), 160.0);
            let tone = self
                .tyres
                .0
                .sine(2000.0 - 1500.0 * progress + 900.0 * judder);
            sound += Stereo::at(0.4 * side, 0.16 * squeal * tone);
        }
        if horn > 0.0 {
            sound += Stereo::at(0.0, self.own_horn.next(415.0, 0.19 * horn));
        }
        sound
    }

    /// A slow wail that turns to a yelp alongside, and drops in pitch once past.
    fn ambulance(&mut self, passing: f64, time_s: f64) -> Stereo {
        let yelp = gate(0.36, 0.6, 0.01, passing);
        let sweep = (1.0 - yelp) * (TAU * 0.27 * time_s).sin() + yelp * (TAU * 3.2 * time_s).sin();
        let tone = self
            .siren
            .sine((1050.0 + 380.0 * sweep) * (1.03 - 0.06 * ramp(0.45, 0.55, passing)));
        let near = gate(0.0, 1.0, 0.5, passing);
        Stereo::at(-0.7 * near, 0.24 * near * (1.5 * tone - 0.7 * tone.powi(3)))
    }
}

impl Source for Traffic {
    fn next(&mut self, time_s: f64) -> Stereo {
        /// The script moves slowly, so it is read once a millisecond.
        const SCRIPT_EVERY: u32 = 48;
        if self.samples.is_multiple_of(SCRIPT_EVERY) {
            self.road = Road::at(self.seed, time_s);
        }
        self.samples += 1;
        let mut outside = self.near_miss();
        for other in &mut self.others {
            outside += other.next(time_s, &mut self.dice);
        }
        if let Some(passing) = self.road.ambulance {
            outside += self.ambulance(passing, time_s);
        }
        self.street.pass(outside) + self.car() + Stereo::at(0.35, 0.42 * self.baby.next(time_s))
    }
}
