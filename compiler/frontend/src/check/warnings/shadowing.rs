//! `lost-change`: an update written as a declaration makes a new variable that nothing reads.

use super::is_name;
use crate::check::Checker;
use crate::diagnostic::Warning;
use crate::language::rules::Variables;
use crate::source::Span;
use crate::syntax::ast::{Statement, StatementKind};

impl Checker<'_> {
    /// `int n = n + 1;` among these statements of one block.
    pub(crate) fn warn_of_shadowing(&mut self, block: &[Statement]) {
        let Some(last) = block.last() else { return };
        if self.frame.rules().variables != Variables::Declared || self.frame.is_library() {
            return;
        }
        for statement in block {
            let StatementKind::Declare(declarations) = &statement.kind else { continue };
            for declaration in declarations {
                let (name, Some(value)) = (&declaration.name, &declaration.value) else { continue };
                // Search the source text, since a walk of the statements would miss their
                // callbacks.
                let rest = Span { start: value.span.end, ..last.span };
                if !value.has(&|part| is_name(part, &name.text))
                    || self.parsed.sources.text(rest).split(is_gap).any(|word| word == &*name.text)
                {
                    continue;
                }
                let message = format!("this declares a new `{}`, so the change is lost", name.text);
                let update = self.written(name.span.to(value.span));
                let warning = Warning::LostChange
                    .at(name.span, message)
                    .label("nothing reads this afterwards")
                    .note(format!("to change the outer one, leave out the type: `{update}`"));
                if !self.is_allowed(&warning, statement.span) {
                    self.frame.findings.add_warning(warning);
                }
            }
        }
    }
}

fn is_gap(letter: char) -> bool {
    !letter.is_alphanumeric() && letter != '_'
}
