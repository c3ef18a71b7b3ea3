//! A canvas that is as sharp as the screen.

use leptos::{html::Canvas, prelude::*};
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ResizeObserver};

/// Finer than this costs much and shows little.
const MOST_PIXEL_RATIO: f64 = 2.0;

/// A canvas ready to be drawn on in CSS pixels.
pub(crate) struct Surface {
    pub(crate) context: CanvasRenderingContext2d,
    pub(crate) width: f64,
    pub(crate) height: f64,
}

impl Surface {
    /// Gives the canvas as many pixels as it covers; `None` while it covers none.
    pub(crate) fn fit(canvas: &HtmlCanvasElement) -> Option<Self> {
        let (width, height) = (
            f64::from(canvas.client_width()),
            f64::from(canvas.client_height()),
        );
        if width == 0.0 || height == 0.0 {
            return None;
        }
        let ratio = window().device_pixel_ratio().min(MOST_PIXEL_RATIO);
        let pixels = (
            (width * ratio).round() as u32,
            (height * ratio).round() as u32,
        );
        if (canvas.width(), canvas.height()) != pixels {
            canvas.set_width(pixels.0);
            canvas.set_height(pixels.1);
        }
        let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
        context
            .reset_transform()
            .and_then(|()| context.scale(ratio, ratio))
            .ok()?;
        Some(Self {
            context,
            width,
            height,
        })
    }
}

/// A trigger that fires when the canvas changes size, or the system between light and dark.
pub(crate) fn on_change_of_look(canvas: NodeRef<Canvas>) -> Trigger {
    let changed = Trigger::new();
    let notify = Closure::<dyn Fn()>::new(move || changed.notify());
    let observer = ResizeObserver::new(notify.as_ref().unchecked_ref()).ok();
    let scheme = window()
        .match_media("(prefers-color-scheme: dark)")
        .ok()
        .flatten();
    scheme
        .iter()
        .for_each(|scheme| scheme.set_onchange(Some(notify.as_ref().unchecked_ref())));
    let held = StoredValue::new_local((observer, scheme, notify));
    canvas.on_load(move |canvas| {
        held.with_value(|(observer, ..)| {
            observer
                .iter()
                .for_each(|observer| observer.observe(&canvas))
        });
    });
    on_cleanup(move || {
        held.with_value(|(observer, scheme, _)| {
            observer.iter().for_each(ResizeObserver::disconnect);
            scheme.iter().for_each(|scheme| scheme.set_onchange(None));
        });
    });
    changed
}
