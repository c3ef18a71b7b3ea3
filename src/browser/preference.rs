//! Small choices that outlast a visit. Where storage is refused they are simply not remembered.

use leptos::prelude::window;
use serde::{Serialize, de::DeserializeOwned};

/// Keys carry the version of their values' format.
const PREFIX: &str = "sosiego.v1.";

pub(crate) fn load<T: DeserializeOwned>(key: &str) -> Option<T> {
    let json = window()
        .local_storage()
        .ok()??
        .get_item(&format!("{PREFIX}{key}"))
        .ok()??;
    serde_json::from_str(&json).ok()
}

pub(crate) fn save(key: &str, value: &impl Serialize) {
    if let (Ok(Some(storage)), Ok(json)) = (window().local_storage(), serde_json::to_string(value))
    {
        let _ = storage.set_item(&format!("{PREFIX}{key}"), &json);
    }
}
