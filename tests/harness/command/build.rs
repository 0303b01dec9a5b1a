//! What `quintet build` writes, and where.

use libtest_mimic::{Failed, Trial};

use super::HELLO;
use crate::process;
use crate::scratch::Scratch;

pub fn trials() -> Vec<Trial> {
    trials![
        names_the_output_after_the_source,
        replaces_an_existing_output,
        takes_paths_with_spaces_and_accents,
        finds_includes_beside_the_source,
        builds_for_each_kind_of_cpu,
        emits_text_to_standard_output,
        emits_text_to_a_file,
        emits_an_object_file,
        a_loop_in_a_long_function_keeps_its_checks_with_it,
    ]
}

const TEXT_FORMS: [&str; 4] = ["ast", "ir", "llvm", "asm"];

fn names_the_output_after_the_source() -> Result<(), Failed> {
    let scratch = Scratch::with_file("sources/greeting.v2.darn", HELLO)?;
    scratch
        .quintet(&["build", "sources/greeting.v2.darn"])?
        .has_status(0)?
        .prints("")?
        .reports_nothing()?;
    process::run(&mut scratch.executable("greeting.v2"))?.has_status(0)?.prints("hello\n")?;
    scratch.holds_only(&["greeting.v2", "sources"])
}

fn replaces_an_existing_output() -> Result<(), Failed> {
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    scratch.write("out", "not yet an executable")?;
    scratch.quintet(&["build", "hello.darn", "-o", "out"])?.has_status(0)?;
    process::run(&mut scratch.executable("out"))?.has_status(0)?.prints("hello\n")?;
    scratch.holds_only(&["hello.darn", "out"])
}

fn takes_paths_with_spaces_and_accents() -> Result<(), Failed> {
    let (source, output) = ("mes données/l'été 1.darn", "mes données/résultat final");
    let scratch =
        Scratch::with_file(source, "print(\"début\");\nassert(len(args()) > 0, \"vide\");\n")?;
    scratch.quintet(&["build", source, "-o", output])?.has_status(0)?;
    process::run(&mut scratch.executable(output))?
        .has_status(1)?
        .prints("début\n")?
        .reports("l'été 1.darn:2:")?;
    Ok(())
}

fn finds_includes_beside_the_source() -> Result<(), Failed> {
    let scratch =
        Scratch::with_file("project/root.darn", "include \"part.darn\";\nprint(origin());\n")?;
    scratch.write("project/part.darn", "string origin() { return \"beside the source\"; }\n")?;
    scratch.write("part.darn", "string origin() { return \"in the current folder\"; }\n")?;
    scratch.quintet(&["build", "project/root.darn"])?.has_status(0)?;
    process::run(&mut scratch.executable("root"))?.prints("beside the source\n")?;
    Ok(())
}

fn builds_for_each_kind_of_cpu() -> Result<(), Failed> {
    // A fused multiply-add would print 5.551115123125783e-17.
    let source =
        "double tenth = option(\"tenth\", 0.1, \"not a constant\");\nprint(tenth * 10.0 - 1.0);\n";
    let scratch = Scratch::with_file("rounding.darn", source)?;
    let named = if cfg!(target_arch = "x86_64") { "x86-64-v2" } else { "cortex-a53" };
    for cpu in ["portable", "native", named] {
        scratch
            .quintet(&["build", "rounding.darn", "--cpu", cpu, "-o", cpu])?
            .has_status(0)?
            .reports_nothing()?;
        process::run(&mut scratch.executable(cpu))?.has_status(0)?.prints("0.0\n")?;
    }
    Ok(())
}

fn emits_text_to_standard_output() -> Result<(), Failed> {
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    for form in TEXT_FORMS {
        let outcome = scratch.quintet(&["build", "hello.darn", "--emit", form])?;
        let landmark = match form {
            "llvm" => "define ",
            "asm" => ".text",
            _ => "hello",
        };
        outcome.has_status(0)?.reports_nothing()?.output_has(landmark)?;
    }
    scratch.holds_only(&["hello.darn"])
}

fn emits_text_to_a_file() -> Result<(), Failed> {
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    for form in TEXT_FORMS {
        scratch
            .quintet(&["build", "hello.darn", "--emit", form, "-o", "text"])?
            .has_status(0)?
            .prints("")?;
        let written = String::from_utf8(scratch.read("text")?)?;
        scratch.quintet(&["build", "hello.darn", "--emit", form])?.prints(&written)?;
    }
    scratch.holds_only(&["hello.darn", "text"])
}

fn emits_an_object_file() -> Result<(), Failed> {
    const TYPE_OFFSET: usize = 16;
    const RELOCATABLE: u8 = 1;
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    scratch
        .quintet(&["build", "hello.darn", "--emit", "obj", "-o", "hello.o"])?
        .has_status(0)?
        .prints("")?;
    let object = scratch.read("hello.o")?;
    if !object.starts_with(b"\x7fELF") || object.get(TYPE_OFFSET) != Some(&RELOCATABLE) {
        return Err("hello.o is not an ELF object file".into());
    }
    scratch.holds_only(&["hello.darn", "hello.o"])
}

/// Only the loops of so long a function are optimised, each in a function of its own.
fn a_loop_in_a_long_function_keeps_its_checks_with_it() -> Result<(), Failed> {
    let source = format!(
        "int n = len(args());\n{}int power = 1;\nfor (int i = 0; i < n; i++) power *= 1000;\nprint(power);\n",
        "n += 1;\n".repeat(2500)
    );
    let scratch = Scratch::with_file("long.darn", source)?;
    scratch.quintet(&["build", "long.darn", "--emit", "llvm", "-o", "long.ll"])?.has_status(0)?;
    let llvm = String::from_utf8(scratch.read("long.ll")?)?;
    let is_extracted = |own: &&str| own.lines().next().is_some_and(|it| it.contains(".extracted"));
    let extracted = llvm.split("\ndefine ").find(is_extracted).ok_or("no loop was extracted")?;
    let body = extracted.split("\n}").next().unwrap_or_default();
    assert!(body.contains("@quintet_fail_arithmetic"), "{body}");

    scratch.build("long.darn", "long", &[])?;
    process::run(&mut scratch.executable("long"))?
        .has_status(1)?
        .reports("1000000000 * 1000")?
        .reports("long.darn:2503:")?;
    Ok(())
}
