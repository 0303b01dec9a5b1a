//! Test results as the JUnit XML that CI services read.

use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::{Case, Suite};

pub fn document(suites: &[Suite]) -> Vec<u8> {
    let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
    write_suites(&mut writer, suites).expect("a vector takes all that is written");
    [writer.into_inner(), b"\n".to_vec()].concat()
}

fn write_suites(writer: &mut Writer<Vec<u8>>, suites: &[Suite]) -> io::Result<()> {
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let all: Vec<&Case> = suites.iter().flat_map(|suite| &suite.cases).collect();
    group(writer, "testsuites", "quintet", &all, |writer| {
        suites.iter().try_for_each(|Suite { file, cases }| {
            let file = allowed(file);
            group(writer, "testsuite", &file, &cases.iter().collect::<Vec<_>>(), |writer| {
                cases.iter().try_for_each(|case| write_case(writer, &file, case))
            })
        })
    })
}

/// An element with the totals of its cases.
fn group(
    writer: &mut Writer<Vec<u8>>,
    tag: &str,
    name: &str,
    cases: &[&Case],
    content: impl FnOnce(&mut Writer<Vec<u8>>) -> io::Result<()>,
) -> io::Result<()> {
    let failures = cases.iter().filter(|case| case.has_failed()).count();
    let seconds = cases.iter().map(|case| case.time).sum::<std::time::Duration>().as_secs_f64();
    let element = writer.create_element(tag).with_attributes([
        ("name", name),
        ("tests", &*cases.len().to_string()),
        ("failures", &*failures.to_string()),
        ("errors", "0"),
        ("time", &*format!("{seconds:.3}")),
    ]);
    element.write_inner_content(content).map(drop)
}

fn write_case(writer: &mut Writer<Vec<u8>>, file: &str, case: &Case) -> io::Result<()> {
    let seconds = format!("{:.3}", case.time.as_secs_f64());
    let attributes =
        [("name", &*case.name), ("classname", file), ("file", file), ("time", &*seconds)];
    let element = writer.create_element("testcase").with_attributes(attributes);
    let account = allowed(&case.ending.account());
    if account.is_empty() {
        return element.write_empty().map(drop);
    }
    let content = |writer: &mut Writer<Vec<u8>>| {
        let inner = match &case.ending.report {
            Ok(_) => writer.create_element("system-out"),
            Err(cause) => {
                writer.create_element("failure").with_attribute(("message", &*allowed(cause)))
            }
        };
        inner.write_text_content(BytesText::new(&account)).map(drop)
    };
    element.write_inner_content(content).map(drop)
}

/// XML has no way to write most control characters.
fn allowed(text: &str) -> String {
    let is_forbidden = |character| matches!(character, '\0'..='\u{8}' | '\u{B}' | '\u{C}' | '\u{E}'..='\u{1F}' | '\u{FFFE}' | '\u{FFFF}');
    text.replace(is_forbidden, "\u{FFFD}")
}
