//! An object file and the embedded runtime to one static executable, through the C toolchain.

mod prune;
mod toolchain;

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use object::read::elf::ElfFile64;
use object::{LittleEndian, Object, ObjectSymbol};
use quintet_frontend::source::cause_of;

use toolchain::on_path;

/// One object file, which the build script makes.
static RUNTIME: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.o"));

/// Where Debian and Ubuntu put the `ld.lld` that comes with our LLVM.
const LLVM_FOLDER: &str = "/usr/lib/llvm-19/bin";

pub struct Linker {
    program: OsString,
    arguments: Vec<OsString>,
}

impl Linker {
    /// `CC`, or else the first C compiler on the path.
    pub fn find() -> Result<Self, String> {
        let (program, mut arguments) = toolchain::c_compiler().ok_or(
            "cannot find a linker: there is no `cc`, `gcc` or `clang` on the path. \
             Install one (on Debian or Ubuntu, `apt install gcc libc6-dev`), or name it in `CC`",
        )?;
        // lld takes a fraction of GNU ld's time, and can merge identical functions.
        let has_own_lld = Path::new(LLVM_FOLDER).join("ld.lld").is_file();
        arguments.extend(has_own_lld.then(|| format!("-B{LLVM_FOLDER}").into()));
        if has_own_lld || on_path("ld.lld").is_some() {
            arguments.extend(["-fuse-ld=lld", "-Wl,--icf=all"].map(OsString::from));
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
            ["program.o", "runtime.o", "program"].map(|name| scratch.join(name));
        let needed = runtime_for(object, keeps_symbols)
            .map_err(|error| format!("cannot prepare the runtime for linking: {error}"))?;
        std::fs::write(&program, object).and_then(|()| std::fs::write(&runtime, needed)).map_err(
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

/// The part of the runtime that a program's object file can reach.
fn runtime_for(program: &[u8], keeps_symbols: bool) -> prune::Result<Vec<u8>> {
    let program = ElfFile64::<LittleEndian>::parse(program)?;
    let undefined = program.symbols().filter(ObjectSymbol::is_undefined);
    let used = undefined.map(|symbol| symbol.name_bytes()).collect::<Result<HashSet<_>, _>>()?;
    // The C library's `printf` needs 128-bit floats (`__multf3` and so on). Ours are smaller than libgcc's.
    let is_for_libc =
        |name: &[u8]| name.starts_with(b"__") && name.windows(2).any(|pair| pair == b"tf");
    prune::prune(&[RUNTIME], |name| used.contains(name) || is_for_libc(name), keeps_symbols)
}
