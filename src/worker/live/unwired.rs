//! The sources that have no board behind them, and so keep the computer's own time.

use formats::{Block, Channel, Kind};
use physio::simulator::Person;

use crate::{messages::live::Snapshot, now_ms};

const PERSON_HZ: f64 = 256.0;
/// A recording's time is its count of samples, so one without signals has a line that stays at zero.
const CLOCK_HZ: f64 = 10.0;

pub(super) struct Unwired {
    pub(super) person: Option<Person>,
    started_ms: f64,
    sent: u64,
}

impl Unwired {
    /// The simulated person of this seed, or else a bare clock.
    pub(super) fn new(seed: Option<u32>) -> Self {
        let person = seed.map(|seed| Person::new(seed.into(), PERSON_HZ));
        Self {
            person,
            started_ms: now_ms(),
            sent: 0,
        }
    }

    fn rate_hz(&self) -> f64 {
        if self.person.is_some() {
            PERSON_HZ
        } else {
            CLOCK_HZ
        }
    }

    pub(super) fn channels(&self) -> Vec<Channel> {
        let lines: &[_] = match self.person {
            Some(_) => &[
                ("ECG", Kind::Ecg, "mV"),
                ("Breathing", Kind::Breathing, "a.u."),
                ("EDA", Kind::Eda, "uS"),
            ],
            None => &[("Marker", Kind::Marker, "a.u.")],
        };
        let channel = |&(label, kind, unit): &(&str, Kind, &str)| Channel {
            label: label.into(),
            kind,
            unit: unit.into(),
            rate_hz: self.rate_hz(),
        };
        lines.iter().map(channel).collect()
    }

    /// The samples that have come due.
    pub(super) fn advance(&mut self) -> Block {
        let all = ((now_ms() - self.started_ms) / 1000.0 * self.rate_hz()) as u64;
        let due = all.saturating_sub(self.sent);
        self.sent += due;
        let mut samples = vec![Vec::new(); self.channels().len()];
        for _ in 0..due {
            let sensed = self.person.as_mut().map(Person::sample_with_finger);
            let values = sensed.map_or([0.0; 3], |(body, finger)| {
                [body.ecg_mv, body.belt, finger.skin_us]
            });
            samples
                .iter_mut()
                .zip(values)
                .for_each(|(all, value)| all.push(value));
        }
        Block {
            samples,
            beats_s: Vec::new(),
        }
    }

    pub(super) fn describe(&self, snapshot: &mut Snapshot) {
        (snapshot.simulated, snapshot.clock) =
            (self.person.is_some(), Some((self.started_ms, 0.0)));
    }
}
