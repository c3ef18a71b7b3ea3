//! Tells which of many files are recordings, inside folders and zips too.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use crate::{
    Error, Files, Foreign, Limit, Problem, Result, brainvision, empatica,
    files::{base, stem_and_extension},
    kind::is_among,
    limits,
    open::{probe, reader_of},
    packed, table, text, unisens, wfdb,
};

/// A file with one of these endings is meant as a recording, so its failure is worth reporting.
const RECORDINGS: &[&str] = &[
    "acq", "avro", "bdf", "csv", "dat", "edf", "fit", "gz", "hea", "hrm", "mat", "tsv", "vhdr",
    "xdf", "xls", "xlsx", "zip",
];
/// Text of these kinds may be full of numbers and is still no recording.
const DOCUMENTS: &[&str] = &["json", "md", "html", "xml", "svg", "py", "m", "r", "info"];
const ABOUT_RECORDINGS: &[&str] = &[
    "readme*",
    "leeme*",
    "licen*",
    "records",
    "shasums",
    "sha256sums",
    "labels",
    "participants",
    "info",
];
/// The name of the recording that all the files of a drop make together.
const ROOT: &str = ".";

/// A recording among some files.
pub(crate) enum Found {
    File(String),
    Empatica(String),
    Archive(String),
}

impl Found {
    fn name(self) -> String {
        let (Self::File(name) | Self::Empatica(name) | Self::Archive(name)) = self;
        name
    }
}

/// The names to [`open`](crate::open), in order: one a recording, without the files that only
/// accompany one. A file that looks like a recording is listed even if it will fail to open. A
/// recording in a zip with others is named as if the zip were a folder.
pub fn find(files: &Files) -> Vec<String> {
    let named = |name: String| {
        if name.is_empty() {
            ROOT.to_owned()
        } else {
            name
        }
    };
    names(files, "", 0).into_iter().map(named).collect()
}

/// As [`find`], for a file, folder or zip on disk. Each path is for [`open_path`](crate::open_path).
pub fn find_paths(path: &Path) -> Result<Vec<PathBuf>> {
    let (files, name) = Files::on_disk(path)?;
    let name = name.trim_end_matches('/');
    let names = if path.is_dir() {
        names(&files, &format!("{name}/"), 0)
    } else {
        in_zip(&files, name.to_owned(), 0)
    };
    let below = |found: &String| match found[name.len()..].trim_matches('/') {
        "" => path.to_owned(),
        below => path.join(below),
    };
    Ok(names.iter().map(below).collect())
}

fn names(files: &Files, folder: &str, zips: usize) -> Vec<String> {
    let found = in_folder(files, folder, 0).into_iter();
    found
        .flat_map(|found| in_zip(files, found.name(), zips))
        .collect()
}

/// The recordings in `name` if it is a zip with several, or else itself.
fn in_zip(files: &Files, name: String, zips: usize) -> Vec<String> {
    let inner = match unzipped(files, &name) {
        Ok(Some(inner)) if zips < limits::NESTED_ZIPS => names(&inner, "", zips + 1),
        _ => Vec::new(),
    };
    if inner.len() > 1 {
        inner
            .iter()
            .map(|inner| format!("{name}/{inner}"))
            .collect()
    } else {
        vec![name]
    }
}

/// What `name` holds, if it is a zip of files and not a format that is itself a zip.
fn unzipped(files: &Files, name: &str) -> Result<Option<Files>> {
    let file = files.get(name)?;
    let start = probe(&file)?;
    if !packed::is_zip(&start) {
        return Ok(None);
    }
    let mut inner = packed::unzip(&file)?;
    if let Some(what) = Foreign::zipped(&inner) {
        return Err(file.error(Problem::Foreign { what }));
    }
    inner.cuts.splice(0..0, files.cuts.iter().cloned());
    Ok(Some(inner).filter(|inner| !crate::xlsx::is_workbook(inner)))
}

fn in_folder(files: &Files, folder: &str, depth: usize) -> Vec<Found> {
    let files = &files.for_a_look();
    if crate::archive::is_archive(files, folder) {
        return vec![Found::Archive(folder.to_owned())];
    }
    let mut names = files.list(folder);
    names.retain(|name| !base(name).starts_with(['.', '~']) && base(name) != "__MACOSX");
    // Browsers and other programs give these endings to what they have not finished writing.
    names.retain(|name| !name.ends_with(".part") && !name.ends_with(".crdownload"));
    let mut found = Vec::new();
    if empatica::is_export(files, &names) {
        found.push(Found::Empatica(folder.to_owned()));
        names.retain(|name| !empatica::is_member(name));
    }
    let companions = companions(files, &names);
    for name in names {
        if name.ends_with('/') {
            if depth < limits::NESTED_FOLDERS {
                found.extend(in_folder(files, &name, depth + 1));
            }
        } else if !companions.contains(&base(&name).to_lowercase()) && is_recording(files, &name) {
            found.push(Found::File(name));
        }
    }
    found
}

/// The lower-case names of the signal files, segments and markers that the headers here speak for.
fn companions(files: &Files, names: &[String]) -> BTreeSet<String> {
    let named = |name: &String| {
        let named_in = |list: fn(&crate::files::File) -> Vec<String>| {
            files.get(name).map(|file| list(&file)).unwrap_or_default()
        };
        let mut named = match stem_and_extension(name) {
            (stem, extension) if extension == "hea" => {
                [named_in(wfdb::named_in), vec![format!("{stem}.dat")]].concat()
            }
            (_, extension) if extension == "vhdr" => named_in(brainvision::named_in),
            _ if base(name) == unisens::DESCRIPTION => named_in(unisens::named_in),
            _ => Vec::new(),
        };
        named.retain(|other| other != base(name));
        named
    };
    names
        .iter()
        .flat_map(named)
        .map(|name| name.to_lowercase())
        .collect()
}

fn is_recording(files: &Files, name: &str) -> bool {
    if base(name) == unisens::DESCRIPTION {
        return true;
    }
    let (stem, extension) = stem_and_extension(name);
    let stem = stem.to_lowercase();
    let is_bids_table = stem.starts_with("sub-") && extension == "tsv" || name.ends_with(".nii.gz");
    if is_among(&stem, ABOUT_RECORDINGS) || DOCUMENTS.contains(&extension.as_str()) || is_bids_table
    {
        return false;
    }
    let by_content = || -> Result<bool> {
        let file = files.get(name)?;
        let start = probe(&file)?;
        Ok(reader_of(&start).is_some() || (text::is_text(&start) && table::is_table(&file)))
    };
    RECORDINGS.contains(&extension.as_str()) || by_content().unwrap_or(false)
}

/// Follows `name` through zips and folders to its one recording, and the files around that.
pub(crate) fn locate(files: &Files, name: &str) -> Result<(Files, Found)> {
    let failed = |problem| Error::new(name, problem);
    let (mut files, mut name) = (
        files.clone(),
        if name == ROOT {
            String::new()
        } else {
            name.to_owned()
        },
    );
    let mut zips = 0;
    loop {
        let ends = name
            .match_indices('/')
            .map(|(slash, _)| slash)
            .chain([name.len()]);
        let Some(end) = ends.into_iter().find(|&end| files.has(&name[..end])) else {
            match only_one(&files, &name).map_err(|problem| files.blame(failed(problem)))? {
                Found::File(file) => name = file,
                folder => return Ok((files, folder)),
            }
            continue;
        };
        match unzipped(&files, &name[..end])? {
            Some(inner) => (files, name) = (inner, name[end..].trim_start_matches('/').to_owned()),
            None if end == name.len() => return Ok((files, Found::File(name))),
            None => return Err(failed(Problem::NotFound)),
        }
        zips += 1;
        Limit::Nesting
            .require(zips <= limits::NESTED_ZIPS)
            .map_err(failed)?;
    }
}

fn only_one(files: &Files, name: &str) -> std::result::Result<Found, Problem> {
    let folder = if name.is_empty() {
        String::new()
    } else {
        format!("{}/", name.trim_end_matches('/'))
    };
    let mut found = in_folder(files, &folder, 0);
    match found.as_slice() {
        [] if files.is_folder(&folder) => Err(Problem::NoRecording),
        [] => Err(Problem::NotFound),
        [Found::File(only)] if !files.has(only) => Err(Problem::NotFound),
        [_] => Ok(found.remove(0)),
        [Found::Empatica(own), ..] if *own == folder => Ok(found.remove(0)),
        _ => {
            let count = found.len();
            let first = found.remove(0).name()[folder.len()..].replace(char::is_control, " ");
            Err(Problem::SeveralRecordings { count, first })
        }
    }
}
