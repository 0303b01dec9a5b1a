//! Each documented limit, just inside and just past it, with memory and processor time capped.

use std::fs::File;
use std::io::Write;
use std::process::Command;

use libtest_mimic::{Failed, Trial};

use crate::process::{self, Outcome};
use crate::scratch::Scratch;

pub fn trials() -> Vec<Trial> {
    trials![
        size_of_a_source_file,
        nesting_in_source,
        flat_chains_are_not_nesting,
        specialisations,
        nesting_in_data,
        size_of_a_cell,
        columns,
        pixels,
        xml_entities,
    ]
}

const GIBIBYTES: u64 = 2;
const MEBIBYTE: usize = 1 << 20;

fn capped(command: &Command, gibibytes: u64) -> Result<Outcome, Failed> {
    process::run(&mut process::after(
        &format!("ulimit -v {} && ulimit -t 40", gibibytes << 20),
        command,
    ))
}

fn check(name: &str, source: &str) -> Result<Outcome, Failed> {
    let scratch = Scratch::with_file(name, source)?;
    capped(&scratch.compiler(&["check", name]), GIBIBYTES)
}

fn size_of_a_source_file() -> Result<(), Failed> {
    let source = |size: usize| format!("print(1);\n//{}", "x".repeat(size - 12));
    check("large.darn", &source(16 * MEBIBYTE))?.has_status(0)?;
    check("large.darn", &source(16 * MEBIBYTE + 1))?.has_status(2)?.reports("16 MiB")?;
    Ok(())
}

fn nested(open: &str, core: &str, close: &str, levels: usize) -> String {
    open.repeat(levels) + core + &close.repeat(levels)
}

fn nesting_in_source() -> Result<(), Failed> {
    for extension in ["darn", "dcl", "jme", "mpl", "dave"] {
        let (name, end) = (format!("deep.{extension}"), if extension == "dave" { "" } else { ";" });
        let brackets = |levels: usize| format!("print{}{end}\n", nested("(", "1", ")", levels));
        let blocks = |levels: usize| match extension {
            "dave" => {
                let line = |depth: usize| format!("{}if 1 > 0:\n", " ".repeat(depth));
                (0..levels - 1).map(line).collect::<String>()
                    + &" ".repeat(levels - 1)
                    + "print(1)\n"
            }
            _ => nested("if (1 > 0) {\n", "print(1);\n", "}\n", levels - 1),
        };
        for source in [&brackets as &dyn Fn(usize) -> String, &blocks] {
            check(&name, &source(256))?.has_status(0)?;
            check(&name, &source(257))?.has_status(1)?.reports("limit of 256")?;
        }
    }
    for (start, level, end) in [
        ("print(", "not ", "true);"),
        ("", "if (true) ", "print(1);"),
        ("", "for (;;) ", "exit();"),
    ] {
        check("deep.darn", &[start, &level.repeat(256), end].concat())?.has_status(0)?;
        check("deep.darn", &[start, &level.repeat(257), end].concat())?
            .has_status(1)?
            .reports("limit of 256")?;
    }
    Ok(())
}

fn flat_chains_are_not_nesting() -> Result<(), Failed> {
    let start = "int x = len(args());\n";
    check("sum.darn", &format!("{start}print(x{});\n", " + x".repeat(150_000)))?.has_status(0)?;
    check("all.darn", &format!("{start}print(x > 0{});\n", " && x > 1".repeat(5_000)))?
        .has_status(0)?;
    let arms: String = (1..2_000).map(|arm| format!(" elif (x == {arm}) print({arm});")).collect();
    check("arms.darn", &format!("{start}if (x == 0) print(0);{arms}\n"))?.has_status(0)?;
    Ok(())
}

fn specialisations() -> Result<(), Failed> {
    let source = |count: usize| {
        let call = |number: usize| {
            let argument = |bit: usize| ["1", "1.5"][number >> bit & 1];
            format!("f({});\n", (0..10).map(argument).collect::<Vec<_>>().join(", "))
        };
        let parameters: Vec<_> = (0..10).map(|number| format!("auto p{number}")).collect();
        format!(
            "void f({}) {{ }}\n{}",
            parameters.join(", "),
            (0..count).map(call).collect::<String>()
        )
    };
    check("many.darn", &source(1000))?.has_status(0)?;
    check("many.darn", &source(1001))?.has_status(1)?.reports("1000")?;
    Ok(())
}

/// A program that prints the size of the table in any file that it is given.
struct Reader(Scratch);

impl Reader {
    fn new() -> Result<Self, Failed> {
        let source = "string path = args()[0];\n\
            void show(auto t) { print(rows(t), cols(t)); }\n\
            if (ends_with(path, \"csv\")) show(read_csv(path));\n\
            elif (ends_with(path, \"json\")) show(read_json(path));\n\
            elif (ends_with(path, \"xml\")) show(read_xml(path));\n\
            else show(load(path));\n";
        Ok(Self(super::build(source)?))
    }

    fn read(&self, format: &str, text: &str) -> Result<Outcome, Failed> {
        let name = format!("data.{format}");
        self.0.write(&name, text)?;
        capped(self.0.executable(super::EXECUTABLE).arg(name), GIBIBYTES)
    }

    /// The file of size `limit` has a table of one row and that many columns, and the next is refused.
    fn meets(
        &self,
        format: &str,
        text: impl Fn(usize) -> String,
        limit: usize,
        columns: usize,
        words: &str,
    ) -> Result<(), Failed> {
        self.read(format, &text(limit))?.has_status(0)?.prints(&format!("1 {columns}\n"))?;
        self.read(format, &text(limit + 1))?
            .has_status(1)?
            .reports(&format!("data.{format}"))?
            .reports(words)?;
        Ok(())
    }
}

fn nesting_in_data() -> Result<(), Failed> {
    let reader = Reader::new()?;
    reader.meets("json", |levels| nested("{\"a\":", "1", "}", levels), 256, 1, "256")?;
    let xml =
        |levels: usize| format!("<t><r n=\"1\"/><r/>{}</t>", nested("<a>", "", "</a>", levels - 1));
    reader.read("xml", &xml(256))?.has_status(0)?;
    reader.read("xml", &xml(257))?.has_status(1)?.reports("256")?;
    Ok(())
}

fn size_of_a_cell() -> Result<(), Failed> {
    let reader = Reader::new()?;
    for (format, before, after) in [
        ("csv", "a\n", "\n"),
        ("csv", "a\n\"", "\"\n"),
        ("json", "[{\"a\": \"", "\"}]"),
        ("xml", "<t><r><a>", "</a></r></t>"),
        ("txt", "<DAVE>\nstr a;\n", ";\n</DAVE>\n"),
    ] {
        reader.meets(
            format,
            |size| [before, &"x".repeat(size), after].concat(),
            64 * MEBIBYTE,
            1,
            "64 MiB",
        )?;
    }
    Ok(())
}

fn columns() -> Result<(), Failed> {
    fn each(count: usize, separator: &str, item: fn(usize) -> String) -> String {
        (0..count).map(item).collect::<Vec<_>>().join(separator)
    }
    let csv = |count| {
        format!(
            "{}\n{}\n",
            each(count, ",", |at| format!("c{at}")),
            each(count, ",", |_| "1".into())
        )
    };
    let json = |count| format!("[{{{}}}]", each(count, ",", |at| format!("\"c{at}\":1")));
    let xml =
        |count| format!("<t><r>{}</r></t>", each(count, "", |at| format!("<c{at}>1</c{at}>")));
    let dave = |count| {
        let (names, cells) =
            (each(count, " ", |at| format!("int c{at};")), each(count, " ", |_| "1;".into()));
        format!("<DAVE>\n{names}\n{cells}\n</DAVE>\n")
    };
    let reader = Reader::new()?;
    for (format, text) in
        [("csv", &csv as &dyn Fn(usize) -> String), ("json", &json), ("xml", &xml), ("txt", &dave)]
    {
        reader.meets(format, text, 100_000, 100_000, "100,000")?;
    }
    Ok(())
}

fn pixels() -> Result<(), Failed> {
    let scratch = super::build(
        "auto image = read_image(\"black.ppm\");\nprint(rows(image), cols(image));\n",
    )?;
    let read = |height: u64, gibibytes| {
        let (mut file, header) =
            (File::create(scratch.path("black.ppm"))?, format!("P6\n25000 {height}\n255\n"));
        file.write_all(header.as_bytes())?;
        // The pixels are a hole in the file, which takes no room on the disk.
        file.set_len(header.len() as u64 + 25_000 * height * 3)?;
        capped(&scratch.executable(super::EXECUTABLE), gibibytes)
    };
    // Each pixel becomes three ints.
    read(10_000, 10)?.has_status(0)?.prints("10000 25000\n")?;
    read(10_001, GIBIBYTES)?.has_status(1)?.reports("250 million")?;
    Ok(())
}

fn xml_entities() -> Result<(), Failed> {
    let reader = Reader::new()?;
    reader.read("xml", "<t><r><a>&lt;&#65;&#x42;</a></r></t>")?.has_status(0)?.prints("1 1\n")?;
    reader.0.write("beside.txt", "not to be opened")?;
    for definition in ["\"text\"", "SYSTEM \"beside.txt\""] {
        let text = format!("<!DOCTYPE t [<!ENTITY own {definition}>]><t><r><a>&own;</a></r></t>");
        reader.read("xml", &text)?.has_status(1)?.reports("own")?;
    }
    Ok(())
}
