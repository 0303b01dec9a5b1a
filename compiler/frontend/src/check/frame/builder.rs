//! Emitting IR into the function being checked.

use std::mem;
use std::rc::Rc;

use crate::check::types::value::Value;
use crate::check::{Checked, Checker};
use crate::ir::{self, Action, Block, LocalId, Operand, Operator, Statement, Type};
use crate::source::Span;

pub struct FunctionBuilder {
    function: ir::Function,
    /// Where statements are being added.
    block: Block,
}

impl FunctionBuilder {
    pub fn new(function: ir::Function) -> Self {
        Self { function, block: Block::new() }
    }

    /// The function so far, without its body.
    pub fn function(&self) -> &ir::Function {
        &self.function
    }

    pub fn named_local(&mut self, name: Rc<str>, type_: Type) -> LocalId {
        self.function.add_local(Some(name), type_)
    }

    pub fn add_parameter(&mut self, local: LocalId) {
        self.function.parameters.push(local);
    }

    pub fn replace_result(&mut self, type_: Type) -> Type {
        mem::replace(&mut self.function.result, type_)
    }

    /// `--explain` reports only the loops that are in the source.
    pub fn note_written_loop(&mut self, span: Span) {
        self.function.written_loops.insert(span);
    }

    pub fn append(&mut self, block: Block) {
        self.block.extend(block);
    }

    pub fn finish(self) -> ir::Function {
        ir::Function { body: self.block, ..self.function }
    }
}

impl Checker<'_> {
    pub(crate) fn emit(&mut self, action: Action, span: Span) {
        self.frame.builder.block.push(Statement { action, span });
    }

    pub(crate) fn temporary(&mut self, type_: Type) -> LocalId {
        self.frame.builder.function.add_local(None, type_)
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
            self.frame.builder.block.push(Statement::apply(None, operator, operands, span));
            return Value::void(span);
        }
        let target = self.temporary(type_.clone());
        self.frame.builder.block.push(Statement::apply(Some(target), operator, operands, span));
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
        self.frame.builder.block.push(Statement::apply(
            Some(target),
            Operator::Copy,
            vec![operand],
            span,
        ));
    }

    /// Runs `build` with its statements going to the end of `block`.
    pub(crate) fn extend_block<T>(
        &mut self,
        block: &mut Block,
        build: impl FnOnce(&mut Self) -> T,
    ) -> T {
        mem::swap(&mut self.frame.builder.block, block);
        let result = build(self);
        mem::swap(&mut self.frame.builder.block, block);
        result
    }

    pub(crate) fn in_block<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> (Block, T) {
        let mut block = Block::new();
        let result = self.extend_block(&mut block, build);
        (block, result)
    }

    /// Emits a run-time check of `condition`. `stop` emits the failure path.
    pub(crate) fn require(
        &mut self,
        condition: &Value,
        stop: impl FnOnce(&mut Self) -> Checked<Value>,
    ) -> Checked<()> {
        let is_reachable = self.frame.flow.is_reachable();
        let (otherwise, result) = self.in_block(stop);
        self.frame.flow.set_reachable(is_reachable);
        let action =
            Action::If { condition: condition.operand.clone(), then: Block::new(), otherwise };
        self.emit(action, condition.span);
        result.map(drop)
    }
}
