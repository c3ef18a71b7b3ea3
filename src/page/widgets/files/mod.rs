//! Opening the user's files, and writing new ones.
//!
//! Uses: `plot`.

mod ask;
mod batch;
mod buttons;
mod channels;
mod drop;
mod exports;
mod gather;
mod intake;
mod look;
mod many;

pub(crate) use self::{
    buttons::{FileButton, ImportButton, OpenFiles},
    drop::{FileDrop, take_drops},
    exports::{DownloadArchive, Exports},
    gather::picked,
};
