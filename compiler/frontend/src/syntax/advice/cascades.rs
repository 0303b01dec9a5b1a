//! Prevents cascading errors from the parts of a foreign statement that happened to parse.

use super::pieces::{Kind, Piece};
use crate::source::Span;
use crate::syntax::ast::{Body, Statement, StatementKind};

/// An error node with the words in this span.
pub fn error_node(span: Span, pieces: &[Piece]) -> StatementKind {
    let from = &pieces[pieces.partition_point(|piece| piece.span.start < span.start)..];
    let inside = from.iter().take_while(|piece| piece.span.start < span.end);
    let words = inside.filter(|piece| piece.kind == Kind::Word);
    StatementKind::ErrorNode(words.map(|word| word.text.into()).collect())
}

/// Replaces each statement that starts in the covered text by an error node.
pub fn silence(statements: &mut [Statement], covered: Span, pieces: &[Piece]) {
    for Statement { kind, span } in statements {
        let inside = |statements: &mut [Statement]| silence(statements, covered, pieces);
        let only = |statement: &mut Statement| inside(std::slice::from_mut(statement));
        match kind {
            _ if span.end <= covered.start || span.start >= covered.end => {}
            _ if span.start >= covered.start => *kind = error_node(*span, pieces),
            StatementKind::Block(statements) => inside(statements),
            StatementKind::If { arms, otherwise } => {
                arms.iter_mut().map(|(_, body)| body).chain(otherwise.as_deref_mut()).for_each(only)
            }
            StatementKind::Loop { body, .. } | StatementKind::ForEach { body, .. } => only(body),
            StatementKind::Function(function) => {
                if let Body::Statements(statements) = &mut function.body {
                    inside(statements);
                }
            }
            _ => {}
        }
    }
}
