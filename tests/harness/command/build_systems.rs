//! What other tools rely on: messages that they can read, dependencies, and repeatable results.

use libtest_mimic::{Failed, Trial};
use serde_json::{Value, json};

use super::HELLO;
use crate::scratch::Scratch;
use crate::{discovery, process};

pub fn trials() -> Vec<Trial> {
    trials![
        writes_messages_as_json,
        writes_messages_as_gcc_does,
        tells_make_of_includes_and_samples,
        overwrites_no_input,
        builds_the_same_bytes_in_any_folder,
        builds_and_tests_the_example_project,
    ]
}

const TWO_ERRORS: &str = "int total = 1;\nprint(\"é\", totl);\nint word = \"x\";\n";

fn writes_messages_as_json() -> Result<(), Failed> {
    let scratch = Scratch::with_file("a \"b\".darn", TWO_ERRORS)?;
    scratch.write("sound.darn", HELLO)?;
    let outcome =
        scratch.quintet(&["check", "--message-format", "json", "a \"b\".darn", "sound.darn"])?;
    let lines = outcome.has_status(1)?.reports_nothing()?.output.lines();
    let [first, second] = &lines.map(serde_json::from_str).collect::<Result<Vec<Value>, _>>()?[..]
    else {
        return Err(format!("expected two objects\n{outcome}").into());
    };
    let expected = json!({
        "file": "a \"b\".darn", "line": 2, "column": 12, "end_line": 2, "end_column": 16,
        "severity": "error", "message": "there is no variable `totl` here",
        "label": "did you mean `total`?", "notes": [], "related": [],
    });
    assert_eq!(*first, expected);
    assert_eq!([&second["line"], &second["related"][0]["column"]], [3, 1]);
    Ok(())
}

fn writes_messages_as_gcc_does() -> Result<(), Failed> {
    let scratch = Scratch::with_file("a.darn", TWO_ERRORS)?;
    for command in ["check", "build"] {
        let outcome = scratch.quintet(&[command, "a.darn", "--message-format", "short"])?;
        assert_eq!(
            outcome.has_status(1)?.prints("")?.errors,
            "a.darn:2:12: error: there is no variable `totl` here; did you mean `total`?\n\
             a.darn:3:12: error: expected `int`, but found `string`\n"
        );
    }
    Ok(())
}

fn tells_make_of_includes_and_samples() -> Result<(), Failed> {
    let (part, sample) = ("src/a $part#.darn", "src/100% sample: 1.csv");
    let scratch = Scratch::with_file("src/root.darn", "include \"a $part#.darn\";\n")?;
    scratch.write(part, "print(read_csv(\"data.csv\", like: \"100% sample: 1.csv\"));\n")?;
    scratch.write(sample, "size\n1\n")?;
    scratch.write("Makefile", "root:\n\ttrue\ninclude root.d\n")?;
    scratch.quintet(&["build", "src/root.darn", "--depfile", "root.d"])?.has_status(0)?;
    let is_current =
        |flags: &[&str]| process::run(scratch.tool("make").arg("--question").args(flags));
    is_current(&[])?.has_status(0)?;
    for changed in ["src/root.darn", part, sample] {
        is_current(&["--what-if", changed])?.has_status(1)?;
    }
    // Make must ask for a build, and not stop for want of a rule.
    std::fs::remove_file(scratch.path(sample))?;
    is_current(&[])?.has_status(1)?;
    Ok(())
}

fn overwrites_no_input() -> Result<(), Failed> {
    let source = "auto t = read_csv(\"sample.csv\", like: \"sample.csv\");\nvoid test_a() {}\nvoid bench_a() {}\n";
    let scratch = Scratch::with_file("a.darn", source)?;
    scratch.write("other.darn", HELLO)?;
    scratch.write("sample.csv", "size\n1\n")?;
    for (command, flag, file) in [
        ("build", "-o", "sample.csv"),
        ("build", "-o", "other.darn"),
        ("build", "--depfile", "sample.csv"),
        ("build", "--depfile", "a.darn"),
        ("build", "--depfile", "a"),
        ("test", "--junit", "sample.csv"),
        ("bench", "--json", "sample.csv"),
    ] {
        scratch.quintet(&[command, "a.darn", flag, file])?.has_status(2)?;
    }
    assert_eq!(scratch.read("other.darn")?, HELLO.as_bytes());
    assert_eq!(scratch.read("sample.csv")?, b"size\n1\n");
    scratch.holds_only(&["a.darn", "other.darn", "sample.csv"])
}

fn builds_the_same_bytes_in_any_folder() -> Result<(), Failed> {
    for name in ["first_analysis.darn", "monitor.dcl", "settle_up.mpl"] {
        let source = std::fs::read(discovery::root().join("examples").join(name))?;
        let (near, far) = (Scratch::with_file(name, &source)?, Scratch::with_file(name, &source)?);
        let deep = format!("some other/folder/{name}");
        far.write(&deep, &source)?;
        for (flags, path) in [(&[][..], &*far.path(&deep).to_string_lossy()), (&["-g"], name)] {
            near.build(name, "out", flags)?;
            far.build(path, "another name", flags)?;
            assert!(
                near.read("out")? == far.read("another name")?,
                "{name} differs with {flags:?}"
            );
        }
    }
    Ok(())
}

fn builds_and_tests_the_example_project() -> Result<(), Failed> {
    let scratch = Scratch::with_folder(&discovery::root().join("examples/project"))?;
    let compiler = concat!("QUINTET=", env!("CARGO_BIN_EXE_quintet"));
    let make = |goals: &[&str]| process::run(scratch.tool("make").arg(compiler).args(goals));
    make(&["all", "check", "test"])?.has_status(0)?.output_has("2 passed, 0 failed")?;
    make(&["--question"])?.has_status(0)?;
    make(&["--question", "--what-if", "sample.csv"])?.has_status(1)?;
    make(&["baseline"])?.has_status(0)?.output_has("bench_by_route  median")?;
    make(&["bench", "THRESHOLD=1e20"])?.has_status(0)?.output_has("on the baseline")?;
    process::run(scratch.executable("build/report").arg("sample.csv"))?
        .has_status(0)?
        .output_has("coast")?;
    Ok(())
}
