//! Several files as one input, unpacked, so that a change of a byte breaks no checksum.

use std::io::{Cursor, Read, Write};

use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use zip::{CompressionMethod, ZipArchive, ZipWriter, write::SimpleFileOptions};

/// Comes before each file's name, which a line end follows.
const MARK: &[u8] = b"\n>>>";

pub(crate) type Named = (String, Vec<u8>);

pub(crate) fn join(files: impl IntoIterator<Item = Named>) -> Vec<u8> {
    let part = |(name, mut bytes): Named| {
        if name.ends_with(".gz") {
            let packed = std::mem::take(&mut bytes);
            // The start of a file is enough.
            let _ = GzDecoder::new(&packed[..])
                .take(2500)
                .read_to_end(&mut bytes);
        }
        [MARK, name.as_bytes(), b"\n", &bytes].concat()
    };
    files.into_iter().flat_map(part).collect()
}

pub(crate) fn split(mut input: &[u8]) -> Vec<Named> {
    let mut files = Vec::new();
    while let Some(rest) = input.strip_prefix(MARK) {
        let end = rest.windows(MARK.len()).position(|found| found == MARK);
        let (part, next) = rest.split_at(end.unwrap_or(rest.len()));
        let mut halves = part.splitn(2, |&byte| byte == b'\n');
        let name = String::from_utf8_lossy(halves.next().unwrap_or_default());
        let bytes = halves.next().unwrap_or_default();
        let bytes = if name.ends_with(".gz") {
            gzip(bytes)
        } else {
            bytes.to_vec()
        };
        files.push((name.into_owned(), bytes));
        input = next;
    }
    files
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer
        .write_all(bytes)
        .and_then(|()| packer.finish())
        .expect("memory takes any write")
}

/// `None` if two files have one name.
pub(crate) fn zip(files: &[Named], method: CompressionMethod) -> Option<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(name, SimpleFileOptions::DEFAULT.compression_method(method))
            .ok()?;
        zip.write_all(bytes).ok()?;
    }
    Some(zip.finish().ok()?.into_inner())
}

pub(crate) fn unzip(bytes: &[u8]) -> Vec<Named> {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).expect("the zip is our own");
    let entry = |index| {
        let (mut file, mut bytes) = (zip.by_index(index).ok()?, Vec::new());
        file.read_to_end(&mut bytes).ok()?;
        Some((String::from_utf8_lossy(file.name_raw()).into_owned(), bytes))
    };
    (0..).map_while(entry).collect()
}
