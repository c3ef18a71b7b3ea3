//! The worker. One instance reads the source, records it and runs the monitor; others answer jobs.

mod analysed;
mod answers;
mod blob;
mod blocks;
mod choices;
mod database;
mod fatigue;
mod files;
mod hrv;
mod job;
mod library;
mod live;
#[path = "../messages/mod.rs"]
mod messages;
mod origin;
mod people;
mod protocol;
mod review;
mod scenery;
mod skin;
mod storage;
mod study;
mod work;

use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use crate::messages::{Event, Request};

fn main() {
    std::panic::set_hook(Box::new(|panic| post(&Event::Crashed(panic.to_string()))));
    let (live, jobs) = (live::start(), job::start());
    let listen = Closure::<dyn Fn(MessageEvent)>::new(move |message: MessageEvent| {
        // Both queues last as long as the worker.
        match messages::decode(message.data()) {
            Request::Live(command) => drop(live.unbounded_send(command)),
            Request::EarlierWork(kept) => work::EARLIER.set(kept.into_iter().collect()),
            Request::Job { id, job } => drop(jobs.unbounded_send((id, job))),
        }
    });
    scope().set_onmessage(Some(listen.into_js_value().unchecked_ref()));
    post(&Event::Ready);
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn post(event: &Event) {
    let _ = scope().post_message(&messages::encode(event));
}

/// Milliseconds since 1970, on a steady clock that the page shares.
fn now_ms() -> f64 {
    scope()
        .performance()
        .map_or(0.0, |clock| clock.time_origin() + clock.now())
}
