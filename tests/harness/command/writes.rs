//! Where the outputs of executables and of the compiler go, and what they leave as it was.
//!
//! Descriptors are named only through links in the scratch folder: run by root, a faulty build could
//! replace the system's `/dev/stdout`.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use libtest_mimic::{Failed, Trial};

use super::{EXECUTABLE, HELLO, build};
use crate::process::{self, Outcome};
use crate::scratch::Scratch;

pub fn trials() -> Vec<Trial> {
    let mut trials = trials![
        every_writer_adds_to_a_log_in_order,
        every_writer_follows_a_dangling_link,
        the_compiler_adds_to_a_log,
        the_compiler_follows_links,
        a_link_hides_no_program_and_no_other_output,
        a_rebuilt_executable_runs,
        a_closed_folder_or_file_is_named_and_left_whole,
    ];
    let for_root = trials![root_keeps_the_owner, another_user_keeps_what_they_can];
    trials.extend(for_root.into_iter().map(|trial| trial.with_ignored_flag(!is_root())));
    trials
}

/// Numbers that no account is expected to have.
const USER: u32 = 54321;
const OTHER_USER: u32 = 54322;
const GROUP: u32 = 54323;

const WRITE_TEXT: &str = "write_text(\"new\", args()[0]);\n";
const TEST_AND_BENCH: &str = "void test_a() {}\nint bench_a() { return 1; }\n";

/// Each is a statement that writes to `path`, an extension, and something that it writes.
const WRITERS: [(&str, &str, &str); 10] = [
    ("write_text(\"words\", path)", "txt", "words"),
    ("write_csv(t, path)", "csv", "n\n7\n"),
    ("write_json(t, path)", "json", "\"n\""),
    ("write_xml(t, path)", "xml", "<n>7</n>"),
    ("write_parquet(t, path)", "parquet", "PAR1"),
    ("write_excel(t, path)", "xlsx", "workbook.xml"),
    ("save(path, t)", "dat", "<DAVE>"),
    ("save(path, t, \"a\")", "added", "<DAVE>"),
    ("write_image([[[0, 9, 255]]], path)", "png", "IHDR"),
    ("plot_line([1, 2], [3, 4], path)", "svg", "<svg"),
];

/// A program that writes `out.EXTENSION` with each writer, and prints a line after each.
fn build_writers() -> Result<Scratch, Failed> {
    let steps = WRITERS.map(|(statement, extension, _)| {
        format!("path = \"out.{extension}\"; {statement}; print(\"wrote\", path);\n")
    });
    build(&format!("auto t = table(n: [7]);\nstring path;\nprint(\"start\");\n{}", steps.concat()))
}

/// Each is a call that lacks only its output's name, and something that it writes there.
const COMPILER_OUTPUTS: [(&[&str], &str); 5] = [
    (&["build", "a.darn", "-o"], "ELF"),
    (&["build", "a.darn", "--emit", "llvm", "-o"], "define"),
    (&["build", "a.darn", "--emit", "ir", "-o", "ir", "--depfile"], "ir: a.darn"),
    (&["test", "a.darn", "--junit"], "<testsuite"),
    (&["bench", "a.darn", "--samples", "1", "--warm-up", "0", "--json"], "format_version"),
];

fn is_root() -> bool {
    fs::metadata("/proc/self").is_ok_and(|own| own.uid() == 0)
}

fn text(scratch: &Scratch, name: &str) -> Result<String, Failed> {
    Ok(String::from_utf8_lossy(&scratch.read(name)?).into_owned())
}

fn set_mode(scratch: &Scratch, name: &str, mode: u32) -> Result<(), Failed> {
    Ok(fs::set_permissions(scratch.path(name), Permissions::from_mode(mode))?)
}

fn old_file(scratch: &Scratch, name: &str, (user, group, mode): Access) -> Result<(), Failed> {
    scratch.write(name, "old")?;
    chown(scratch.path(name), Some(user), Some(group))?;
    set_mode(scratch, name, mode)
}

/// A file's user, group and mode.
type Access = (u32, u32, u32);

fn access(scratch: &Scratch, name: &str) -> Result<Access, Failed> {
    let file = fs::metadata(scratch.path(name))?;
    Ok((file.uid(), file.gid(), file.mode() & 0o7777))
}

/// Root may write anything, so the command then runs as `USER`, who is also in `GROUP`.
fn run_unprivileged(scratch: &Scratch, command: &mut Command) -> Result<Outcome, Failed> {
    if is_root() {
        set_mode(scratch, "", 0o777)?;
        set_mode(scratch, EXECUTABLE, 0o755)?;
        let become_user = || {
            // SAFETY: the list has one group, and the other calls take only numbers.
            let status =
                unsafe { libc::setgroups(1, &GROUP) | libc::setgid(USER) | libc::setuid(USER) };
            if status == 0 { Ok(()) } else { Err(std::io::Error::last_os_error()) }
        };
        // SAFETY: it only makes system calls.
        unsafe { command.pre_exec(become_user) };
    }
    process::run(command)
}

fn every_writer_adds_to_a_log_in_order() -> Result<(), Failed> {
    let scratch = build_writers()?;
    symlink("/proc/self/fd/1", scratch.path("stdout"))?;
    for (_, extension, _) in WRITERS {
        symlink("stdout", scratch.path(&format!("out.{extension}")))?;
    }
    for (setup, start) in
        [("exec >>log", "earlier\nstart\n"), ("exec >log && echo first", "first\nstart\n")]
    {
        scratch.write("log", "earlier\n")?;
        process::run(&mut process::after(setup, &scratch.executable(EXECUTABLE)))?.has_status(0)?;
        let log = text(&scratch, "log")?;
        let mut rest = log.strip_prefix(start).ok_or("the log lost its start")?;
        for (statement, extension, content) in WRITERS {
            let (written, later) =
                rest.split_once(&format!("wrote out.{extension}\n")).ok_or(statement)?;
            assert!(written.contains(content), "{statement} wrote {written:?}");
            rest = later;
        }
        assert_eq!(rest, "");
    }
    assert!(scratch.path("stdout").is_symlink());
    Ok(())
}

fn every_writer_follows_a_dangling_link() -> Result<(), Failed> {
    let scratch = build_writers()?;
    for (_, extension, _) in WRITERS {
        symlink(format!("real.{extension}"), scratch.path(&format!("out.{extension}")))?;
    }
    for _ in ["dangling", "whole"] {
        process::run(&mut scratch.executable(EXECUTABLE))?.has_status(0)?.reports_nothing()?;
        for (statement, extension, content) in WRITERS {
            assert!(scratch.path(&format!("out.{extension}")).is_symlink(), "{statement}");
            assert!(text(&scratch, &format!("real.{extension}"))?.contains(content), "{statement}");
        }
    }
    assert_eq!(text(&scratch, "real.added")?.matches("7;").count(), 2);
    Ok(())
}

fn the_compiler_adds_to_a_log() -> Result<(), Failed> {
    let scratch = Scratch::with_file("a.darn", TEST_AND_BENCH)?;
    symlink("/proc/self/fd/1", scratch.path("out"))?;
    for (call, content) in COMPILER_OUTPUTS {
        scratch.write("log", "earlier\n")?;
        let mut command = process::after("exec >>log", scratch.compiler(call).arg("out"));
        process::run(&mut command)?.has_status(0)?;
        let log = text(&scratch, "log")?;
        assert!(log.starts_with("earlier\n") && log.contains(content), "{call:?}");
        assert!(scratch.path("out").is_symlink(), "{call:?}");
    }
    Ok(())
}

fn the_compiler_follows_links() -> Result<(), Failed> {
    let scratch = Scratch::with_file("a.darn", TEST_AND_BENCH)?;
    symlink("real", scratch.path("quintet.1"))?;
    let calls = COMPILER_OUTPUTS.map(|(call, content)| ([call, &["quintet.1"]].concat(), content));
    for (call, content) in calls.into_iter().chain([(vec!["manual", "."], ".TH")]) {
        scratch.quintet(&call)?.has_status(0)?;
        assert!(scratch.path("quintet.1").is_symlink(), "{call:?}");
        assert!(text(&scratch, "real")?.contains(content), "{call:?}");
        fs::remove_file(scratch.path("real"))?;
    }
    symlink("loop", scratch.path("loop"))?;
    let outcome = scratch.quintet(&["build", "a.darn", "--emit", "ir", "-o", "loop"])?;
    outcome.has_status(1)?.reports("cannot write `loop`: its links form a loop")?;
    Ok(())
}

fn a_link_hides_no_program_and_no_other_output() -> Result<(), Failed> {
    let scratch = Scratch::with_file("a.darn", HELLO)?;
    scratch.write("other.darn", HELLO)?;
    symlink("other.darn", scratch.path("out"))?;
    symlink("a", scratch.path("rules"))?;
    for (flag, link, problem) in
        [("-o", "out", "would overwrite a program"), ("--depfile", "rules", "name the same file")]
    {
        scratch.quintet(&["build", "a.darn", flag, link])?.has_status(2)?.reports(problem)?;
    }
    assert_eq!(text(&scratch, "other.darn")?, HELLO);
    scratch.holds_only(&["a.darn", "other.darn", "out", "rules"])
}

fn a_rebuilt_executable_runs() -> Result<(), Failed> {
    let scratch = Scratch::with_file("waits.darn", "read_text(\"-\");\n")?;
    scratch.write("hello.darn", HELLO)?;
    scratch.write(EXECUTABLE, "not a program")?;
    set_mode(&scratch, EXECUTABLE, 0o640)?;
    scratch.build("waits.darn", EXECUTABLE, &[])?;
    let mut running = scratch.executable(EXECUTABLE).stdin(Stdio::piped()).spawn()?;
    let rebuilt = scratch.build("hello.darn", EXECUTABLE, &[]);
    assert!(running.wait()?.success());
    rebuilt?;
    assert_eq!(access(&scratch, EXECUTABLE)?.2, 0o750);
    process::run(&mut scratch.executable(EXECUTABLE))?.prints("hello\n")?;
    Ok(())
}

fn a_closed_folder_or_file_is_named_and_left_whole() -> Result<(), Failed> {
    let scratch = build(WRITE_TEXT)?;
    for (name, mode) in [("Closed/out", 0o666), ("locked", 0o444)] {
        scratch.write(name, "old")?;
        set_mode(&scratch, name, mode)?;
    }
    symlink("Closed/out", scratch.path("link"))?;
    set_mode(&scratch, "Closed", 0o555)?;
    let outcomes = ["Closed/out", "link", "Closed/new", "locked"]
        .map(|name| run_unprivileged(&scratch, scratch.executable(EXECUTABLE).arg(name)));
    set_mode(&scratch, "Closed", 0o755)?;
    let closed = "/Closed` is not writable";
    for (outcome, cause) in outcomes.into_iter().zip([closed, closed, closed, "is read-only"]) {
        outcome?.has_status(1)?.reports(cause)?.reports("writable, or")?;
    }
    assert_eq!([text(&scratch, "Closed/out")?, text(&scratch, "locked")?], ["old", "old"]);
    Ok(())
}

fn root_keeps_the_owner() -> Result<(), Failed> {
    let scratch = build(WRITE_TEXT)?;
    let compiler = scratch.compiler(&["build", "program.darn", "--emit", "ir", "-o"]);
    for mut command in [scratch.executable(EXECUTABLE), compiler] {
        old_file(&scratch, "out", (USER, GROUP, 0o640))?;
        process::run(command.arg("out"))?.has_status(0)?.reports_nothing()?;
        assert_ne!(text(&scratch, "out")?, "old");
        assert_eq!(access(&scratch, "out")?, (USER, GROUP, 0o640));
    }
    Ok(())
}

fn another_user_keeps_what_they_can() -> Result<(), Failed> {
    let scratch = build(WRITE_TEXT)?;
    let write = |name| run_unprivileged(&scratch, scratch.executable(EXECUTABLE).arg(name));
    for (old, new, lost) in [
        ((OTHER_USER, GROUP, 0o660), (USER, GROUP, 0o660), format!("user {OTHER_USER};")),
        ((USER, OTHER_USER, 0o664), (USER, USER, 0o644), format!("group {OTHER_USER};")),
    ] {
        old_file(&scratch, "out", old)?;
        write("out")?
            .has_status(0)?
            .reports(&format!("note: out: it no longer belongs to {lost}"))?;
        assert_eq!((text(&scratch, "out")?.as_str(), access(&scratch, "out")?), ("new", new));
    }
    old_file(&scratch, "sticky/out", (OTHER_USER, GROUP, 0o666))?;
    set_mode(&scratch, "sticky", 0o1777)?;
    write("sticky/out")?.has_status(1)?;
    assert_eq!(text(&scratch, "sticky/out")?, "old");
    assert_eq!(fs::read_dir(scratch.path("sticky"))?.count(), 1);
    Ok(())
}
