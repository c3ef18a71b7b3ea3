//! Finds what is on a serial port, and joins it to the link that speaks its protocol.

use devices::{Link, NotFound, Probe, Protocol, Received, Source, Step};

use super::{
    preview::Previewer,
    serial::{Happening, Serial},
};
use crate::{
    messages::live::{
        PortState,
        setup::{Choice, Stage},
    },
    now_ms,
};

enum Phase {
    Searching(Box<Probe>),
    Stumped(NotFound, Option<Received>),
    Previewing(Box<Previewer>),
    Running(Box<Link>),
}

impl Phase {
    fn link(&mut self) -> Option<&mut Link> {
        match self {
            Self::Previewing(previewer) => Some(&mut previewer.link),
            Self::Running(link) => Some(link),
            Self::Searching(_) | Self::Stumped(..) => None,
        }
    }

    fn opened(&mut self, at_ms: f64) {
        match self {
            Self::Searching(probe) => probe.opened(at_ms),
            phase => phase.link().into_iter().for_each(|link| link.opened(at_ms)),
        }
    }

    fn receive(&mut self, bytes: &[u8], at_ms: f64) {
        match self {
            Self::Searching(probe) => probe.receive(bytes, at_ms),
            phase => phase
                .link()
                .into_iter()
                .for_each(|link| link.receive(bytes, at_ms)),
        }
    }

    fn after_finding(source: Source) -> Self {
        if source.protocol == Protocol::Sosiego {
            return Self::Running(Box::default());
        }
        Previewer::new(source).map_or(Self::Stumped(NotFound::Unknown, None), |previewer| {
            Self::Previewing(Box::new(previewer))
        })
    }
}

pub(super) struct Port {
    phase: Phase,
    serial: Serial,
    state: PortState,
    /// The source in use, unless it is Sosiego's own board.
    source: Option<Source>,
    /// Whether the user has said to go on at its rate, whatever is measured.
    pub(super) keeps_rate: bool,
}

impl Port {
    pub(super) fn open(index: u32, expected: Option<&Source>) -> Self {
        let probe = Box::new(Probe::new(expected));
        Self {
            serial: Serial::open(index, probe.baud()),
            phase: Phase::Searching(probe),
            state: PortState::Opening,
            source: None,
            keeps_rate: false,
        }
    }

    /// The link, once its samples are for the monitor.
    pub(super) fn link(&mut self) -> Option<&mut Link> {
        match &mut self.phase {
            Phase::Running(link) => Some(link),
            _ => None,
        }
    }

    pub(super) fn state(&self) -> PortState {
        self.state
    }

    pub(super) fn stage(&self) -> Option<Stage> {
        match &self.phase {
            Phase::Searching(probe) => Some(Stage::Searching { baud: probe.baud() }),
            Phase::Stumped(why, received) => Some(Stage::NotFound(*why, received.clone())),
            Phase::Previewing(previewer) => Some(Stage::Preview(previewer.preview())),
            Phase::Running(_) => None,
        }
    }

    pub(super) fn choose(&mut self, choice: Choice) {
        // What has arrived so far belongs to the phase that is ending.
        self.advance();
        match (choice, &self.phase) {
            (Choice::KeepRate, _) => self.keeps_rate = true,
            (Choice::Rate(rate_hz), _) => {
                if let Some(mut source) = self.source.clone() {
                    source.rate_hz = Some(rate_hz);
                    self.run(source);
                }
            }
            (_, Phase::Running(_)) => {}
            (Choice::Search(expected), _) => {
                let probe = Box::new(Probe::new(expected.as_ref()));
                self.set_baud(probe.baud());
                self.enter(Phase::Searching(probe));
            }
            (Choice::Use(source), _) => self.run(source),
        }
    }

    fn run(&mut self, source: Source) {
        // The page offers only what passes the same check.
        if let Ok(link) = Link::new(&source) {
            (self.source, self.keeps_rate) = (Some(source), false);
            self.enter(Phase::Running(Box::new(link)));
        }
    }

    pub(super) fn advance(&mut self) {
        for (happening, at_ms) in self.serial.take_happenings() {
            match happening {
                Happening::Bytes(bytes) => self.phase.receive(&bytes, at_ms),
                Happening::State(state) => {
                    if state == PortState::Open {
                        self.phase.opened(at_ms);
                    } else if self.state == PortState::Open {
                        self.phase.link().into_iter().for_each(Link::closed);
                    }
                    self.state = state;
                    if let (PortState::Unplugged, Phase::Searching(probe)) =
                        (state, &mut self.phase)
                    {
                        let (step, baud) = (probe.refused(), probe.baud());
                        self.take_step(step, baud);
                    }
                }
            }
        }
        match &mut self.phase {
            Phase::Searching(probe) if self.state == PortState::Open => {
                let (step, baud) = (probe.poll(now_ms()), probe.baud());
                self.take_step(step, baud);
            }
            Phase::Previewing(previewer) => previewer.keep_up(),
            _ => {}
        }
        if let Some(link) = self.phase.link() {
            self.serial.write(&link.poll(now_ms()));
        }
    }

    pub(super) async fn close(mut self) {
        if let Some(link) = self.phase.link() {
            self.serial.write(&link.farewell());
        }
        self.serial.close().await;
    }

    fn take_step(&mut self, step: Step, baud: u32) {
        match step {
            Step::Send(bytes) => self.serial.write(&bytes),
            Step::Reopen => self.set_baud(baud),
            Step::Found(source) => self.enter(Phase::after_finding(source)),
            Step::NotFound(why) => {
                // The last speed tried may be one at which the port does not open.
                self.set_baud(wire::native::BAUD);
                let received = match &self.phase {
                    Phase::Searching(probe) => probe.received().cloned(),
                    _ => None,
                };
                self.enter(Phase::Stumped(why, received));
            }
            _ => {}
        }
    }

    fn enter(&mut self, phase: Phase) {
        self.phase = phase;
        if self.state == PortState::Open {
            self.phase.opened(now_ms());
        }
    }

    fn set_baud(&mut self, baud: u32) {
        if self.serial.set_baud(baud) && self.state == PortState::Open {
            self.state = PortState::Opening;
        }
    }
}
