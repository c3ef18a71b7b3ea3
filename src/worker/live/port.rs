//! Joins a serial port to the link that speaks its protocol.

use engine::board::Link;

use super::serial::{Happening, Serial};
use crate::{messages::live::PortState, now_ms};

pub(super) struct Port {
    link: Box<Link>,
    serial: Serial,
    state: PortState,
}

impl Port {
    pub(super) fn open(index: u32) -> Self {
        let link = Box::<Link>::default();
        Self {
            serial: Serial::open(index, link.baud()),
            link,
            state: PortState::Opening,
        }
    }

    pub(super) fn link(&mut self) -> &mut Link {
        &mut self.link
    }

    pub(super) fn state(&self) -> PortState {
        self.state
    }

    pub(super) fn advance(&mut self) {
        for (happening, at_ms) in self.serial.take_happenings() {
            match happening {
                Happening::Bytes(bytes) => self.link.receive(&bytes, at_ms),
                Happening::State(state) => {
                    if state == PortState::Open {
                        self.link.opened(at_ms);
                    } else if self.state == PortState::Open {
                        self.link.closed();
                    }
                    self.state = state;
                }
            }
        }
        self.serial.write(&self.link.poll(now_ms()));
    }

    pub(super) async fn close(self) {
        self.serial.write(&self.link.farewell());
        self.serial.close().await;
    }
}
