//! Naming the operands' real types in an error about a container or a dynamic value.
//!
//! An operation is checked on elements, and on each type that an `any` may hold, so its error at
//! first names those types instead of the ones that the user wrote.

use super::corrections::Rewriter;
use crate::check::Checker;
use crate::check::coerce::int_bools::contents;
use crate::check::types::lattice::innermost;
use crate::check::types::value::Value;
use crate::diagnostic::Diagnostic;
use crate::ir::Type;
use crate::source::Span;
use crate::syntax::ast::Expression;

impl Checker<'_> {
    /// What to report when every arm of a tag switch has failed: the errors of the first arm that
    /// does not blame the dynamic operand, or else one error that names all the operands' types.
    pub(in crate::check) fn errors_of_arms(
        &self,
        mut arms: Vec<Vec<Diagnostic>>,
        operands: &[Value],
        action: &str,
        span: Span,
    ) -> Vec<Diagnostic> {
        let is_tagged = |place: Span| {
            operands.iter().any(|own| own.span == place && innermost(&own.type_) == Type::Any)
        };
        let blames_tag = |error: &Diagnostic| {
            is_tagged(error.span) || error.related.iter().any(|(place, _)| is_tagged(*place))
        };
        match arms.iter().position(|errors| !errors.iter().any(blames_tag)) {
            Some(arm) => arms.swap_remove(arm),
            None if arms.is_empty() => Vec::new(),
            None => {
                let operands: Vec<_> = operands.iter().map(|own| (own.span, &own.type_)).collect();
                let notes = arms[0][0].notes.clone();
                vec![
                    notes
                        .into_iter()
                        .fold(self.operands_error(action, span, &operands), Diagnostic::note),
                ]
            }
        }
    }

    fn operands_error(&self, action: &str, span: Span, operands: &[(Span, &Type)]) -> Diagnostic {
        let types = self.spell_all(operands.iter().map(|(_, type_)| *type_));
        let error = Diagnostic::new(span, format!("{action} cannot be used on {types}")).label("");
        operands.iter().fold(error, |error, (span, type_)| error.related(*span, self.spell(type_)))
    }
}

impl Rewriter<'_, '_> {
    pub(super) fn name_real_types(&mut self, sign: Span, sides: [(&Expression, &Type); 2]) {
        let operands = sides.map(|(side, type_)| (side.span, type_));
        for error in self.errors_at(sign) {
            let error = &mut self.errors[error];
            if let Some((action, _)) = error.message.split_once(" cannot be used on") {
                let Diagnostic { message, related, .. } =
                    self.checker.operands_error(action, sign, &operands);
                (error.message, error.related) = (message, related);
            }
        }
    }

    /// Names the argument's own type in `errors` that name its element type.
    pub(super) fn name_real_type(&mut self, argument: &Expression, errors: &[usize]) {
        let Some(type_) = self.type_of(argument) else { return };
        let cell = contents(&type_);
        let [element, whole] = [&cell, &type_].map(|type_| self.checker.spell(type_));
        for &error in errors {
            let error = &mut self.errors[error];
            if let Some(start) = error.message.strip_suffix(&format!("is given {element}")) {
                error.message = format!("{start}is given {whole}");
                error.label = format!("this is {whole}");
            }
        }
    }
}
