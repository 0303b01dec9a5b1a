//! JSON records and JSON Lines.

mod read;
mod write;

pub use read::read_json;
pub use write::write_json;

/// Whether a file's name says that it has a record on each line.
pub fn is_json_lines(path: &str) -> bool {
    let path = path.to_ascii_lowercase();
    [".jsonl", ".ndjson"].iter().any(|ending| path.trim_end_matches(".gz").ends_with(ending))
}
