//! The state of the function being checked, and emitting IR into it.

use std::collections::{HashMap, HashSet};
use std::mem;
use std::rc::Rc;

use super::callbacks::Callbacks;
use super::rules::{self, Rules};
use super::statements::loops::LoopContext;
use super::types::patterns::Bindings;
use super::types::value::Value;
use super::variables::flow::Flow;
use super::variables::{Variable, VariableId};
use super::warnings::Trail;
use super::{Checked, Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::{self, Action, Block, FunctionId, LocalId, Operand, Operator, Statement, Type};
use crate::load::Parsed;
use crate::source::Span;
use crate::syntax::ast;

pub struct Frame<'a> {
    pub id: FunctionId,
    /// `None` for the top level.
    pub definition: Option<&'a ast::Function>,
    pub bindings: Bindings,
    /// Those of the file that the statements being checked are in.
    pub rules: &'static Rules,
    pub function: ir::Function,
    /// Where statements are being added.
    pub block: Block,
    pub variables: Vec<Variable>,
    /// Innermost last.
    pub scopes: Vec<HashMap<Rc<str>, VariableId>>,
    pub variables_by_place: HashMap<Span, VariableId>,
    /// The variables that the function declares somewhere, where they last to its end.
    pub hoisted: HashMap<Rc<str>, VariableId>,
    pub is_in_print: bool,
    /// The `+` signs whose results go straight to `print`.
    pub printed_sums: HashSet<Span>,
    /// Whether what is being converted goes only to the library, and never back to the program.
    pub is_lending: bool,
    pub flow: Flow,
    pub loops: Vec<LoopContext>,
    pub callbacks: Callbacks<'a>,
    /// Whether the expression being checked assigns inside itself, so that reading must copy.
    pub has_inner_assignment: bool,
    pub findings: Findings,
    pub trail: Trail,
    /// Whether something was learned that the code so far was checked without.
    pub is_stale: bool,
}

/// What checking a function finds beside its code.
#[derive(Default)]
pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// The calls whose results are dropped, each with its warning for if the call has no effect.
    pub discarded: Vec<(FunctionId, Diagnostic)>,
    /// Each instance that it calls, and from where.
    pub calls: Vec<(FunctionId, Span)>,
    pub options: Vec<(ir::ProgramOption, Span)>,
    pub has_halted: bool,
    /// The types that it halted for want of, each with its fallback.
    pub pending: Vec<(super::infer::facts::Fact, Type)>,
}

impl<'a> Frame<'a> {
    pub fn new(id: FunctionId, function: ir::Function, rules: &'static Rules) -> Self {
        Self {
            id,
            definition: None,
            bindings: Bindings::default(),
            rules,
            function,
            block: Block::new(),
            variables: Vec::new(),
            scopes: vec![HashMap::new()],
            variables_by_place: HashMap::new(),
            hoisted: HashMap::new(),
            is_in_print: false,
            printed_sums: HashSet::new(),
            is_lending: false,
            flow: Flow::default(),
            loops: Vec::new(),
            callbacks: Callbacks::default(),
            has_inner_assignment: false,
            findings: Findings::default(),
            trail: Trail::default(),
            is_stale: false,
        }
    }

    pub fn entry(parsed: &Parsed) -> Self {
        let rules = rules::of(parsed.sources.file(parsed.root).language);
        let function =
            ir::Function { result: Type::Long, ..ir::Function::new("program".into(), false) };
        Self::new(ir::ENTRY, function, rules)
    }
}

impl Checker<'_> {
    pub(crate) fn rules_at(&self, span: Span) -> &'static Rules {
        rules::of(self.parsed.sources.file(span.file).language)
    }

    pub(crate) fn is_in_library(&self, span: Span) -> bool {
        !self.parsed.sources.is_users(span)
    }

    pub(crate) fn report(&mut self, diagnostic: Diagnostic) -> Halt {
        self.frame.findings.diagnostics.push(diagnostic);
        Halt
    }

    pub(crate) fn error<T>(&mut self, span: Span, message: impl Into<String>) -> Checked<T> {
        Err(self.report(Diagnostic::new(span, message)))
    }

    /// Goes on after a halt.
    pub(crate) fn recover<T>(&mut self, result: Checked<T>) -> Option<T> {
        self.frame.findings.has_halted |= result.is_err();
        result.ok()
    }

    /// Checks every item, even after one halts, so that each gets its errors.
    pub(crate) fn each<I, T>(
        &mut self,
        items: impl IntoIterator<Item = I>,
        mut check: impl FnMut(&mut Self, I) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        let results: Vec<_> = items.into_iter().map(|item| check(self, item)).collect();
        results.into_iter().collect()
    }

    pub(crate) fn emit(&mut self, action: Action, span: Span) {
        self.frame.block.push(Statement { action, span });
    }

    pub(crate) fn temporary(&mut self, type_: Type) -> LocalId {
        self.frame.function.add_local(None, type_)
    }

    /// Emits an operation and gives its result.
    pub(crate) fn apply(
        &mut self,
        operator: Operator,
        operands: &[&Value],
        type_: Type,
        span: Span,
    ) -> Value {
        let operands = operands.iter().map(|value| value.operand.clone()).collect();
        if matches!(type_, Type::Void | Type::Never) {
            self.frame.block.push(Statement::apply(None, operator, operands, span));
            return Value::void(span);
        }
        let target = self.temporary(type_.clone());
        self.frame.block.push(Statement::apply(Some(target), operator, operands, span));
        Value::new(target, type_, span)
    }

    /// Compares two numbers, characters or bools of one type.
    pub(crate) fn apply_comparison(
        &mut self,
        left: &Value,
        comparison: ir::Comparison,
        right: &Value,
        span: Span,
    ) -> Value {
        self.apply(Operator::Compare(comparison), &[left, right], Type::Bool, span)
    }

    /// Emits an operation that has no result.
    pub(crate) fn perform(&mut self, operator: Operator, operands: &[&Value], span: Span) {
        self.apply(operator, operands, Type::Void, span);
    }

    pub(crate) fn copy_into(&mut self, target: LocalId, operand: Operand, span: Span) {
        self.frame.block.push(Statement::apply(Some(target), Operator::Copy, vec![operand], span));
    }

    /// Runs `build` with its statements going to the end of `block`.
    pub(crate) fn extend_block<T>(
        &mut self,
        block: &mut Block,
        build: impl FnOnce(&mut Self) -> T,
    ) -> T {
        mem::swap(&mut self.frame.block, block);
        let result = build(self);
        mem::swap(&mut self.frame.block, block);
        result
    }

    pub(crate) fn in_block<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> (Block, T) {
        let mut block = Block::new();
        let result = self.extend_block(&mut block, build);
        (block, result)
    }

    /// Emits a test that stops the program unless `condition` holds. `stop` emits the stopping.
    pub(crate) fn require(
        &mut self,
        condition: &Value,
        stop: impl FnOnce(&mut Self) -> Checked<Value>,
    ) -> Checked<()> {
        let is_reachable = self.frame.flow.is_reachable;
        let (otherwise, result) = self.in_block(stop);
        self.frame.flow.is_reachable = is_reachable;
        let action =
            Action::If { condition: condition.operand.clone(), then: Block::new(), otherwise };
        self.emit(action, condition.span);
        result.map(drop)
    }
}
