//! The session archive: one zip that is a BIDS data set, with a version and checksums.
//!
//! This module keeps the recording in it. What else it holds is up to the caller of [`Writer`].

mod read;
mod write;

use serde::{Deserialize, Serialize};

pub(crate) use self::read::{is_archive, open};
pub use self::{read::part, write::Writer};
use crate::Header;

/// The layout of the archive. A reader opens every version up to its own.
const VERSION: u32 = 1;
/// Comes first in the zip, so that it survives a download that was cut off.
const MANIFEST: &str = "sourcedata/sosiego/recording.json";
const CHECKSUMS: &str = "sourcedata/sosiego/SHA256SUMS";
const EDF: &str = "sourcedata/recording.edf";

#[derive(Serialize, Deserialize)]
struct Manifest {
    version: u32,
    header: Header,
    tables: Vec<Table>,
}

/// A file of raw samples, and the channel of each of its columns.
#[derive(Serialize, Deserialize)]
struct Table {
    file: String,
    channels: Vec<usize>,
}

fn hex(digest: &[u8]) -> String {
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}
