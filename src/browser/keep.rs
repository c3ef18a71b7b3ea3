//! Asks the browser to look after what is recorded and stored.

use leptos::prelude::window;
use wasm_bindgen::JsCast;
use web_sys::{StorageEstimate, WakeLockSentinel, WakeLockType};

/// Asks that what is stored be spared when the disk runs low.
pub(crate) async fn storage() {
    let storage = window().navigator().storage();
    if !storage.is_undefined()
        && let Ok(asked) = storage.persist()
    {
        let _ = asked.await;
    }
}

/// How the site's storage stands.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    pub(crate) used_bytes: f64,
    pub(crate) allowed_bytes: f64,
    /// Whether the browser has promised to spare it.
    pub(crate) is_kept: bool,
}

pub(crate) async fn room() -> Option<Room> {
    let storage = Some(window().navigator().storage()).filter(|storage| !storage.is_undefined())?;
    let estimate: StorageEstimate = storage.estimate().ok()?.await.ok()?.unchecked_into();
    Some(Room {
        used_bytes: estimate.get_usage()?,
        allowed_bytes: estimate.get_quota()?,
        is_kept: storage.persisted().ok()?.await.ok()?.is_truthy(),
    })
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
