//! Ways round the IR that do not depend on what a statement does.

use super::{Action, Block, LocalId, Operand, Operator, Statement, Variable};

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
