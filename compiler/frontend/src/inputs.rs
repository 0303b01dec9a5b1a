//! The files that compiling has read, for `--depfile` and for the cache.

use std::cell::RefCell;
use std::fs::{self, Metadata};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// Sources and `like:` samples in the order of reading, each with its fingerprint from before that.
#[derive(Default)]
pub struct Inputs(RefCell<Vec<(PathBuf, Option<u64>)>>);

impl Inputs {
    pub fn note(&self, path: &Path) {
        let mut files = self.0.borrow_mut();
        if files.iter().all(|(known, _)| known != path) {
            files.push((path.to_owned(), fingerprint(path)));
        }
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.0.borrow().iter().map(|(path, _)| path.clone()).collect()
    }

    pub fn fingerprints(&self) -> Option<Vec<u64>> {
        self.0.borrow().iter().map(|&(_, fingerprint)| fingerprint).collect()
    }
}

/// A number that changes when the file does. A pipe has none, and is not read.
pub fn fingerprint(path: &Path) -> Option<u64> {
    /// A sample may be a whole data file, which would take too long to read at each start.
    const LARGEST_READ: u64 = 4 << 20;
    let metadata = fs::metadata(path).ok().filter(Metadata::is_file)?;
    if metadata.len() <= LARGEST_READ {
        return Some(hash_of(fs::read(path).ok()?));
    }
    let times = [metadata.mtime(), metadata.mtime_nsec(), metadata.ctime(), metadata.ctime_nsec()];
    Some(hash_of((metadata.ino(), metadata.len(), times)))
}

/// The same in every run of one build of the compiler.
pub fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
