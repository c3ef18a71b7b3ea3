//! The page's part of Web Serial: asking the user for a port. The worker opens it.

use js_sys::Array;
use leptos::prelude::window;
use wasm_bindgen::JsCast;
use web_sys::{DomException, SerialPort};

/// A port's USB vendor and product, where it has them.
pub(crate) type Make = (Option<u16>, Option<u16>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoPort {
    /// The user closed the chooser, or a setting kept it from showing.
    NoneChosen,
    Forbidden,
}

pub(crate) fn is_supported() -> bool {
    !window().navigator().serial().is_undefined()
}

/// Shows the browser's chooser, and gives the chosen port's place among the allowed ones.
/// It must follow from a click.
pub(crate) async fn request() -> Result<u32, NoPort> {
    let port = window()
        .navigator()
        .serial()
        .request_port()
        .await
        .map_err(
            |error| match error.unchecked_ref::<DomException>().name().as_str() {
                "NotFoundError" => NoPort::NoneChosen,
                _ => NoPort::Forbidden,
            },
        )?;
    u32::try_from(allowed().await.index_of(&port, 0)).or(Err(NoPort::Forbidden))
}

/// How many of the ports that the user has allowed are plugged in.
pub(crate) async fn count_allowed() -> u32 {
    if is_supported() {
        allowed().await.length()
    } else {
        0
    }
}

/// The make of the allowed port at this place.
pub(crate) async fn make(index: u32) -> Make {
    match allowed()
        .await
        .get(index)
        .dyn_into::<SerialPort>()
        .map(|port| port.get_info())
    {
        Ok(info) => (info.get_usb_vendor_id(), info.get_usb_product_id()),
        Err(_) => Make::default(),
    }
}

pub(super) async fn allowed() -> Array {
    window()
        .navigator()
        .serial()
        .get_ports()
        .await
        .map_or_else(|_| Array::new(), |ports| Array::from(&ports))
}
