//! Shows compile errors in the form that a person, an editor or a tool asks for.

use std::io::{IsTerminal, Write};

use serde::Serialize;

use super::{Failure, output, render};
use crate::diagnostic::{Diagnostic, counted};
use crate::source::{Sources, Span};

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

/// Gives the failure that the errors are.
pub fn show(diagnostics: &[Diagnostic], sources: &Sources, format: Format) -> Failure {
    let diagnostics: Vec<_> = diagnostics.iter().cloned().map(Diagnostic::shortened).collect();
    let mut errors = std::io::stderr();
    let has_colour =
        errors.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let shown = diagnostics.iter().take(MOST_SHOWN);
    let lines: String = shown.clone().map(|each| short(each, sources)).collect();
    let mut text = match format {
        Format::Short => lines.clone(),
        Format::Human => {
            shown.map(|each| render::draw(each, sources, has_colour)).collect::<Vec<_>>().join("\n")
        }
        Format::Json => {
            let objects: String = diagnostics.iter().map(|each| json(each, sources)).collect();
            return output::print(objects).err().unwrap_or(Failure::Reported(lines));
        }
    };
    if diagnostics.len() > MOST_SHOWN {
        let gap = if matches!(format, Format::Human) { "\n" } else { "" };
        text +=
            &format!("{gap}{} not shown\n", counted(diagnostics.len() - MOST_SHOWN, "more error"));
    }
    // There is nowhere to report a failure to write this.
    let _ = errors.write_all(text.as_bytes());
    Failure::Reported(lines)
}

fn short(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let suggestion = diagnostic.suggestion().map(|text| format!("; {text}")).unwrap_or_default();
    let message = diagnostic.message.replace('\n', " ");
    format!("{}: error: {message}{suggestion}\n", sources.place(diagnostic.span))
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
        severity: "error",
        message: &diagnostic.message,
        label: Some(&*diagnostic.label).filter(|label| !matches!(*label, "" | "here")),
        notes: &diagnostic.notes,
        related: related.map(|(span, message)| Related { place: place(*span), message }).collect(),
    };
    serde_json::to_string(&message).expect("it is only strings and numbers") + "\n"
}
