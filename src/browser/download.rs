//! Hands a file to the user.

use gloo_timers::callback::Timeout;
use js_sys::{Array, Uint8Array};
use leptos::prelude::document;
use wasm_bindgen::JsCast;
use web_sys::{Blob, BlobPropertyBag, HtmlAnchorElement, Url};

/// Long enough for the browser to have taken the file, even behind a "save as" dialog.
const KEEP_MS: u32 = 10 * 60 * 1000;

pub(crate) fn bytes(name: &str, bytes: &[u8]) {
    // Without a type, browsers guess one and may add its extension to the name.
    let options = BlobPropertyBag::new();
    options.set_type("application/octet-stream");
    let parts = Array::of1(&Uint8Array::from(bytes));
    if let Ok(content) = Blob::new_with_u8_array_sequence_and_options(&parts, &options) {
        blob(name, &content);
    }
}

pub(crate) fn blob(name: &str, content: &Blob) {
    let (Ok(url), Ok(link)) = (
        Url::create_object_url_with_blob(content),
        document().create_element("a"),
    ) else {
        return;
    };
    let link: HtmlAnchorElement = link.unchecked_into();
    link.set_href(&url);
    link.set_download(&plain_name(name));
    link.click();
    Timeout::new(KEEP_MS, move || drop(Url::revoke_object_url(&url))).forget();
}

/// The name with whatever a file system reads as more than text replaced.
fn plain_name(name: &str) -> String {
    let reserved = |c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c);
    name.trim_start_matches(['.', ' ']).replace(reserved, "_")
}
