//! A temporary file that takes its target's name once it is complete, and is otherwise removed.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use tempfile::NamedTempFile;

use crate::folder_of;

pub struct Draft<'a> {
    temporary: NamedTempFile,
    target: &'a Path,
}

impl<'a> Draft<'a> {
    /// The umask applies to `mode`.
    pub fn beside(target: &'a Path, mode: u32) -> io::Result<Self> {
        // Opened by hand, because the crate's own errors name the temporary file.
        let create =
            |path: &Path| File::options().write(true).create_new(true).mode(mode).open(path);
        let made = tempfile::Builder::new().prefix(".quintet-").make_in(folder_of(target), create);
        let temporary = made.map_err(|error| {
            let advice = match error.kind() {
                ErrorKind::NotFound => "does not exist; make it first",
                ErrorKind::PermissionDenied if target.exists() => {
                    "is not writable, and a file is replaced by making a new one beside it; \
                     make the folder writable, or name a file in another"
                }
                ErrorKind::PermissionDenied => {
                    "is not writable; make it writable, or name a file in another"
                }
                _ => return error,
            };
            blame_folder(target, advice)
        })?;
        Ok(Self { temporary, target })
    }

    pub fn file(&self) -> &File {
        self.temporary.as_file()
    }

    pub fn publish(self) -> io::Result<()> {
        // Without this, a power cut could leave the name pointing to half a file.
        self.file().sync_all()?;
        let Err(failure) = self.temporary.persist(self.target) else { return Ok(()) };
        Err(match failure.error.kind() {
            // The sticky bit, as on `/tmp`.
            ErrorKind::PermissionDenied => {
                blame_folder(self.target, "lets only a file's owner replace it; name another file")
            }
            ErrorKind::ResourceBusy => io::Error::other(
                "it is a mount point, which cannot be replaced; mount its folder instead",
            ),
            _ => failure.error,
        })
    }
}

fn blame_folder(target: &Path, advice: &str) -> io::Error {
    let folder = folder_of(target);
    // Neither `.` nor a way through links tells the user which folder it is.
    let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    io::Error::other(format!("the folder `{}` {advice}", folder.display()))
}
