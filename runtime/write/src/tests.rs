//! What needs another user or a whole process is in `tests/harness/command/writes.rs`.

use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, symlink};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use rustix::fs::{CWD, FileType, Mode, XattrFlags, getxattr, mknodat, setxattr};
use tempfile::TempDir;

use crate::access::mode_after;
use crate::{Kind, Target, replace};

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn old_file(&self, name: &str, mode: u32) -> PathBuf {
        fs::write(self.path(name), "old").unwrap();
        fs::set_permissions(self.path(name), Permissions::from_mode(mode)).unwrap();
        self.path(name)
    }

    fn link(&self, name: &str, to: &str) -> PathBuf {
        symlink(to, self.path(name)).unwrap();
        self.path(name)
    }

    /// Never the system's own names, which a fault could replace.
    fn link_to(&self, descriptor: &impl AsRawFd) -> PathBuf {
        self.link("descriptor", &format!("/proc/self/fd/{}", descriptor.as_raw_fd()))
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn count(&self) -> usize {
        fs::read_dir(self.0.path()).unwrap().count()
    }
}

fn write(path: &Path) -> io::Result<Option<String>> {
    Target::find(path)?.write(Kind::Plain, |out| out.write_all(b"new"))
}

fn refusal(path: &Path) -> String {
    write(path).unwrap_err().to_string()
}

fn mode_of(path: &Path) -> u32 {
    fs::metadata(path).unwrap().mode() & 0o7777
}

#[test]
fn a_failure_leaves_the_old_file_and_no_draft() {
    let folder = Folder::new();
    let written = Target::find(&folder.old_file("out", 0o644)).unwrap().write(Kind::Plain, |out| {
        out.write_all(&[0; 1 << 20])?;
        Err(io::Error::other("no more"))
    });
    assert_eq!(written.unwrap_err().to_string(), "no more");
    assert_eq!((folder.text("out").as_str(), folder.count()), ("old", 1));
}

#[test]
fn follows_a_chain_of_links_to_a_file_that_may_not_exist() {
    let folder = Folder::new();
    fs::create_dir_all(folder.path("far/inner")).unwrap();
    folder.link("near", "far/inner");
    // `..` is the parent of where the link really lies.
    let links = [folder.link("first", "near/second"), folder.link("far/inner/second", "../out")];
    for _ in ["dangling", "whole"] {
        let file = Target::find(&links[0]).unwrap().file().unwrap();
        assert_eq!(write(&links[0]).unwrap(), None);
        assert_eq!(file, folder.path("far/out").canonicalize().unwrap());
        assert_eq!(folder.text("far/out"), "new");
        assert!(links.iter().all(|link| link.is_symlink()));
        folder.old_file("far/out", 0o644);
    }
}

#[test]
fn refuses_what_names_no_file() {
    let folder = Folder::new();
    folder.old_file("file", 0o644);
    folder.link("one", "other");
    folder.link("other", "one");
    folder.link("to_folder", "absent/");
    folder.link("astray", "absent/out");
    for (name, cause) in [
        ("one", "form a loop"),
        ("one/out", "form a loop"),
        (".", "it is a folder"),
        ("absent/", "ends in `/`"),
        ("absent/.", "ends in `/`"),
        ("file/", "ends in `/`"),
        ("to_folder", "ends in `/`"),
        ("astray", "absent` does not exist"),
    ] {
        assert!(refusal(&folder.path(name)).contains(cause), "{name}");
    }
    assert_eq!((folder.text("file").as_str(), folder.count()), ("old", 5));
}

#[test]
fn keeps_the_mode_but_not_setuid() {
    let folder = Folder::new();
    for (old, new) in [(0o600, 0o600), (0o666, 0o666), (0o6750, 0o750)] {
        let path = folder.old_file("out", old);
        write(&path).unwrap();
        assert_eq!(mode_of(&path), new);
    }
}

#[test]
fn an_executable_can_be_run_by_those_who_could_read_the_old_file() {
    for (old, new) in [(0o644, 0o755), (0o640, 0o750), (0o600, 0o700), (0o744, 0o744)] {
        assert_eq!(mode_after(old, Kind::Executable, true), new);
    }
}

#[test]
fn another_group_gains_nothing() {
    for (old, new) in [(0o660, 0o600), (0o664, 0o644), (0o666, 0o666), (0o606, 0o606)] {
        assert_eq!(mode_after(old, Kind::Plain, false), new);
    }
}

#[test]
fn keeps_an_access_control_list() {
    const NAME: &str = "system.posix_acl_access";
    let folder = Folder::new();
    let path = folder.old_file("out", 0o600);
    // Version 2, then a tag with its permissions and an id for: owner, a user, group, mask, others.
    let words: [u32; 11] = [2, 0x6_0001, !0, 0x6_0002, 54321, 0x4, !0, 0x6_0010, !0, 0x20, !0];
    let list = words.map(u32::to_le_bytes).concat();
    if setxattr(&path, NAME, &list, XattrFlags::empty()) == Err(rustix::io::Errno::NOTSUP) {
        return eprintln!("skipped: the temporary folder has no access control lists");
    }
    write(&path).unwrap();
    let mut kept = [0; 44];
    getxattr(&path, NAME, &mut kept[..]).unwrap();
    assert_eq!(kept[..], list);
}

#[test]
fn another_hard_link_keeps_the_old_content() {
    let folder = Folder::new();
    fs::hard_link(folder.old_file("out", 0o644), folder.path("backup")).unwrap();
    write(&folder.path("out")).unwrap();
    assert_eq!([folder.text("out"), folder.text("backup")], ["new", "old"]);
}

#[test]
fn a_descriptor_is_written_at_its_own_place() {
    let folder = Folder::new();
    let mut log = File::create(folder.path("log")).unwrap();
    let link = folder.link_to(&log);
    log.write_all(b"before ").unwrap();
    write(&link).unwrap();
    log.write_all(b" after").unwrap();
    assert_eq!(folder.text("log"), "before new after");
    assert!(link.is_symlink() && Target::find(&link).unwrap().is_direct());
}

#[test]
fn a_descriptor_is_found_through_a_link_to_its_folder() {
    let folder = Folder::new();
    let log = File::options().append(true).open(folder.old_file("log", 0o644)).unwrap();
    for (name, to) in [("process", "/proc/self/fd"), ("thread", "/proc/thread-self/fd")] {
        write(&folder.link(name, to).join(log.as_raw_fd().to_string())).unwrap();
    }
    assert_eq!(folder.text("log"), "oldnewnew");
}

#[test]
fn a_descriptor_may_be_a_socket() {
    let (folder, (near, mut far)) = (Folder::new(), UnixStream::pair().unwrap());
    write(&folder.link_to(&near)).unwrap();
    let mut arrived = [0; 3];
    far.read_exact(&mut arrived).unwrap();
    assert_eq!(&arrived, b"new");
}

#[test]
fn a_descriptor_of_another_process_is_appended_to() {
    let folder = Folder::new();
    let log = File::options().write(true).open(folder.old_file("log", 0o644)).unwrap();
    let mut other = Command::new("cat").stdin(Stdio::piped()).stdout(log).spawn().unwrap();
    write(&folder.link("link", &format!("/proc/{}/fd/1", other.id()))).unwrap();
    other.wait().unwrap();
    assert_eq!(folder.text("log"), "oldnew");
}

#[test]
fn a_descriptor_must_be_open_for_writing() {
    let folder = Folder::new();
    let input = File::open(folder.old_file("input", 0o644)).unwrap();
    for link in [folder.link_to(&input), folder.link("closed", "/proc/self/fd/99999")] {
        assert!(refusal(&link).contains("is not open for writing"));
    }
    assert_eq!(folder.text("input"), "old");
}

#[test]
fn a_file_with_a_name_like_a_descriptor_is_replaced() {
    let folder = Folder::new();
    fs::create_dir(folder.path("fd")).unwrap();
    write(&folder.old_file("fd/1", 0o644)).unwrap();
    assert_eq!(folder.text("fd/1"), "new");
}

#[test]
fn a_named_pipe_stays_one() {
    let folder = Folder::new();
    let pipe = folder.path("pipe");
    mknodat(CWD, &pipe, FileType::Fifo, Mode::RWXU, 0).unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| write(&pipe).unwrap());
        assert_eq!(folder.text("pipe"), "new");
    });
    assert!(fs::metadata(pipe).unwrap().file_type().is_fifo());
}

#[test]
fn replace_follows_no_link_and_inherits_no_mode() {
    let folder = Folder::new();
    folder.old_file("other", 0o666);
    let entry = folder.link("entry", "other");
    replace(&entry, 0o700, |out| out.write_all(b"new")).unwrap();
    assert_eq!([folder.text("entry"), folder.text("other")], ["new", "old"]);
    assert_eq!(mode_of(&entry), 0o700);
}
