//! Reads and writes recordings, one module a format. Bytes in, samples out: it analyses nothing.
//!
//! [`open`] tells the format from the content and gives a [`Recording`], whose samples are read a
//! [`Block`] at a time. Bad input is an [`Error`], never a panic.

mod align;
pub mod archive;
mod bci2000;
mod bids;
mod binary;
mod biopac;
mod clock;
mod edf;
mod empatica;
mod error;
mod files;
mod find;
mod header;
mod hrm;
mod join;
mod kind;
mod limits;
mod open;
mod packed;
mod recording;
mod table;
mod text;
mod triggers;
mod warning;
mod wfdb;
mod write;
mod xdf;
mod xlsx;
mod xml;

pub use error::{Error, Problem};
pub use files::{Bytes, Files, stem};
pub use find::{find, find_paths};
pub use header::{Beats, Format, Gap, Header};
pub use join::{Join, join};
pub use limits::Limit;
pub use open::{Decimal, Options, TimeUnit, open, open_path, preview};
pub use recording::{Block, Blocks, Channel, Event, Kind, Recording};
pub use table::read_rows;
pub use text::read_text;
pub use warning::Warning;
pub use write::{Cell, CsvWriter, Output, Workbook, write};

type Result<T> = std::result::Result<T, Error>;
