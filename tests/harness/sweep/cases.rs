//! What is tried: each operation, with each kind of value in each of its places.

use std::collections::BTreeSet;
use std::{fmt, fs};

use libtest_mimic::Failed;

use super::program::{DECLARED, KINDS};
use crate::discovery::root;

/// Code with the parameters `a`, `b` and so on, and the variables that are passed for them.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Case {
    pub code: Code,
    pub arguments: Vec<&'static str>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Code {
    /// A call of a function without a result, or an assignment to `a`.
    Statement(String),
    Value(String),
    /// `if a`, with `a = b` as its body.
    Branch,
    /// `for x in a`
    Loop,
}

impl fmt::Display for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let code = match &self.code {
            Code::Statement(code) | Code::Value(code) => code,
            Code::Branch => "if (a) a = b",
            Code::Loop => "for (x in a)",
        };
        write!(formatter, "`{code}` on {}", self.arguments.join(", "))
    }
}

pub const PARAMETERS: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

const BINARY: [&str; 11] = ["+", "-", "*", "/", "%", "^", "==", "<", ">=", "and", "or"];
const ON_ONE: [&str; 9] =
    ["-a", "not a", "a == none", "a.n", "a[0:1]", "a[0, 0]", "a[:, 0]", "a[0][0][0]", "a.length"];
const CHANGES: [&str; 11] = [
    "a[b] = b",
    "a[0] = b",
    "a[0][0] = b",
    "a[0:1] = b",
    "a[:, 0] = b",
    "a[] = b",
    "a.n = b",
    "a.n[0] = b",
    "a.n[0:1] = b",
    "a.N += b",
    "a.length = b",
];

pub fn all() -> Result<Vec<Case>, Failed> {
    let mut cases = BTreeSet::new();
    let on_two = BINARY.iter().map(|sign| Code::Value(format!("a {sign} b")));
    let on_two = (on_two.chain([Code::Value("a[b]".into()), Code::Branch]))
        .chain(CHANGES.map(|change| Code::Statement(change.into())));
    for code in on_two {
        for arguments in KINDS.iter().flat_map(|&first| KINDS.map(|second| vec![first, second])) {
            cases.insert(Case { code: code.clone(), arguments });
        }
    }
    // A declared type guides the checker in other ways than a parameter's.
    for (variable, change) in DECLARED.iter().flat_map(|own| CHANGES.map(|change| (own, change))) {
        let code = Code::Statement(
            change.replacen('a', variable, 1).replace("[b]", "[a]").replace("= b", "= a"),
        );
        cases.extend(KINDS.map(|kind| Case { code: code.clone(), arguments: vec![kind] }));
    }
    let on_one = ON_ONE.map(|code| Code::Value(code.into())).into_iter();
    for code in on_one.chain([Code::Loop, Code::Statement("a++".into())]) {
        cases.extend(KINDS.map(|kind| Case { code: code.clone(), arguments: vec![kind] }));
    }
    let reference = fs::read_to_string(root().join("docs/reference.md"))?;
    for section in reference.split("\n### `").skip(1) {
        let signatures = section.split("```").nth(1).ok_or("an entry has no signatures")?;
        signatures.lines().skip(1).for_each(|signature| add_calls(signature, &mut cases));
    }
    Ok(cases.into_iter().collect())
}

/// Each parameter gets every kind in turn, while the others get one that suits them.
fn add_calls(signature: &str, cases: &mut BTreeSet<Case>) {
    let Some((head, parameters)) = signature.split_once('(') else { return };
    let name = head.rsplit(' ').next().unwrap_or(head);
    // Its status would look like a failure.
    if head.starts_with("never") {
        return;
    }
    let parameters = parameters.trim_end_matches(')').split(", ").filter(|own| own.contains(' '));
    let (mut required, mut options) = (Vec::new(), Vec::new());
    for parameter in parameters {
        let declaration = parameter.split([':', '=']).next().unwrap_or(parameter).trim_end();
        let Some((type_, label)) = declaration.rsplit_once(' ') else { continue };
        match parameter.split_once(':') {
            Some((_, default)) if default.starts_with(' ') => options.push(label),
            Some(_) => required.push((format!("{label}: "), suited(type_))),
            None => required.push((String::new(), suited(type_))),
        }
    }
    let mut add = |labels: &[(String, &str)], arguments: Vec<&'static str>| {
        let written =
            labels.iter().zip(PARAMETERS).map(|((label, _), own)| format!("{label}{own}"));
        let call = format!("{name}({})", written.collect::<Vec<_>>().join(", "));
        let code = if head.starts_with("void") { Code::Statement(call) } else { Code::Value(call) };
        cases.insert(Case { code, arguments });
    };
    let usual: Vec<_> = required.iter().map(|(_, kind)| *kind).collect();
    for kind in KINDS {
        add(&required, vec![kind; usual.len()]);
        for position in 0..usual.len() {
            let mut arguments = usual.clone();
            arguments[position] = kind;
            add(&required, arguments);
        }
        for option in &options {
            let labels = [&required[..], &[(format!("{option}: "), kind)]].concat();
            add(&labels, [&usual[..], &[kind]].concat());
        }
    }
}

fn suited(type_: &str) -> &'static str {
    let (holds_text, holds_bools) = (type_.starts_with("string"), type_.starts_with("bool"));
    match type_.matches('[').count() {
        _ if type_.contains("table") => "known",
        _ if type_.contains("groups") => "grouping",
        _ if type_.contains("grouped") => "grouped",
        _ if type_.contains("column") => "int_column",
        _ if type_.contains("map") => "dictionary",
        3 => "cube",
        2 => "square",
        _ if type_.contains("matrix") => "square",
        0 if !type_.contains("values") && holds_text => "word",
        0 if !type_.contains("values") => "whole",
        _ if holds_text => "words",
        _ if holds_bools => "mask",
        _ => "ints",
    }
}
