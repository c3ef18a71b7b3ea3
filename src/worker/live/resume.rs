//! Goes on with a recording that a crash or a reload cut off.

use formats::Gap;
use gloo_timers::future::TimeoutFuture;

use super::{Shared, recording::Recording};
use crate::{library::Recorder, messages::live::Bookmark};

/// The worker that held its files may take a moment to go.
const TRIES: usize = 20;
const RETRY_MS: u32 = 100;

/// `None` if the recording is no longer open, or is not of this source's channels.
pub(super) async fn resume(live: &Shared, bookmark: Bookmark) -> Option<()> {
    let (recorder, stored_s) = reopen(&bookmark.id).await?;
    let live = &mut *live.borrow_mut();
    let state = live.snapshot();
    if state.recording.is_some() || state.channels != recorder.journal().opening.channels {
        return None;
    }
    let (now_s, rate_hz) = (
        state.monitor.as_ref()?.time_s,
        state.channels.first()?.rate_hz,
    );
    let now = state.bookmark(&bookmark.id, now_s)?;
    let counted = bookmark
        .counter
        .zip(now.counter)
        .filter(|(then, now)| then.0 == now.0);
    let elapsed_s = match counted {
        Some((then, now)) => f64::from(now.1.wrapping_sub(then.1)) / rate_hz,
        None => (now.computer_ms - bookmark.computer_ms) / 1000.0,
    };
    let gap = Gap {
        onset_s: stored_s,
        duration_s: ((elapsed_s - stored_s) * rate_hz).round().max(1.0) / rate_hz,
        estimated: counted.is_none(),
    };
    live.pipeline
        .resume(Recording::after_gap(recorder, gap, now_s));
    Some(())
}

async fn reopen(id: &str) -> Option<(Recorder, f64)> {
    for _ in 0..TRIES {
        match Recorder::reopen(id).await {
            Ok(reopened) => return Some(reopened),
            Err(_) => TimeoutFuture::new(RETRY_MS).await,
        }
    }
    None
}
