//! The files that compiling has read, for `--depfile` and for the cache.

use std::cell::RefCell;
use std::fs::{self, Metadata};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use quintet_frontend::files::{Declaration, Disk, Files, ReadOptions};

/// Reads from the disk, and records each source and `like:` sample in the order of reading, with
/// its fingerprint from just before. Clones share one record.
#[derive(Clone, Default)]
pub struct Inputs(Rc<RefCell<Vec<Input>>>);

type Input = (PathBuf, Option<u64>);

impl Files for Inputs {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        self.record(path);
        Disk.open(path)
    }

    fn sample_columns(
        &self,
        path: &Path,
        options: &ReadOptions,
    ) -> Result<Vec<Declaration>, String> {
        self.record(path);
        Disk.sample_columns(path, options)
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        Disk.canonical(path)
    }
}

impl Inputs {
    fn record(&self, path: &Path) {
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

/// A hash that is the same in every run of one build of the compiler.
pub fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
