//! What a build asks of the C toolchain, and how much of the runtime it hands over.

use std::process::Command;

use libtest_mimic::{Failed, Trial};

use super::{EXECUTABLE, HELLO};
use crate::discovery::root;
use crate::process;
use crate::scratch::Scratch;

pub fn trials() -> Vec<Trial> {
    trials![
        runs_the_c_compiler_once_with_only_its_own_words,
        falls_back_to_gcc_and_then_clang,
        hands_over_only_what_the_program_reaches,
        links_with_gnu_ld,
        lets_memcheck_replace_the_allocator,
        unwinds_through_the_runtime,
        needs_no_home,
    ]
}

/// Runs the command in its arguments without the flags that choose lld.
const WITHOUT_LLD: &str = "for word; do shift; case $word in -B*|-fuse-ld=*|-Wl,--icf=*) ;; \
    *) set -- \"$@\" \"$word\";; esac; done; exec \"$@\"";

fn build_command(scratch: &Scratch) -> Command {
    scratch.compiler(&["build", "hello.darn", "-o", EXECUTABLE])
}

fn builds_quietly(scratch: &Scratch, build: &mut Command, output: &str) -> Result<(), Failed> {
    process::run(build)?.has_status(0)?.prints("")?.reports_nothing()?;
    process::run(&mut scratch.executable(EXECUTABLE))?.has_status(0)?.prints(output)?;
    Ok(())
}

/// Makes `bin/NAME`, a C compiler that adds its name and first argument to the file `calls`.
fn add_compiler(scratch: &Scratch, name: &str) -> Result<(), Failed> {
    let path = std::env::var("PATH")?;
    let script = format!(
        "#!/bin/sh\necho {name} \"$1\" >>calls\n[ \"$1\" != own ] || shift\nPATH='{path}' exec cc \"$@\"\n"
    );
    scratch.write("script", script)?;
    // A child copies it, so that no other thread's child inherits it open for writing.
    process::run(scratch.tool("install").args(["-D", "script", &format!("bin/{name}")]))?
        .has_status(0)?;
    Ok(())
}

fn runs_the_c_compiler_once_with_only_its_own_words() -> Result<(), Failed> {
    for name in ["gcc", "clang", "ccache"] {
        let scratch = Scratch::with_file("hello.darn", HELLO)?;
        add_compiler(&scratch, name)?;
        let mut build = build_command(&scratch);
        build.env("CC", format!(" bin/{name}  own ")).env("CC_ENABLE_DEBUG_OUTPUT", "1");
        for variable in ["CFLAGS", "CPPFLAGS", "LDFLAGS", "HOST_CC", "TARGET_CC"] {
            build.env(variable, "--no-such-thing");
        }
        builds_quietly(&scratch, build.env("RUSTC_WRAPPER", "sccache"), "hello\n")?;
        assert_eq!(String::from_utf8(scratch.read("calls")?)?, format!("{name} own\n"));
    }
    Ok(())
}

fn falls_back_to_gcc_and_then_clang() -> Result<(), Failed> {
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    for name in ["clang", "gcc", "cc"] {
        add_compiler(&scratch, name)?;
        scratch.write("calls", "")?;
        let mut build = build_command(&scratch);
        builds_quietly(&scratch, build.env("CC", " ").env("PATH", scratch.path("bin")), "hello\n")?;
        let calls = String::from_utf8(scratch.read("calls")?)?;
        assert!(calls.lines().count() == 1 && calls.starts_with(&format!("{name} ")), "{calls}");
        assert!(!calls.contains(" -W"), "a warning flag was added: {calls}");
    }
    Ok(())
}

fn hands_over_only_what_the_program_reaches() -> Result<(), Failed> {
    const LIMIT: usize = 5_000_000;
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    let script =
        "for word; do case $word in *.[oa]) cat \"$word\";; esac; done >inputs; exec cc \"$@\"";
    scratch.write("link", script)?;
    builds_quietly(&scratch, build_command(&scratch).env("CC", "sh link"), "hello\n")?;
    match scratch.read("inputs")?.len() {
        1..=LIMIT => Ok(()),
        size => Err(format!("the linker was given {size} bytes for hello").into()),
    }
}

fn links_with_gnu_ld() -> Result<(), Failed> {
    let source = "write_parquet(table(x: sqrt(range(5))), \"x.parquet\");\n\
        print(max(read_parquet(\"x.parquet\").x), matches(\"abc\", \"b+\"), 7.5 % (2 + len(args())));\n";
    let scratch = Scratch::with_file("hello.darn", source)?;
    scratch.write("link", WITHOUT_LLD)?;
    for flags in [&[][..], &["-g"]] {
        let mut build = build_command(&scratch);
        builds_quietly(&scratch, build.args(flags).env("CC", "sh link cc"), "2.0 true 1.5\n")?;
    }
    Ok(())
}

fn lets_memcheck_replace_the_allocator() -> Result<(), Failed> {
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    scratch.write("link", WITHOUT_LLD)?;
    std::os::unix::fs::symlink(root().join("tests/memcheck"), scratch.path("memcheck"))?;
    for compiler in ["memcheck/cc", "sh link memcheck/cc"] {
        builds_quietly(&scratch, build_command(&scratch).env("CC", compiler), "hello\n")?;
        // The linker keeps a replacement only if something calls it.
        process::run(scratch.tool("nm").arg(EXECUTABLE))?.output_has("__wrap_mi_malloc_aligned")?;
    }
    Ok(())
}

fn unwinds_through_the_runtime() -> Result<(), Failed> {
    let scratch = Scratch::with_file("hello.darn", "eprint(\"hello\");\n")?;
    scratch.build("hello.darn", EXECUTABLE, &["-g"])?;
    let mut debugger = scratch.tool("gdb");
    debugger.args(["-batch", "-nx", "-ex", "break write", "-ex", "run", "-ex", "backtrace"]);
    process::run(debugger.arg(EXECUTABLE).env_remove("DEBUGINFOD_URLS"))?
        .output_has(" in quintet_eprint ")?
        .output_has(" at hello.darn:1\n")?;
    Ok(())
}

fn needs_no_home() -> Result<(), Failed> {
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    let mut build = build_command(&scratch);
    builds_quietly(&scratch, build.env_clear().env("PATH", std::env::var("PATH")?), "hello\n")
}
