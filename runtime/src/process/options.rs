//! The executable's command line, checked against its `option` calls before the program starts.

use std::fmt::Write;

use quintet_abi::{Kind, ProgramOption};

use super::context::CONTEXT;
use super::output;
use crate::value::Value;

#[derive(Default)]
pub(super) struct CommandLine {
    given: Vec<(&'static ProgramOption, String)>,
    positional: Vec<String>,
}

/// The value of `--name`, the last one if it was given twice.
pub fn given(name: &str) -> Option<Value> {
    let mut given = CONTEXT.command_line.get()?.given.iter();
    let (option, text) = given.rfind(|(option, _)| option.name.as_str() == name)?;
    read_value(option.kind, text)
}

/// The arguments that are not flags.
pub fn positional() -> &'static [String] {
    CONTEXT.command_line.get().map_or(&[], |line| &line.positional)
}

/// Exits with 2 on a wrong call, and with 0 after `--help`.
pub fn parse(words: Vec<String>, first: Option<&'static ProgramOption>) {
    let declared: Vec<_> = std::iter::successors(first, |option| option.next).collect();
    let mut words = words.into_iter().peekable();
    let path = words.next().unwrap_or_default();
    let program = path.rsplit('/').next().unwrap_or_default();
    let refuse = |cause: String| -> ! {
        output::write_error(&format!("error: {cause}\nRun `{program} --help` for the options.\n"));
        std::process::exit(2)
    };

    let mut line = CommandLine::default();
    while let Some(word) = words.next() {
        let Some(flag) = word.strip_prefix("--") else {
            line.positional.push(word);
            continue;
        };
        if flag.is_empty() {
            line.positional.extend(words);
            break;
        }
        if flag == "help" {
            output::write(&help(program, &declared));
            output::flush();
            std::process::exit(0);
        }
        let (name, attached) = match flag.split_once('=') {
            Some((name, text)) => (name, Some(text.to_owned())),
            None => (flag, None),
        };
        let Some(&option) = declared.iter().find(|option| option.name.as_str() == name) else {
            refuse(format!("unknown option `--{name}`"))
        };
        let (_, wanted) = value_words(option.kind);
        let text = attached.or_else(|| match option.kind {
            Kind::Bool => {
                words.next_if(|next| read_value(Kind::Bool, next).is_some()).or(Some("true".into()))
            }
            _ => words.next_if(|next| !next.starts_with("--")),
        });
        let Some(text) = text else { refuse(format!("`--{name}` needs a value: {wanted}")) };
        if read_value(option.kind, &text).is_none() {
            refuse(format!("`--{name}` takes {wanted}, not \"{text}\""));
        }
        line.given.push((option, text));
    }
    CONTEXT.command_line.get_or_init(|| line);
}

fn read_value(kind: Kind, text: &str) -> Option<Value> {
    Some(match kind {
        Kind::Bool => Value::Bool(text.to_ascii_lowercase().parse().ok()?),
        Kind::Char => Value::Char(text.parse().ok()?),
        Kind::Int => text.parse::<i32>().ok()?.into(),
        Kind::Long => Value::Long(text.parse().ok()?),
        Kind::Float => {
            let float: f32 = text.parse().ok()?;
            (float.is_finite() == text.parse::<f64>().ok()?.is_finite())
                .then_some(Value::Float(float))?
        }
        Kind::Double => Value::Double(text.parse().ok()?),
        _ => Value::Text(text.into()),
    })
}

/// An option's value as `--help` shows it, and as an error asks for it.
fn value_words(kind: Kind) -> (&'static str, &'static str) {
    match kind {
        Kind::Bool => ("", "true or false"),
        Kind::Char => (" CHARACTER", "one character"),
        Kind::Int => (" INT", "a whole number that fits in 32 bits"),
        Kind::Long => (" INT", "a whole number"),
        Kind::Float | Kind::Double => (" NUMBER", "a number"),
        _ => (" TEXT", "text"),
    }
}

fn help(program: &str, declared: &[&ProgramOption]) -> String {
    let describe = |option: &&ProgramOption| {
        let flag = format!("--{}{}", option.name.as_str(), value_words(option.kind).0);
        match (option.help.as_str(), option.default.as_str()) {
            (help, "") => (flag, help.to_owned()),
            (help, default) => (flag, format!("{help} (default: {default})").trim().to_owned()),
        }
    };
    let mut rows: Vec<_> = declared.iter().map(describe).collect();
    rows.push(("--help".into(), "show this help".into()));
    let width = rows.iter().map(|(flag, _)| flag.chars().count()).max().unwrap_or(0);
    let mut text = format!("Usage: {program} [OPTIONS] [ARGUMENTS]\n\nOptions:\n");
    for (flag, meaning) in rows {
        // Writing to a string cannot fail.
        let _ = writeln!(text, "{}", format!("  {flag:width$}  {meaning}").trim_end());
    }
    text
}
