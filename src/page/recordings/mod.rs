//! The Recordings screen: the list, or one recording under review.

mod list;
mod notices;
mod row;

use js_sys::{Date, Object, Reflect};
use leptos::prelude::*;

pub(crate) use self::{
    notices::{KeptNotice, Recovered},
    row::Facts,
};
use super::{route::Route, timeline::ReviewScreen};
use crate::{language::tr, messages::Origin};

/// The route's last part while a recording that has no identifier is under review.
const OPENED: &str = "opened";

thread_local! {
    static LAST_OPENED: ArcRwSignal<Option<(Origin, String)>> = ArcRwSignal::default();
}

/// Goes to the review of a recording.
pub(crate) fn review(origin: Origin, title: String) {
    if let Origin::Stored(id) = &origin {
        return Route::Recordings.go_to(id);
    }
    LAST_OPENED.with(|opened| opened.set(Some((origin, title))));
    Route::Recordings.go_to(OPENED);
}

#[component]
pub(super) fn Recordings() -> impl IntoView {
    let item = Route::Recordings.item();
    let chosen = Memo::new(move |_| match item.get()?.as_str() {
        OPENED => LAST_OPENED.with(Get::get),
        id => Some((Origin::Stored(id.to_owned()), String::new())),
    });
    move || match chosen.get() {
        Some((origin, title)) => view! { <ReviewScreen origin title /> }.into_any(),
        None => view! { <list::RecordingList /> }.into_any(),
    }
}

/// A recording's start, which is stored as the local clock showed it.
pub(crate) fn date(start_unix_s: f64) -> String {
    let options = Object::new();
    for (key, value) in [
        ("dateStyle", "medium"),
        ("timeStyle", "short"),
        ("timeZone", "UTC"),
    ] {
        let _ = Reflect::set(&options, &key.into(), &value.into());
    }
    Date::new(&(1000.0 * start_unix_s).into())
        .to_locale_string(tr("en-GB", "es-ES"), &options)
        .into()
}
