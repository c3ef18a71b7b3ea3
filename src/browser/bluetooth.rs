//! Web Bluetooth, for the Heart Rate service.

use gloo_timers::future::TimeoutFuture;
use js_sys::JsString;
use leptos::prelude::window;
use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use web_sys::{
    BluetoothDevice, BluetoothLeScanFilterInit, BluetoothRemoteGattServer, RequestDeviceOptions,
};

const SERVICE: &str = "heart_rate";
const CHARACTERISTIC: &str = "heart_rate_measurement";
/// How often the connection is looked at, and tried again.
const WATCH_MS: u32 = 400;

pub(crate) fn is_supported() -> bool {
    window().navigator().bluetooth().is_some()
}

/// Shows the browser's chooser. It must follow from a click.
pub(crate) async fn request_strap() -> Option<BluetoothDevice> {
    let (filter, options) = (
        BluetoothLeScanFilterInit::new(),
        RequestDeviceOptions::new(),
    );
    filter.set_services(&[JsString::from(SERVICE)]);
    options.set_filters(&[filter]);
    window()
        .navigator()
        .bluetooth()?
        .request_device(&options)
        .await
        .ok()
}

/// Hands on a strap's notifications for as long as they are `wanted`, connecting again whenever it
/// drops out. `on_change` hears whether it is connected, after the first attempt and at each change.
pub(crate) async fn follow(
    device: &BluetoothDevice,
    wanted: impl Fn() -> bool,
    on_change: impl Fn(bool),
    on_notification: impl Fn(Vec<u8>) + Clone + 'static,
) {
    let Some(server) = device.gatt() else {
        return on_change(false);
    };
    let mut said_lost = false;
    while wanted() {
        let connected = || {
            said_lost = false;
            on_change(true);
        };
        // Whatever went wrong, the remedy is to try again.
        let _ = listen(&server, &wanted, connected, on_notification.clone()).await;
        if wanted() && !std::mem::replace(&mut said_lost, true) {
            on_change(false);
        }
        TimeoutFuture::new(WATCH_MS).await;
    }
}

async fn listen(
    server: &BluetoothRemoteGattServer,
    wanted: impl Fn() -> bool,
    connected: impl FnOnce(),
    on_notification: impl Fn(Vec<u8>) + 'static,
) -> Result<(), JsValue> {
    server.connect().await?;
    let service = server.get_primary_service_with_str(SERVICE).await?;
    let characteristic = service.get_characteristic_with_str(CHARACTERISTIC).await?;
    let source = characteristic.start_notifications().await?;
    let listener = Closure::<dyn Fn()>::new(move || {
        if let Some(view) = source.value() {
            on_notification(
                (0..view.byte_length())
                    .map(|at| view.get_uint8(at))
                    .collect(),
            );
        }
    });
    if wanted() {
        connected();
    }
    characteristic.set_oncharacteristicvaluechanged(Some(listener.as_ref().unchecked_ref()));
    while wanted() && server.connected() {
        TimeoutFuture::new(WATCH_MS).await;
    }
    characteristic.set_oncharacteristicvaluechanged(None);
    server.disconnect();
    Ok(())
}
