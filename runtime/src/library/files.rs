//! Whole text files, and finding files.

use std::fs;
use std::io::{self, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use super::text_array;
use crate::failure::{cause_of, fail};
use crate::heap::{Array, Borrowed, Text};
use crate::output;

fn read(path: &str) -> String {
    let bytes = if path == "-" {
        output::flush();
        let mut bytes = Vec::new();
        io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        fs::read(path)
    };
    let text = bytes.map_err(|error| cause_of(&error)).and_then(|bytes| {
        quintet_table::decode_text(bytes, None).map_err(|error| error.to_string())
    });
    text.unwrap_or_else(|cause| fail(format_args!("cannot read \"{path}\": {cause}")))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_read_text(path: Borrowed<Text>) -> Text {
    read(&path).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_read_lines(path: Borrowed<Text>) -> Array {
    let text = read(&path).replace("\r\n", "\n");
    text_array(text.split_terminator(['\n', '\r']).collect::<Vec<_>>().into_iter())
}

/// Replaces a file in one step, so that a failure leaves the old one whole.
pub(super) fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        output::flush();
        return fs::OpenOptions::new().write(true).open(path)?.write_all(content);
    }
    if existing.is_some() {
        // Renaming would get round a file's being read-only.
        fs::OpenOptions::new().write(true).open(path)?;
    }
    // A link stays a link, and the file that it points to changes.
    let target = fs::canonicalize(path).unwrap_or_else(|_| PathBuf::from(path));
    let folder =
        target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new()
        .permissions(fs::Permissions::from_mode(0o666))
        .tempfile_in(folder)?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.as_file_mut().write_all(content)?;
    draft.as_file().sync_all()?;
    draft.persist(&target).map(drop).map_err(|failure| failure.error)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_write_text(text: Borrowed<Text>, path: Borrowed<Text>) {
    let path = &**path;
    if path == "-" {
        return output::write(&text);
    }
    if let Err(error) = replace(Path::new(path), text.as_bytes()) {
        fail(format_args!("cannot write \"{path}\": {}", cause_of(&error)));
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_exists(path: Borrowed<Text>) -> bool {
    Path::new(&**path).exists()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_list_files(pattern: Borrowed<Text>) -> Array {
    let pattern = &**pattern;
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..Default::default() };
    let options = glob::MatchOptions { case_sensitive: true, ..options };
    let entries = glob::glob_with(pattern, options)
        .unwrap_or_else(|error| fail(format_args!("bad pattern \"{pattern}\": {}", error.msg)));
    let mut paths = Vec::new();
    for entry in entries {
        let path = entry.unwrap_or_else(|error| {
            fail(format_args!("cannot list {:?}: {}", error.path(), cause_of(error.error())))
        });
        if !path.is_dir() {
            paths.push(path.to_string_lossy().into_owned());
        }
    }
    paths.sort();
    text_array(paths.into_iter())
}
