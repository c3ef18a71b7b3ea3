//! Says that a newer version has been fetched, once nothing is being recorded.

use leptos::prelude::*;

use super::state::{language::tr, live::use_live, notices};

/// `public/update.js` sends the event.
pub(super) fn announce() {
    let (ready, recording) = (
        RwSignal::new(false),
        use_live().watch(|state| state.recording.is_some()),
    );
    window_event_listener_untyped("sosiego-update", move |_| ready.set(true));
    Effect::new(move || {
        if ready.get() && !recording.get() {
            ready.set(false);
            notices::announce(|| {
                tr(
                    "A new version of Sosiego is ready. It starts when you reload, with no other Sosiego tab open.",
                    "Hay una nueva versión de Sosiego. Se iniciará cuando recargues sin ninguna otra pestaña de Sosiego abierta.",
                )
            });
        }
    });
}
