//! The errors of one expression, and the corrections that take their place.

use std::collections::HashMap;

use super::Context;
use super::habits::{Habit, habits};
use super::templates::as_operand;
use crate::check::Checker;
use crate::diagnostic::Diagnostic;
use crate::ir::Type;
use crate::source::Span;
use crate::syntax::ast::Expression;

pub struct Rewriter<'c, 'a> {
    pub checker: &'c mut Checker<'a>,
    pub habits: &'static [Habit],
    pub errors: Vec<Diagnostic>,
    /// No correction lies inside another.
    corrections: Vec<Correction>,
    types: HashMap<Span, Option<Type>>,
}

/// What to write in place of some text.
#[derive(Default)]
pub struct Correction {
    pub span: Span,
    pub text: String,
    /// The errors that it replaces. The first supplies the message, unless `message` is set.
    pub errors: Vec<usize>,
    pub message: Option<String>,
    pub notes: Vec<String>,
}

impl Correction {
    pub fn new(span: Span, text: impl Into<String>, errors: Vec<usize>) -> Self {
        Self { span, text: text.into(), errors, ..Self::default() }
    }

    pub fn message(self, message: impl Into<String>) -> Self {
        Self { message: Some(message.into()), ..self }
    }

    pub fn notes<T: Into<String>>(mut self, notes: impl IntoIterator<Item = T>) -> Self {
        self.notes.extend(notes.into_iter().map(Into::into));
        self
    }
}

pub fn is_inside(inner: Span, outer: Span) -> bool {
    inner.file == outer.file && outer.start <= inner.start && inner.end <= outer.end
}

impl<'c, 'a> Rewriter<'c, 'a> {
    pub fn new(checker: &'c mut Checker<'a>, errors: Vec<Diagnostic>) -> Self {
        let habits = habits(checker.parsed);
        Self { checker, habits, errors, corrections: Vec::new(), types: HashMap::new() }
    }

    pub fn source(&self, span: Span) -> &'a str {
        self.checker.parsed.sources.text(span)
    }

    /// The text at `span`, with these parts of it replaced.
    pub fn spliced(&self, span: Span, mut parts: Vec<(Span, String)>) -> String {
        parts.sort();
        let (mut text, mut start) = (String::new(), span.start);
        for (part, replacement) in parts {
            if is_inside(part, Span { start, ..span }) {
                text.extend([self.source(Span { start, end: part.start, ..span }), &replacement]);
                start = part.end;
            }
        }
        text + self.source(Span { start, ..span })
    }

    /// `None` if it has an error, or uses a variable that an earlier error left unknown.
    pub fn type_of(&mut self, expression: &Expression) -> Option<Type> {
        let checker = &mut self.checker;
        self.types.entry(expression.span).or_insert_with(|| checker.probe(expression)).clone()
    }

    pub fn errors_in(&self, span: Span) -> Vec<usize> {
        (0..self.errors.len()).filter(|&error| is_inside(self.errors[error].span, span)).collect()
    }

    pub fn errors_at(&self, span: Span) -> Vec<usize> {
        (0..self.errors.len()).filter(|&error| self.errors[error].span == span).collect()
    }

    /// The error that says that no variable or function has the name at `span`.
    pub fn unknown_at(&self, span: Span) -> Option<usize> {
        let is_unknown = |&error: &usize| self.errors[error].message.starts_with("there is no ");
        self.errors_at(span).into_iter().find(is_unknown)
    }

    /// The errors of an operation whose `parts` have none.
    pub fn own_errors<'e>(
        &mut self,
        span: Span,
        parts: impl IntoIterator<Item = &'e Expression>,
    ) -> Vec<usize> {
        let is_own = parts.into_iter().all(|part| self.type_of(part).is_some());
        if is_own { self.errors_in(span) } else { Vec::new() }
    }

    pub fn corrections_in(&self, span: Span) -> usize {
        self.corrections.iter().filter(|inner| is_inside(inner.span, span)).count()
    }

    /// Records a correction, which absorbs those inside its span, and returns its text.
    pub fn correct(&mut self, mut correction: Correction) -> String {
        let span = correction.span;
        for inner in self.corrections.extract_if(.., |inner| is_inside(inner.span, span)) {
            if correction.errors.is_empty() {
                correction.message = correction.message.or(inner.message);
            }
            correction.errors.extend(inner.errors);
            for note in inner.notes {
                if !correction.notes.contains(&note) {
                    correction.notes.push(note);
                }
            }
        }
        let text = correction.text.clone();
        self.corrections.push(correction);
        text
    }

    /// As `correct`, with parentheses where the text needs them.
    pub fn correct_in(&mut self, context: &Context, mut correction: Correction) -> String {
        if context.is_operand {
            correction.text = as_operand(&correction.text);
        }
        self.correct(correction)
    }

    /// Sets a note on errors that get no rewrite. It replaces any spelling suggestion.
    pub fn remark(&mut self, errors: &[usize], note: impl Into<String>) {
        let note = note.into();
        for &error in errors {
            let error = &mut self.errors[error];
            if error.suggestion().is_some() {
                error.label = "not defined".into();
            }
            error.notes = vec![note.clone()];
        }
    }

    pub fn finish(self) -> Vec<Diagnostic> {
        let mut kept: Vec<_> = self.errors.iter().cloned().map(Some).collect();
        for Correction { span, text, errors, message, notes } in self.corrections {
            let Some(&first) = errors.first() else { continue };
            // The fault is in what surrounds this text, and its error may have advice of its own.
            if text == self.checker.parsed.sources.text(span) {
                continue;
            }
            errors.iter().for_each(|&error| kept[error] = None);
            let message = message.unwrap_or_else(|| self.errors[first].message.clone());
            let text = text.lines().map(str::trim).collect::<Vec<_>>().join(" ");
            let error = Diagnostic::new(span, message).fix(format!("did you mean `{text}`?"));
            kept.push(Some(notes.into_iter().fold(error, Diagnostic::note)));
        }
        kept.into_iter().flatten().collect()
    }
}
