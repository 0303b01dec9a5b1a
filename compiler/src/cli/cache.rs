//! Keeps the executables that `quintet run` makes.
//!
//! A key stands for the compiler, the flags and the root file's path. `KEY.inputs` lists the files
//! that the last such build read, and an executable is named after the key and their fingerprints.
//! So no entry ever changes its meaning, and runs at the same time need no lock.
//!
//! An entry ends with the program's warnings as JSON, and then their length in eight bytes. The
//! loader ignores both, and in one file they cannot be removed apart from the executable.

use std::ffi::OsStr;
use std::fs::{self, DirBuilder, File};
use std::hash::Hash;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::inputs::{Inputs, fingerprint, hash_of};
use super::messages::Rendered;

/// Beyond this, the entries that have been unused for longest are removed.
const MOST_BYTES: u64 = 256 << 20;

pub struct Cache {
    folder: PathBuf,
    key: u64,
}

pub struct Entry {
    pub executable: PathBuf,
    pub warnings: Rendered,
}

impl Cache {
    /// `None` if it is turned off or has no place. `request` is all that the user chose of the build.
    pub fn open(request: impl Hash) -> Option<Self> {
        if std::env::var_os("QUINTET_NO_CACHE").is_some_and(|value| !value.is_empty()) {
            return None;
        }
        let folder_in =
            |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
        let caches =
            folder_in("XDG_CACHE_HOME").or_else(|| Some(folder_in("HOME")?.join(".cache")));
        let folder = caches?.join("quintet");
        DirBuilder::new().recursive(true).mode(0o700).create(&folder).ok()?;
        // Whoever else can write there could have us run their program.
        let (found, own) = (fs::metadata(&folder).ok()?, fs::metadata("/proc/self").ok()?);
        if found.uid() != own.uid() || found.mode() & 0o022 != 0 {
            return None;
        }
        let compiler = fingerprint(Path::new("/proc/self/exe"))?;
        let key =
            hash_of((compiler, std::env::var_os("CC"), std::env::current_dir().ok(), request));
        Some(Self { folder, key })
    }

    fn list(&self) -> PathBuf {
        self.folder.join(format!("{:016x}.inputs", self.key))
    }

    fn entry(&self, paths: &[PathBuf], fingerprints: &[u64]) -> PathBuf {
        self.folder.join(format!("{:016x}", hash_of((self.key, paths, fingerprints))))
    }

    /// The executable that was built from the files as they are now.
    pub fn find(&self) -> Option<Entry> {
        let list = fs::read(self.list()).ok()?;
        let paths: Vec<PathBuf> =
            list.split(|&byte| byte == 0).map(|path| OsStr::from_bytes(path).into()).collect();
        let executable = self.entry(&paths, &fingerprints(&paths)?);
        for used in [&executable, &self.list()] {
            // The time only decides what is removed first.
            let _ = File::open(used).ok()?.set_modified(SystemTime::now());
        }
        Some(Entry { warnings: warnings_in(&executable)?, executable })
    }

    /// Keeps a copy, unless a file changed while it was being compiled.
    pub fn store(&self, inputs: &Inputs, executable: &[u8], warnings: &Rendered) -> io::Result<()> {
        let paths = inputs.paths();
        let unchanged =
            inputs.fingerprints().filter(|then| Some(then) == fingerprints(&paths).as_ref());
        let Some(fingerprints) = unchanged else { return Ok(()) };
        self.make_room()?;
        let entry = self.entry(&paths, &fingerprints);
        let warnings = serde_json::to_vec(warnings)?;
        let parts = [executable, &warnings, &(warnings.len() as u64).to_le_bytes()];
        quintet_write::replace(&entry, 0o700, |out| {
            parts.iter().try_for_each(|part| out.write_all(part))
        })?;
        let names: Vec<&[u8]> = paths.iter().map(|path| path.as_os_str().as_bytes()).collect();
        quintet_write::replace(&self.list(), 0o600, |out| out.write_all(&names.join(&0)))
    }

    fn make_room(&self) -> io::Result<()> {
        let describe = |entry: io::Result<fs::DirEntry>| {
            let (path, metadata) =
                entry.and_then(|entry| Ok((entry.path(), entry.metadata()?))).ok()?;
            Some((metadata.modified().ok()?, metadata.len(), path))
        };
        let mut entries: Vec<_> = fs::read_dir(&self.folder)?.filter_map(describe).collect();
        entries.sort();
        let mut total = 0;
        for (_, bytes, path) in entries.iter().rev() {
            total += bytes;
            if total > MOST_BYTES {
                // Another run may have removed it first.
                let _ = fs::remove_file(path);
            }
        }
        Ok(())
    }
}

fn warnings_in(entry: &Path) -> Option<Rendered> {
    let (file, mut length) = (File::open(entry).ok()?, [0; 8]);
    let end = file.metadata().ok()?.len().checked_sub(8)?;
    file.read_exact_at(&mut length, end).ok()?;
    let start = end.checked_sub(u64::from_le_bytes(length))?;
    let mut text = vec![0; (end - start) as usize];
    file.read_exact_at(&mut text, start).ok()?;
    serde_json::from_slice(&text).ok()
}

fn fingerprints(paths: &[PathBuf]) -> Option<Vec<u64>> {
    paths.iter().map(|path| fingerprint(path)).collect()
}
