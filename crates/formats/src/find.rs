//! Tells which of many files are recordings.

use std::path::{Path, PathBuf};

use crate::{Files, Result, open::reader_of};

/// The names to [`open`](crate::open), in order: one a recording, without the files that only
/// accompany one. A file that looks like a recording is listed even if it will fail to open.
pub fn find(files: &Files) -> Vec<String> {
    in_folder(files, "")
}

/// As [`find`], for a file, folder or zip on disk. Each path is for [`open_path`](crate::open_path).
pub fn find_paths(path: &Path) -> Result<Vec<PathBuf>> {
    let (files, name) = Files::on_disk(path)?;
    if files.has(&name) {
        return Ok(vec![path.to_owned()]);
    }
    let folder = format!("{}/", name.trim_end_matches('/'));
    let names = in_folder(&files, &folder);
    Ok(names
        .iter()
        .map(|name| path.join(&name[folder.len()..]))
        .collect())
}

fn in_folder(files: &Files, folder: &str) -> Vec<String> {
    let known = |name: &String| {
        matches!(
            files.get(name).and_then(|file| reader_of(&file)),
            Ok(Some(_))
        )
    };
    files.list(folder).into_iter().filter(known).collect()
}
