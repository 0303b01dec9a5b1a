//! Lists the library's files, for the compiler to embed.

use std::error::Error;
use std::fs;
use std::path::Path;

pub fn list(root: &Path, out: &Path) -> Result<(), Box<dyn Error>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(root.join("stdlib"))? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "darn") {
            entries.push(format!("({:?}, include_str!({path:?})),", path.strip_prefix(root)?));
        }
    }
    entries.sort();
    Ok(fs::write(out.join("stdlib.rs"), format!("&[{}]", entries.concat()))?)
}
