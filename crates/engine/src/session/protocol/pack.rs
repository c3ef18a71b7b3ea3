//! A protocol and its media as one zip: `protocol.json`, and each file under `media/`.

use std::io::{self, Read, Seek, Write};

use zip::{CompressionMethod, ZipArchive, ZipWriter, write::SimpleFileOptions};

use super::{MediaFile, Protocol, ProtocolError};

const PROTOCOL: &str = "protocol.json";

impl Protocol {
    /// Writes the zip of this protocol and `media`, which are its files.
    pub fn write_zip(&self, media: Vec<(MediaFile, impl Read)>, out: impl Write) -> io::Result<()> {
        let mut zip = ZipWriter::new_stream(out);
        zip.start_file(PROTOCOL, SimpleFileOptions::default())?;
        zip.write_all(self.to_json().as_bytes())?;
        let mut paths = std::collections::BTreeSet::new();
        for (file, mut content) in media {
            let parts = file.name.split(['/', '\\']);
            let name = Vec::from_iter(parts.filter(|it| !["", ".", ".."].contains(it))).join("/");
            let mut path = format!("media/{name}");
            // Files of one name differ in size.
            if !paths.insert(path.to_lowercase()) {
                path = format!("media/{}/{name}", file.bytes);
            }
            let options =
                SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
            zip.start_file(path, options.large_file(file.bytes >= u32::MAX.into()))?;
            io::copy(&mut content, &mut zip)?;
        }
        zip.finish()?.flush()
    }
}

/// A zip that holds a protocol, whether Sosiego or the lab has made it.
pub struct ProtocolZip<R> {
    zip: ZipArchive<R>,
    entries: Vec<(String, u64)>,
}

fn damaged(error: impl ToString) -> ProtocolError {
    ProtocolError::Damaged {
        detail: error.to_string(),
    }
}

impl<R: Read + Seek> ProtocolZip<R> {
    /// Reads its list of files.
    pub fn open(source: R) -> Result<Self, ProtocolError> {
        let mut zip = ZipArchive::new(source).map_err(damaged)?;
        let count = 0..zip.len();
        let entry = |place| {
            let entry = zip.by_index_raw(place).map_err(damaged)?;
            Ok((entry.name().map_err(damaged)?.to_string(), entry.size()))
        };
        let entries = count.map(entry).collect::<Result<_, _>>()?;
        Ok(Self { zip, entries })
    }

    /// The bytes of its protocol: `protocol.json`, or else its only JSON file.
    pub fn protocol(&mut self) -> Result<Vec<u8>, ProtocolError> {
        let named = |ending: &str| {
            let is_it = |path: &str| path.ends_with(ending) && !path.starts_with("__MACOSX");
            let places = (0..self.entries.len()).filter(|&it| is_it(&self.entries[it].0));
            <[usize; 1]>::try_from(Vec::from_iter(places)).ok()
        };
        let [place] = named(PROTOCOL)
            .or_else(|| named(".json"))
            .ok_or(ProtocolError::NotAProtocol)?;
        let (mut bytes, entry) = (Vec::new(), self.zip.by_index(place).map_err(damaged)?);
        entry
            .take(Protocol::LARGEST_BYTES)
            .read_to_end(&mut bytes)
            .map_err(damaged)?;
        Ok(bytes)
    }

    /// Copies one of the protocol's files to `out`, and says whether it is there.
    pub fn copy(&mut self, file: &MediaFile, out: &mut impl Write) -> Result<bool, ProtocolError> {
        let Some(place) = file.find_among(&self.entries) else {
            return Ok(false);
        };
        let entry = self.zip.by_index(place).map_err(damaged)?;
        // One byte more, so that the end is reached and the checksum is tested.
        let mut entry = entry.take(self.entries[place].1.saturating_add(1));
        io::copy(&mut entry, out).map(|_| true).map_err(damaged)
    }
}
