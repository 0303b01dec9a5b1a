//! Names for open descriptors: `/proc/PID/fd/N`, where `/dev/stdout` and `/dev/fd/N` also lead.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::fd::{BorrowedFd, RawFd};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use rustix::fs::{PROC_SUPER_MAGIC, statfs};

use crate::folder_of;

pub enum Descriptor {
    /// One of this process, which is open for writing.
    Own(RawFd),
    /// One of another process, for a file that this one does not share.
    Foreign,
}

impl Descriptor {
    /// Looks at the last name of the path only, and does not follow it.
    pub fn named_by(path: &Path) -> io::Result<Option<Self>> {
        let number = path.file_name().and_then(|name| name.to_str()?.parse::<RawFd>().ok());
        let Some(number) = number.filter(|_| lists_descriptors(folder_of(path))) else {
            return Ok(None);
        };
        let Some(file) = writable_file(path) else {
            return Err(io::Error::other(format!(
                "descriptor {number} is not open for writing; open it, as with `{number}> FILE`"
            )));
        };
        // A shell's descriptor is usually one that we inherited. Our own copy then shares its
        // position in the file.
        let is_shared = |own: &RawFd| {
            writable_file(Path::new(&format!("/proc/self/fd/{own}")))
                .is_some_and(|own| (own.dev(), own.ino()) == (file.dev(), file.ino()))
        };
        let own = [number, libc::STDOUT_FILENO, libc::STDERR_FILENO].into_iter().find(is_shared);
        Ok(Some(own.map_or(Self::Foreign, Self::Own)))
    }

    pub fn open(&self, path: &Path) -> io::Result<File> {
        match *self {
            // Opening the name again would not share the descriptor's position, and fails for a
            // socket.
            Self::Own(number) => {
                // SAFETY: it was found open, and is borrowed only to be duplicated.
                Ok(unsafe { BorrowedFd::borrow_raw(number) }.try_clone_to_owned()?.into())
            }
            Self::Foreign => File::options().append(true).open(path),
        }
    }
}

fn lists_descriptors(folder: &Path) -> bool {
    statfs(folder).is_ok_and(|system| system.f_type == PROC_SUPER_MAGIC)
        && folder.canonicalize().is_ok_and(|real| real.ends_with("fd"))
}

/// The mode of a descriptor's link says how it was opened.
fn writable_file(link: &Path) -> Option<Metadata> {
    fs::symlink_metadata(link).ok().filter(|link| link.mode() & 0o200 != 0)?;
    fs::metadata(link).ok()
}
