//! Opens files as the page does, and checks what every reader promises.

use std::io;

use formats::{Files, Options, Output, Recording};
use zip::CompressionMethod;

use crate::bundle::{self, Named};

/// A recording of fewer samples than this is read to its end, and written out again.
const FEW_SAMPLES: f64 = 300.0;

/// One file that starts in one of these ways.
pub(crate) fn marked(input: &[u8], marks: &[&[u8]]) -> Option<()> {
    let is_own = marks.iter().any(|mark| input.starts_with(mark));
    is_own.then(|| open_all(vec![("file".into(), input.to_vec())]))
}

/// A bundle in which some name ends in this way.
pub(crate) fn with(input: &[u8], ending: &str) -> Option<()> {
    holding(input, ending).map(open_all)
}

/// The same, in a zip.
pub(crate) fn zipped(input: &[u8], ending: &str) -> Option<()> {
    let zip = bundle::zip(&holding(input, ending)?, CompressionMethod::Stored)?;
    marked(&zip, &[b""])
}

pub(crate) fn table(input: &[u8]) -> Option<()> {
    let _ = formats::read_rows("file", input);
    marked(input, &[b""])
}

fn holding(input: &[u8], ending: &str) -> Option<Vec<Named>> {
    Some(bundle::split(input)).filter(|files| files.iter().any(|(name, _)| name.ends_with(ending)))
}

fn open_all(given: Vec<Named>) {
    let mut files = Files::default();
    given
        .into_iter()
        .for_each(|(name, bytes)| files.insert(&name, bytes));
    for name in formats::find(&files).iter().take(3) {
        let opened = formats::open(&files, name, &Options::default()).or_else(|error| {
            assert!(!error.to_string().is_empty());
            let _ = formats::preview(&files, name, 5);
            let _ = formats::survey(&files, name, &Options::default(), 5);
            formats::open(&files, name, &Options::with_rate(100.0))
        });
        if let Ok(recording) = opened {
            let _ = engine::session::archive::journal(&files, name);
            check(&recording);
        }
    }
}

pub(crate) fn check(recording: &Recording) {
    let header = &recording.header;
    assert!(header.duration_s.is_finite() && header.stored.len() == header.channels.len());
    let per_s: f64 = header.channels.iter().map(|channel| channel.rate_hz).sum();
    for block in recording.blocks().take(2).flatten() {
        assert_eq!(block.samples.len(), header.channels.len());
    }
    if header.duration_s.max(1.0) * per_s.max(1.0) < FEW_SAMPLES {
        let _ =
            [Output::Edf, Output::Csv].map(|output| formats::write(recording, output, io::sink()));
    }
}
