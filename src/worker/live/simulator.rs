//! A simulated person and board, running in real time behind a real link.

use devices::{Link, SimulatedBoard};
use physio::simulator::Person;

use crate::now_ms;

const RATE_HZ: f64 = 256.0;

pub(super) struct Simulator {
    pub(super) link: Link,
    board: SimulatedBoard,
    started_ms: f64,
    sent: u64,
}

impl Simulator {
    pub(super) fn new(seed: u32) -> Self {
        let (mut link, started_ms) = (Link::default(), now_ms());
        link.opened(started_ms);
        Self {
            link,
            board: SimulatedBoard::of_person(Person::new(seed.into(), RATE_HZ)),
            started_ms,
            sent: 0,
        }
    }

    pub(super) fn advance(&mut self) {
        let now_ms = now_ms();
        let due =
            (((now_ms - self.started_ms) / 1000.0 * RATE_HZ) as u64).saturating_sub(self.sent);
        self.sent += due;
        self.link.receive(&self.board.advance(due as usize), now_ms);
        self.board.receive(&self.link.poll(now_ms));
    }

    pub(super) fn person(&mut self) -> Option<&mut Person> {
        self.board.person()
    }
}
