//! Reads `if (!condition) { stop with a message }`, as `assert` and guarded divisions give it.
//!
//! What builds the message becomes a function, so the nest holds only a test and its operands.

use std::collections::BTreeSet;

use quintet_frontend::ir::{
    self, Action, Block, Function, FunctionId, Operand, Operator, Statement, Type,
};

use super::Raiser;
use crate::passes::loops::nest::{Node, Source};

impl Raiser<'_> {
    /// Adds the test that the condition has this value, if the block only stops the program, and
    /// needs only plain values for that.
    pub(super) fn failure(
        &mut self,
        (condition, holds): (&Operand, bool),
        stopping: &Block,
        whole: &Statement,
    ) -> Option<()> {
        matches!(stopping.last()?.action, Action::Unreachable).then_some(())?;
        let is_contained = |statement: &Statement| {
            !statement.any(&mut |inner| {
                inner.is_jump()
                    || matches!(inner.operator(), Some(Operator::Load(_)))
                    || inner.writes().any(|own| own.global().is_some())
            })
        };
        let (mut read, mut assigned, caller) =
            (BTreeSet::new(), BTreeSet::new(), self.around.function);
        ir::visit(stopping, &mut |statement| {
            read.extend(statement.reads().into_iter().filter(|local| !assigned.contains(local)));
            assigned.extend(statement.assigned());
        });
        // A user's function could look at a global whose new value the nest has not stored yet.
        let calls_user = |statement: &Statement| {
            statement.any(&mut |inner| {
                inner.callees().iter().any(|callee| !self.around.callees[callee.0].1)
            })
        };
        let is_eligible =
            stopping.iter().all(|statement| is_contained(statement) && !calls_user(statement))
                && read.iter().all(|&local| caller[local].type_.is_plain());
        is_eligible.then_some(())?;

        let mut function =
            Function::new(format!("{}.failure", caller.name).into(), caller.is_library);
        let locals: Vec<_> = read.iter().chain(assigned.difference(&read)).copied().collect();
        function.locals = locals.iter().map(|&local| caller[local].clone()).collect();
        function.parameters = (0..read.len()).map(ir::LocalId).collect();
        function.body = stopping.clone();
        ir::visit_blocks_mut(&mut function.body, &mut |block| {
            for local in block.iter_mut().flat_map(Statement::locals_mut) {
                *local =
                    ir::LocalId(locals.iter().position(|own| own == local).unwrap_or_default());
            }
        });
        let callee: FunctionId = self.around.added.add(function);
        let operands = [condition.clone()].into_iter().chain(read.into_iter().map(Operand::from));
        let mut sources: Vec<Source> = operands.map(|operand| self.source(&operand)).collect();
        let target = self.names.add_scalar(Type::Bool);
        if !holds {
            let given = vec![std::mem::replace(&mut sources[0], Source::Scalar(target))];
            self.nodes.push(Node::Compute {
                target,
                operator: Operator::Not,
                sources: given,
                span: whole.span,
            });
        }
        self.nodes.push(Node::Compute {
            target,
            operator: Operator::Require(callee),
            sources,
            span: whole.span,
        });
        Some(())
    }
}
