//! The lab's own files. Each is tried when it is chosen, so that none fails during a session, and
//! then stays in the browser's storage and not in memory.

use std::collections::HashMap;

use engine::session::protocol::{MediaFile, MediaKind};
use leptos::prelude::*;
use web_sys::Blob;

use super::loading::{Loading, Media, decode};
use crate::{
    browser::keep,
    messages::{
        Js,
        protocol::{self, Keep, Recall},
    },
    page::state::{language::tr, notices, runner::Runner, wording},
};

#[derive(Clone, Copy)]
pub(crate) struct Library {
    held: RwSignal<HashMap<(String, u64), Blob>, LocalStorage>,
    pub(crate) runner: Runner,
}

fn key(file: &MediaFile) -> (String, u64) {
    (file.name.clone(), file.bytes)
}

/// Browsers know every picture by its content, but for SVG.
fn typed(name: &str, content: Blob) -> Blob {
    let as_svg = || {
        content
            .slice_with_f64_and_f64_and_content_type(0.0, content.size(), "image/svg+xml")
            .ok()
    };
    name.to_lowercase()
        .ends_with(".svg")
        .then(as_svg)
        .flatten()
        .unwrap_or(content)
}

impl Library {
    pub(crate) fn new() -> Self {
        Self {
            held: RwSignal::new_local(HashMap::new()),
            runner: Runner::new(),
        }
    }

    /// Reactive.
    pub(crate) fn has(self, file: &MediaFile) -> bool {
        self.held.read().contains_key(&key(file))
    }

    fn get(self, file: &MediaFile) -> Option<Blob> {
        self.held.read_untracked().get(&key(file)).cloned()
    }

    pub(crate) fn loading(self, file: &MediaFile) -> Loading {
        Loading::new(self.get(file), file.kind)
    }

    /// Those of some files that it has, with their content.
    pub(crate) fn media(self, files: Vec<&MediaFile>) -> protocol::Media {
        files
            .into_iter()
            .filter_map(|file| Some((file.clone(), Js(self.get(file)?))))
            .collect()
    }

    /// Fetches from storage those that an earlier visit left there.
    pub(crate) async fn recall(self, files: Vec<MediaFile>) {
        let found = self.runner.ask(Recall(files)).await.unwrap_or_default();
        let entry =
            |(file, content): (MediaFile, Js<Blob>)| (key(&file), typed(&file.name, content.0));
        self.held.write().extend(found.into_iter().map(entry));
    }

    /// Takes in a file, and gives its entry for a protocol and the length of a sound or video.
    /// Gives nothing if this browser cannot play it.
    pub(crate) async fn add(self, name: String, content: Blob) -> Option<(MediaFile, Option<f64>)> {
        let mut content = typed(&name, content);
        // Tried as each kind, since a name's extension can be wrong or missing.
        let mut found = None;
        for kind in [MediaKind::Picture, MediaKind::Video, MediaKind::Audio] {
            found = decode(&content, kind).await.ok().map(|media| (kind, media));
            if found.is_some() {
                break;
            }
        }
        let (kind, length_s) = found.map(|(kind, media)| match media {
            Media::Picture(_) => (kind, None),
            Media::Sound(buffer) => (kind, Some(buffer.duration())),
            Media::Video(clip) => (kind, Some(clip.0.duration())),
        })?;
        let mut file = MediaFile {
            name,
            kind,
            bytes: content.size() as u64,
        };
        if self.held.read_untracked().is_empty() {
            leptos::task::spawn_local(keep::storage());
        }
        match self
            .runner
            .ask(Keep(file.clone(), Js(content.clone())))
            .await
        {
            Ok((kept, stored)) => (content, file) = (typed(&kept.name, stored.0), kept),
            Err(failure) => notices::show("warning", move || {
                let outcome = tr(
                    "The protocol's files will last only until the page is reloaded.",
                    "Los archivos del protocolo solo durarán hasta que se recargue la página.",
                );
                format!("{} {outcome}", wording::failure(&failure))
            }),
        }
        self.held.write().insert(key(&file), content);
        Some((file, length_s.filter(|length_s| length_s.is_finite())))
    }
}
