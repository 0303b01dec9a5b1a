//! The direct children of each kind of node, for questions asked of a whole subtree.

use super::ast::{
    Body, Declaration, Expression, ExpressionKind, Function, Name, Statement, StatementKind,
    Subscript,
};

impl Expression {
    pub fn children(&self) -> Vec<&Expression> {
        use ExpressionKind::*;
        match &self.kind {
            Integer(_) | Decimal(..) | Bool(_) | Character(_) | Text(_) | None | Name(_)
            | ErrorNode => Vec::new(),
            Array(items) | Tuple(items) | Blank(items) => items.iter().collect(),
            Map(entries) => entries.iter().flat_map(|(key, value)| [key, value]).collect(),
            Record { fields, .. } => fields.iter().map(|(_, value)| value).collect(),
            Choice { usual, condition, exception } => vec![usual, condition, exception],
            Negate(only)
            | Not(only)
            | Previous(only)
            | Step { target: only, .. }
            | Field { base: only, .. } => {
                vec![only]
            }
            Range(left, right)
            | Binary { left, right, .. }
            | Assign { target: left, value: right, .. } => {
                vec![left, right]
            }
            Call { arguments, .. } => arguments.iter().map(|argument| &argument.value).collect(),
            Index { base, subscripts } => {
                let bounds = subscripts.iter().flat_map(|subscript| match subscript {
                    Subscript::Index(index) => [Some(index), Option::None],
                    Subscript::End => [Option::None; 2],
                    Subscript::Slice(start, end) => [start.as_ref(), end.as_ref()],
                });
                std::iter::once(&**base).chain(bounds.flatten()).collect()
            }
        }
    }

    /// Whether the test holds for any expression strictly inside this one.
    pub fn contains(&self, test: &impl Fn(&Expression) -> bool) -> bool {
        self.children().into_iter().any(|child| child.has(test))
    }

    /// Whether the test holds for this expression or any inside it.
    pub fn has(&self, test: &impl Fn(&Expression) -> bool) -> bool {
        test(self) || self.contains(test)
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
            StatementKind::Declare(declarations) => declarations
                .iter()
                .flat_map(|declaration| &declaration.callbacks)
                .map(|callback| &callback.body)
                .collect(),
            _ => Vec::new(),
        }
    }

    /// The expressions directly inside this statement, leaving out those of its callbacks.
    pub fn expressions(&self) -> Vec<&Expression> {
        match &self.kind {
            StatementKind::Expression(only) | StatementKind::ForEach { items: only, .. } => {
                vec![only]
            }
            StatementKind::Return(value) | StatementKind::Loop { condition: value, .. } => {
                value.iter().collect()
            }
            StatementKind::If { arms, .. } => arms.iter().map(|(condition, _)| condition).collect(),
            StatementKind::Declare(declarations) => {
                declarations.iter().flat_map(Declaration::expressions).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Calls `visit` with this statement and all that are inside it.
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Statement)) {
        visit(self);
        self.children().into_iter().for_each(|child| child.visit(visit));
    }
}

impl Declaration {
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        self.sizes.iter().flatten().chain(&self.value)
    }
}

impl Function {
    /// Its statements, of which a native or builtin function has none.
    pub fn statements(&self) -> &[Statement] {
        match &self.body {
            Body::Statements(statements) => statements,
            _ => &[],
        }
    }

    /// Calls `visit` with every statement of its body and its guards.
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Statement)) {
        let guards = self.guards.iter().map(|guard| &guard.body);
        self.statements().iter().chain(guards).for_each(|statement| statement.visit(visit));
    }
}

/// Each bare name that these statements assign, every time that they do, in order.
pub fn assigned_names(statements: &[Statement]) -> Vec<Name> {
    fn collect(expression: &Expression, names: &mut Vec<Name>) {
        if let ExpressionKind::Assign { target, .. } | ExpressionKind::Step { target, .. } =
            &expression.kind
            && let ExpressionKind::Name(text) = &target.kind
        {
            names.push(Name { text: text.clone(), span: target.span });
        }
        expression.children().into_iter().for_each(|child| collect(child, names));
    }
    let mut names = Vec::new();
    for statement in statements {
        statement.visit(&mut |inner| {
            if let StatementKind::ForEach { variable, .. } = &inner.kind {
                names.push(variable.clone());
            }
            inner.expressions().into_iter().for_each(|expression| collect(expression, &mut names));
        });
    }
    names.sort_by_key(|name| name.span);
    names
}
