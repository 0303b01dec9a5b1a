//! Lists the library's files, for the front end to embed.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../..").canonicalize()?;
    let library = root.join("stdlib");
    println!("cargo::rerun-if-changed={}", library.display());
    let mut entries = Vec::new();
    for entry in fs::read_dir(library)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "darn") {
            entries.push(format!("({:?}, include_str!({path:?})),", path.strip_prefix(&root)?));
        }
    }
    entries.sort();
    let list = Path::new(&env::var("OUT_DIR")?).join("stdlib.rs");
    Ok(fs::write(list, format!("&[{}]", entries.concat()))?)
}
