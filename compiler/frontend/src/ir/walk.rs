//! Ways round the IR that do not depend on what a statement does.

use super::{
    Action, Block, Effect, Function, FunctionId, LibCall, LocalId, Operand, Operator, Statement,
    Variable,
};

/// Calls `action` with every statement, each before those inside it.
pub fn visit<'a>(block: &'a [Statement], action: &mut impl FnMut(&'a Statement)) {
    for statement in block {
        action(statement);
        statement.blocks().for_each(|inner| visit(inner, action));
    }
}

/// Calls `action` with every block, each after those inside it.
pub fn visit_blocks_mut(block: &mut Block, action: &mut impl FnMut(&mut Block)) {
    for statement in block.iter_mut() {
        statement.blocks_mut().for_each(|inner| visit_blocks_mut(inner, action));
    }
    action(block);
}

/// How many statements there are, with those inside others.
pub fn size(block: &[Statement]) -> usize {
    block
        .iter()
        .map(|statement| 1 + statement.blocks().map(|inner| size(inner)).sum::<usize>())
        .sum()
}

macro_rules! blocks {
    ($action:expr) => {
        match $action {
            Action::If { then: first, otherwise: second, .. }
            | Action::Loop { body: first, step: second } => [Some(first), Some(second)],
            Action::Count { body, .. } | Action::Map { body, .. } => [Some(body), None],
            _ => [None, None],
        }
        .into_iter()
        .flatten()
    };
}

impl Statement {
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        blocks!(&self.action)
    }

    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        blocks!(&mut self.action)
    }

    pub fn operator(&self) -> Option<&Operator> {
        match &self.action {
            Action::Apply { operator, .. } => Some(operator),
            _ => None,
        }
    }

    /// If it calls a runtime function that the compiler knows: which, and the arguments.
    pub fn libcall(&self) -> Option<(LibCall, &[Operand])> {
        match &self.action {
            Action::Apply { operator, operands, .. } => Some((operator.libcall()?, operands)),
            _ => None,
        }
    }

    /// The locals that this statement itself reads, leaving out those inside its blocks.
    pub fn reads(&self) -> Vec<LocalId> {
        let operands: Vec<&Operand> = match &self.action {
            Action::Apply { operands, .. } => operands.iter().collect(),
            Action::If { condition: only, .. }
            | Action::Count { length: only, .. }
            | Action::Return(Some(only)) => vec![only],
            Action::Map { inputs, result, .. } => {
                inputs.iter().map(|(_, array)| array).chain([result]).collect()
            }
            _ => Vec::new(),
        };
        let changed = match self.operator().and_then(Operator::changed_array) {
            Some(Variable::Local(array)) => Some(array),
            _ => None,
        };
        operands.into_iter().filter_map(Operand::local).chain(changed).collect()
    }

    /// The variable that this statement itself assigns or changes, leaving out what a call does.
    pub fn writes(&self) -> impl Iterator<Item = Variable> {
        let (target, changed) = match &self.action {
            Action::Apply {
                target,
                operator: Operator::Store(global) | Operator::Take(global),
                ..
            } => (*target, Some(Variable::Global(*global))),
            Action::Apply { target, operator, .. } => (*target, operator.changed_array()),
            Action::Count { index: target, .. } | Action::Map { target, .. } => {
                (Some(*target), None)
            }
            _ => (None, None),
        };
        target.map(Variable::Local).into_iter().chain(changed)
    }

    /// The locals that this statement itself gives a new value.
    pub fn assigned(&self) -> Vec<LocalId> {
        match &self.action {
            Action::Apply { target, .. } => target.iter().copied().collect(),
            Action::Count { index, .. } => vec![*index],
            Action::Map { target, inputs, .. } => {
                inputs.iter().map(|&(element, _)| element).chain([*target]).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Every operand of this statement itself, and every other mention of a local in it.
    pub fn parts_mut(&mut self) -> (Vec<&mut Operand>, Vec<&mut LocalId>) {
        match &mut self.action {
            Action::Apply { target, operator, operands } => {
                let array = match operator {
                    Operator::StoreElement(Variable::Local(array), _)
                    | Operator::TakeElement(Variable::Local(array))
                    | Operator::Unshare(Variable::Local(array)) => Some(array),
                    _ => None,
                };
                (operands.iter_mut().collect(), target.iter_mut().chain(array).collect())
            }
            Action::If { condition: only, .. } | Action::Return(Some(only)) => {
                (vec![only], Vec::new())
            }
            Action::Count { index, length, .. } => (vec![length], vec![index]),
            Action::Map { target, inputs, result, .. } => {
                let (mut elements, mut arrays): (Vec<_>, Vec<_>) =
                    inputs.iter_mut().map(|(element, array)| (element, array)).unzip();
                elements.push(target);
                arrays.push(result);
                (arrays, elements)
            }
            _ => Default::default(),
        }
    }

    /// Every mention of a local in this statement itself.
    pub fn locals_mut(&mut self) -> Vec<&mut LocalId> {
        let (operands, mut locals) = self.parts_mut();
        locals.extend(operands.into_iter().filter_map(|operand| match operand {
            Operand::Local(local) => Some(local),
            _ => None,
        }));
        locals
    }

    /// The functions that this statement itself can call. Of a dispatch's, only the local callbacks.
    pub fn callees(&self) -> Vec<FunctionId> {
        match self.operator() {
            Some(
                Operator::Call(callee)
                | Operator::Attempt(callee)
                | Operator::Delegate(callee, _)
                | Operator::Require(callee),
            ) => vec![*callee],
            Some(Operator::Dispatch(callbacks)) => {
                callbacks.iter().flat_map(|callback| [callback.test, callback.body]).collect()
            }
            Some(Operator::RunDispatcher(entries)) => entries.to_vec(),
            _ => Vec::new(),
        }
    }

    /// Every mention of a function in this statement itself, as the checker makes them.
    pub fn functions_mut(&mut self) -> Vec<&mut FunctionId> {
        let Action::Apply { operator, .. } = &mut self.action else { return Vec::new() };
        let callbacks = match operator {
            Operator::Call(callee) | Operator::Attempt(callee) => return vec![callee],
            Operator::Activate(callback) => std::slice::from_mut(callback),
            Operator::Dispatch(callbacks) => callbacks,
            _ => return Vec::new(),
        };
        callbacks.iter_mut().flat_map(|callback| [&mut callback.test, &mut callback.body]).collect()
    }

    /// Whether this statement itself can stop the program, other than by running out of memory.
    pub fn may_stop(&self, function: &Function) -> bool {
        let (operator, operands, target) = match &self.action {
            Action::Apply { operator, operands, target } => (operator, operands, target),
            Action::Map { inputs, .. } => return inputs.len() > 1,
            _ => return false,
        };
        match operator {
            Operator::Arithmetic(_) | Operator::Mathematics(_) | Operator::Convert => target
                .is_some_and(|target| {
                    operator.may_stop_on_numbers(
                        &function.type_of(&operands[0]),
                        &function[target].type_,
                    )
                }),
            Operator::Element(_) | Operator::StoreElement(..) => operator.tests_index(),
            Operator::Native(native) | Operator::Table(_, native) => native.effect != Effect::Pure,
            Operator::Cast
            | Operator::NewArray { .. }
            | Operator::TakeElement(_)
            | Operator::RequireSameShape
            | Operator::RequireIndex(_)
            | Operator::RequireBelow { .. }
            | Operator::Delegate(..)
            | Operator::RequireDeclared(_)
            | Operator::CheckStack => true,
            _ => false,
        }
    }

    /// Whether the test holds for this statement or any inside it.
    pub fn any(&self, test: &mut impl FnMut(&Statement) -> bool) -> bool {
        test(self) || self.blocks().flatten().any(|inner| inner.any(test))
    }

    pub fn is_loop(&self) -> bool {
        matches!(self.action, Action::Loop { .. } | Action::Count { .. })
    }

    pub fn is_jump(&self) -> bool {
        matches!(self.action, Action::Break | Action::Continue | Action::Return(_))
    }
}

impl Variable {
    pub fn global(self) -> Option<super::GlobalId> {
        match self {
            Variable::Global(global) => Some(global),
            Variable::Local(_) => None,
        }
    }
}
