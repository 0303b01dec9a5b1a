//! `quintet bench`. Baselines here are far from any real time, so no test depends on speed.

use libtest_mimic::{Failed, Trial};
use serde_json::Value;

use crate::process::{self, Outcome};
use crate::scratch::Scratch;

pub fn trials() -> Vec<Trial> {
    trials![
        sets_up_once_and_makes_every_call,
        computes_the_whole_result,
        compares_with_a_baseline,
        keeps_what_it_did_not_run_in_the_baseline,
        reports_a_failure_and_keeps_the_old_file,
        refuses_a_bad_baseline,
    ]
}

const ROOT: &str = "double x = option(\"x\", 2.0);\ndouble bench_root() { return sqrt(x); }\n";

fn bench(scratch: &Scratch, flags: &[&str]) -> Result<Outcome, Failed> {
    scratch
        .quintet(&[&["bench", "program.darn", "--samples", "3", "--warm-up", "0"], flags].concat())
}

/// As the first release wrote it.
fn baseline(name: &str, median: f64) -> String {
    format!(
        r#"{{"format_version": 1, "benchmarks": [{{"name": "{name}", "median": {median:e},
        "spread": 0.0, "calls_per_sample": 1, "samples": [{median:e}]}}]}}"#
    )
}

fn sets_up_once_and_makes_every_call() -> Result<(), Failed> {
    let source = "assert(!exists(\"set up\"));\nwrite_text(\"\", \"set up\");\nlong calls = 0;\n\
        void bench_write() { calls++; write_text(str(calls), \"calls\"); }\n\
        int main() { return 3; }\n";
    let scratch = Scratch::with_file("program.darn", source)?;
    let outcome = bench(&scratch, &["--json", "-"])?;
    let results: Value = serde_json::from_str(&outcome.has_status(0)?.output)?;
    let timing = &results["benchmarks"][0];
    let mut samples: Vec<f64> = serde_json::from_value(timing["samples"].clone())?;
    samples.sort_by(f64::total_cmp);
    assert_eq!((&timing["name"], samples.len()), (&"bench_write".into(), 3));
    assert_eq!(timing["median"], samples[1]);
    let calls: u64 = String::from_utf8(scratch.read("calls")?)?.parse()?;
    let timed = 3 * timing["calls_per_sample"].as_u64().ok_or("there is no count of calls")?;
    assert!(calls > timed, "{calls} calls leave no warm-up before {timed}");
    Ok(())
}

/// Nothing uses these results, so a plain program would skip the root and the column.
fn computes_the_whole_result() -> Result<(), Failed> {
    let source = format!("{ROOT}auto bench_read() {{ return read_csv(\"codes.csv\"); }}\n");
    let scratch = Scratch::with_file("program.darn", source)?;
    scratch.write("codes.csv", "code,size\n'=7,2\n")?;
    // This linker keeps the object file.
    scratch.write(
        "link",
        "for word; do case $word in */program.o) cp $word kept.o; esac; done; exec cc \"$@\"",
    )?;
    let mut compiler = scratch.compiler(&["bench", "program.darn", "--samples", "1"]);
    let outcome = process::run(compiler.env("CC", "sh link"))?;
    outcome.has_status(0)?.output_has("bench_root  median ")?.output_has("spread")?;
    let code = process::run(scratch.tool("objdump").args(["--disassemble", "--reloc", "kept.o"]))?;
    code.output_has("sqrt")?;
    // Only a column that is read gets a note about its formula guard, and only a benchmark that
    // fails shows its notes.
    let reads_once = "int calls = 0;\n\
        auto bench_read() { calls += 1; assert(calls < 2); return read_csv(\"codes.csv\"); }\n";
    scratch.write("program.darn", reads_once)?;
    bench(&scratch, &[])?.reports("took the formula guard")?;
    Ok(())
}

fn compares_with_a_baseline() -> Result<(), Failed> {
    let scratch = Scratch::with_file("program.darn", ROOT)?;
    scratch.write("slow.json", baseline("bench_root", 1000.0))?;
    bench(&scratch, &["--baseline", "slow.json"])?
        .has_status(0)?
        .output_has("-100.0% on the baseline")?;

    let fast = baseline("bench_root", 1e-15);
    scratch.write("fast.json", &fast)?;
    bench(&scratch, &["--baseline", "fast.json", "--json", "fast.json"])?
        .has_status(1)?
        .reports("slower by more than the threshold of 10%: `bench_root` by ")?;
    assert_eq!(scratch.read("fast.json")?, fast.as_bytes());
    bench(&scratch, &["--baseline", "fast.json", "--threshold", "1e20", "--json", "new.json"])?
        .has_status(0)?;
    bench(&scratch, &["--baseline", "new.json", "--threshold", "1e20"])?.has_status(0)?;

    scratch.write("other.json", baseline("bench_other", 1.0))?;
    bench(&scratch, &["--baseline", "other.json"])?
        .has_status(1)?
        .reports("nothing was compared")?;
    Ok(())
}

fn keeps_what_it_did_not_run_in_the_baseline() -> Result<(), Failed> {
    let scratch = Scratch::with_file("program.darn", ROOT)?;
    let both = r#"{"format_version": 1, "benchmarks": [{"name": "bench_other", "median": 5}, {"name": "bench_root", "median": 999}]}"#;
    scratch.write("both.json", both)?;
    bench(&scratch, &["--baseline", "both.json", "--json", "both.json"])?.has_status(0)?;
    let results: Value = serde_json::from_slice(&scratch.read("both.json")?)?;
    assert_eq!(results["benchmarks"][0]["median"], 5.0);
    assert_ne!(results["benchmarks"][1]["median"], 999.0);
    Ok(())
}

fn reports_a_failure_and_keeps_the_old_file() -> Result<(), Failed> {
    let source = format!("int bench_broken() {{ return 1 / len(args()); }}\n{ROOT}");
    let scratch = Scratch::with_file("program.darn", source)?;
    scratch.write("old.json", "old")?;
    let outcome = bench(&scratch, &["--json", "old.json"])?;
    outcome.has_status(1)?.reports("`bench_broken` failed")?.reports("at program.darn:1:")?;
    outcome.output_has("bench_root ")?;
    assert_eq!(scratch.read("old.json")?, b"old");
    bench(&scratch, &["--filter", "absent"])?.has_status(1)?.reports("has no function")?;
    Ok(())
}

fn refuses_a_bad_baseline() -> Result<(), Failed> {
    let scratch = Scratch::with_file("program.darn", ROOT)?;
    for (content, cause) in [
        ("{\n\"format_version\": 1, \"bench".to_owned(), "at line 2"),
        ("{\"format_version\": 2}".to_owned(), "needs a later Quintet"),
        (baseline("bench_root", 0.0), "not above zero"),
    ] {
        scratch.write("bad.json", content)?;
        bench(&scratch, &["--baseline", "bad.json"])?
            .has_status(2)?
            .reports("`bad.json`")?
            .reports(cause)?;
    }
    Ok(())
}
