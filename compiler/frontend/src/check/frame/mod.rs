//! The state of the function being checked. Each part keeps its fields to itself.

mod builder;
mod findings;
mod mode;
mod scopes;

use crate::check::callbacks::Callbacks;
use crate::check::statements::loops::Loops;
use crate::check::types::patterns::Bindings;
use crate::check::variables::flow::Flow;
use crate::check::warnings::LintState;
use crate::check::{Checked, Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::{self, FunctionId, Type};
use crate::language::rules::Rules;
use crate::load::Parsed;
use crate::source::Span;
use crate::syntax::ast;
use builder::FunctionBuilder;
use mode::ExpressionMode;
use scopes::Scopes;

pub use findings::Findings;
pub use scopes::Names;

pub struct Frame<'a> {
    id: FunctionId,
    definition: Option<&'a ast::Function>,
    bindings: Bindings,
    rules: &'static Rules,
    is_stale: bool,
    pub scopes: Scopes,
    pub flow: Flow,
    pub builder: FunctionBuilder,
    pub mode: ExpressionMode,
    pub loops: Loops,
    pub callbacks: Callbacks<'a>,
    pub findings: Findings,
    pub lints: LintState,
}

impl<'a> Frame<'a> {
    pub fn new(id: FunctionId, function: ir::Function, rules: &'static Rules) -> Self {
        Self {
            id,
            definition: None,
            bindings: Bindings::default(),
            rules,
            is_stale: false,
            scopes: Scopes::default(),
            flow: Flow::default(),
            builder: FunctionBuilder::new(function),
            mode: ExpressionMode::default(),
            loops: Loops::default(),
            callbacks: Callbacks::default(),
            findings: Findings::default(),
            lints: LintState::default(),
        }
    }

    pub fn entry(parsed: &Parsed) -> Self {
        let rules = &parsed.sources.file(parsed.root).language.rules;
        let function =
            ir::Function { result: Type::Long, ..ir::Function::new("program".into(), false) };
        Self::new(ir::ENTRY, function, rules)
    }

    /// Sets the enclosing source function, and the bindings of its type variables.
    pub fn within(self, definition: Option<&'a ast::Function>, bindings: Bindings) -> Self {
        Self { definition, bindings, ..self }
    }

    pub fn id(&self) -> FunctionId {
        self.id
    }

    /// `None` for the top level.
    pub fn definition(&self) -> Option<&'a ast::Function> {
        self.definition
    }

    pub fn bindings(&self) -> &Bindings {
        &self.bindings
    }

    pub fn is_library(&self) -> bool {
        self.builder.function().is_library
    }

    /// The rules of the file whose statements are being checked.
    pub fn rules(&self) -> &'static Rules {
        self.rules
    }

    /// An included file's statements run in this function, but under their own language's rules.
    pub fn replace_rules(&mut self, rules: &'static Rules) -> &'static Rules {
        std::mem::replace(&mut self.rules, rules)
    }

    /// Whether a type has widened since code relied on it, so the function must be checked again.
    pub fn is_stale(&self) -> bool {
        self.is_stale
    }

    pub fn mark_stale(&mut self) {
        self.is_stale = true;
    }
}

impl Checker<'_> {
    pub(crate) fn rules_at(&self, span: Span) -> &'static Rules {
        &self.parsed.sources.file(span.file).language.rules
    }

    pub(crate) fn is_in_library(&self, span: Span) -> bool {
        !self.parsed.sources.is_users(span)
    }

    pub(crate) fn report(&mut self, diagnostic: Diagnostic) -> Halt {
        self.frame.findings.add_errors([diagnostic]);
        Halt
    }

    pub(crate) fn error<T>(&mut self, span: Span, message: impl Into<String>) -> Checked<T> {
        Err(self.report(Diagnostic::new(span, message)))
    }

    /// Records a halt, so that checking can continue past it.
    pub(crate) fn recover<T>(&mut self, result: Checked<T>) -> Option<T> {
        if result.is_err() {
            self.frame.findings.mark_halted();
        }
        result.ok()
    }

    /// Checks every item, even after one halts, so that all their errors are reported.
    pub(crate) fn each<I, T>(
        &mut self,
        items: impl IntoIterator<Item = I>,
        mut check: impl FnMut(&mut Self, I) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        let results: Vec<_> = items.into_iter().map(|item| check(self, item)).collect();
        results.into_iter().collect()
    }
}
