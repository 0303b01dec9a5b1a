//! Builds the runtime archive, for the compiler to embed.

use std::env;
use std::error::Error;

use std::path::{Path, PathBuf};
use std::process::Command;

fn main() -> Result<(), Box<dyn Error>> {
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("..").canonicalize()?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    for input in ["runtime", "Cargo.toml", "Cargo.lock"] {
        println!("cargo::rerun-if-changed={}", root.join(input).display());
    }
    let archive = build_runtime(&root, &out)?;
    println!("cargo::rustc-env=QUINTET_RUNTIME_ARCHIVE={}", archive.display());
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
    // Every build writes the archive out, and most of it is debugging data that links drop.
    let (built, stripped) = (folder.join("runtime/libquintet_runtime.a"), out.join("runtime.a"));
    let mut objcopy = Command::new("objcopy");
    objcopy.args(["--strip-debug", "--remove-section=.llvmbc", "--remove-section=.llvmcmd"]);
    let is_stripped =
        objcopy.args([&built, &stripped]).output().is_ok_and(|outcome| outcome.status.success());
    Ok(if is_stripped { stripped } else { built })
}
