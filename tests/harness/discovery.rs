//! Finds the files that are tests.

use std::fs;
use std::path::{Path, PathBuf};

/// Folders of this name hold included files and sample data, not tests.
pub const SUPPORT_FOLDER: &str = "support";

pub const EXTENSIONS: [&str; 6] = ["darn", "dcl", "jme", "mpl", "dampl", "dave"];

#[derive(Clone)]
pub struct Source {
    pub path: PathBuf,
    /// The path below `tests`, which names the test.
    pub name: String,
}

impl Source {
    pub fn folder(&self) -> &Path {
        self.path.parent().expect("a source is in a folder")
    }

    pub fn file_name(&self) -> &str {
        self.name.rsplit_once('/').map_or(&self.name, |(_, file_name)| file_name)
    }
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the compiler is in the repository")
}

/// The files directly in a folder, as sorted paths from the root.
pub fn files_in(folder: &str) -> Vec<String> {
    let mut names: Vec<_> = fs::read_dir(root().join(folder))
        .unwrap_or_else(|error| panic!("cannot list {folder}: {error}"))
        .map(|entry| entry.expect("a listed entry is readable"))
        .filter(|entry| entry.path().is_file())
        .map(|entry| format!("{folder}/{}", entry.file_name().display()))
        .collect();
    names.sort();
    names
}

/// Every test below `tests/<folder>`, in order of name.
pub fn sources(folder: &str) -> Vec<Source> {
    let tests = root().join("tests");
    let mut sources = Vec::new();
    collect(&tests.join(folder), folder, &mut sources);
    assert!(!sources.is_empty(), "tests/{folder} holds no tests");
    sources.sort_by(|left, right| left.name.cmp(&right.name));
    sources
}

fn collect(folder: &Path, prefix: &str, sources: &mut Vec<Source>) {
    let entries = fs::read_dir(folder)
        .unwrap_or_else(|error| panic!("cannot list {}: {error}", folder.display()));
    for entry in entries {
        let entry = entry.expect("a listed entry is readable");
        let path = entry.path();
        let name = format!("{prefix}/{}", entry.file_name().display());
        if path.is_dir() {
            if entry.file_name() != SUPPORT_FOLDER {
                collect(&path, &name, sources);
            }
        } else if path
            .extension()
            .is_some_and(|found| EXTENSIONS.iter().any(|known| found == *known))
        {
            sources.push(Source { path, name });
        }
    }
}
