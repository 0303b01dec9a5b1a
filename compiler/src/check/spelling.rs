//! Types as the user's language spells them, for messages.

use super::Checker;
use super::patterns::Bindings;
use crate::diagnostic::listed;
use crate::ir::Type;
use crate::source::Language;
use crate::syntax::ast::{self, Primitive, TypeKind, TypeVariable};

impl Checker<'_> {
    /// In backticks.
    pub(super) fn spell(&self, type_: &Type) -> String {
        match type_ {
            Type::Optional(inner) if **inner != Type::Never => {
                format!("{} or none", self.spell(inner))
            }
            Type::Array(array) if array.rank == 3 => format!("3D `{}`", self.type_name(type_)),
            _ => format!("`{}`", self.type_name(type_)),
        }
    }

    pub(super) fn spell_all<'t>(&self, types: impl IntoIterator<Item = &'t Type>) -> String {
        listed(&types.into_iter().map(|type_| self.spell(type_)).collect::<Vec<_>>(), "and")
    }

    pub(super) fn type_name(&self, type_: &Type) -> String {
        match type_ {
            Type::Never => "none".into(),
            Type::Text => "string".into(),
            Type::Optional(inner) => self.type_name(inner),
            Type::Array(array) if array.element == Type::Never => "[]".into(),
            Type::Array(array) => {
                let element = self.type_name(&array.element);
                match (array.rank, array.has_tuples) {
                    (1, true) => format!("{element} tuple"),
                    (1, false) => format!("{element}[]"),
                    _ => format!("{element} matrix"),
                }
            }
            Type::Record(_) => "record".into(),
            Type::Column(cell) if **cell == Type::Any => "column".into(),
            Type::Column(cell) => format!("{} column", self.type_name(cell)),
            _ => type_.to_string(),
        }
    }
}

impl Checker<'_> {
    /// What a parameter takes, in words.
    pub(super) fn describe_pattern(&self, pattern: &ast::Type) -> String {
        let holding = |element: &ast::Type| match &element.kind {
            TypeKind::Variable(TypeVariable::Anything) | TypeKind::Primitive(Primitive::Any) => "",
            TypeKind::Primitive(Primitive::Bool) => " of bools",
            TypeKind::Primitive(Primitive::Text) => " of strings",
            _ => " of numbers",
        };
        let in_library = self.parsed.sources.file(pattern.span.file).language == Language::Library;
        match &pattern.kind {
            _ if !in_library => format!("`{}`", self.parsed.sources.text(pattern.span)),
            TypeKind::Variable(TypeVariable::Anything) => "a value like the others".into(),
            TypeKind::Variable(_) | TypeKind::Primitive(Primitive::Double) => "a number".into(),
            TypeKind::Primitive(Primitive::Long) => "an integer".into(),
            TypeKind::Optional(inner) => self.describe_pattern(inner),
            TypeKind::Array(element, sizes) if sizes.len() == 1 => {
                format!("an array{}", holding(element))
            }
            TypeKind::Array(element, _) => format!("a 2D matrix{}", holding(element)),
            TypeKind::Matrix(element) => format!("a matrix{}", holding(element)),
            TypeKind::AnyArray(element) | TypeKind::Values(element) => {
                format!("an array, matrix or column{}", holding(element))
            }
            _ => self.spell(&self.resolve(pattern, &Bindings::default(), self.frame.rules.size)),
        }
    }
}
