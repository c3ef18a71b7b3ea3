//! Writes an archive as a stream.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;
use sha2::{Digest, Sha256};
use zip::{
    ZipWriter,
    write::{SimpleFileOptions, StreamWriter},
};

use super::{CHECKSUMS, EDF, MANIFEST, Manifest, Table, VERSION, hex};
use crate::{Cell, CsvWriter, Output, Recording, Result, bids};

/// An archive being written. Names are paths from the data set's root.
pub struct Writer<W: Write> {
    zip: ZipWriter<StreamWriter<W>>,
    checksums: String,
}

/// Passes bytes on and sums them.
struct Summing<'a> {
    out: &'a mut dyn Write,
    sum: Sha256,
}

impl Write for Summing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.out.write(bytes)?;
        self.sum.update(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<W: Write> Writer<W> {
    /// Starts an archive with the raw samples, in tables whose names begin with `stem`, and their
    /// copy in EDF+. The keys of `about` are added to the description of each table.
    pub fn new(out: W, recording: &Recording, stem: &str, about: &Value) -> Result<Self> {
        let mut archive = Self {
            zip: ZipWriter::new_stream(out),
            checksums: String::new(),
        };
        let table = |group: bids::Group| Table {
            file: format!("{stem}_{}.tsv.gz", group.ending),
            channels: group.channels,
        };
        let tables = bids::groups(&recording.header.channels)
            .into_iter()
            .map(table)
            .collect();
        // Warnings are about another file, and may name it.
        let mut header = recording.header.clone();
        header.warnings.clear();
        archive.json(
            MANIFEST,
            &Manifest {
                version: VERSION,
                header,
                tables,
            },
        )?;
        archive.signals(stem, recording, about)?;
        if !recording.header.channels.is_empty() {
            archive.entry(EDF, |out| crate::write(recording, Output::Edf, out))?;
        }
        Ok(archive)
    }

    /// Adds a file.
    pub fn file(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        self.entry(name, |out| Ok(out.write_all(bytes)?))
    }

    /// Adds a file of JSON.
    pub fn json(&mut self, name: &str, value: &impl Serialize) -> Result<()> {
        self.file(
            name,
            &serde_json::to_vec_pretty(value).map_err(io::Error::from)?,
        )
    }

    /// Adds a table as BIDS wants it. The first row names the columns.
    pub fn table(&mut self, name: &str, rows: impl IntoIterator<Item = Vec<Cell>>) -> Result<()> {
        self.entry(name, |out| {
            let mut table = CsvWriter::for_bids(io::BufWriter::new(out));
            rows.into_iter().try_for_each(|row| table.row(row))?;
            Ok(table.into_inner().flush()?)
        })
    }

    /// Adds more signals, as [`Writer::new`] does the raw ones.
    pub fn signals(&mut self, stem: &str, recording: &Recording, about: &Value) -> Result<()> {
        for mut group in bids::groups(&recording.header.channels) {
            for (key, value) in about.as_object().into_iter().flatten() {
                group.description[key] = value.clone();
            }
            self.json(&format!("{stem}_{}.json", group.ending), &group.description)?;
            self.entry(&format!("{stem}_{}.tsv.gz", group.ending), |out| {
                bids::write_rows(recording, &group, out)
            })?;
        }
        Ok(())
    }

    /// Adds the checksums and ends the zip.
    pub fn finish(mut self) -> Result<()> {
        let checksums = std::mem::take(&mut self.checksums);
        self.file(CHECKSUMS, checksums.as_bytes())?;
        Ok(self.zip.finish().map_err(io::Error::from)?.flush()?)
    }

    fn entry<T>(
        &mut self,
        name: &str,
        write: impl FnOnce(&mut Summing) -> Result<T>,
    ) -> Result<()> {
        // Even what is already packed is deflated, since that marks its end in a zip that is cut off.
        let level = if name.ends_with(".gz") { 1 } else { 6 };
        let options = SimpleFileOptions::DEFAULT.compression_level(Some(level));
        self.zip
            .start_file(name, options)
            .map_err(io::Error::from)?;
        let mut out = Summing {
            out: &mut self.zip,
            sum: Sha256::new(),
        };
        write(&mut out)?;
        self.checksums += &format!("{}  {name}\n", hex(&out.sum.finalize()));
        Ok(())
    }
}
