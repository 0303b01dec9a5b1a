//! The direct children of each kind of node, for questions asked of a whole subtree.

use super::ast::{Expression, ExpressionKind, Statement, StatementKind, Subscript};

impl Expression {
    pub fn children(&self) -> Vec<&Expression> {
        use ExpressionKind::*;
        match &self.kind {
            Integer(_) | Decimal(..) | Bool(_) | Character(_) | Text(_) | None | Name(_)
            | Damaged => Vec::new(),
            Array(items) | Tuple(items) => items.iter().collect(),
            Negate(only) | Not(only) | Step { target: only, .. } | Field { base: only, .. } => {
                vec![only]
            }
            Binary { left, right, .. } | Assign { target: left, value: right, .. } => {
                vec![left, right]
            }
            Call { arguments, .. } => arguments.iter().map(|argument| &argument.value).collect(),
            Index { base, subscripts } => {
                let bounds = subscripts.iter().flat_map(|subscript| match subscript {
                    Subscript::Index(index) => [Some(index), Option::None],
                    Subscript::Slice(start, end) => [start.as_ref(), end.as_ref()],
                });
                std::iter::once(&**base).chain(bounds.flatten()).collect()
            }
        }
    }

    /// Whether the test holds for any expression strictly inside this one.
    pub fn contains(&self, test: &impl Fn(&Expression) -> bool) -> bool {
        self.children().into_iter().any(|child| test(child) || child.contains(test))
    }

    pub fn is_assignment(&self) -> bool {
        matches!(self.kind, ExpressionKind::Assign { .. } | ExpressionKind::Step { .. })
    }
}

impl Statement {
    /// The statements directly inside this one. A function's body is not part of its definition.
    pub fn children(&self) -> Vec<&Statement> {
        match &self.kind {
            StatementKind::Block(statements) => statements.iter().collect(),
            StatementKind::If { arms, otherwise } => {
                arms.iter().map(|(_, body)| body).chain(otherwise.as_deref()).collect()
            }
            StatementKind::Loop { start, step, body, .. } => {
                start.iter().chain([&**body]).chain(step).collect()
            }
            StatementKind::ForEach { body, .. } => vec![body],
            _ => Vec::new(),
        }
    }

    /// Calls `visit` with this statement and all that are inside it.
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Statement)) {
        visit(self);
        self.children().into_iter().for_each(|child| child.visit(visit));
    }
}
