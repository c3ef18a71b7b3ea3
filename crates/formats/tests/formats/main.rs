//! The readers and writers, through the crate's public interface.

mod binary;
mod cut_off;
mod exports;
mod hostile;
mod lists;
mod more;
mod round_trip;
mod samples;
mod text;
mod triggers;
mod xdf;

use std::io::{Cursor, Write};

use sosiego_formats::{Error, Files, Options, Problem, Recording};
use zip::{ZipWriter, write::SimpleFileOptions};

fn files(given: &[(&str, &[u8])]) -> Files {
    let mut files = Files::default();
    for (name, bytes) in given {
        files.insert(name, bytes.to_vec());
    }
    files
}

/// Opens a file whose name says nothing of its format.
fn open_with(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Recording, Error> {
    sosiego_formats::open(&files(&[("file", bytes.as_ref())]), "file", options)
}

fn open(bytes: impl AsRef<[u8]>) -> Recording {
    open_with(bytes, &Options::default()).unwrap()
}

fn problem(bytes: impl AsRef<[u8]>) -> Problem {
    open_with(bytes, &Options::default()).unwrap_err().problem
}

fn values(recording: &Recording) -> Vec<Vec<f64>> {
    recording.read_all().unwrap().samples
}

fn lost(values: &[f64]) -> Vec<usize> {
    (0..values.len())
        .filter(|&index| values[index].is_nan())
        .collect()
}

fn zipped(given: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in given {
        zip.start_file(*name, SimpleFileOptions::DEFAULT).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
