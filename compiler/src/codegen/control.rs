//! One function's body: its locals, branches and loops.

use std::ops::Deref;

use inkwell::IntPredicate;
use inkwell::basic_block::BasicBlock;
use inkwell::values::{BasicValueEnum, InstructionValue, IntValue, PointerValue};
use quintet_frontend::ir::{
    Action, Function, LibCall, LocalId, Operand, Operator, Statement, Type, Variable,
};
use quintet_frontend::source::Span;

use super::debugging::Scope;
use super::emitter::Memory;
use super::{Built, Emitter};

pub(super) struct Body<'a, 'ctx> {
    emitter: Emitter<'a, 'ctx>,
    pub source: &'a Function,
    slots: Vec<PointerValue<'ctx>>,
    scope: Option<Scope<'a, 'ctx>>,
}

/// Where `continue` and `break` go.
type Exits<'ctx> = Option<[BasicBlock<'ctx>; 2]>;

impl<'a, 'ctx> Deref for Body<'a, 'ctx> {
    type Target = Emitter<'a, 'ctx>;

    fn deref(&self) -> &Self::Target {
        &self.emitter
    }
}

impl<'a, 'ctx> Body<'a, 'ctx> {
    pub fn define(emitter: Emitter<'a, 'ctx>, source: &'a Function) -> Built<()> {
        let slot = |local: &quintet_frontend::ir::Local| {
            emitter.builder.build_alloca(
                emitter.generator.llvm_type(&local.type_),
                local.name.as_deref().unwrap_or_default(),
            )
        };
        let slots = source.locals.iter().map(slot).collect::<Built<_>>()?;
        let scope = Scope::new(&emitter, source)?;
        let body = Self { emitter, source, slots, scope };
        for (&parameter, value) in source.parameters.iter().zip(body.function.get_param_iter()) {
            body.set(parameter, value)?;
        }
        body.block(&source.body, None)?;
        body.builder.build_unreachable().map(drop)
    }

    pub fn get(&self, operand: &Operand) -> Built<BasicValueEnum<'ctx>> {
        match operand {
            Operand::Local(local) => self.read(Variable::Local(*local)),
            _ => Ok(self.generator.constant(operand).expect("it is not a local")),
        }
    }

    pub fn set(&self, local: LocalId, value: BasicValueEnum<'ctx>) -> Built<()> {
        self.write(Variable::Local(local), value)
    }

    pub fn type_of_variable(&self, variable: Variable) -> &'a Type {
        match variable {
            Variable::Local(local) => &self.source[local].type_,
            Variable::Global(global) => &self.generator.program[global].type_,
        }
    }

    pub fn read(&self, variable: Variable) -> Built<BasicValueEnum<'ctx>> {
        let type_ = self.type_of_variable(variable);
        match variable {
            Variable::Local(local) => {
                self.builder.build_load(self.generator.llvm_type(type_), self.slots[local.0], "")
            }
            Variable::Global(global) => {
                self.load(type_, self.generator.globals[global.0][0], Memory::Global)
            }
        }
    }

    pub fn write(&self, variable: Variable, value: BasicValueEnum<'ctx>) -> Built<()> {
        match variable {
            Variable::Local(local) => {
                if let Some(scope) = &self.scope {
                    scope.note_assignment(&self.builder, &self.source[local], value)?;
                }
                self.builder.build_store(self.slots[local.0], value).map(drop)
            }
            Variable::Global(global) => {
                self.store(self.generator.globals[global.0][0], value, Memory::Global)
            }
        }
    }

    /// The call site to report for a fault at `span`. A library function is given its caller's.
    pub fn site(&self, span: Span) -> BasicValueEnum<'ctx> {
        let given = self.function.get_last_param().filter(|_| self.source.is_library);
        given.unwrap_or_else(|| self.generator.site(span).into())
    }

    /// Tells the runtime where the program is, before a call that can stop it.
    /// An outlined function may run on several threads, so it stores the site only when it fails.
    pub fn store_call_site(&self, span: Span) -> Built<()> {
        if self.source.is_outlined { Ok(()) } else { self.store_site(span) }
    }

    fn store_site(&self, span: Span) -> Built<()> {
        self.store(self.generator.runtime_variable("QUINTET_SITE"), self.site(span), Memory::Global)
    }

    /// Stops the program, through this runtime function, if the bit is set.
    pub fn fail_if(
        &self,
        is_faulty: IntValue<'ctx>,
        call: LibCall,
        arguments: &[BasicValueEnum<'ctx>],
        span: Span,
    ) -> Built<()> {
        let [failure, success] = [(); 2].map(|()| self.new_block());
        self.builder.build_conditional_branch(is_faulty, failure, success)?;
        self.builder.position_at_end(failure);
        if self.source.is_true_on_fault {
            self.builder.build_return(Some(&self.get(&Operand::Bool(true))?))?;
        } else {
            if self.source.is_outlined {
                self.libcall(LibCall::ClaimFailure, &[])?;
            }
            self.store_site(span)?;
            self.libcall(call, arguments)?;
            self.builder.build_unreachable()?;
        }
        self.builder.position_at_end(success);
        Ok(())
    }

    fn move_to(&self, span: Span) {
        if let Some(scope) = &self.scope {
            scope.move_to(&self.builder, span);
        }
    }

    fn block(&self, block: &[Statement], exits: Exits<'ctx>) -> Built<()> {
        block.iter().try_for_each(|statement| self.statement(statement, exits))
    }

    fn statement(&self, statement: &Statement, exits: Exits<'ctx>) -> Built<()> {
        self.move_to(statement.span);
        let exit = |which: usize| exits.expect("the verifier keeps jumps inside loops")[which];
        match &statement.action {
            Action::Apply { target, operator, operands } => {
                return self.operation(*target, operator, operands, statement.span);
            }
            Action::If { condition, then, otherwise } => {
                let condition = self.is_true(self.get(condition)?.into_int_value())?;
                // Most checks of a callback find nothing to do, so that path is kept straight.
                if let ([firing], []) = (&then[..], &otherwise[..])
                    && let Some(&Operator::Call(callee)) = firing.operator()
                    && self.generator.program[callee].is_callback_part
                {
                    return self.rarely(condition, || self.block(then, exits));
                }
                return self.either(
                    condition,
                    || self.block(then, exits),
                    || self.block(otherwise, exits),
                );
            }
            Action::Loop { body, step } => {
                return self
                    .repeat(|exits| self.block(body, exits), || self.block(step, None))
                    .map(drop);
            }
            Action::Count { index, length, body } => return self.count(*index, length, body),
            Action::Map { .. } => unreachable!("the maps pass has run"),
            Action::Continue => self.builder.build_unconditional_branch(exit(0))?,
            Action::Break => self.builder.build_unconditional_branch(exit(1))?,
            Action::Return(None) => self.builder.build_return(None)?,
            Action::Return(Some(value)) => self.builder.build_return(Some(&self.get(value)?))?,
            Action::Unreachable => self.builder.build_unreachable()?,
        };
        // Whatever follows a jump needs a block too, though nothing leads to it.
        self.builder.position_at_end(self.new_block());
        Ok(())
    }

    /// Gives the branch back to the head.
    fn repeat(
        &self,
        body: impl FnOnce(Exits<'ctx>) -> Built<()>,
        step: impl FnOnce() -> Built<()>,
    ) -> Built<InstructionValue<'ctx>> {
        let [head, next, after] = [(); 3].map(|()| self.new_block());
        self.continue_at(head)?;
        body(Some([next, after]))?;
        self.continue_at(next)?;
        step()?;
        let back = self.builder.build_unconditional_branch(head)?;
        self.builder.position_at_end(after);
        Ok(back)
    }

    fn count(&self, index: LocalId, length: &Operand, body: &[Statement]) -> Built<()> {
        let length = self.get(length)?.into_int_value();
        let current = || self.read(Variable::Local(index)).map(BasicValueEnum::into_int_value);
        self.set(index, self.generator.long(0).into())?;
        let tested_body = |exits: Exits<'ctx>| {
            let inside = self.new_block();
            let goes_on =
                self.builder.build_int_compare(IntPredicate::SLT, current()?, length, "")?;
            self.builder.build_conditional_branch(
                goes_on,
                inside,
                exits.map_or(inside, |[_, after]| after),
            )?;
            self.builder.position_at_end(inside);
            self.block(body, exits)
        };
        let back = self.repeat(tested_body, || {
            self.set(
                index,
                self.builder.build_int_nsw_add(current()?, self.generator.long(1), "")?.into(),
            )
        })?;
        if self.source.is_scheduled {
            self.keep_as_written(back);
        }
        Ok(())
    }
}
