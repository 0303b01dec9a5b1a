//! The one way to write a file, for the compiler and for compiled programs.
//!
//! [`Target::find`] says what a path leads to, and [`Target::write`] writes there. A file is replaced
//! in one step, so that a failure leaves the old one whole. Anything else is written directly.
//! An error that carries a text of its own is the end of a sentence that starts "cannot write PATH:".

mod access;
mod descriptor;
mod draft;
#[cfg(test)]
mod tests;

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use descriptor::Descriptor;
use draft::Draft;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// What a file holds, which decides its mode.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Plain,
    Executable,
}

/// Where a path leads, once its links are followed.
pub struct Target {
    path: PathBuf,
    nature: Nature,
}

enum Nature {
    Absent,
    File(Metadata),
    /// A device or a named pipe.
    Stream,
    Descriptor(Descriptor),
}

impl Target {
    pub fn find(path: &Path) -> io::Result<Self> {
        let endless = || io::Error::other("its links form a loop; remove one, or name a file");
        // Let the system resolve the path first, as it may forbid following another user's link in
        // a shared folder.
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => {
                return Err(io::Error::other("it is a folder; name a file in it"));
            }
            Err(error) if error.raw_os_error() == Some(libc::ELOOP) => return Err(endless()),
            Err(error) if error.kind() == ErrorKind::PermissionDenied => return Err(error),
            _ => {}
        }
        let mut path = path.to_owned();
        for _ in 0..=MOST_LINKS {
            if [&b"/"[..], b"/."].iter().any(|end| path.as_os_str().as_bytes().ends_with(end)) {
                return Err(io::Error::other("a name that ends in `/` is a folder's; name a file"));
            }
            if let Some(descriptor) = Descriptor::named_by(&path)? {
                return Ok(Self { path, nature: Nature::Descriptor(descriptor) });
            }
            let nature = match fs::symlink_metadata(&path) {
                Ok(found) if found.is_symlink() => {
                    path = folder_of(&path).join(fs::read_link(&path)?);
                    continue;
                }
                Ok(found) if found.is_file() => Nature::File(found),
                Ok(_) => Nature::Stream,
                Err(error) if error.kind() == ErrorKind::NotFound => Nature::Absent,
                Err(error) => return Err(error),
            };
            return Ok(Self { path, nature });
        }
        Err(endless())
    }

    /// The one full name of the file, whether or not it exists yet. `None` if it is written directly.
    pub fn file(&self) -> Option<PathBuf> {
        let folder = folder_of(&self.path).canonicalize().ok().filter(|_| !self.is_direct())?;
        Some(folder.join(self.path.file_name()?))
    }

    /// Whether it is a device, a pipe or a descriptor, which may share its stream with other output.
    pub fn is_direct(&self) -> bool {
        matches!(self.nature, Nature::Stream | Nature::Descriptor(_))
    }

    pub fn is_standard_output(&self) -> bool {
        matches!(self.nature, Nature::Descriptor(Descriptor::Own(libc::STDOUT_FILENO)))
    }

    /// Refuses a read-only file, which [`Self::write`] would replace.
    pub fn require_writable(&self) -> io::Result<()> {
        match self.nature {
            Nature::File(_) => access::require_writable(&self.path),
            _ => Ok(()),
        }
    }

    /// Returns a note for the user if the file's owner or group could not be kept.
    pub fn write(
        &self,
        kind: Kind,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Option<String>> {
        let path = &self.path;
        match &self.nature {
            Nature::Stream => buffered(&mut File::options().write(true).open(path)?, fill)?,
            Nature::Descriptor(descriptor) => buffered(&mut descriptor.open(path)?, fill)?,
            Nature::Absent => replace(path, if kind == Kind::Plain { 0o666 } else { 0o777 }, fill)?,
            Nature::File(old) => {
                // Nobody else may open it before it has the old file's permissions.
                let draft = Draft::beside(path, 0o600)?;
                buffered(&mut draft.file(), fill)?;
                let note = access::inherit(draft.file(), path, old, kind)?;
                draft.publish()?;
                return Ok(note);
            }
        }
        Ok(None)
    }
}

/// Puts a new file in place of whatever has this name, and takes nothing over from that.
/// It is for names of our own making, as in a cache; a user's path goes through [`Target`].
pub fn replace(
    path: &Path,
    mode: u32,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let draft = Draft::beside(path, mode)?;
    buffered(&mut draft.file(), fill)?;
    draft.publish()
}

/// Gathers the small writes of `fill` into large ones.
pub fn buffered(
    sink: &mut dyn Write,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut writer = BufWriter::with_capacity(1 << 16, sink);
    fill(&mut writer)?;
    writer.flush()
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}
