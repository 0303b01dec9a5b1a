//! The source of a program that runs the one of its cases that its argument chooses.

use super::cases::{Case, Code, PARAMETERS};

/// The variables of [`SUPPORT`], one for each kind of value.
pub const KINDS: [&str; 31] = [
    "whole",
    "fraction",
    "narrow",
    "truth",
    "letter",
    "word",
    "nothing",
    "maybe",
    "ints",
    "gaps",
    "words",
    "mask",
    "empty",
    "square",
    "cube",
    "ragged",
    "record",
    "dictionary",
    "known",
    "dynamic",
    "tuples",
    "int_column",
    "text_column",
    "dynamic_column",
    "grouping",
    "grouped",
    "parts",
    "any_number",
    "any_word",
    "any_array",
    "any_table",
];

/// Those whose types are written.
pub const DECLARED: [&str; 4] = ["narrow", "letter", "ints", "cube"];

pub const SUPPORT: [(&str, &str); 3] = [
    ("rows.csv", "n,s\n1,a\n2,\n"),
    (
        "narrow.darn",
        "float narrow = 0.5; char letter = 'n'; int[] ints = [1, 0];
        int matrix cube = [[(1, 2, 3), (4, 5, 6)], [(7, 8, 9), (1, 2, 3)]];",
    ),
    (
        "values.mpl",
        r#"include "narrow.darn";
        tuple Pair{n, s};
        chosen = int(args()[0]);
        whole = 1; fraction = 0.5; truth = True; word = "n"; nothing = none; maybe = min([1]);
        gaps = [1.5, none]; words = ["n", "s"]; mask = [True, False]; empty = [];
        square = [[2.0, 1.0], [1.0, 3.0]]; ragged = [[1], [2, 3]];
        record = Pair{1, "a"}; dictionary = {"n": 1}; tuples = Pair[]; tuples[] = record;
        known = table(n: [1, 2], s: ["a", none]); dynamic = read_csv("rows.csv");
        int_column = known$n; text_column = known$s; dynamic_column = dynamic$n;
        grouping = group_by(known, "s"); grouped = grouping$n; parts = read_chunks("rows.csv", 1);
        mixed = {0: 1, 1: "n", 2: [1, 0], 3: known};
        any_number = mixed[0]; any_word = mixed[1]; any_array = mixed[2]; any_table = mixed[3];"#,
    ),
];

pub struct Language {
    pub file: &'static str,
    /// The word that starts a function, and the one before each parameter.
    function: [&'static str; 2],
    /// What stands round a block, and after a statement.
    block: [&'static str; 2],
    /// What a function ends with.
    ending: &'static str,
}

const BRACES: Language =
    Language { file: "sweep.darn", function: ["void", "auto "], block: [" { ", "; }"], ending: "" };

pub const LANGUAGES: [Language; 5] = [
    BRACES,
    Language { file: "sweep.dcl", ..BRACES },
    Language { file: "sweep.mpl", function: ["fun", ""], ..BRACES },
    Language { file: "sweep.jme", function: ["function", ""], ending: "; return 0", ..BRACES },
    Language { file: "sweep.dave", function: ["def", ""], block: [": ", ""], ending: "" },
];

const LINES_OF_A_CASE: usize = 4;

/// The number of the case on this line.
pub fn case_at(line: usize) -> Option<usize> {
    Some(line.checked_sub(2)? / LINES_OF_A_CASE)
}

impl Language {
    pub fn source(&self, cases: &[&Case]) -> String {
        let cases = cases.iter().enumerate().map(|(number, case)| self.case(number, case));
        ["include \"values.mpl\";\n".to_owned()].into_iter().chain(cases).collect()
    }

    fn case(&self, number: usize, case: &Case) -> String {
        let ([keyword, type_], [open, close]) = (self.function, self.block);
        let parameters =
            PARAMETERS[..case.arguments.len()].iter().map(|own| format!("{type_}{own}"));
        let parameters = parameters.collect::<Vec<_>>().join(", ");
        let (first, second) = match &case.code {
            Code::Value(value) => (format!("print({value})"), "print(0)"),
            Code::Statement(statement) if case.arguments.is_empty() => {
                (statement.clone(), "print(0)")
            }
            Code::Statement(statement) => (statement.clone(), "print(a)"),
            Code::Branch => (format!("if (a){open}a = b{close}"), "print(a)"),
            Code::Loop if close.is_empty() => ("for x in a: print(x)".into(), "print(0)"),
            Code::Loop => (format!("for (x in a){open}print(x){close}"), "print(0)"),
        };
        let end = if first.ends_with('}') || close.is_empty() { "" } else { ";" };
        let (arguments, ending) = (case.arguments.join(", "), self.ending);
        format!(
            "{keyword} case_{number}({parameters}){open}\n  {first}{end}\n  {second}{ending}{close}\n\
             if (chosen == {number}){open}case_{number}({arguments}){close}\n"
        )
    }
}
