//! Where the front end gets its files. It opens none itself, so an editor can supply unsaved text.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

pub use quintet_io::ReadOptions;
pub use quintet_table::Declaration;

use crate::source::cause_of;

pub trait Files {
    /// Opens a source file.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>>;

    /// The columns of a `like:` sample, or the whole message that says why it cannot be read.
    /// A sample may be gigabytes long, so the checker never asks for its bytes.
    fn sample_columns(
        &self,
        path: &Path,
        options: &ReadOptions,
    ) -> Result<Vec<Declaration>, String>;

    /// The same path for every spelling of one file, so that no file is included twice.
    fn canonical(&self, path: &Path) -> PathBuf;
}

pub struct Disk;

impl Files for Disk {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(File::open(path)?))
    }

    fn sample_columns(
        &self,
        path: &Path,
        options: &ReadOptions,
    ) -> Result<Vec<Declaration>, String> {
        quintet_io::csv_schema(&path.to_string_lossy(), options).map_err(|error| error.to_string())
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

/// Holds only the files that it is given, and never looks at the disk.
#[derive(Default)]
pub struct InMemory {
    sources: HashMap<PathBuf, Vec<u8>>,
    schemas: HashMap<PathBuf, String>,
}

impl InMemory {
    pub fn with_source(mut self, path: impl AsRef<Path>, content: impl Into<Vec<u8>>) -> Self {
        self.sources.insert(self.canonical(path.as_ref()), content.into());
        self
    }

    /// Adds a sample by its columns, which are written as they are after `schema:`.
    pub fn with_sample(mut self, path: impl AsRef<Path>, schema: &str) -> Self {
        self.schemas.insert(self.canonical(path.as_ref()), schema.to_owned());
        self
    }
}

impl Files for InMemory {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        let content = self.sources.get(&self.canonical(path)).ok_or_else(not_found)?;
        Ok(Box::new(content.as_slice()))
    }

    fn sample_columns(&self, path: &Path, _: &ReadOptions) -> Result<Vec<Declaration>, String> {
        let missing = || format!("cannot read `{}`: {}", path.display(), cause_of(&not_found()));
        let schema = self.schemas.get(&self.canonical(path)).ok_or_else(missing)?;
        quintet_io::parse_schema(schema).map_err(|error| error.to_string())
    }

    /// There are no links in memory, so `.` and `..` can be resolved from the path alone.
    fn canonical(&self, path: &Path) -> PathBuf {
        let mut resolved = PathBuf::new();
        for component in path.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir if resolved.file_name().is_some() => _ = resolved.pop(),
                _ => resolved.push(component),
            }
        }
        resolved
    }
}

fn not_found() -> io::Error {
    io::Error::new(io::ErrorKind::NotFound, "no such file or directory")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::load::Parsed;

    fn errors(files: InMemory) -> Vec<String> {
        let parsed = Parsed::program(files, Path::new("work/main.darn"), None).unwrap();
        let errors = crate::check::check(&parsed, Default::default()).err().unwrap_or_default();
        let line = |error: crate::diagnostic::Diagnostic| {
            format!("{}: {}", parsed.sources.place(error.span), error.message)
        };
        errors.into_iter().map(line).collect()
    }

    #[test]
    fn a_file_is_included_once_however_its_path_is_spelt() {
        let main = "include \"lib/a.jme\"; include \"./lib/../lib/a.jme\"; print(twice(2));";
        let included = "include \"../main.darn\"; function twice(x) { return 2 * x; }";
        let files = InMemory::default()
            .with_source("work/main.darn", main)
            .with_source("work/lib/a.jme", included);
        assert_eq!(errors(files), [""; 0]);
    }

    #[test]
    fn a_sample_gives_the_checker_its_columns() {
        let main =
            "auto t = read_csv(\"x\", like: \"sales.csv\");\nprint(t.units);\nprint(t.unit);";
        let files = InMemory::default()
            .with_source("work/main.darn", main)
            .with_sample("work/sales.csv", "int units;");
        let errors = errors(files);
        assert!(
            matches!(&errors[..], [only] if only.starts_with("work/main.darn:3:")),
            "{errors:?}"
        );
    }

    #[test]
    fn files_in_memory_hide_those_on_the_disk() {
        let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
        let (source, sample) = (format!("{root}/examples/photo.darn"), format!("{root}/Makefile"));
        assert!(Path::new(&source).is_file() && Path::new(&sample).is_file());
        let main = format!("include {source:?};\nprint(read_csv(\"x\", like: {sample:?}));");
        let errors = errors(InMemory::default().with_source("work/main.darn", main));
        assert_eq!(errors.len(), 2, "{errors:?}");
        assert!(errors.iter().all(|error| error.ends_with("no such file or directory")));
    }
}
