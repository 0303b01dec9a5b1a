//! How executables and builds behave when the system round them fails or is bare.

use std::fs;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use libtest_mimic::{Failed, Trial};

use super::{EXECUTABLE, HELLO, build};
use crate::process;
use crate::scratch::Scratch;

pub fn trials() -> Vec<Trial> {
    trials![
        a_write_without_room_leaves_the_old_file,
        a_kill_during_a_write_leaves_the_old_file,
        runs_in_an_empty_root,
        a_portable_build_runs_on_old_processors,
        builds_run_at_once,
        a_long_line_is_shortened,
        a_long_name_is_shortened,
        a_build_without_room_says_so,
        a_value_too_deep_for_the_stack_is_an_error,
    ]
}

const OLD: &str = "<DAVE>\nint n;\n1;\n</DAVE>\n";

fn is_old(scratch: &Scratch, name: &str) -> Result<(), Failed> {
    if scratch.read(name)? == OLD.as_bytes() {
        Ok(())
    } else {
        Err(format!("{name} was changed").into())
    }
}

/// A limit on the size of files fails a write just as a full disk does.
fn a_write_without_room_leaves_the_old_file() -> Result<(), Failed> {
    let scratch = build(
        "auto t = table(n: range(100000));\n\
         string way = args()[0];\n\
         if (way == \"csv\") write_csv(t, \"out\");\n\
         if (way == \"json\") write_json(t, \"out\");\n\
         if (way == \"text\") write_text(join(str(t.n), \" \"), \"out\");\n\
         if (way == \"w\" || way == \"a\") save(\"out\", t, way);\n",
    )?;
    scratch.write("out", OLD)?;
    for way in ["csv", "json", "text", "w", "a"] {
        let mut limited = process::after("ulimit -f 16", scratch.executable(EXECUTABLE).arg(way));
        process::run(&mut limited)?.has_status(1)?.reports("cannot write \"out\"")?;
        is_old(&scratch, "out")?;
        scratch.holds_only(&["out", EXECUTABLE, "program.darn"])?;
    }
    Ok(())
}

fn a_kill_during_a_write_leaves_the_old_file() -> Result<(), Failed> {
    // Compressing takes seconds, so the kill comes long before the end.
    let scratch = build("write_csv(table(x: sqrt(range(5000000))), \"out.csv.gz\");\n")?;
    scratch.write("out.csv.gz", OLD)?;
    let (mut writer, start) = (scratch.executable(EXECUTABLE).spawn()?, Instant::now());
    let has_begun = || {
        let sizes = fs::read_dir(scratch.path("")).into_iter().flatten().flatten();
        sizes.filter(|entry| entry.metadata().is_ok_and(|own| own.len() > 0)).count() > 3
    };
    while !has_begun() && start.elapsed() < Duration::from_secs(60) {
        std::thread::sleep(Duration::from_millis(1));
    }
    let had_begun = has_begun();
    writer.kill()?;
    writer.wait()?;
    if had_begun { is_old(&scratch, "out.csv.gz") } else { Err("the write never began".into()) }
}

fn runs_in_an_empty_root() -> Result<(), Failed> {
    let scratch = build(
        "write_csv(table(x: sqrt(range(1000000))), \"x.csv\");\nprint(max(floor(read_csv(\"x.csv\").x)));\n",
    )?;
    fs::remove_file(scratch.path("program.darn"))?;
    // Anyone but root needs a namespace in which to be root.
    let script = "if [ $(id -u) = 0 ]; then exec chroot . /program; else exec unshare --map-root-user --root=. /program; fi";
    let outcome =
        process::run(Command::new("sh").args(["-c", script]).current_dir(scratch.path("")))?;
    outcome.has_status(0)?.prints("999.0\n")?.reports_nothing()?;
    Ok(())
}

fn a_portable_build_runs_on_old_processors() -> Result<(), Failed> {
    let scratch = build(
        "int n = 70 + len(args());\n\
         double[][] a = reshape(sqrt(range(n * n)), n, n);\n\
         double[][] c = zeros(n, n);\n\
         for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) for (int k = 0; k < n; k++) c[i][j] += a[i][k] * a[k][j];\n\
         write_csv(table(key: range(n * n) % 7, x: reshape(c, n * n)), \"c.csv\");\n\
         auto groups = group_by(read_csv(\"c.csv\"), \"key\");\n\
         print(sum(c / 3 + a), round(max(abs(a * a - c))), mean(groups.x));\n",
    )?;
    let here = process::run(&mut scratch.executable(EXECUTABLE))?;
    here.has_status(0)?.output_has(" 0.0 [")?;
    // The first has neither of the vector units that loops are compiled for, and the second one.
    for cpu in ["Nehalem", "Haswell"].into_iter().filter(|_| cfg!(target_arch = "x86_64")) {
        let mut emulator =
            process::wrapped(&["qemu-x86_64", "-cpu", cpu], &scratch.executable(EXECUTABLE));
        process::run(&mut emulator)?.has_status(0)?.prints(&here.output)?;
    }
    Ok(())
}

fn builds_run_at_once() -> Result<(), Failed> {
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    let start = |out: &str| {
        scratch.compiler(&["build", "hello.darn", "-o", out]).stdin(Stdio::null()).spawn()
    };
    for build in ["same", "same", "other"].map(start) {
        if !build?.wait()?.success() {
            return Err("a build failed".into());
        }
    }
    for name in ["same", "other"] {
        process::run(&mut scratch.executable(name))?.has_status(0)?.prints("hello\n")?;
    }
    scratch.holds_only(&["hello.darn", "other", "same"])
}

fn a_long_line_is_shortened() -> Result<(), Failed> {
    let padding = "1 + ".repeat(2000);
    let scratch =
        Scratch::with_file("long.darn", format!("print({padding}étranger + {padding}1);\n"))?;
    let outcome = scratch.quintet(&["check", "long.darn"])?;
    outcome
        .has_status(1)?
        .reports("long.darn:1:8007")?
        .reports("… ")?
        .reports("1 + étranger + 1")?;
    outcome.require(outcome.errors.len() < 1000, "the message is long")?;
    Ok(())
}

fn a_long_name_is_shortened() -> Result<(), Failed> {
    let scratch = Scratch::with_file("long.darn", format!("print(a{}z);\n", "é".repeat(100_000)))?;
    let outcome = scratch.quintet(&["check", "long.darn"])?;
    outcome.has_status(1)?.reports("variable `aéé")?.reports("é … é")?.reports("éz` here")?;
    outcome.require(outcome.errors.len() < 2000, "the message is too long")?;
    Ok(())
}

fn a_build_without_room_says_so() -> Result<(), Failed> {
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    let mut compiler = scratch.compiler(&["build", "hello.darn"]);
    compiler.env("TMPDIR", scratch.path(""));
    process::run(&mut process::after("ulimit -f 100", &compiler))?
        .has_status(1)?
        .reports("file too large")?;
    scratch.holds_only(&["hello.darn"])
}

fn a_value_too_deep_for_the_stack_is_an_error() -> Result<(), Failed> {
    let source = "list = null;\nfor (i = 0; i < 3000000; i++) { list = {\"next\" => list}; }\n\
        print(\"built\");\nprint(list == list);\n";
    let scratch = Scratch::with_file("deep.jme", source)?;
    scratch.build("deep.jme", EXECUTABLE, &[])?;
    let outcome = process::run(&mut scratch.executable(EXECUTABLE))?;
    outcome
        .has_status(1)?
        .prints("built\n")?
        .reports("stack overflow")?
        .reports("at deep.jme:4:")?;
    Ok(())
}
