//! Decodes one of the lab's files shortly before it is due, and frees it once it has been shown.

use std::{cell::OnceCell, rc::Rc};

use engine::session::protocol::MediaKind;
use js_sys::{Array, Function, Object, Promise, Reflect};
use leptos::prelude::{document, window};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{AudioBuffer, Blob, HtmlCanvasElement, HtmlImageElement, HtmlVideoElement, Url};

use super::{MOST_ROWS, Speaker};

pub(super) enum Media {
    Picture(Bitmap),
    Sound(AudioBuffer),
    Video(Clip),
}

/// An `ImageBitmap`, which is measured and drawn as a canvas is. Its pixels go when it is dropped,
/// without a wait for the garbage collector.
pub(super) struct Bitmap(pub(super) HtmlCanvasElement);

pub(super) struct Clip(pub(super) HtmlVideoElement);

fn call(target: &JsValue, method: &str, arguments: &Array) -> Result<JsValue, JsValue> {
    Reflect::get(target, &method.into())?
        .dyn_into::<Function>()?
        .apply(target, arguments)
}

impl Bitmap {
    async fn of(source: &JsValue, options: &Object) -> Result<Self, JsValue> {
        let asked = call(&window(), "createImageBitmap", &Array::of2(source, options))?;
        Ok(Self(
            JsFuture::from(Promise::resolve(&asked))
                .await?
                .unchecked_into(),
        ))
    }

    /// The same at the most rows that the participant's screen has.
    async fn fitted(source: &JsValue, columns: u32, rows: u32) -> Result<Self, JsValue> {
        let options = Object::new();
        let width = (MOST_ROWS * f64::from(columns) / f64::from(rows.max(1)))
            .round()
            .max(1.0);
        Reflect::set(&options, &"resizeWidth".into(), &width.into())?;
        Reflect::set(&options, &"resizeHeight".into(), &MOST_ROWS.into())?;
        Reflect::set(&options, &"resizeQuality".into(), &"high".into())?;
        Self::of(source, &options).await
    }
}

impl Drop for Bitmap {
    fn drop(&mut self) {
        _ = call(&self.0, "close", &Array::new());
    }
}

impl Drop for Clip {
    fn drop(&mut self) {
        _ = (
            self.0.pause(),
            Url::revoke_object_url(&self.0.src()),
            self.0.remove_attribute("src"),
        );
        self.0.load();
    }
}

async fn picture(content: &Blob) -> Result<Bitmap, JsValue> {
    if content.type_() == "image/svg+xml" {
        let (image, url) = (
            HtmlImageElement::new()?,
            Url::create_object_url_with_blob(content)?,
        );
        image.set_src(&url);
        let decoded = JsFuture::from(image.decode()).await;
        Url::revoke_object_url(&url).and(decoded)?;
        return Bitmap::fitted(&image, image.natural_width(), image.natural_height()).await;
    }
    let whole = Bitmap::of(content, &Object::new()).await?;
    match (whole.0.width(), whole.0.height()) {
        // From the file again, which is done off the page's thread.
        (columns, rows) if f64::from(rows) > MOST_ROWS => {
            drop(whole);
            Bitmap::fitted(content, columns, rows).await
        }
        _ => Ok(whole),
    }
}

async fn video(content: &Blob) -> Result<Clip, JsValue> {
    let clip = Clip(document().create_element("video")?.unchecked_into());
    let loaded = Promise::new(&mut |resolve, reject| {
        clip.0.set_onloadeddata(Some(resolve.unchecked_ref()));
        clip.0.set_onerror(Some(reject.unchecked_ref()));
    });
    clip.0.set_preload("auto");
    clip.0.set_src(&Url::create_object_url_with_blob(content)?);
    JsFuture::from(loaded).await?;
    if clip.0.video_width() == 0 {
        return Err("no picture".into());
    }
    Ok(clip)
}

pub(super) async fn decode(content: &Blob, kind: MediaKind) -> Result<Media, JsValue> {
    match kind {
        MediaKind::Video => video(content).await.map(Media::Video),
        MediaKind::Audio => {
            let speaker = Speaker::wake().ok_or("no audio")?;
            let bytes = JsFuture::from(content.array_buffer()).await?;
            let buffer = JsFuture::from(speaker.context.decode_audio_data(bytes.unchecked_ref())?);
            Ok(Media::Sound(buffer.await?.unchecked_into()))
        }
        _ => picture(content).await.map(Media::Picture),
    }
}

/// A file that is decoded once it has been started.
pub(crate) struct Loading {
    waiting: Option<(Option<Blob>, MediaKind)>,
    done: Rc<OnceCell<Option<Media>>>,
}

impl Loading {
    pub(super) fn new(content: Option<Blob>, kind: MediaKind) -> Self {
        Self {
            waiting: Some((content, kind)),
            done: Rc::default(),
        }
    }

    pub(crate) fn start(&mut self) {
        if let Some((content, kind)) = self.waiting.take() {
            let done = self.done.clone();
            spawn_local(async move {
                _ = done.set(match content {
                    Some(content) => decode(&content, kind).await.ok(),
                    None => None,
                });
            });
        }
    }

    pub(super) fn get(&self) -> Option<&Media> {
        self.done.get()?.as_ref()
    }

    pub(super) fn has_failed(&self) -> bool {
        matches!(self.done.get(), Some(None))
    }
}
