//! Who may use a file: what is asked of the old one, and what its replacement takes over.

use std::fs::{File, Metadata, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr};

use crate::Kind;

const ACL: &str = "system.posix_acl_access";
const MOST_ATTRIBUTE_BYTES: usize = 1 << 16;

/// Checks the file's own permission, since renaming over it would ignore that it is read-only.
pub fn require_writable(path: &Path) -> io::Result<()> {
    let Err(error) = File::options().write(true).open(path) else { return Ok(()) };
    match error.kind() {
        // A running program keeps the file that it was started from.
        ErrorKind::ExecutableFileBusy => Ok(()),
        ErrorKind::PermissionDenied => Err(io::Error::other(
            "permission denied, as the file is read-only; make it writable, or remove it first",
        )),
        _ => Err(error),
    }
}

/// Gives `new` the group, permissions and owner of the file at `path`, and says what it could not.
pub fn inherit(new: &File, path: &Path, old: &Metadata, kind: Kind) -> io::Result<Option<String>> {
    // Only what differs is set, since some file systems have one owner and mode and refuse changes.
    let made = new.metadata()?;
    let keeps_group = made.gid() == old.gid() || fchown(new, None, Some(old.gid())).is_ok();
    copy_acl(new, path);
    let mode = mode_after(old.mode(), kind, keeps_group);
    if new.metadata()?.mode() & 0o7777 != mode {
        new.set_permissions(Permissions::from_mode(mode))?;
    }
    // Last, because a file that was given away may be no longer ours to change.
    let keeps_owner = made.uid() == old.uid() || fchown(new, Some(old.uid()), None).is_ok();

    let lost = match (keeps_owner, keeps_group) {
        (true, true) => return Ok(None),
        (false, true) => format!("user {}", old.uid()),
        (true, false) => format!("group {}", old.gid()),
        (false, false) => format!("user {} and group {}", old.uid(), old.gid()),
    };
    Ok(Some(format!("it no longer belongs to {lost}; root can give it back with `chown`")))
}

/// With an access control list, the mode's group bits alone would give the group too much.
fn copy_acl(new: &File, path: &Path) {
    let mut list = vec![0; MOST_ATTRIBUTE_BYTES];
    // Many file systems have no such lists, and then there is nothing to keep.
    let _ = match getxattr(path, ACL, &mut list[..]) {
        Ok(length) => fsetxattr(new, ACL, &list[..length], XattrFlags::empty()),
        // The new file may have inherited a list from its folder.
        Err(_) => fremovexattr(new, ACL),
    };
}

pub fn mode_after(old: u32, kind: Kind, keeps_group: bool) -> u32 {
    // Setuid and setgid were granted to the old content, and an ordinary write clears them too.
    let mut mode = old & 0o777;
    if kind == Kind::Executable && mode & 0o100 == 0 {
        mode |= 0o100 | (mode & 0o044) >> 2;
    }
    if !keeps_group {
        // Another group gets no more than anyone had.
        mode &= 0o707 | (mode & 0o007) << 3;
    }
    mode
}
