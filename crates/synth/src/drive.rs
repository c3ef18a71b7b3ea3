//! The script of the drive through traffic, which picture and sound both follow.

use std::f64::consts::TAU;

use super::Dice;

/// The mean length of one round of pulling away and being forced to stop.
const ROUND_S: f64 = 7.0;
const TOP_SPEED_M_S: f64 = 13.0;
const AMBULANCE_EVERY_S: f64 = 37.0;
const AMBULANCE_FIRST_S: f64 = 9.0;
const AMBULANCE_S: f64 = 17.0;

/// What forces the driver to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Incident {
    /// The car ahead brakes hard.
    Braking,
    /// A car swerves in from the side.
    CutIn,
    /// Someone runs across the road.
    Pedestrian,
}

/// The drive at one instant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Road {
    /// Distance driven.
    pub distance_m: f64,
    /// From 0, stopped, to 1.
    pub speed: f64,
    /// Counts the rounds of pulling away and stopping.
    pub round: u32,
    /// From 0 to 1 through the round; the car stands still at a half.
    pub progress: f64,
    /// What stops it this time.
    pub incident: Incident,
    /// Where that comes from: -1 is the left and 1 the right.
    pub side: f64,
    /// From 0 to 1 while an ambulance comes from behind, passes at a half, and goes.
    pub ambulance: Option<f64>,
}

impl Road {
    /// The drive with this seed, `time_s` after its start.
    pub fn at(seed: u64, time_s: f64) -> Self {
        // Time runs unevenly, so that the next stop cannot be foreseen.
        let rounds = (time_s + 1.3 * (0.31 * time_s).sin() + 1.9 * (0.13 * time_s).sin()) / ROUND_S;
        let (round, progress) = (rounds as u32, rounds.fract());
        let mut dice = Dice::new(seed ^ u64::from(round) << 40);
        let incidents = [
            Incident::CutIn,
            Incident::Braking,
            Incident::CutIn,
            Incident::Pedestrian,
        ];
        let ambulance = (time_s - AMBULANCE_FIRST_S).rem_euclid(AMBULANCE_EVERY_S) / AMBULANCE_S;
        Self {
            distance_m: TOP_SPEED_M_S * ROUND_S / 2.0 * (rounds + (TAU * rounds).sin() / TAU),
            speed: 0.5 + 0.5 * (TAU * rounds).cos(),
            round,
            progress,
            incident: incidents[dice.below(incidents.len())],
            side: if dice.unit() < 0.5 { -1.0 } else { 1.0 },
            ambulance: (ambulance < 1.0).then_some(ambulance),
        }
    }
}
