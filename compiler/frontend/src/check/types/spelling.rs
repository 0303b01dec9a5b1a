//! Types as the user's language spells them, for messages.

use super::patterns::Bindings;
use crate::check::Checker;
use crate::diagnostic::listed;
use crate::ir::Type;
use crate::language::rules::{Rules, Width};
use crate::syntax::ast::{self, Primitive, TypeKind, TypeVariable};

impl Checker<'_> {
    /// A type's name for a message, in backticks.
    pub(crate) fn spell(&self, type_: &Type) -> String {
        match type_ {
            Type::Optional(inner) if **inner != Type::Never => {
                format!("{} or {}", self.spell(inner), self.frame.rules().words.none)
            }
            Type::Array(array) if array.rank == 3 => format!("3D `{}`", self.type_name(type_)),
            _ => format!("`{}`", self.type_name(type_)),
        }
    }

    pub(crate) fn spell_all<'t>(&self, types: impl IntoIterator<Item = &'t Type>) -> String {
        listed(&types.into_iter().map(|type_| self.spell(type_)).collect::<Vec<_>>(), "and")
    }

    pub(crate) fn type_name(&self, type_: &Type) -> String {
        let Rules { int, float, words, has_characters, .. } = self.frame.rules();
        let holding = |contents: &Type, container: &str| match contents.present() {
            Type::Never | Type::Any => container.to_owned(),
            _ => format!("{} {container}", self.type_name(contents)),
        };
        match type_ {
            Type::Never => words.none.into(),
            Type::Long if *int == Width::Wide => "int".into(),
            Type::Double if *float == Width::Wide && !has_characters => "float".into(),
            Type::Text => words.text.into(),
            Type::Optional(inner) => self.type_name(inner),
            Type::Array(array) => match (array.rank, array.has_tuples, words.array) {
                (1, _, Some(word)) => holding(&array.element, word),
                (1, true, _) => holding(&array.element, "tuple"),
                (1, ..) if array.element == Type::Never => "[]".into(),
                (1, ..) => format!("{}[]", self.type_name(&array.element)),
                _ => holding(&array.element, "matrix"),
            },
            Type::Record(record) => record.name.as_deref().unwrap_or(words.record).into(),
            Type::Column(cell) => holding(cell, words.column),
            Type::Map(_) => words.map.into(),
            Type::Table(Some(rows)) if let Some(name) = &rows.name => format!("{name}[]"),
            Type::Table(_) => words.table.into(),
            _ => type_.to_string(),
        }
    }

    /// What a parameter takes, in words.
    pub(crate) fn describe_pattern(&self, pattern: &ast::Type) -> String {
        let holding = |element: &ast::Type| match &element.kind {
            TypeKind::Variable(TypeVariable::Anything) | TypeKind::Primitive(Primitive::Any) => "",
            TypeKind::Primitive(Primitive::Bool) => " of bools",
            TypeKind::Primitive(Primitive::Text) => " of strings",
            TypeKind::Variable(TypeVariable::Integer) => " of ints",
            _ => " of numbers",
        };
        match &pattern.kind {
            _ if !self.is_in_library(pattern.span) => {
                format!("`{}`", self.parsed.sources.text(pattern.span))
            }
            TypeKind::Variable(TypeVariable::Anything) => "a value like the others".into(),
            TypeKind::Variable(_) | TypeKind::Primitive(Primitive::Double) => "a number".into(),
            TypeKind::Primitive(Primitive::Long) => "an integer".into(),
            TypeKind::Optional(inner) => self.describe_pattern(inner),
            TypeKind::Grouped(element) => format!("a grouped column{}", holding(element)),
            TypeKind::Map(_) => format!("a {}", self.frame.rules().words.map),
            TypeKind::Array(element, sizes) if sizes.len() == 1 => {
                format!("an array{}", holding(element))
            }
            TypeKind::Array(element, sizes) => {
                format!("a {}D matrix{}", sizes.len(), holding(element))
            }
            TypeKind::Matrix(element) => format!("a matrix{}", holding(element)),
            TypeKind::AnyArray(element) | TypeKind::Values(element) => {
                format!("an array, matrix or column{}", holding(element))
            }
            _ => self.spell(&self.resolve(pattern, &Bindings::default(), self.frame.rules().size)),
        }
    }
}
