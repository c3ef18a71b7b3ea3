//! Three thermistors: two that the breath warms and cools, and one in the room.

use super::noise::{Noise, Stream, Wander};

const ROOM_C: f64 = 23.0;
const ROOM_WANDER_C: f64 = 0.12;
const ROOM_MEMORY_S: f64 = 120.0;
const EXHALED_C: f64 = 34.0;
/// How much of the way to the air's temperature a bead goes for each unit of volume moved past it.
/// One nostril is always the more open.
const EXCHANGE: [f64; 2] = [0.42, 0.3];

#[derive(Clone, Debug)]
pub(super) struct Nose {
    noise: Noise,
    room: Wander,
    beads_c: [f64; 2],
    volume: f64,
}

impl Nose {
    pub(super) fn new(seed: u64) -> Self {
        // Where each bead settles after a breath out, so that a recording opens without a transient.
        let settled_c = |exchange: f64| ROOM_C + (EXHALED_C - ROOM_C) / (1.0 + (-exchange).exp());
        Self {
            noise: Noise::new(seed, Stream::Nose),
            room: Wander::default(),
            beads_c: EXCHANGE.map(settled_c),
            volume: 0.0,
        }
    }

    /// The right, left and ambient voltages once the lungs have moved to `volume`.
    pub(super) fn step(&mut self, step_s: f64, volume: f64) -> [f64; 3] {
        let room_c =
            ROOM_C + ROOM_WANDER_C * self.room.step(step_s, ROOM_MEMORY_S, &mut self.noise);
        let inhaled = volume - self.volume;
        self.volume = volume;
        let air_c = if inhaled > 0.0 { room_c } else { EXHALED_C };
        for (bead_c, exchange) in self.beads_c.iter_mut().zip(EXCHANGE) {
            *bead_c += exchange * inhaled.abs() * (air_c - *bead_c);
        }
        [self.beads_c[0], self.beads_c[1], room_c].map(amplified_v)
    }
}

/// A 10 kΩ NTC (B = 3950 K) to ground under 47 kΩ from 3.7 V, then a gain of 2.
fn amplified_v(celsius: f64) -> f64 {
    let kilohms = 10.0 * (3950.0 * (1.0 / (celsius + 273.15) - 1.0 / 298.15)).exp();
    2.0 * 3.7 * kilohms / (kilohms + 47.0)
}
