//! A temporary folder in which one test builds and runs.

use std::ffi::OsStr;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use libtest_mimic::Failed;
use tempfile::TempDir;

use crate::discovery::{SUPPORT_FOLDER, Source};
use crate::process::{self, Outcome};

pub struct Scratch {
    folder: TempDir,
}

impl Scratch {
    pub fn empty() -> io::Result<Self> {
        Ok(Self { folder: tempfile::tempdir()? })
    }

    pub fn with_folder(original: &Path) -> io::Result<Self> {
        let scratch = Self::empty()?;
        copy_folder(original, scratch.folder.path())?;
        Ok(scratch)
    }

    /// A folder that holds one file.
    pub fn with_file(name: &str, contents: impl AsRef<[u8]>) -> io::Result<Self> {
        let scratch = Self::empty()?;
        scratch.write(name, contents)?;
        Ok(scratch)
    }

    /// A folder that holds a copy of a test, and of the support folder beside it.
    pub fn with_source(source: &Source) -> io::Result<Self> {
        let scratch = Self::with_file(source.file_name(), fs::read(&source.path)?)?;
        let support = source.folder().join(SUPPORT_FOLDER);
        if support.is_dir() {
            copy_folder(&support, &scratch.path(SUPPORT_FOLDER))?;
        }
        Ok(scratch)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> io::Result<()> {
        let path = self.path(name);
        if let Some(parent) = path.parent() {
            fs::create_dir_all(parent)?;
        }
        fs::write(path, contents)
    }

    pub fn read(&self, name: &str) -> Result<Vec<u8>, Failed> {
        fs::read(self.path(name)).map_err(|error| format!("cannot read {name}: {error}").into())
    }

    /// Fails unless the folder's own entries are exactly `expected`, which is sorted.
    pub fn holds_only(&self, expected: &[&str]) -> Result<(), Failed> {
        let mut names = fs::read_dir(self.folder.path())?
            .map(|entry| Ok(entry?.file_name()))
            .collect::<io::Result<Vec<_>>>()?;
        names.sort();
        if names == expected {
            Ok(())
        } else {
            Err(format!("the folder holds {names:?}, not {expected:?}").into())
        }
    }

    /// The compiler, set to verify its IR after every pass.
    pub fn compiler(&self, arguments: &[&str]) -> Command {
        let mut command = self.tool(env!("CARGO_BIN_EXE_quintet"));
        command.args(arguments).env("QUINTET_VERIFY", "1");
        command
    }

    pub fn quintet(&self, arguments: &[&str]) -> Result<Outcome, Failed> {
        process::run(&mut self.compiler(arguments))
    }

    /// Builds an executable in this folder, or fails.
    pub fn build(&self, source: &str, name: &str, flags: &[&str]) -> Result<(), Failed> {
        let build = process::run(self.compiler(&["build", source, "-o", name]).args(flags))?;
        build.require(build.status.success(), format!("the {name} build failed"))?;
        Ok(())
    }

    /// An executable that was built in this folder.
    pub fn executable(&self, name: &str) -> Command {
        self.tool(self.path(name))
    }

    /// Any program, to run in this folder, outside the user's cache and any Make that runs the tests.
    pub fn tool(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder.path()).env_remove("QUINTET_CHECK_LEAKS");
        command.env("QUINTET_NO_CACHE", "1").env_remove("MAKEFLAGS");
        command
    }
}

fn copy_folder(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (path, copy) = (entry.path(), to.join(entry.file_name()));
        if path.is_dir() {
            copy_folder(&path, &copy)?;
        } else {
            fs::copy(&path, &copy)?;
        }
    }
    Ok(())
}
