//! Asks the browser to look after a recording.

use leptos::prelude::window;
use wasm_bindgen::JsCast;
use web_sys::{WakeLockSentinel, WakeLockType};

/// Asks that what is stored be spared when the disk runs low.
pub(crate) async fn storage() {
    let storage = window().navigator().storage();
    if !storage.is_undefined()
        && let Ok(asked) = storage.persist()
    {
        let _ = asked.await;
    }
}

/// Keeps the computer from sleeping until it is dropped or the tab is hidden.
pub(crate) struct Awake(WakeLockSentinel);

impl Awake {
    pub(crate) async fn request() -> Option<Self> {
        let locks = Some(window().navigator().wake_lock()).filter(|locks| !locks.is_undefined())?;
        Some(Self(
            locks
                .request(WakeLockType::Screen)
                .await
                .ok()?
                .unchecked_into(),
        ))
    }
}

impl Drop for Awake {
    fn drop(&mut self) {
        let _ = self.0.release();
    }
}
