//! Shows compile errors and warnings in the form that a person, an editor or a tool asks for.

use std::io::{IsTerminal, Write};

use quintet_frontend::diagnostic::{Diagnostic, Warning, counted};
use quintet_frontend::source::{Sources, Span};
use serde::{Deserialize, Serialize};

use super::{Failure, output, render};

const MOST_SHOWN: usize = 20;

#[derive(Clone, Copy, Hash, clap::ValueEnum)]
pub enum Format {
    /// With the source round each place
    Human,
    /// One line each, as gcc writes them
    Short,
    /// One object a line, on standard output
    Json,
}

#[derive(Serialize)]
struct Message<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    severity: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    message: &'a str,
    label: Option<&'a str>,
    notes: &'a [String],
    related: Vec<Related<'a>>,
}

#[derive(Serialize)]
struct Related<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    message: &'a str,
}

#[derive(Serialize)]
struct Place<'a> {
    file: &'a str,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

/// Whether standard output carries a program's or a command's own results.
#[derive(Clone, Copy, PartialEq)]
pub enum StandardOutput {
    Free,
    Taken,
}

/// Messages that are ready for standard error, whether or not it is a terminal.
#[derive(Serialize, Deserialize)]
pub struct Rendered {
    plain: String,
    coloured: String,
}

impl Rendered {
    pub fn new(diagnostics: &[Diagnostic], sources: &Sources, format: Format) -> Self {
        let [plain, coloured] = [false, true].map(|own| text(diagnostics, sources, format, own));
        Self { plain, coloured }
    }

    pub fn show(&self) {
        write_error(if has_colour() { &self.coloured } else { &self.plain });
    }
}

fn has_colour() -> bool {
    std::io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

fn write_error(text: &str) {
    // There is nowhere to report a failure to write this.
    let _ = std::io::stderr().write_all(text.as_bytes());
}

/// Shows the errors, and gives the failure to return for them.
pub fn show(diagnostics: &[Diagnostic], sources: &Sources, format: Format) -> Failure {
    let failure = write(diagnostics, sources, format, StandardOutput::Free).err();
    failure.unwrap_or_else(|| Failure::Reported(text(diagnostics, sources, Format::Short, false)))
}

pub fn write(
    diagnostics: &[Diagnostic],
    sources: &Sources,
    format: Format,
    output: StandardOutput,
) -> Result<(), Failure> {
    let text = text(diagnostics, sources, format, has_colour());
    match (format, output) {
        (Format::Json, StandardOutput::Free) => return output::print(text),
        _ => write_error(&text),
    }
    Ok(())
}

fn text(diagnostics: &[Diagnostic], sources: &Sources, format: Format, has_colour: bool) -> String {
    let all = diagnostics.iter().cloned().map(Diagnostic::shortened);
    let (mut parts, gap): (Vec<String>, _) = match format {
        Format::Json => return all.map(|each| json(&each, sources)).collect(),
        Format::Short => (all.take(MOST_SHOWN).map(|each| short(&each, sources)).collect(), ""),
        Format::Human => {
            let draw = |each| render::draw(&each, sources, has_colour);
            (all.take(MOST_SHOWN).map(draw).collect(), "\n")
        }
    };
    if let Some(next) = diagnostics.get(MOST_SHOWN) {
        let noun = if next.warning.is_some() { "more warning" } else { "more error" };
        parts.push(format!("{} not shown\n", counted(diagnostics.len() - MOST_SHOWN, noun)));
    }
    parts.join(gap)
}

fn short(diagnostic: &Diagnostic, sources: &Sources) -> String {
    // A warning's first note is its fix.
    let fix = diagnostic.notes.first().filter(|_| diagnostic.warning.is_some());
    let fix = diagnostic.suggestion().or(fix.map(String::as_str));
    let fix = fix.map(|text| format!("; {text}")).unwrap_or_default();
    let message = format!("{}{fix}", diagnostic.message).replace('\n', " ");
    format!("{}: {}: {message}\n", sources.place(diagnostic.span), diagnostic.heading())
}

fn json(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let place = |span: Span| {
        let file = sources.file(span.file);
        let [(line, column), (end_line, end_column)] =
            [span.start, span.end].map(|offset| file.position(offset as usize));
        Place { file: &file.name, line, column, end_line, end_column }
    };
    let related = diagnostic.related.iter().filter(|(span, _)| sources.is_users(*span));
    let message = Message {
        place: place(diagnostic.span),
        severity: if diagnostic.warning.is_some() { "warning" } else { "error" },
        name: diagnostic.warning.map(Warning::name),
        message: &diagnostic.message,
        label: Some(&*diagnostic.label).filter(|label| !matches!(*label, "" | "here")),
        notes: &diagnostic.notes,
        related: related.map(|(span, message)| Related { place: place(*span), message }).collect(),
    };
    serde_json::to_string(&message).expect("it is only strings and numbers") + "\n"
}
