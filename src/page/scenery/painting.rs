//! A landscape painted a few milliseconds at a time, so that no frame waits for it.

use std::{
    pin::Pin,
    task::{Context, Poll, Waker},
};

use wasm_bindgen::Clamped;
use web_sys::{HtmlCanvasElement, ImageData};

use super::{Frame, Layer, Pen, blank_canvas, layer::paint};

pub(crate) struct Painting {
    frame: Frame,
    work: Option<Pin<Box<dyn Future<Output = Vec<u8>>>>>,
    canvas: Option<HtmlCanvasElement>,
}

impl Painting {
    pub(crate) fn new(frame: Frame, layers: &'static [Layer], seed: u64) -> Self {
        Self {
            frame,
            work: Some(Box::pin(paint(frame, layers, seed))),
            canvas: None,
        }
    }

    /// Paints for about `budget_ms`.
    pub(crate) fn advance(&mut self, budget_ms: f64) {
        let deadline_ms = js_sys::Date::now() + budget_ms;
        while let Some(work) = &mut self.work {
            if let Poll::Ready(bytes) = work.as_mut().poll(&mut Context::from_waker(Waker::noop()))
            {
                self.canvas = to_canvas(self.frame, &bytes);
                self.work = None;
            } else if js_sys::Date::now() >= deadline_ms {
                return;
            }
        }
    }

    pub(crate) fn is_done(&self) -> bool {
        self.work.is_none()
    }

    /// The finished picture.
    pub(crate) fn canvas(&self) -> Option<&HtmlCanvasElement> {
        self.canvas.as_ref()
    }
}

fn to_canvas(frame: Frame, bytes: &[u8]) -> Option<HtmlCanvasElement> {
    let (columns, rows) = (frame.columns() as u32, frame.rows() as u32);
    let canvas = blank_canvas(columns, rows)?;
    let image = ImageData::new_with_u8_clamped_array_and_sh(Clamped(bytes), columns, rows).ok()?;
    Pen::on(&canvas, 1.0)?
        .context
        .put_image_data(&image, 0, 0)
        .ok()?;
    Some(canvas)
}
