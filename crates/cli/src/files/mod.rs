//! The commands that describe and convert files.

mod info;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Describe a recording: its format, channels and events
    Info(info::Info),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Info(info) => info.run(),
        }
    }
}
