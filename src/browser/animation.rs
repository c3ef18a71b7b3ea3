//! The screen's frames, and the user's wishes about them.

use leptos::prelude::*;
use wasm_bindgen::{JsCast, closure::Closure};

/// Calls `draw` with the time in ms before each frame, for as long as the component lives.
pub(crate) fn on_frame(mut draw: impl FnMut(f64) + 'static) {
    let pending = StoredValue::new(0);
    let callback = StoredValue::new_local(None::<Closure<dyn FnMut(f64)>>);
    let request = move || {
        callback.try_with_value(|callback| {
            let request = |callback: &Closure<_>| {
                window().request_animation_frame(callback.as_ref().unchecked_ref())
            };
            pending.set_value(
                callback
                    .as_ref()
                    .and_then(|callback| request(callback).ok())
                    .unwrap_or(0),
            );
        });
    };
    callback.set_value(Some(Closure::new(move |time_ms| {
        request();
        untrack(|| draw(time_ms));
    })));
    request();
    on_cleanup(move || drop(window().cancel_animation_frame(pending.get_value())));
}

/// Whether the user has asked the system for less motion.
pub(crate) fn reduced_motion() -> bool {
    thread_local! {
        static QUERY: Option<web_sys::MediaQueryList> = window().match_media("(prefers-reduced-motion: reduce)").ok().flatten();
    }
    QUERY.with(|query| query.as_ref().is_some_and(web_sys::MediaQueryList::matches))
}

/// The time in ms on the clock that frames and events are stamped with.
pub(crate) fn now_ms() -> f64 {
    window().performance().map_or(0.0, |clock| clock.now())
}
