//! Answers jobs, one at a time and in order.

use std::cell::Cell;

use futures::{StreamExt, channel::mpsc};
use wasm_bindgen::JsValue;

use crate::{
    blocks, fatigue, files, hrv, library,
    messages::{
        Event, Failure, Js, encode,
        job::{Any, Job},
    },
    now_ms, people, post, protocol, review, scenery, skin, study,
};

const REPORT_EVERY_MS: f64 = 100.0;

/// A job's answer, ready to be posted.
pub(crate) type Outcome = Result<Js<JsValue>, Failure>;

/// Packs an answer, once the compiler has checked that it is the one that `J` promises.
pub(crate) fn reply<J: Job>(answer: &J::Answer) -> Outcome {
    Ok(Js(encode(answer)))
}

/// Tells the page how far a job has come.
pub(crate) struct Progress {
    id: u32,
    last_ms: Cell<f64>,
}

impl Progress {
    /// `share` runs from 0 to 1. It may be called as often as is convenient.
    pub(crate) fn report(&self, share: f64) {
        if now_ms() - self.last_ms.get() >= REPORT_EVERY_MS {
            self.last_ms.set(now_ms());
            post(&Event::Progress { id: self.id, share });
        }
    }
}

pub(crate) fn start() -> mpsc::UnboundedSender<(u32, Any)> {
    let (sender, mut queue) = mpsc::unbounded();
    wasm_bindgen_futures::spawn_local(async move {
        while let Some((id, job)) = queue.next().await {
            let progress = &Progress {
                id,
                last_ms: Cell::new(now_ms()),
            };
            let answer = match job {
                Any::Blocks(job) => blocks::run(*job, progress).await,
                Any::Fatigue(job) => fatigue::run(*job, progress).await,
                Any::Files(job) => files::run(*job, progress).await,
                Any::Hrv(job) => hrv::run(*job, progress).await,
                Any::Library(job) => library::run(*job).await,
                Any::People(job) => people::run(*job, progress).await,
                Any::Phases(job) => study::phases::run(*job, progress).await,
                Any::Protocol(job) => protocol::run(*job, progress).await,
                Any::Review(job) => review::run(*job, progress).await,
                Any::Scenery(job) => scenery::run(*job),
                Any::Skin(job) => skin::run(*job, progress).await,
                Any::Study(job) => study::run(*job, progress).await,
            };
            post(&Event::Done { id, answer });
        }
    });
    sender
}
