//! Atonal music for the fear stimulus: a drone, sliding clusters, a twelve-tone row and screams.

use super::{
    Source,
    parts::{Filter, Oscillator, Room, Stereo, gate},
    piano::Piano,
    voice::{SCREAM, Voice},
};
use crate::Dice;

/// Neighbouring semitones and a tritone, which beat against each other and settle on no key.
const DRONE_HZ: [f64; 3] = [46.0, 48.7, 65.1];
const CLUSTER_HZ: [f64; 5] = [587.0, 613.0, 661.0, 831.0, 872.0];
const SWELL_S: f64 = 13.0;

pub(super) struct Dread {
    dice: Dice,
    drone: ([Oscillator; 3], Filter),
    cluster: ([Oscillator; 5], Filter),
    wind: Filter,
    row: [u8; 12],
    struck: usize,
    next_note_s: f64,
    piano: Piano,
    scream: Voice,
    cave: Room,
}

impl Dread {
    pub(super) fn new(seed: u64) -> Self {
        let mut dice = Dice::new(seed);
        let mut row = std::array::from_fn(|step| step as u8);
        dice.shuffle(&mut row);
        Self {
            dice,
            drone: Default::default(),
            cluster: Default::default(),
            wind: Filter::default(),
            row,
            struck: 0,
            next_note_s: 0.0,
            piano: Piano::default(),
            scream: Voice::new(SCREAM, seed + 1, 11.0),
            cave: Room::new(5.0, 0.16),
        }
    }

    fn strike(&mut self, time_s: f64) {
        let octave = [24, 36, 36, 72, 84][self.dice.below(5)];
        let key = f64::from(octave + self.row[self.struck % self.row.len()]);
        for interval in [0.0, 1.0, 6.0] {
            self.piano
                .strike(key + interval, 2.5, self.dice.between(0.03, 0.1));
        }
        self.struck += 1;
        self.next_note_s = time_s + 0.2 + 3.5 * self.dice.unit().powi(2);
    }
}

impl Source for Dread {
    fn next(&mut self, time_s: f64) -> Stereo {
        if time_s >= self.next_note_s {
            self.strike(time_s);
        }
        let swell = (time_s / SWELL_S).fract();
        let drone: f64 = self
            .drone
            .0
            .iter_mut()
            .zip(DRONE_HZ)
            .map(|(string, hz)| string.saw(hz))
            .sum();
        let slide = |hz: f64| hz * (1.0 + swell * swell * (hz - 640.0) / 900.0);
        let cluster: f64 = self
            .cluster
            .0
            .iter_mut()
            .zip(CLUSTER_HZ)
            .map(|(string, hz)| string.saw(slide(hz)))
            .sum();
        let cluster = self.cluster.1.low(cluster, 900.0 + 2400.0 * swell)
            * swell
            * swell
            * gate(0.0, 1.0, 0.02, swell);
        let wind = self.wind.band(
            self.dice.between(-1.0, 1.0),
            520.0 + 260.0 * (0.4 * time_s).sin(),
            9.0,
        );
        let far = Stereo::at(-0.4, 0.05 * cluster)
            + Stereo::at(0.5, 0.2 * wind)
            + Stereo::at(0.2, 0.24 * self.scream.next(time_s))
            + self.piano.next();
        self.cave.pass(far) + Stereo::at(0.0, 0.085 * self.drone.1.low(drone, 240.0))
    }
}
