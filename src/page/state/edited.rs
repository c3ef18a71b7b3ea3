//! Tells the study, in every tab, of a recording whose work has been saved.

use leptos::prelude::*;

use crate::{browser::tabs::Channel, messages::Origin};

thread_local! {
    static ALL: ArcRwSignal<Vec<String>> = ArcRwSignal::default();
    static TABS: Channel<String> = Channel::open("sosiego-edited", note);
}

fn note(key: String) {
    ALL.with(|all| all.write().push(key));
}

/// What a recording is known by, from whichever folder it was opened.
pub(crate) fn key(origin: &Origin) -> Option<String> {
    match origin {
        Origin::Stored(id) => Some(id.clone()),
        Origin::Files { name, .. } => name
            .trim_end_matches('/')
            .rsplit('/')
            .next()
            .map(String::from),
        _ => None,
    }
}

pub(crate) fn announce(origin: &Origin) {
    if let Some(key) = key(origin) {
        TABS.with(|tabs| tabs.send(&key));
        note(key);
    }
}

/// The key of each edit since this was first asked, in order. Reactive.
pub(crate) fn all() -> Vec<String> {
    TABS.with(|_| ());
    ALL.with(Get::get)
}
