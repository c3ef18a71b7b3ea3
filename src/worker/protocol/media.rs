//! The lab's pictures, sounds and videos in the browser's storage, each under its name and size.

use std::collections::HashSet;

use engine::session::protocol::MediaFile;
use web_sys::Blob;

use crate::{
    blob,
    messages::{Failure, Js, protocol::Media},
    storage::Folder,
};

const PIECE_BYTES: usize = 4 << 20;

/// The size and the name's FNV-1a hash, since a name may be too long or hold anything.
fn key(file: &MediaFile) -> String {
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    format!(
        "{}-{:016x}",
        file.bytes,
        file.name.bytes().fold(0xcbf2_9ce4_8422_2325, mix)
    )
}

/// `None` also for one that was not written to its end.
async fn stored(folder: &Folder, file: &MediaFile) -> Option<Blob> {
    let content = folder.snapshot(&key(file)).await.ok();
    content.filter(|it| file.bytes > 0 && it.size() as u64 == file.bytes)
}

fn pieces(content: &Blob) -> impl Iterator<Item = Result<Vec<u8>, Failure>> {
    (0..content.size() as u64).step_by(PIECE_BYTES).map(|at| {
        let piece = content.slice_with_f64_and_f64(at as f64, at as f64 + PIECE_BYTES as f64);
        (piece.ok().and_then(|it| blob::read(&it).ok())).ok_or(Failure::OutOfMemory)
    })
}

pub(super) async fn keep(
    mut file: MediaFile,
    content: &Blob,
) -> Result<(MediaFile, Js<Blob>), Failure> {
    let (folder, name, mut copies) = (Folder::of_media().await?, file.name.clone(), 1);
    // Uncompressed pictures and sounds of one length all have one size.
    while let Some(known) = stored(&folder, &file).await {
        if pieces(&known).eq(pieces(content)) {
            return Ok((file, Js(known)));
        }
        copies += 1;
        file.name = match name.rsplit_once('.') {
            Some((stem, ending)) => format!("{stem} ({copies}).{ending}"),
            None => format!("{name} ({copies})"),
        };
    }
    let mut held = folder.hold_in_turn(&key(&file)).await?;
    held.cut(0)?;
    pieces(content).try_for_each(|piece| held.append(&piece?))?;
    drop(held);
    let content = folder.snapshot(&key(&file)).await?;
    Ok((file, Js(content)))
}

pub(super) async fn recall(files: Vec<MediaFile>) -> Result<Media, Failure> {
    let (folder, mut found) = (Folder::of_media().await?, Media::new());
    for file in files {
        let content = stored(&folder, &file).await;
        found.extend(content.map(|it| (file, Js(it))));
    }
    Ok(found)
}

pub(super) async fn prune(wanted: &[MediaFile]) -> Result<(), Failure> {
    /// A newer file may be in use in another tab, by a protocol that it has not listed yet or just deleted.
    const GRACE_MS: f64 = 24.0 * 3600.0 * 1000.0;
    let (folder, wanted): (_, HashSet<_>) =
        (Folder::of_media().await?, wanted.iter().map(key).collect());
    for name in folder
        .names()
        .await?
        .iter()
        .filter(|it| !wanted.contains(*it))
    {
        let file: web_sys::File =
            wasm_bindgen::JsCast::unchecked_into(folder.snapshot(name).await?);
        if js_sys::Date::now() - file.last_modified() > GRACE_MS {
            folder.remove(name).await?;
        }
    }
    Ok(())
}
