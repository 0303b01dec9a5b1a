//! `quintet doc`, the page that it generates, and the other descriptions of the command.

use std::fs;

use libtest_mimic::{Failed, Trial};

use crate::scratch::Scratch;
use crate::{discovery, process};

pub fn trials() -> Vec<Trial> {
    trials![
        shows_a_function,
        lists_and_suggests_names,
        the_pages_are_current,
        the_examples_print_what_they_say,
        completes_and_has_man_pages,
    ]
}

fn shows_a_function() -> Result<(), Failed> {
    let outcome = Scratch::empty()?.quintet(&["doc", "print"])?;
    outcome
        .has_status(0)?
        .output_has("void print(any values..., string end: \"\\n\")\n\n    Writes")?;
    outcome.output_has("Example, in DARN:\n        print(")?.output_has("It prints:\n")?;
    Ok(())
}

fn lists_and_suggests_names() -> Result<(), Failed> {
    let scratch = Scratch::empty()?;
    scratch.quintet(&["doc"])?.has_status(0)?.output_has("linear algebra\n    matmul ")?;
    scratch.quintet(&["doc", "linear algebra"])?.has_status(0)?.output_has(" cholesky(")?;
    scratch.quintet(&["doc", "meen"])?.has_status(1)?.reports("did you mean `mean`?")?;
    scratch.quintet(&["doc", "arg"])?.has_status(1)?.reports("`argmax`, `argmin`")?;
    scratch.quintet(&["doc", "sd"])?.has_status(0)?.output_has("double? stddev(")?;
    scratch.quintet(&["doc", "pow"])?.has_status(0)?.output_has("`x ^ y`")?;
    scratch.quintet(&["doc", "_fail"])?.has_status(1)?.prints("")?;
    Ok(())
}

fn page() -> Result<String, Failed> {
    Ok(Scratch::empty()?.quintet(&["doc", "--markdown"])?.has_status(0)?.output.clone())
}

fn the_pages_are_current() -> Result<(), Failed> {
    let habits = Scratch::empty()?.quintet(&["doc", "coming-from"])?.has_status(0)?.output.clone();
    for (name, text) in [("docs/reference.md", page()?), ("docs/coming-from.md", habits)] {
        if fs::read_to_string(discovery::root().join(name))? != text {
            return Err(format!("{name} is out of date; run `make reference`").into());
        }
    }
    Ok(())
}

/// Those of one topic make one program, since linking is most of the cost.
fn the_examples_print_what_they_say() -> Result<(), Failed> {
    let (page, mut tested) = (page()?, 0);
    for topic in page.split("\n## ") {
        for (language, opening) in [("darn", "{"), ("dampl", "if True {")] {
            let (mut source, mut expected) = (String::new(), String::new());
            for example in topic.split(&format!("```{language}\n")).skip(1) {
                let (code, rest) =
                    example.split_once("```\n```text\n").ok_or("no output follows")?;
                source += &format!("{opening}\n{code}}}\n");
                expected += rest.split("```").next().unwrap_or_default();
                tested += 1;
            }
            if !source.is_empty() {
                let name = format!("examples.{language}");
                let scratch = Scratch::with_file(&name, source)?;
                scratch.build(&name, "examples", &[])?;
                process::run(&mut scratch.executable("examples"))?
                    .has_status(0)?
                    .prints(&expected)?;
            }
        }
    }
    assert_eq!(tested, page.matches("\n### ").count());
    Ok(())
}

fn completes_and_has_man_pages() -> Result<(), Failed> {
    let scratch = Scratch::empty()?;
    scratch.write("script", &scratch.quintet(&["completions", "bash"])?.has_status(0)?.output)?;
    let ask = "source ./script; COMP_WORDS=(quintet bench --base); COMP_CWORD=2; \
        _quintet quintet --base bench; echo \"${COMPREPLY[@]}\"";
    process::run(scratch.tool("bash").args(["-c", ask]))?.prints("--baseline\n")?;
    scratch.quintet(&["manual", "pages"])?.has_status(0)?;
    assert!(String::from_utf8(scratch.read("pages/quintet.1")?)?.contains(".TH quintet 1"));
    assert!(String::from_utf8(scratch.read("pages/quintet-build.1")?)?.contains("depfile"));
    Ok(())
}
