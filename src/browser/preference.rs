//! Small choices that outlast a visit. Where storage is refused they are simply not remembered.

use leptos::prelude::window;
use serde::{Serialize, de::DeserializeOwned};
use wasm_bindgen::JsValue;
use web_sys::Storage;

/// Keys carry the version of their values' format.
const PREFIX: &str = "sosiego.v1.";

pub(crate) fn load<T: DeserializeOwned>(key: &str) -> Option<T> {
    read(&window().local_storage().ok()??, key)
}

pub(crate) fn save(key: &str, value: &impl Serialize) {
    write(window().local_storage(), key, value);
}

/// Leaves a value for the next page in this tab alone.
pub(crate) fn hand_over(key: &str, value: &impl Serialize) {
    write(window().session_storage(), key, value);
}

/// What the last page in this tab left, once.
pub(crate) fn take_over<T: DeserializeOwned>(key: &str) -> Option<T> {
    let storage = window().session_storage().ok()??;
    let value = read(&storage, key);
    let _ = storage.remove_item(&format!("{PREFIX}{key}"));
    value
}

fn read<T: DeserializeOwned>(storage: &Storage, key: &str) -> Option<T> {
    serde_json::from_str(&storage.get_item(&format!("{PREFIX}{key}")).ok()??).ok()
}

fn write(storage: Result<Option<Storage>, JsValue>, key: &str, value: &impl Serialize) {
    if let (Ok(Some(storage)), Ok(json)) = (storage, serde_json::to_string(value)) {
        let _ = storage.set_item(&format!("{PREFIX}{key}"), &json);
    }
}
