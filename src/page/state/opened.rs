//! Which recording is under review.

use engine::demo::{DEMOS, REVIEW_DEMOS};
use leptos::prelude::*;

use super::route::Route;
use crate::messages::Origin;

/// The route's last part while a recording that has no identifier is under review.
const OPENED: &str = "opened";

thread_local! {
    static LAST_OPENED: ArcRwSignal<Option<(Origin, String)>> = ArcRwSignal::default();
    static ARRIVAL_S: std::cell::Cell<Option<f64>> = const { std::cell::Cell::new(None) };
}

/// What the address names.
#[derive(Clone, PartialEq)]
pub(crate) enum Opened {
    Nothing,
    /// With its title, unless it is stored with one.
    Recording(Origin, String),
    /// A file of the user's, which the page lost hold of when it was reloaded.
    LostFile,
}

/// Goes to the review of a recording.
pub(crate) fn review(origin: Origin, title: String) {
    if let Origin::Stored(id) | Origin::Demo(id) = &origin {
        return Route::Recordings.go_to(id);
    }
    LAST_OPENED.with(|opened| opened.set(Some((origin, title))));
    Route::Recordings.go_to(OPENED);
}

/// Goes from the study to the editor of a recording's beats, at this time.
pub(crate) fn review_at(origin: Origin, title: String, time_s: f64) {
    ARRIVAL_S.set(Some(time_s));
    review(origin, title);
}

/// That time, once.
pub(crate) fn take_arrival_s() -> Option<f64> {
    ARRIVAL_S.take()
}

/// A demo's title in English and in Spanish.
pub(crate) fn demo_title(id: &str) -> Option<[&'static str; 2]> {
    let played = DEMOS.iter().map(|it| (it.id, it.title));
    let mut all = played.chain(REVIEW_DEMOS.iter().map(|it| (it.id, it.title)));
    all.find(|it| it.0 == id)
        .map(|(_, title)| [title.en, title.es])
}

pub(crate) fn follow() -> Memo<Opened> {
    let item = Route::Recordings.item();
    Memo::new(move |_| match item.get() {
        None => Opened::Nothing,
        Some(id) if id == OPENED => (LAST_OPENED.with(Get::get))
            .map_or(Opened::LostFile, |(origin, title)| {
                Opened::Recording(origin, title)
            }),
        Some(id) => match demo_title(&id) {
            Some([title, _]) => Opened::Recording(Origin::Demo(id), title.into()),
            None => Opened::Recording(Origin::Stored(id), String::new()),
        },
    })
}
