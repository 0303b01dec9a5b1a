//! Tests once before a loop that an array has one owner, in place of before each store, when
//! nothing in the loop can give it another.

use std::collections::{BTreeSet, HashSet};

use quintet_frontend::ir::{
    self, Action, Block, Function, Operand, Operator, Program, Statement, Variable,
};

use super::effects::Effects;

pub fn run(program: &mut Program) {
    let effects = Effects::of(program);
    for function in &mut program.functions {
        ir::rewrite(function, |builder, mut statement| {
            if statement.is_loop() {
                hoist(&mut statement, &mut builder.block, builder.function, &effects);
            }
            builder.block.push(statement);
        });
    }
}

fn hoist(loop_: &mut Statement, before: &mut Block, function: &Function, effects: &Effects) {
    let mut arrays = BTreeSet::new();
    ir::visit(std::slice::from_ref(loop_), &mut |statement| {
        if let Some(Operator::Unshare(array)) = statement.operator() {
            arrays.insert(*array);
        }
    });
    arrays.retain(|&array| stays_unshared(loop_, array, function, effects));
    let is_hoisted = |statement: &Statement| matches!(statement.operator(), Some(Operator::Unshare(array)) if arrays.contains(array));
    for inner in loop_.blocks_mut() {
        ir::visit_blocks_mut(inner, &mut |block| block.retain(|statement| !is_hoisted(statement)));
    }
    before.extend(
        arrays
            .iter()
            .map(|&array| Statement::apply(None, Operator::Unshare(array), Vec::new(), loop_.span)),
    );
}

fn stays_unshared(
    loop_: &Statement,
    array: Variable,
    function: &Function,
    effects: &Effects,
) -> bool {
    let mut names = HashSet::new();
    if let Variable::Local(local) = array {
        names.insert(local);
    }
    !loop_.any(&mut |statement| {
        let Action::Apply { target, operator, operands } = &statement.action else { return false };
        let callees = || effects.of_callees(statement);
        match (operator, array) {
            (Operator::Load(global), Variable::Global(own)) if *global == own => {
                names.extend(*target)
            }
            (Operator::RequireDeclared(global), Variable::Global(own)) if *global == own => {
                return true;
            }
            (_, Variable::Global(own)) if callees().any(|touched| touched.reads.contains(&own)) => {
                return true;
            }
            _ => {}
        }
        let is_replaced =
            operator.changed_array() != Some(array) && effects.may_write(statement, array);
        let is_passed =
            operands.iter().filter_map(Operand::local).any(|local| names.contains(&local));
        // An operation that borrows the array and returns a plain value cannot have kept it.
        let gives_counted = target.is_some_and(|target| function[target].type_.is_counted());
        let can_keep = match operator {
            Operator::Element(_) | Operator::Release => false,
            Operator::Retain => true,
            _ => gives_counted || callees().any(|touched| !touched.writes.is_empty()),
        };
        is_replaced || is_passed && can_keep
    })
}
