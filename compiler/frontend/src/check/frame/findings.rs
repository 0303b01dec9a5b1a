//! What checking a function produces besides its code.

use crate::check::index::InstanceIndex;
use crate::check::infer::facts::Fact;
use crate::diagnostic::Diagnostic;
use crate::ir::{FunctionId, ProgramOption, Type};
use crate::source::Span;

#[derive(Default)]
pub struct Findings {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    discarded: Vec<(FunctionId, Diagnostic)>,
    calls: Vec<(FunctionId, Span)>,
    options: Vec<(ProgramOption, Span)>,
    pending: Vec<(Fact, Type)>,
    has_halted: bool,
    pub index: InstanceIndex,
}

impl Findings {
    pub fn errors(&self) -> &[Diagnostic] {
        &self.errors
    }

    pub fn add_errors(&mut self, errors: impl IntoIterator<Item = Diagnostic>) {
        self.errors.extend(errors);
    }

    pub fn take_errors_after(&mut self, count: usize) -> Vec<Diagnostic> {
        self.errors.split_off(count)
    }

    pub fn add_note(&mut self, error: usize, note: String) {
        self.errors[error].notes.push(note);
    }

    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub fn add_warning(&mut self, warning: Diagnostic) {
        self.warnings.push(warning);
    }

    pub fn take_warnings_after(&mut self, count: usize) -> Vec<Diagnostic> {
        self.warnings.split_off(count)
    }

    /// The calls whose results are unused, each with the warning to give if the callee is pure.
    pub fn discarded(&self) -> &[(FunctionId, Diagnostic)] {
        &self.discarded
    }

    pub fn add_discarded(&mut self, callee: FunctionId, warning: Diagnostic) {
        self.discarded.push((callee, warning));
    }

    /// Each instance that the function calls, and from where.
    pub fn calls(&self) -> &[(FunctionId, Span)] {
        &self.calls
    }

    pub fn add_call(&mut self, callee: FunctionId, span: Span) {
        self.calls.push((callee, span));
    }

    pub fn truncate_calls(&mut self, count: usize) {
        self.calls.truncate(count);
    }

    pub fn options(&self) -> &[(ProgramOption, Span)] {
        &self.options
    }

    pub fn add_option(&mut self, option: ProgramOption, span: Span) {
        self.options.push((option, span));
    }

    /// The types that checking needed before they were known, each with its fallback.
    pub fn pending(&self) -> &[(Fact, Type)] {
        &self.pending
    }

    pub fn add_pending(&mut self, fact: Fact, fallback: Type) {
        self.pending.push((fact, fallback));
    }

    pub fn has_halted(&self) -> bool {
        self.has_halted
    }

    pub fn mark_halted(&mut self) {
        self.has_halted = true;
    }
}
