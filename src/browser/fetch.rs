//! Files from the site's own folder.

use leptos::prelude::window;
use wasm_bindgen::JsCast;
use web_sys::{Blob, Response};

async fn get(path: &str) -> Option<Response> {
    let response: Response = window().fetch_with_str(path).await.ok()?.unchecked_into();
    response.ok().then_some(response)
}

pub(crate) async fn blob(path: &str) -> Option<Blob> {
    Some(get(path).await?.blob().ok()?.await.ok()?.unchecked_into())
}

pub(crate) async fn text(path: &str) -> Option<String> {
    get(path).await?.text().ok()?.await.ok()?.as_string()
}
