//! The device's end of a pseudo-terminal.

use std::{
    ffi::OsString,
    fs, io,
    os::{
        fd::OwnedFd,
        unix::{ffi::OsStringExt, fs::symlink},
    },
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, ensure};
use rustix::{
    event::{PollFd, PollFlags, Timespec, poll},
    fs::{Mode, OFlags},
    io::Errno,
    pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt},
    termios::{OptionalActions, tcgetattr, tcsetattr},
};

/// Dropping it looks like an unplugged cable from the other end.
pub(super) struct Pty {
    master: OwnedFd,
    pub(super) path: PathBuf,
}

impl Pty {
    /// A raw terminal that nobody has open yet.
    pub(super) fn new(baud: u32) -> io::Result<Self> {
        let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
        grantpt(&master)?;
        unlockpt(&master)?;
        rustix::fs::fcntl_setfl(&master, OFlags::NONBLOCK)?;
        let path = PathBuf::from(OsString::from_vec(ptsname(&master, [])?.into_bytes()));
        // Once the other end has been opened and closed, a hang-up shows whenever nobody has it.
        let other_end = rustix::fs::open(&path, OFlags::RDWR | OFlags::NOCTTY, Mode::empty())?;
        let mut settings = tcgetattr(&other_end)?;
        settings.make_raw();
        settings.set_speed(baud)?;
        tcsetattr(&other_end, OptionalActions::Now, &settings)?;
        Ok(Self { master, path })
    }

    /// Points a symbolic link at it, in one step. Nothing but a link is ever replaced.
    pub(super) fn link(&self, link: &Path) -> anyhow::Result<()> {
        ensure!(
            link.is_symlink() || !link.exists(),
            "{} exists and is not a symbolic link; choose another path for --link",
            link.display()
        );
        let fresh = link.with_added_extension(std::process::id().to_string());
        symlink(&self.path, &fresh)
            .and_then(|()| fs::rename(&fresh, link))
            .with_context(|| format!("cannot make the link {}", link.display()))
    }

    /// Whether a program has the other end open.
    pub(super) fn is_open(&self) -> io::Result<bool> {
        let events = self.wait_for(PollFlags::empty(), Duration::ZERO)?;
        Ok(!events.contains(PollFlags::HUP))
    }

    /// The speed that the other end has set.
    pub(super) fn baud(&self) -> io::Result<u32> {
        Ok(tcgetattr(&self.master)?.output_speed())
    }

    /// Whatever has been written to the other end.
    pub(super) fn read(&self) -> io::Result<Vec<u8>> {
        let mut bytes = [0; 1024];
        let count = unless_idle(rustix::io::read(&self.master, &mut bytes))?;
        Ok(bytes[..count].to_vec())
    }

    /// Writes and removes as many bytes as the other end takes without a long wait.
    pub(super) fn write(&self, bytes: &mut Vec<u8>, patience: Duration) -> io::Result<()> {
        while !bytes.is_empty() && self.wait_for(PollFlags::OUT, patience)? == PollFlags::OUT {
            let count = unless_idle(rustix::io::write(&self.master, bytes))?;
            bytes.drain(..count);
        }
        Ok(())
    }

    fn wait_for(&self, events: PollFlags, patience: Duration) -> io::Result<PollFlags> {
        let mut watched = [PollFd::new(&self.master, events)];
        unless_idle(poll(
            &mut watched,
            Timespec::try_from(patience).ok().as_ref(),
        ))?;
        Ok(watched[0].revents())
    }
}

/// Having nothing to do, or nobody at the other end, is no error.
fn unless_idle(result: rustix::io::Result<usize>) -> io::Result<usize> {
    match result {
        Err(Errno::AGAIN | Errno::IO | Errno::INTR) => Ok(0),
        other => Ok(other?),
    }
}
