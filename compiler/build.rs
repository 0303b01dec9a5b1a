//! Builds the runtime as one object file, for the compiler to embed.

#[path = "src/link/prune/mod.rs"]
mod prune;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use object::read::archive::ArchiveFile;

fn main() -> Result<(), Box<dyn Error>> {
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("..").canonicalize()?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    for input in ["runtime", "Cargo.toml", "Cargo.lock"] {
        println!("cargo::rerun-if-changed={}", root.join(input).display());
    }
    println!("cargo::rustc-env=QUINTET_TARGET={}", env::var("TARGET")?);
    let archive = fs::read(build_runtime(&root, &out)?)?;
    let members = ArchiveFile::parse(&*archive)?.members().map(|member| member?.data(&*archive));
    let members = members.collect::<Result<Vec<_>, _>>()?;
    // Every C name is kept: generated code also calls the likes of `fmod` and `__divti3`.
    fs::write(out.join("runtime.o"), prune::prune(&members, |_| true, true)?)?;
    Ok(())
}

/// Stable Cargo cannot depend on a static library, so this runs Cargo again. It uses a folder of
/// its own under `target`, which every profile shares and the outer Cargo has not locked.
fn build_runtime(root: &Path, out: &Path) -> Result<PathBuf, Box<dyn Error>> {
    // `OUT_DIR` is TARGET/PROFILE/build/PACKAGE/out.
    let folder =
        out.ancestors().nth(4).ok_or("OUT_DIR is not inside a target folder")?.join("runtime");
    let mut cargo = Command::new(env::var("CARGO")?);
    cargo.args(["build", "--locked", "--profile", "runtime", "--package", "quintet-runtime"]);
    cargo.arg("--target-dir").arg(&folder).current_dir(root);
    // Executables must run on any processor, whatever flags or linter this build of ours has.
    for name in
        ["CARGO_ENCODED_RUSTFLAGS", "RUSTFLAGS", "RUSTC_WORKSPACE_WRAPPER", "CARGO_BUILD_TARGET"]
    {
        cargo.env_remove(name);
    }
    if !cargo.status()?.success() {
        return Err("the runtime did not build".into());
    }
    Ok(folder.join("runtime/libquintet_runtime.a"))
}
