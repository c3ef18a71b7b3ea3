//! The commands that describe and convert files.

mod align;
mod convert;
mod export;
mod info;

pub(crate) use convert::save_simulated;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Describe a recording: its format, channels and events
    Info(info::Info),
    /// Write a recording in another format: .edf, .csv, .xlsx or .zip (the session archive)
    Convert(convert::Convert),
    /// Write a recording's results: tables as .csv or .xlsx, or an RR list as .txt
    Export(export::Export),
    /// Place a session in another recorder's file by their triggers, and write both as one archive
    Align(align::Align),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Info(info) => info.run(),
            Self::Convert(convert) => convert.run(),
            Self::Export(export) => export.run(),
            Self::Align(align) => align.run(),
        }
    }
}
