//! The folders of recordings, and of the work on files, in the origin-private file system.

use gloo_timers::future::TimeoutFuture;
use js_sys::{IteratorNext, Promise};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Blob, DomException, FileSystemDirectoryHandle, FileSystemFileHandle,
    FileSystemGetDirectoryOptions, FileSystemGetFileOptions, FileSystemReadWriteOptions,
    FileSystemSyncAccessHandle,
};

use crate::{messages::Failure, scope};

const RECORDINGS: &str = "sosiego-recordings";
const WORK: &str = "sosiego-work";
const MEDIA: &str = "sosiego-media";
/// Another tab holds a file for a few milliseconds when it saves.
const HOLD_TRIES: usize = 100;

pub(crate) struct Folder(FileSystemDirectoryHandle);

impl Folder {
    /// That of the recordings.
    pub(crate) async fn open() -> Result<Self, Failure> {
        Self::named(RECORDINGS).await
    }

    /// That of the work on recordings that are not stored.
    pub(crate) async fn of_work() -> Result<Self, Failure> {
        Self::named(WORK).await
    }

    /// That of the pictures, sounds and videos that protocols name.
    pub(crate) async fn of_media() -> Result<Self, Failure> {
        Self::named(MEDIA).await
    }

    async fn named(name: &str) -> Result<Self, Failure> {
        let storage = scope().navigator().storage();
        if storage.is_undefined() {
            return Err(Failure::StorageRefused("SecurityError".into()));
        }
        let root: FileSystemDirectoryHandle = settle(storage.get_directory()).await?;
        let options = FileSystemGetDirectoryOptions::new();
        options.set_create(true);
        settle(root.get_directory_handle_with_options(name, &options))
            .await
            .map(Self)
    }

    pub(crate) async fn names(&self) -> Result<Vec<String>, Failure> {
        let (keys, mut names) = (self.0.keys(), Vec::new());
        while let Some(name) = settle::<IteratorNext>(keys.next().map_err(failure)?)
            .await?
            .value()
            .as_string()
        {
            names.push(name);
        }
        Ok(names)
    }

    /// A file as it is now. It cannot be read once the file has changed.
    pub(crate) async fn snapshot(&self, name: &str) -> Result<Blob, Failure> {
        let file: FileSystemFileHandle = settle(self.0.get_file_handle(name)).await?;
        settle(file.get_file()).await
    }

    /// Takes a file for writing, making it if need be; [`Failure::InUse`] while another holds it.
    pub(crate) async fn hold(&self, name: &str) -> Result<Held, Failure> {
        let options = FileSystemGetFileOptions::new();
        options.set_create(true);
        let file: FileSystemFileHandle =
            settle(self.0.get_file_handle_with_options(name, &options)).await?;
        let handle: FileSystemSyncAccessHandle = settle(file.create_sync_access_handle())
            .await
            .map_err(if_locked)?;
        Ok(Held {
            length: handle.get_size().map_err(failure)?,
            handle,
        })
    }

    /// The same, after a short wait for whoever holds it.
    pub(crate) async fn hold_in_turn(&self, name: &str) -> Result<Held, Failure> {
        for _ in 1..HOLD_TRIES {
            match self.hold(name).await {
                Err(Failure::InUse) => TimeoutFuture::new(20).await,
                other => return other,
            }
        }
        self.hold(name).await
    }

    pub(crate) async fn remove(&self, name: &str) -> Result<(), Failure> {
        settle::<JsValue>(self.0.remove_entry(name))
            .await
            .map(drop)
            .map_err(if_locked)
    }
}

/// A file that no other worker or tab can write or remove until this is dropped.
pub(crate) struct Held {
    handle: FileSystemSyncAccessHandle,
    length: f64,
}

impl Held {
    /// Appends and flushes. After a failure the same bytes can be offered again.
    pub(crate) fn append(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        let place = FileSystemReadWriteOptions::new();
        place.set_at(self.length);
        let written = self
            .handle
            .write_with_u8_array_and_options(bytes, &place)
            .map_err(failure)?;
        if written != bytes.len() as f64 {
            return Err(Failure::StorageFull);
        }
        self.handle.flush().map_err(failure)?;
        self.length += written;
        Ok(())
    }

    /// Puts JSON in place of the contents. One write covers them all, so that a worker which is
    /// stopped meanwhile leaves the old or the new.
    pub(crate) fn replace_json(&mut self, json: String) -> Result<(), Failure> {
        let mut bytes = json.into_bytes();
        bytes.resize(bytes.len().max(self.length as usize), b' ');
        self.length = 0.0;
        self.append(&bytes)
    }

    /// Drops what follows the first `length` bytes.
    pub(crate) fn cut(&mut self, length: u64) -> Result<(), Failure> {
        self.length = length as f64;
        self.handle.truncate_with_f64(self.length).map_err(failure)
    }

    /// All that has been appended successfully.
    pub(crate) fn contents(&self) -> Result<js_sys::Uint8Array, Failure> {
        let (bytes, place) = (
            js_sys::Uint8Array::new_with_length(self.length as u32),
            FileSystemReadWriteOptions::new(),
        );
        place.set_at(0.0);
        self.handle
            .read_with_buffer_source_and_options(&bytes, &place)
            .map_err(failure)?;
        Ok(bytes)
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        self.handle.close();
    }
}

async fn settle<T: JsCast>(promise: impl Into<JsValue>) -> Result<T, Failure> {
    JsFuture::from(promise.into().unchecked_into::<Promise>())
        .await
        .map(JsCast::unchecked_into)
        .map_err(failure)
}

/// Safari has other names than the standard's for a file that another tab holds.
fn if_locked(failure: Failure) -> Failure {
    const SAFARIS: [&str; 2] = ["InvalidStateError", "InvalidModificationError"];
    match failure {
        Failure::StorageRefused(name) if SAFARIS.contains(&name.as_str()) => Failure::InUse,
        other => other,
    }
}

pub(crate) fn failure(error: JsValue) -> Failure {
    let name = error.unchecked_ref::<DomException>().name();
    match name.as_str() {
        "QuotaExceededError" => Failure::StorageFull,
        "NoModificationAllowedError" => Failure::InUse,
        "NotFoundError" => Failure::Gone,
        _ => Failure::StorageRefused(name),
    }
}
