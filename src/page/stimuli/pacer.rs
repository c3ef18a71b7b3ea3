//! The breathing pacer: a flower that opens to breathe in and closes to breathe out.

use std::f64::consts::{PI, TAU};

use super::{Drawn, LETTERING, Show};
use crate::page::{
    state::language::tr,
    widgets::scenery::{Pen, lerp, rgb, towards},
};

/// Breathing out takes a little longer than breathing in, as it does at rest.
const IN_SHARE: f64 = 0.45;
const PETALS: u32 = 7;
const FULL_RADIUS: f64 = 34.0;

pub(super) struct Pacer {
    pub(super) pace_bpm: f64,
}

impl Show for Pacer {
    fn draw(&mut self, pen: &Pen, time_s: f64) -> Drawn {
        draw_pacer(pen, Breath::at(time_s * self.pace_bpm / 60.0, IN_SHARE));
        Drawn::Frame
    }
}

/// A moment of a paced breath.
#[derive(Clone, Copy)]
pub(crate) struct Breath {
    cycle: f64,
    in_share: f64,
}

impl Breath {
    /// So many `breaths` after the start of a breath in, which takes `in_share` of each.
    pub(crate) fn at(breaths: f64, in_share: f64) -> Self {
        Self {
            cycle: breaths.rem_euclid(1.0),
            in_share,
        }
    }

    /// From 0 when the lungs are empty to 1 when they are full, evenly in time.
    pub(super) fn along(self) -> f64 {
        (self.cycle / self.in_share).min((1.0 - self.cycle) / (1.0 - self.in_share))
    }

    /// The same, slowing at both ends.
    pub(super) fn fullness(self) -> f64 {
        0.5 - 0.5 * (PI * self.along()).cos()
    }
}

pub(crate) fn draw_pacer(pen: &Pen, breath: Breath) {
    let Breath { cycle, in_share } = breath;
    let (rising, full) = (cycle < in_share, breath.fullness());
    pen.cover(rgb(0x102438));
    pen.placed(
        (pen.width / 2.0, 44.0),
        0.0,
        (pen.width / 84.0).min(1.0),
        || {
            let (centre, radius) = ((0.0, 0.0), lerp(0.3, 1.0, full) * FULL_RADIUS);
            pen.shining(|| {
                for petal in 0..PETALS {
                    let share = f64::from(petal) / f64::from(PETALS);
                    let colour = rgb(0x2cb4a4)
                        .mix(rgb(0x3c84dc), (PI * share).sin())
                        .alpha(lerp(0.13, 0.24, full));
                    let out = radius * lerp(0.12, 0.48, full);
                    pen.circle(
                        towards(centre, TAU * share + 0.7 * full, out),
                        radius - out,
                        colour,
                    );
                }
            });
            let ring = FULL_RADIUS + 3.5;
            pen.arc(centre, ring, (0.0, TAU), LETTERING.alpha(0.18), 0.35);
            for turn in [0.0, in_share] {
                pen.circle(towards(centre, TAU * turn, ring), 0.7, LETTERING.alpha(0.5));
            }
            pen.circle(towards(centre, TAU * cycle, ring), 1.4, LETTERING);
        },
    );
    let word = if rising {
        tr("Breathe in", "Inspira")
    } else {
        tr("Breathe out", "Espira")
    };
    pen.text(word, (pen.width / 2.0, 91.0), 5.5, LETTERING);
}
