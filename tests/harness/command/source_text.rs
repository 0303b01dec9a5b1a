//! Source files as editors save them and as people paste them. These are not test programs on
//! disk, because an editor or a checkout might tidy away the very bytes under test.

use libtest_mimic::{Failed, Trial};

use crate::scratch::Scratch;

pub fn trials() -> Vec<Trial> {
    trials![
        byte_order_mark,
        little_endian_utf16,
        big_endian_utf16,
        carriage_returns,
        no_break_spaces,
        interpreter_line,
        curly_quotes,
        empty_file,
        no_final_line_break,
        columns_count_characters,
    ]
}

const SOURCE: &str = "// déjà vu\nstring word = \"né😀\";\nprint(word, len(word));\n";
const OUTPUT: &str = "né😀 3\n";

fn prints(source: impl AsRef<[u8]>, output: &str) -> Result<(), Failed> {
    let scratch = Scratch::with_file("text.darn", source)?;
    scratch.quintet(&["run", "text.darn"])?.has_status(0)?.prints(output)?;
    Ok(())
}

fn is_refused_at(source: &str, place: &str) -> Result<(), Failed> {
    let scratch = Scratch::with_file("text.darn", source)?;
    scratch
        .quintet(&["check", "text.darn"])?
        .has_status(1)?
        .reports(&format!("text.darn:{place}"))?;
    Ok(())
}

fn utf16(to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{SOURCE}").encode_utf16().flat_map(to_bytes).collect()
}

fn byte_order_mark() -> Result<(), Failed> {
    prints(format!("\u{feff}{SOURCE}"), OUTPUT)?;
    is_refused_at("\u{feff}print(stranger);\n", "1:7")
}

fn little_endian_utf16() -> Result<(), Failed> {
    prints(utf16(u16::to_le_bytes), OUTPUT)
}

fn big_endian_utf16() -> Result<(), Failed> {
    prints(utf16(u16::to_be_bytes), OUTPUT)
}

fn carriage_returns() -> Result<(), Failed> {
    prints(SOURCE.replace('\n', "\r\n"), OUTPUT)?;
    is_refused_at("int a;\r\n\r\nprint(stranger);\r\n", "3:7")
}

fn no_break_spaces() -> Result<(), Failed> {
    prints("\u{a0}int\u{a0}n\u{a0}=\u{a0}2;\nprint(n,\u{a0}\"a\u{a0}b\");\n", "2 a\u{a0}b\n")
}

fn interpreter_line() -> Result<(), Failed> {
    prints(format!("#!/usr/bin/env -S quintet run\n{SOURCE}"), OUTPUT)?;
    is_refused_at("#!/usr/bin/env -S quintet run\nprint(stranger);\n", "2:7")
}

fn curly_quotes() -> Result<(), Failed> {
    prints("print(“one”, ”two“, “three“, ‘x’, ’y‘, “it’s”);\n", "one two three x y it’s\n")?;
    prints("print(len(“a\\”b”));\n", "3\n")
}

fn empty_file() -> Result<(), Failed> {
    prints("", "")
}

fn no_final_line_break() -> Result<(), Failed> {
    prints("print(1); // the end", "1\n")
}

fn columns_count_characters() -> Result<(), Failed> {
    is_refused_at("print(\"ééé\", stranger);\n", "1:14")
}
