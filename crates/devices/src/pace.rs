//! How fast samples really come, and whether that is the rate in use.
//!
//! A sketch with no timer runs as fast as it can print. It is quicker while it prints `!` for an
//! electrode that is off, and changes with every edit, so the measuring never ends.

use super::{ClockPair, clock::Clock};

/// A ceramic resonator is off by under a hundredth.
const TOLERANCE: f64 = 0.02;
/// A first measure rests on four deliveries, and is given this long to settle.
const PATIENCE_MS: f64 = 3000.0;

#[derive(Debug, Default)]
pub(super) struct Pace {
    /// Of the arrivals since the last blank sample.
    clock: Clock,
    is_blank: bool,
    /// Seconds of samples in one of the computer's.
    speed: Option<f64>,
    /// When it last agreed with the rate in use, or was not known.
    agreed_ms: f64,
    disagrees: bool,
}

impl Pace {
    /// A sample with no value has come, which says nothing of how fast real ones do.
    pub(super) fn blank(&mut self) {
        self.is_blank = true;
    }

    pub(super) fn restart(&mut self) {
        self.clock.restart();
    }

    pub(super) fn observe(&mut self, pair: ClockPair) {
        match std::mem::take(&mut self.is_blank) {
            true => self.clock = Clock::default(),
            false => self.clock.observe(pair),
        }
        self.speed = self.clock.speed().or(self.speed);
        if self.speed.is_none_or(|it| (it - 1.0).abs() <= TOLERANCE) {
            self.agreed_ms = pair.computer_ms;
        }
        self.disagrees = pair.computer_ms - self.agreed_ms >= PATIENCE_MS;
    }

    pub(super) fn speed(&self) -> Option<f64> {
        self.speed
    }

    pub(super) fn disagrees(&self) -> bool {
        self.disagrees
    }
}
