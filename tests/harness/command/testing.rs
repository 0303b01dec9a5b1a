//! `quintet test`

use libtest_mimic::{Failed, Trial};

use crate::process;
use crate::scratch::Scratch;

pub fn trials() -> Vec<Trial> {
    trials![
        gives_each_test_a_fresh_process,
        reports_each_kind_of_failure,
        judges_a_returned_condition_as_assert_does,
        takes_its_test_along_when_killed,
        searches_folders_in_every_language,
        fails_the_tests_of_a_file_that_does_not_compile,
        writes_junit,
        refuses_wrong_calls,
    ]
}

const COUNTING: &str = "int count = option(\"from\", 0);\n\
    void test_first() { count++; assert(count == 1); }\n\
    void test_second() { count++; print(\"at\", count); assert(count == 1); }\n\
    int main() { return 3; }\n";

fn gives_each_test_a_fresh_process() -> Result<(), Failed> {
    let scratch = Scratch::with_file("count.darn", COUNTING)?;
    scratch.quintet(&["test", "count.darn"])?.has_status(0)?.reports_nothing()?.prints(
        "ok   count.darn: test_first\nok   count.darn: test_second\n2 passed, 0 failed\n",
    )?;
    scratch
        .quintet(&["test", "--filter", "sec", "--show-output"])?
        .prints("ok   count.darn: test_second\n    at 1\n1 passed, 0 failed\n")?;
    scratch
        .quintet(&["test", "--", "--from", "5"])?
        .has_status(1)?
        .output_has("0 passed, 2 failed")?;
    scratch
        .quintet(&["test", "--filter", "third"])?
        .prints("0 passed, 0 failed\n")?
        .reports("no function whose name starts with `test_` and contains `third`")?;
    scratch.holds_only(&["count.darn"])
}

fn reports_each_kind_of_failure() -> Result<(), Failed> {
    let source = "fun test_assertion() { print(\"before\"); assert(1 + 1 == 3); }\n\
        fun test_false() { return 1 > 2; }\n\
        fun test_tagged_false() { mixed = {\"a\": False, \"b\": 1}; return mixed[\"a\"]; }\n\
        fun test_exit() { exit(0); }\n\
        fun test_status() { exit(7); }\n\
        fun test_last() { return True; }\n";
    let scratch = Scratch::with_file("kinds.mpl", source)?;
    scratch.quintet(&["test", "kinds.mpl"])?.has_status(1)?.prints(
        "FAIL kinds.mpl: test_assertion\n    before\n    error: assertion failed\n       \
         left: 2\n      right: 3\n      at kinds.mpl:1:41\n\
         FAIL kinds.mpl: test_false\n    error: the test did not return true\n      at kinds.mpl:2:5\n\
         FAIL kinds.mpl: test_tagged_false\n    error: the test did not return true\n      at kinds.mpl:3:5\n\
         FAIL kinds.mpl: test_exit\n    error: the program ended before `test_exit` had returned\n\
         FAIL kinds.mpl: test_status\n    error: the program ended with status 7\n\
         ok   kinds.mpl: test_last\n1 passed, 5 failed\n",
    )?;
    scratch.write("endless.darn", "void test_endless() { while (clock() >= 0) print(1); }\n")?;
    let outcome = scratch.quintet(&["test", "endless.darn", "--timeout", "0.2"])?;
    outcome.has_status(1)?.output_has("still running after 200ms\n0 passed, 1 failed\n")?;
    Ok(())
}

fn judges_a_returned_condition_as_assert_does() -> Result<(), Failed> {
    let integers = "int test_no() { return 1 == 2; }\nint test_yes() { return 1 < 2; }\n\
        int test_status() { return 0; }\n";
    let scratch = Scratch::with_file("a.dcl", integers)?;
    let gaps = "def test_none(): return [1, none][1] == 5\n\
        def test_unended():\n    print('x', end: '')\n    assert(false, 'why')\n";
    scratch.write("b.dave", gaps)?;
    scratch.write("c.dave", "def test_mask(): return [1, 2] == 2\n")?;
    let outcome = scratch.quintet(&["test"])?;
    let passed: Vec<_> =
        outcome.output.lines().filter_map(|line| line.strip_prefix("ok   ")).collect();
    assert_eq!(passed, ["a.dcl: test_yes", "a.dcl: test_status"]);
    outcome.output_has("assertion failed: why\n      at b.dave:4:5\nFAIL c.dave")?;
    outcome.output_has("2 passed, 4 failed\n")?.reports("this is a mask")?;
    Ok(())
}

fn takes_its_test_along_when_killed() -> Result<(), Failed> {
    let source = "void test_spin() { write_text(read_text(\"/proc/self/stat\"), \"stat\"); while (clock() < 50) {} }\n";
    let scratch = Scratch::with_file("spin.darn", source)?;
    // A process that has ended but is not yet collected has the state Z.
    let script = "\"$@\" & until [ -s stat ]; do sleep 0.05; done; kill -KILL $!; read test rest <stat; \
        for try in $(seq 100); do grep -qs ') [RS]' /proc/$test/stat || exit 0; sleep 0.1; done; exit 1";
    let mut compiler = scratch.compiler(&["test"]);
    compiler.env("TMPDIR", scratch.path(""));
    process::run(&mut process::wrapped(&["sh", "-c", script, "sh"], &compiler))?.has_status(0)?;
    Ok(())
}

fn searches_folders_in_every_language() -> Result<(), Failed> {
    let scratch = Scratch::with_file("suite/a.darn", "include \"b/c.dcl\";\nvoid test_a() {}\n")?;
    let rule = "int fired = 0;\nint x = 0 buteverytime (x == 1) { fired++; x = 2; }\n\
        void test_c() { x = 1; assert(fired == 1); }\n";
    scratch.write("suite/b/c.dcl", rule)?;
    scratch.write("suite/d.dave", "def test_d():\n    assert(mean([1, 3]) == 2)\n")?;
    scratch
        .write("suite/e.jme", "half = 7 / 2;\nfunction test_e(half) { return half == 3.5; }\n")?;
    scratch.write("suite/.hidden/f.darn", "void test_f() { assert(false); }\n")?;
    scratch.write("suite/no_tests.darn", "exit(1);\n")?;
    scratch.write("suite/notes.txt", "test_nothing")?;
    scratch.quintet(&["test", "suite", "suite/a.darn"])?.has_status(0)?.prints(
        "ok   suite/a.darn: test_a\nok   suite/b/c.dcl: test_c\nok   suite/d.dave: test_d\n\
         ok   suite/e.jme: test_e\n4 passed, 0 failed\n",
    )?;
    Ok(())
}

fn fails_the_tests_of_a_file_that_does_not_compile() -> Result<(), Failed> {
    let scratch = Scratch::with_file("a.darn", "void test_a() { print(stranger); }\n")?;
    scratch.write("b.darn", "void test_b( {\n")?;
    scratch.write("c.darn", "void test_c(int size) {}\n")?;
    scratch.write("d.darn", b"void test_d() {} \xff\n")?;
    scratch.write("e.darn", "void test_e() {}\n")?;
    let outcome = scratch.quintet(&["test"])?;
    outcome.has_status(1)?.output_has("ok   e.darn: test_e\n1 passed, 4 failed\n")?;
    outcome
        .reports("a.darn:1:23")?
        .reports("b.darn:1:")?
        .reports("no top-level variable `size`")?;
    outcome.reports("`d.darn`: line 1 is not UTF-8")?;
    Ok(())
}

fn writes_junit() -> Result<(), Failed> {
    let source = "void test_fine() {}\nvoid test_marks() { print(char(7)); assert(false, \"<a> & \\\"b\\\"\"); }\n";
    let scratch = Scratch::with_file("r&d.darn", source)?;
    scratch.quintet(&["test", "--junit", "results.xml"])?.has_status(1)?;
    let document = String::from_utf8(scratch.read("results.xml")?)?;
    for part in [
        "<testsuite name=\"r&amp;d.darn\" tests=\"2\" failures=\"1\"",
        "<testcase name=\"test_fine\" classname=\"r&amp;d.darn\"",
        "<failure message=\"assertion failed: &lt;a&gt; &amp; &quot;b&quot;\">\u{FFFD}\n",
    ] {
        assert!(document.contains(part), "{document} lacks {part}");
    }
    Ok(())
}

fn refuses_wrong_calls() -> Result<(), Failed> {
    let scratch = Scratch::with_file("count.darn", COUNTING)?;
    scratch.quintet(&["test", "absent"])?.has_status(2)?.reports("cannot read `absent`")?;
    scratch
        .quintet(&["test", "--junit", "count.darn"])?
        .has_status(2)?
        .reports("would overwrite")?;
    assert_eq!(scratch.read("count.darn")?, COUNTING.as_bytes());
    Ok(())
}
