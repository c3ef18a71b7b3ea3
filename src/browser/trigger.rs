//! A serial port that is only written to, a byte at a time. The page holds it, since a message to a
//! worker would make each byte later.

use std::{
    cell::{Cell, RefCell},
    rc::Rc,
};

use gloo_timers::callback::Timeout;
use js_sys::{Promise, Uint8Array};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{SerialOptions, SerialPort, WritableStreamDefaultWriter};

/// Dropping it closes the port.
pub(crate) struct TriggerPort {
    port: SerialPort,
    line: Rc<Line>,
    reset_ms: u32,
    reset: RefCell<Option<Timeout>>,
}

struct Line {
    writer: WritableStreamDefaultWriter,
    failed: Cell<bool>,
}

async fn succeeds(promise: impl JsCast) -> bool {
    JsFuture::from(promise.unchecked_into::<Promise>())
        .await
        .is_ok()
}

impl Line {
    fn write(self: &Rc<Self>, byte: u8) {
        let written = self.writer.write_with_chunk(&Uint8Array::from(&[byte][..]));
        let line = self.clone();
        spawn_local(async move {
            if !succeeds(written).await {
                line.failed.set(true);
            }
        });
    }
}

impl TriggerPort {
    /// Opens the allowed port at this place. Unless `reset_ms` is 0, a zero follows each byte by so long.
    pub(crate) async fn open(index: u32, baud: u32, reset_ms: u32) -> Option<Self> {
        let port: SerialPort = super::serial::allowed().await.get(index).dyn_into().ok()?;
        succeeds(port.open(&SerialOptions::new(baud)))
            .await
            .then_some(())?;
        let writer = port.writable().get_writer().ok()?;
        let line = Rc::new(Line {
            writer,
            failed: Cell::new(false),
        });
        Some(Self {
            port,
            line,
            reset_ms,
            reset: RefCell::default(),
        })
    }

    pub(crate) fn send(&self, code: u8) {
        self.line.write(code);
        let line = self.line.clone();
        let reset = (self.reset_ms > 0).then(|| Timeout::new(self.reset_ms, move || line.write(0)));
        self.reset.replace(reset);
    }

    /// Whether a byte could not be written, as when the cable has been pulled.
    pub(crate) fn has_failed(&self) -> bool {
        self.line.failed.get()
    }
}

impl Drop for TriggerPort {
    fn drop(&mut self) {
        let (port, line, reset) = (self.port.clone(), self.line.clone(), self.reset.take());
        let reset_ms = self.reset_ms;
        spawn_local(async move {
            // The last zero is still owed.
            gloo_timers::future::TimeoutFuture::new(2 * reset_ms).await;
            drop(reset);
            succeeds(line.writer.close()).await;
            succeeds(port.close()).await;
        });
    }
}
