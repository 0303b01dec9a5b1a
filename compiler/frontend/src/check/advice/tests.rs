//! Makes each habit's mistake in every language, follows the advice, and checks the result.

use super::habits::{Habit, Kind, REST, habits};
use super::templates::tokens;
use crate::diagnostic::Diagnostic;
use crate::language::style::BraceLiteral;
use crate::language::{LANGUAGES, Language};
use crate::load::Parsed;

/// A value for each name that a parameter may have. Any other name stands for an int.
const VALUES: &[(&str, &str)] = &[
    ("t", "table(a: range(3), b: range(3))"),
    ("g", "group_by(table(a: range(3)), \"a\")"),
    ("m", "zeros(2, 2)"),
    ("other", "zeros(2, 2)"),
    ("image", "int(zeros(2, 2, 3))"),
    ("xs", "zeros(3)"),
    ("ys", "zeros(3)"),
    ("values", "zeros(3)"),
    ("mask", "(zeros(3) > 1)"),
    ("other_mask", "(zeros(3) > 1)"),
    ("x", "1.5"),
    ("y", "2.5"),
    ("z", "3.5"),
    ("d", "dictionary"),
];
const TEXTS: &[&str] = &[
    "text", "part", "old", "new", "name", "path", "form", "dates", "start", "end", "sep",
    "collapse",
];

fn errors(language: &'static Language, text: &str) -> Vec<Diagnostic> {
    let parsed = Parsed::of_text(language, text);
    crate::check::check(&parsed, Default::default()).err().unwrap_or_default()
}

/// Makes the change that the error offers, if it offers one.
fn follow(error: &Diagnostic, text: &mut String) -> Option<String> {
    let advice = error.suggestion()?.strip_prefix("did you mean `")?.strip_suffix("`?")?;
    text.replace_range(error.span.range(), advice);
    Some(advice.into())
}

/// A program that uses the habit, unless this language cannot write one.
fn program(habit: &Habit, language: &Language) -> Option<String> {
    let style = &language.style;
    let (declaration, end) = (style.auto(), &format!("{}\n", style.semicolon()));
    let mut text = String::new();
    let names: Vec<_> = habit.parameters.iter().map(|name| name.trim_end_matches(':')).collect();
    for name in &names {
        let known = VALUES.iter().find(|(own, _)| own == name).map(|(_, value)| *value);
        let value = match (known, style.brace_literal) {
            (Some("dictionary"), BraceLiteral::ArrayOrMap) => "{\"a\" => 1}",
            (Some("dictionary"), BraceLiteral::Map) => "{\"a\": 1}",
            (Some("dictionary"), _) => return None,
            (Some(value), _) => value,
            (None, _) if TEXTS.contains(name) => "lower(\"a\")",
            (None, _) => "2",
        };
        text += &format!("{declaration}my_{name} = {value}{end}");
    }
    let form = tokens(&habit.form);
    let own = |(position, token): (usize, &&str)| {
        let is_parameter =
            names.contains(token) && (position > 0) == (habit.kind == Kind::Function);
        match *token {
            ":" => format!(": my_{}", form[position - 1]),
            _ if is_parameter && form.get(position + 1) != Some(&":") => format!("my_{token}"),
            _ => token.to_string(),
        }
    };
    let used: String = form.iter().enumerate().map(own).collect();
    Some(text + &used + end)
}

#[test]
fn the_advice_for_each_habit_compiles() {
    let (parsed, mut faults) = (Parsed::library(), Vec::new());
    let is_whole = |habit: &&Habit| {
        habit.template().is_some() && habit.kind != Kind::Option && !habit.takes_rest()
    };
    // R's `n()` means something only inside `summarize`.
    for habit in habits(&parsed).iter().filter(is_whole).filter(|habit| habit.form != "n()") {
        let mut is_advised = false;
        for language in LANGUAGES {
            let Some(mut text) = program(habit, language) else { continue };
            let found = errors(language, &text);
            // A word may be reserved in one language, or mean there what it does elsewhere.
            let Some(advice) = found.first().and_then(|error| follow(error, &mut text)) else {
                continue;
            };
            is_advised = true;
            if let Some(error) = errors(language, &text).first() {
                faults.push(format!(
                    "{} in {}: {advice}: {}",
                    habit.form, language.name, error.message
                ));
            }
        }
        faults.extend((!is_advised).then(|| format!("{} gets no advice", habit.form)));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_snapshots_with_rewrites_compile_once_rewritten() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/diagnostics/rewrites");
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let Ok(language) = Language::of(&path) else { continue };
        let mut text = std::fs::read_to_string(&path).unwrap();
        for error in errors(language, &text).iter().rev() {
            follow(error, &mut text);
        }
        let left = errors(language, &text);
        assert!(left.is_empty(), "{path:?} became\n{text}\n{left:?}");
    }
}

#[test]
fn each_habit_names_what_the_library_has() {
    let parsed = Parsed::library();
    let definitions = crate::check::Definitions::collect(&parsed, &mut Vec::new());
    for habit in habits(&parsed) {
        assert!(!habit.tools.is_empty(), "`{}` names no tool", habit.form);
        let remark = habit.remark.as_deref().unwrap_or_default();
        let code = remark.split('`').skip(1).step_by(2).chain(habit.template());
        for tokens in code.map(tokens) {
            for pair in tokens.windows(2).filter(|pair| pair[1] == "(") {
                let is_call = super::templates::is_name(pair[0]);
                let is_known = definitions.library.contains_key(pair[0]);
                assert!(!is_call || is_known, "`{}` advises `{}`", habit.form, pair[0]);
            }
        }
        let is_plain = habit.parameters == [REST] && habit.template().is_some();
        let is_ours = definitions.library.contains_key(habit.name.as_str());
        assert!(!(is_plain && is_ours), "the library has `{}` itself", habit.name);
    }
}

#[test]
fn the_runtime_knows_the_attributes_of_tables() {
    let is_of_tables = |habit: &&Habit| {
        habit.kind == Kind::Attribute && habit.parameters == ["t"] && !habit.name.contains('[')
    };
    let ours = habits(&Parsed::library()).iter().filter(is_of_tables);
    let mut ours: Vec<_> = ours.map(|own| (own.name.as_str(), own.template().unwrap())).collect();
    ours.sort();
    assert_eq!(ours, quintet_table::TABLE_ATTRIBUTES);
}
