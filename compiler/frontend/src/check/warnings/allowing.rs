//! `// allow: NAME`, which silences a warning.

use crate::check::Checker;
use crate::diagnostic::{Diagnostic, Warning};
use crate::source::Span;

/// Whether the comment allows this name. It may list several, and go on to give a reason.
fn allows(comment: &str, name: &str) -> bool {
    let lists = comment.split("allow:").skip(1);
    let mut words =
        lists.flat_map(|list| list.split(|own: char| own != '-' && !own.is_alphabetic()));
    words.any(|word| word == name)
}

/// Adds how to silence the warning.
pub fn with_hint(warning: Diagnostic) -> Diagnostic {
    let name = warning.warning.map_or("", Warning::name);
    warning.note(format!("if this is meant, add `// allow: {name}` on the line above"))
}

impl Checker<'_> {
    /// Whether an `allow:` comment covers the warning. The comment may be on one of the warning's
    /// lines or on its statement's first line, or alone on the line above either.
    pub(super) fn is_allowed(&self, warning: &Diagnostic, statement: Span) -> bool {
        let (span, Some(name)) = (warning.span, warning.warning.map(|own| own.name())) else {
            return false;
        };
        let (file, comments) =
            (self.parsed.sources.file(span.file), &self.parsed.module(span.file).comments);
        let line = |offset: u32| file.line(offset as usize);
        let (first, last) = (line(span.start), line(span.end));
        let opening = if statement.file == span.file { line(statement.start) } else { first };
        let on_lines = |first: usize, last: usize| {
            let start = comments.partition_point(|comment| line(comment.end) < first);
            comments[start..].iter().take_while(move |comment| line(comment.start) <= last)
        };
        let is_alone = |comment: &&Span| {
            let before = file.text[..comment.start as usize].rsplit('\n').next();
            before.is_none_or(|before| before.trim().is_empty())
        };
        let above = [first, opening].into_iter().flat_map(|own| on_lines(own - 1, own - 1));
        let beside = on_lines(first, last).chain(on_lines(opening, opening));
        let mut comments = beside.chain(above.filter(is_alone));
        comments.any(|&comment| allows(self.parsed.sources.text(comment), name))
    }
}
