//! Keeps a serial port open, through read errors and unplugging, and reports what happens to it.

use std::{
    cell::{Cell, RefCell},
    rc::Rc,
};

use futures::channel::oneshot;
use gloo_timers::future::TimeoutFuture;
use js_sys::{Array, Promise, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{
    DomException, ReadableStreamDefaultReader, ReadableStreamReadResult, SerialOptions, SerialPort,
    WritableStreamDefaultWriter,
};

use crate::{messages::live::PortState, now_ms, scope};

/// Holds many seconds of any board's signal while the worker is busy.
const BUFFER_BYTES: u32 = 1 << 20;
/// Not every port fires an event when it comes back, so it is tried this often.
const RETRY_MS: u32 = 400;
/// A driver may need a moment to let go of a port before it can be opened at another speed.
const RELEASE_MS: u32 = 200;
/// How long the last bytes may take to leave before the port is closed.
const FAREWELL_MS: u32 = 50;

pub(super) enum Happening {
    State(PortState),
    /// Empty for bytes that came garbled.
    Bytes(Vec<u8>),
}

#[derive(Default)]
struct Shared {
    /// With the time of each.
    happenings: RefCell<Vec<(Happening, f64)>>,
    reader: RefCell<Option<ReadableStreamDefaultReader>>,
    writer: RefCell<Option<WritableStreamDefaultWriter>>,
    closing: Cell<bool>,
    baud: Cell<u32>,
}

impl Shared {
    fn report(&self, happening: Happening) {
        self.happenings.borrow_mut().push((happening, now_ms()));
    }
}

pub(super) struct Serial {
    shared: Rc<Shared>,
    closed: oneshot::Receiver<()>,
}

impl Serial {
    /// Opens the port at `index` among those that the user has allowed.
    pub(super) fn open(index: u32, baud: u32) -> Self {
        let (shared, (done, closed)) = (Rc::new(Shared::default()), oneshot::channel());
        shared.baud.set(baud);
        let task = Rc::clone(&shared);
        spawn_local(async move {
            keep_open(&task, index).await;
            drop(done);
        });
        Self { shared, closed }
    }

    pub(super) fn take_happenings(&self) -> Vec<(Happening, f64)> {
        self.shared.happenings.take()
    }

    /// Opens the port again if this is another speed, and says whether it is.
    pub(super) fn set_baud(&self, baud: u32) -> bool {
        let changed = self.shared.baud.replace(baud) != baud;
        if let Some(reader) = self.shared.reader.borrow().as_ref().filter(|_| changed) {
            let cancelled = reader.cancel();
            spawn_local(async { drop(settle(cancelled).await) });
        }
        changed
    }

    pub(super) fn write(&self, bytes: &[u8]) {
        if let Some(writer) = self
            .shared
            .writer
            .borrow()
            .as_ref()
            .filter(|_| !bytes.is_empty())
        {
            let written = writer.write_with_chunk(&Uint8Array::from(bytes));
            // A write fails only when the port has gone, which the reader reports.
            spawn_local(async { drop(settle(written).await) });
        }
    }

    pub(super) async fn close(self) {
        TimeoutFuture::new(FAREWELL_MS).await;
        self.shared.closing.set(true);
        if let Some(reader) = self.shared.reader.take() {
            let _ = settle(reader.cancel()).await;
        }
        let _ = self.closed.await;
    }
}

async fn keep_open(shared: &Shared, index: u32) {
    let Some(mut port) = allowed_ports().await.into_iter().nth(index as usize) else {
        return shared.report(Happening::State(PortState::Refused));
    };
    let others: Vec<SerialPort> = allowed_ports()
        .await
        .into_iter()
        .filter(|other| *other != port)
        .collect();
    let mut on_failure = PortState::Busy;
    while !shared.closing.get() {
        let baud = shared.baud.get();
        let options = SerialOptions::new(baud);
        options.set_buffer_size(BUFFER_BYTES);
        let state = match settle(port.open(&options)).await {
            Ok(_) => {
                shared.report(Happening::State(PortState::Open));
                converse(shared, &port, baud).await;
                on_failure = PortState::Unplugged;
                if shared.baud.get() != baud {
                    shared.report(Happening::State(PortState::Opening));
                    TimeoutFuture::new(RELEASE_MS).await;
                    continue;
                }
                on_failure
            }
            Err(error) if error.unchecked_ref::<DomException>().name() == "SecurityError" => {
                PortState::Refused
            }
            Err(_) => on_failure,
        };
        shared.report(Happening::State(state));
        if !shared.closing.get() {
            TimeoutFuture::new(RETRY_MS).await;
        }
        // A board that comes back is a new object of the same make.
        let is_it = |found: &SerialPort| make(found) == make(&port) && !others.contains(found);
        port = allowed_ports()
            .await
            .into_iter()
            .find(is_it)
            .unwrap_or(port);
    }
}

/// Reads an open port until it goes away or is to be closed or change its speed, and closes it.
async fn converse(shared: &Shared, port: &SerialPort, baud: u32) {
    shared.writer.replace(port.writable().get_writer().ok());
    // After a framing or overrun error there is a new stream; after unplugging there is none.
    while !shared.closing.get() && shared.baud.get() == baud && !port.readable().is_null() {
        let reader: ReadableStreamDefaultReader = port.readable().get_reader().unchecked_into();
        shared.reader.replace(Some(reader.clone()));
        let ended = loop {
            let Ok(result) = settle(reader.read()).await else {
                shared.report(Happening::Bytes(Vec::new()));
                break false;
            };
            match result
                .unchecked_into::<ReadableStreamReadResult>()
                .get_value()
                .dyn_into::<Uint8Array>()
            {
                Ok(bytes) => shared.report(Happening::Bytes(bytes.to_vec())),
                Err(_) => break true,
            }
        };
        reader.release_lock();
        if ended {
            break;
        }
    }
    shared.reader.take();
    if let Some(writer) = shared.writer.take() {
        let _ = settle(writer.abort()).await;
        writer.release_lock();
    }
    let _ = settle(port.close()).await;
}

async fn allowed_ports() -> Vec<SerialPort> {
    let ports = settle(scope().navigator().serial().get_ports()).await;
    ports.map_or(Vec::new(), |ports| {
        Array::from(&ports)
            .iter()
            .map(JsCast::unchecked_into)
            .collect()
    })
}

fn make(port: &SerialPort) -> (Option<u16>, Option<u16>) {
    (
        port.get_info().get_usb_vendor_id(),
        port.get_info().get_usb_product_id(),
    )
}

async fn settle(promise: impl Into<JsValue>) -> Result<JsValue, JsValue> {
    JsFuture::from(promise.into().unchecked_into::<Promise>()).await
}
