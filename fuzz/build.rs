//! Lists the library's files, as the compiler's build script does.

#[path = "../compiler/build/library.rs"]
mod library;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=../../stdlib");
    let root = std::path::Path::new("../..").canonicalize()?;
    library::list(&root, std::env::var("OUT_DIR")?.as_ref())
}
