//! What came of something that was done on this screen. A notice goes when the screen is left, when
//! the next job starts, or when another speaks of the same thing. What is true for as long as some
//! state lasts is no notice: it is drawn from that state.

use std::{panic::Location, sync::Arc};

use leptos::prelude::*;

use super::wording;
use crate::messages::Failure;

/// More than this and the oldest goes.
const MOST: usize = 3;

#[derive(Clone)]
pub(crate) struct Notice {
    /// A class of `style/base.css`.
    pub(crate) tone: &'static str,
    pub(crate) words: Arc<dyn Fn() -> String + Send + Sync>,
    subject: String,
    /// The address of its screen; `None` for one that is true on all of them.
    place: Option<String>,
}

thread_local! {
    static NOTICES: ArcRwSignal<Vec<Notice>> = ArcRwSignal::default();
}

fn here() -> Option<String> {
    window().location().hash().ok()
}

fn add(notice: Notice) {
    NOTICES.with(Clone::clone).update(|notices| {
        notices.retain(|other| other.subject != notice.subject);
        notices.drain(..notices.len().saturating_sub(MOST - 1));
        notices.push(notice);
    });
}

/// Shows a message in the tone `good`, `warning` or `error`, in place of the last from the same call.
/// `words` runs again for a new language.
#[track_caller]
pub(crate) fn show<W: Into<String>>(
    tone: &'static str,
    words: impl Fn() -> W + Send + Sync + 'static,
) {
    show_about(Location::caller(), tone, words);
}

/// The same, in place of the last about this subject.
pub(crate) fn show_about<W: Into<String>>(
    subject: impl ToString,
    tone: &'static str,
    words: impl Fn() -> W + Send + Sync + 'static,
) {
    add(Notice {
        tone,
        words: Arc::new(move || words().into()),
        subject: subject.to_string(),
        place: here(),
    });
}

/// Shows good news that stays true, on every screen, until it is dismissed.
pub(crate) fn announce(words: impl Fn() -> &'static str + Send + Sync + 'static) {
    add(Notice {
        tone: "good",
        subject: untrack(&words).into(),
        words: Arc::new(move || words().into()),
        place: None,
    });
}

/// Says why something failed, unless the user cancelled it.
pub(crate) fn failed(failure: Failure) {
    if failure != Failure::Cancelled {
        let words = move || wording::failure(&failure);
        show_about(untrack(&words), "error", words);
    }
}

pub(crate) fn all() -> Vec<Notice> {
    NOTICES.with(Get::get)
}

fn keep(is_kept: impl FnMut(&Notice) -> bool) {
    NOTICES.with(|notices| notices.write().retain(is_kept));
}

impl Notice {
    pub(crate) fn dismiss(&self) {
        keep(|other| other.subject != self.subject);
    }
}

/// A new job starts, so what came of the last is old.
pub(crate) fn clear() {
    keep(|notice| notice.place.is_none());
}

/// Leaves only those of the screen that is now shown.
pub(super) fn leave_screen() {
    keep(|notice| notice.place.is_none() || notice.place == here());
}
