//! The device's end of a pseudo-terminal.

use std::{
    ffi::OsString,
    fs, io,
    mem::MaybeUninit,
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
    fs::{
        Mode, OFlags,
        inotify::{self, CreateFlags, ReadFlags, WatchFlags},
    },
    io::Errno,
    pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt},
    termios::{OptionalActions, QueueSelector, ioctl_tiocnxcl, tcflush, tcgetattr, tcsetattr},
};

/// Dropping it looks like an unplugged cable from the other end.
pub(super) struct Pty {
    master: OwnedFd,
    other_end: OwnedFd,
    /// Reports each opening and closing of the other end by another program.
    visits: OwnedFd,
    visitors: u32,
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
        let other_end = rustix::fs::open(&path, OFlags::RDWR | OFlags::NOCTTY, Mode::empty())?;
        let mut settings = tcgetattr(&other_end)?;
        settings.make_raw();
        settings.set_speed(baud)?;
        tcsetattr(&other_end, OptionalActions::Now, &settings)?;
        let visits = inotify::init(CreateFlags::NONBLOCK)?;
        inotify::add_watch(&visits, &path, WatchFlags::OPEN | WatchFlags::CLOSE)?;
        Ok(Self {
            master,
            other_end,
            visits,
            visitors: 0,
            path,
        })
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

    /// Whether a program has the other end open. When the last one leaves, its claim to the port
    /// and its unread bytes go too, as on a real port; a pseudo-terminal would keep both.
    pub(super) fn is_open(&mut self) -> io::Result<bool> {
        let mut buffer = [MaybeUninit::uninit(); 256];
        let mut events = inotify::Reader::new(&self.visits, &mut buffer);
        while let Ok(event) = events.next() {
            if event.events().contains(ReadFlags::OPEN) {
                self.visitors += 1;
            } else {
                self.visitors = self.visitors.saturating_sub(1);
            }
            if self.visitors == 0 {
                ioctl_tiocnxcl(&self.other_end)?;
                tcflush(&self.other_end, QueueSelector::IFlush)?;
            }
        }
        Ok(self.visitors > 0)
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
        while !bytes.is_empty() && self.has_room_within(patience)? {
            let count = unless_idle(rustix::io::write(&self.master, bytes))?;
            bytes.drain(..count);
        }
        Ok(())
    }

    fn has_room_within(&self, patience: Duration) -> io::Result<bool> {
        let mut watched = [PollFd::new(&self.master, PollFlags::OUT)];
        unless_idle(poll(
            &mut watched,
            Timespec::try_from(patience).ok().as_ref(),
        ))?;
        Ok(watched[0].revents() == PollFlags::OUT)
    }
}

/// Having nothing to do is no error.
fn unless_idle(result: rustix::io::Result<usize>) -> io::Result<usize> {
    match result {
        Err(Errno::AGAIN | Errno::INTR) => Ok(0),
        other => Ok(other?),
    }
}
