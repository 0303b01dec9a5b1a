//! Names that mean something to Make, held against GNU Make itself.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use libtest_mimic::{Failed, Trial};

use crate::process::{self, Outcome};
use crate::scratch::Scratch;

pub fn trials() -> Vec<Trial> {
    trials![
        make_follows_inputs_of_any_name,
        make_knows_an_output_of_any_name,
        a_name_that_make_cannot_read_warns_and_always_builds,
        prerequisites_stay_plain_for_ninja,
    ]
}

#[rustfmt::skip]
const AWKWARD: [&str; 28] = [
    "1%2%3", "a=b", "=a", "+=a", "a := b", "a;b;c", "a|b|c", "a:b", "a#b", "$(a)b", "a  b", "a\tb",
    "x*", "x?", "x[1]", "y[1]", "a&", "~root", ".IGNORE", "define", "a (1).csv",
    "a\\b", "a\\ b", "a\\#b", "a\\;b", "a\\=b", "a\\%b", "a\\|b",
];

/// Builds `output` from a root file that has these samples, with the rules in `rules.d`.
fn build(root: &str, samples: &[&str], output: &str) -> Result<(Scratch, Outcome), Failed> {
    let reads = samples.iter().map(|name| format!("print(read_csv(\"-\", like: {name:?}));\n"));
    let scratch = Scratch::with_file(root, reads.collect::<String>())?;
    for name in samples {
        scratch.write(name, "size\n1\n")?;
    }
    // The wildcards match it, though nothing depends on it.
    scratch.write("x1", "")?;
    set_age(&scratch, "x1", LATER)?;
    let outcome =
        scratch.quintet(&["build", root, "--emit", "ir", "-o", output, "--depfile", "rules.d"])?;
    outcome.has_status(0)?;
    for name in samples.iter().chain([&root]) {
        set_age(&scratch, name, EARLIER)?;
    }
    set_age(&scratch, output, BUILT)?;
    Ok((scratch, outcome))
}

const EARLIER: u64 = 300;
const BUILT: u64 = 200;
const LATER: u64 = 100;

fn set_age(scratch: &Scratch, name: &str, seconds: u64) -> Result<(), Failed> {
    let time = SystemTime::now() - Duration::from_secs(seconds);
    Ok(File::open(scratch.path(name))?.set_modified(time)?)
}

/// Gives the first rule a recipe, and asks whether Make would run it.
fn would_build(scratch: &Scratch, goal: Option<&str>) -> Result<bool, Failed> {
    let rules = String::from_utf8(scratch.read("rules.d")?)?;
    scratch.write("Makefile", rules.replacen('\n', "\n\ttrue\n", 1))?;
    let outcome = process::run(scratch.tool("make").arg("--question").args(goal))?;
    outcome.reports_nothing()?;
    Ok(!outcome.status.success())
}

fn make_follows_inputs_of_any_name() -> Result<(), Failed> {
    let root = "a=b;c|d%e.darn";
    let (scratch, outcome) = build(root, &AWKWARD, "out")?;
    outcome.reports_nothing()?;
    for name in AWKWARD.into_iter().chain([root]) {
        assert!(!would_build(&scratch, None)?, "nothing changed before {name:?}");
        set_age(&scratch, name, LATER)?;
        assert!(would_build(&scratch, None)?, "{name:?} changed");
        if name != root {
            fs::remove_file(scratch.path(name))?;
            assert!(would_build(&scratch, None)?, "{name:?} was removed");
            scratch.write(name, "")?;
            set_age(&scratch, name, EARLIER)?;
        }
    }
    Ok(())
}

fn make_knows_an_output_of_any_name() -> Result<(), Failed> {
    for name in ["a=b", "a%b", "a;b", "a|b", "a b:c#$", "x?", "a&"] {
        let (scratch, _) = build("root.darn", &[], name)?;
        // Make passes over such a target when it picks its default goal.
        let goal = name.contains('%').then_some(name);
        assert!(!would_build(&scratch, goal)?, "{name:?} is current");
        set_age(&scratch, "root.darn", LATER)?;
        assert!(would_build(&scratch, goal)?, "{name:?} is out of date");
    }
    Ok(())
}

fn a_name_that_make_cannot_read_warns_and_always_builds() -> Result<(), Failed> {
    for name in ["a\nb", "a\\", "a ", "a (1)", "a((1))"] {
        let (scratch, outcome) = build("root.darn", &[name], "out")?;
        outcome.reports(&format!("warning: Make cannot read the name {name:?}"))?;
        assert!(would_build(&scratch, None)?, "{name:?}");
    }
    Ok(())
}

fn prerequisites_stay_plain_for_ninja() -> Result<(), Failed> {
    let (scratch, _) = build("root.darn", &["year=2024/1%.csv", "a b[1]?.csv"], "out")?;
    let rules = String::from_utf8(scratch.read("rules.d")?)?;
    let first = rules.lines().next().unwrap_or_default();
    assert!(first.contains(" year=2024/1%.csv") && first.contains(" a\\ b[1]?.csv"), "{first}");
    Ok(())
}
