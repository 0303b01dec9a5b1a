//! Finds the C compiler, which drives the linker.

use std::ffi::OsString;
use std::path::PathBuf;

pub fn on_path(program: impl AsRef<std::path::Path>) -> Option<PathBuf> {
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).map(|folder| folder.join(&program)).find(|path| path.is_file())
}

/// The program and its first arguments: `CC`, or else the first C compiler on the path.
pub fn c_compiler() -> Option<(OsString, Vec<OsString>)> {
    let chosen = std::env::var("CC").unwrap_or_default();
    let words = ask_cc_crate(&chosen);
    let words = words.unwrap_or_else(|| chosen.split_whitespace().map(OsString::from).collect());
    let mut words = words.into_iter();
    if chosen.trim().is_empty() {
        let found = words.take(1).chain(["gcc", "clang"].map(OsString::from)).find_map(on_path);
        return Some((found?.into(), Vec::new()));
    }
    Some((words.next()?, words.collect()))
}

/// The command that `chosen` stands for, or the system's usual one if it is blank.
///
/// The crate is made for build scripts. Here it must add no flag, print nothing and start no process.
fn ask_cc_crate(chosen: &str) -> Option<Vec<OsString>> {
    // It runs anything with this name, to see whether it is Zig in disguise.
    if chosen.to_ascii_lowercase().contains("clang") {
        return None;
    }
    let tool = cc::Build::new()
        // It sees no other variable. Any `CFLAGS`, even an empty one, turns its warning flags off.
        .set_envs_snapshot([("CC", chosen), ("CFLAGS", "")])
        // With nowhere to write its probe, it goes by the compiler's name and does not run it.
        .out_dir("/dev/null")
        .host(env!("QUINTET_TARGET"))
        .target(env!("QUINTET_TARGET"))
        .opt_level(0)
        .no_default_flags(true)
        .cargo_metadata(false)
        .cargo_warnings(false)
        .cargo_debug(false)
        .try_get_compiler();
    let command = tool.ok()?.to_command();
    Some(
        [command.get_program()].into_iter().chain(command.get_args()).map(OsString::from).collect(),
    )
}
