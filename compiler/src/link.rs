//! An object file and the embedded runtime to one static executable, through the C toolchain.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use quintet_frontend::source::cause_of;

const RUNTIME: &[u8] = include_bytes!(env!("QUINTET_RUNTIME_ARCHIVE"));

/// Where Debian and Ubuntu put the `ld.lld` that comes with our LLVM.
const LLVM_FOLDER: &str = "/usr/lib/llvm-19/bin";

fn on_path(program: &str) -> Option<PathBuf> {
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).map(|folder| folder.join(program)).find(|path| path.is_file())
}

pub struct Linker {
    program: OsString,
    arguments: Vec<String>,
}

impl Linker {
    /// `CC`, or else the first C compiler on the path.
    pub fn find() -> Result<Self, String> {
        let chosen = std::env::var("CC").unwrap_or_default();
        let mut words = chosen.split_whitespace().map(str::to_owned);
        let found = || ["cc", "gcc", "clang"].into_iter().find_map(on_path).map(OsString::from);
        let program = words.next().map(OsString::from).or_else(found).ok_or(
            "cannot find a linker: there is no `cc`, `gcc` or `clang` on the path. \
             Install one (on Debian or Ubuntu, `apt install gcc libc6-dev`), or name it in `CC`",
        )?;
        let mut arguments: Vec<String> = words.collect();
        // lld takes a fraction of GNU ld's time, and can merge identical functions.
        let has_own_lld = Path::new(LLVM_FOLDER).join("ld.lld").is_file();
        arguments.extend(has_own_lld.then(|| format!("-B{LLVM_FOLDER}")));
        if has_own_lld || on_path("ld.lld").is_some() {
            arguments.extend(["-fuse-ld=lld", "-Wl,--icf=all"].map(str::to_owned));
        }
        Ok(Self { program, arguments })
    }

    /// Works in `scratch`, and gives the executable.
    pub fn link(
        &self,
        object: &[u8],
        keeps_symbols: bool,
        scratch: &Path,
    ) -> Result<Vec<u8>, String> {
        let [program, runtime, executable] =
            ["program.o", "runtime.a", "program"].map(|name| scratch.join(name));
        std::fs::write(&program, object).and_then(|()| std::fs::write(&runtime, RUNTIME)).map_err(
            |error| format!("cannot write in `{}`: {}", scratch.display(), cause_of(&error)),
        )?;
        let name = self.program.display();
        let outcome = Command::new(&self.program)
            .args(&self.arguments)
            .args((!keeps_symbols).then_some("-s"))
            .args(["-static", "-Wl,--gc-sections", "-o"])
            .args([&executable, &program, &runtime])
            .args(["-lm", "-lpthread", "-ldl"])
            .output()
            .map_err(|error| format!("cannot run the linker `{name}`: {}", cause_of(&error)))?;
        if !outcome.status.success() || !executable.is_file() {
            let said = String::from_utf8_lossy(&outcome.stderr);
            let said: String = said.lines().take(20).map(|line| format!("\n  {line}")).collect();
            return Err(format!(
                "the linker `{name}` failed; it needs a static C library (`libc6-dev`){said}"
            ));
        }
        std::fs::read(&executable).map_err(|error| {
            format!("cannot read `{}`: {}", executable.display(), cause_of(&error))
        })
    }
}
