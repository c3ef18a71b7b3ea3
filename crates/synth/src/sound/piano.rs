//! A soft piano: each note is a few dying partials.

use std::f64::consts::TAU;

use super::parts::{STEP_S, Stereo, ramp};

const A4_HZ: f64 = 432.0;
const A4_KEY: f64 = 69.0;
const PARTIALS: usize = 7;
/// A slow hammer, which takes the click out of each note.
const ATTACK_S: f64 = 0.018;
const RELEASE_S: f64 = 0.45;

/// A phasor that turns and shrinks at each sample.
#[derive(Clone, Copy)]
struct Partial {
    now: (f64, f64),
    turn: (f64, f64),
}

struct Note {
    partials: [Partial; PARTIALS],
    place: Stereo,
    age_s: f64,
    held_s: f64,
}

#[derive(Default)]
pub(super) struct Piano {
    notes: Vec<Note>,
}

impl Piano {
    /// Strikes a MIDI key, in equal temperament.
    pub(super) fn strike(&mut self, key: f64, held_s: f64, level: f64) {
        let octaves = (key - A4_KEY) / 12.0;
        let (hz, ring_s) = (A4_HZ * octaves.exp2(), 1.7 * (-0.4 * octaves).exp2());
        let partials = std::array::from_fn(|index| {
            let number = index as f64 + 1.0;
            // A stiff string's overtones run a little sharp, and felt dulls the high ones.
            let partial_hz = hz * number * (1.0 + 0.00015 * (number * number - 1.0));
            let strength = level * number.powf(-1.15) * (-(partial_hz - hz) / 1700.0).exp();
            let shrink = (-STEP_S * (0.6 + 0.4 * number) / ring_s).exp();
            let (sin, cos) = (TAU * partial_hz * STEP_S).sin_cos();
            Partial {
                now: (strength, 0.0),
                turn: (cos * shrink, sin * shrink),
            }
        });
        let place = Stereo::at((octaves * 0.22).clamp(-0.6, 0.6), 1.0);
        self.notes.push(Note {
            partials,
            place,
            age_s: 0.0,
            held_s,
        });
    }

    pub(super) fn next(&mut self) -> Stereo {
        let mut sum = Stereo::default();
        self.notes.retain_mut(|note| {
            let mut sample = 0.0;
            for Partial { now, turn } in &mut note.partials {
                *now = (
                    now.0 * turn.0 - now.1 * turn.1,
                    now.0 * turn.1 + now.1 * turn.0,
                );
                sample += now.1;
            }
            note.age_s += STEP_S;
            let damper = ramp(note.held_s + RELEASE_S, note.held_s, note.age_s);
            sum += note.place * (sample * ramp(0.0, ATTACK_S, note.age_s) * damper.powi(3));
            damper > 0.0
        });
        sum
    }
}
