//! The rules of `docs/files.md`, each on a small file.

mod chunks;
mod encodings;
mod generated;
mod large;
mod layout;
mod refusals;
mod show;
mod types;

use quintet_io::{ReadOptions, Reading, read_csv};
use quintet_table::{Cell, Column};

use show::show;

/// Errors and notes call the file `FILE`.
fn read(contents: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Reading, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, contents).unwrap();
    let path = file.path().to_str().unwrap();
    let mut reading =
        read_csv(path, options).map_err(|error| error.to_string().replace(path, "FILE"))?;
    reading.notes.iter_mut().for_each(|note| *note = note.replace(path, "FILE"));
    Ok(reading)
}

fn options(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

/// Asserts the whole table, and a part of each note that there is.
#[track_caller]
fn check_with(contents: impl AsRef<[u8]>, options: ReadOptions, table: &str, notes: &[&str]) {
    let reading = read(contents, &options).unwrap();
    let columns: Vec<_> = reading.table.columns().iter().map(show).collect();
    assert_eq!(columns.join(" | "), table);
    assert_eq!(reading.notes.len(), notes.len(), "{:?}", reading.notes);
    for (note, part) in reading.notes.iter().zip(notes) {
        assert!(note.contains(part), "{note}");
    }
}

#[track_caller]
fn check(contents: impl AsRef<[u8]>, table: &str, notes: &[&str]) {
    check_with(contents, ReadOptions::default(), table, notes);
}

#[track_caller]
fn refused_with(contents: impl AsRef<[u8]>, options: ReadOptions, part: &str) {
    let error = read(contents, &options).map(|_| ()).unwrap_err();
    assert!(error.contains(part), "{error}");
}

#[track_caller]
fn refused(contents: impl AsRef<[u8]>, part: &str) {
    refused_with(contents, ReadOptions::default(), part);
}
