//! Tells another recorder of each onset, with a byte on a serial port and a flash for a photodiode.

use std::rc::Rc;

use engine::session::protocol::Triggers;

use super::scribe::Sent;
use crate::{
    browser::{animation::now_ms, trigger::TriggerPort},
    page::widgets::scenery::{BLACK, Pen, WHITE},
};

/// In hundredths of the screen's height.
const PATCH: f64 = 8.0;
const FLASH_MS: f64 = 100.0;

pub(super) struct Marker {
    port: Option<Rc<TriggerPort>>,
    flashes: bool,
    lit_until_ms: f64,
    /// The code of the frame that is on its way to the screen.
    due: Option<u8>,
}

impl Marker {
    pub(super) fn new(settings: &Triggers, port: Option<Rc<TriggerPort>>) -> Self {
        Self {
            port,
            flashes: settings.photodiode,
            lit_until_ms: 0.0,
            due: None,
        }
    }

    /// Finishes a frame, which has a `code` if something begins with it.
    pub(super) fn draw(&mut self, pen: &Pen, time_ms: f64, code: Option<u8>) {
        self.due = code;
        if code.is_some() {
            self.lit_until_ms = time_ms + FLASH_MS;
        }
        if self.flashes {
            pen.rectangle(
                (0.0, 0.0),
                (PATCH, PATCH),
                if time_ms < self.lit_until_ms {
                    WHITE
                } else {
                    BLACK
                },
            );
        }
    }

    /// The last frame has reached the screen.
    pub(super) fn send(&mut self) -> Sent {
        let code = self.due.take()?;
        let sent_ms = self
            .port
            .as_ref()
            .filter(|port| !port.has_failed())
            .map(|port| {
                port.send(code);
                now_ms()
            });
        (self.flashes || sent_ms.is_some()).then_some((code, sent_ms))
    }

    pub(super) fn has_failed(&self) -> bool {
        self.port.iter().any(|port| port.has_failed())
    }
}
