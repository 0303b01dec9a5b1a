//! `unused-result`: a statement that has no effect.

use super::is_literal;
use crate::check::Checker;
use crate::check::containers::positions::chain;
use crate::check::types::value::Value;
use crate::diagnostic::{Diagnostic, Warning};
use crate::ir::{Effect, Type};
use crate::syntax::ast::{
    Argument, Body, Builtin, Comparison, Expression, ExpressionKind, Operator, Statement,
    StatementKind,
};

fn is_place(expression: &Expression) -> bool {
    matches!(chain(expression).0.kind, ExpressionKind::Name(_))
}

fn may_have_effect(expression: &Expression) -> bool {
    expression.has(&|part| part.is_assignment() || matches!(part.kind, ExpressionKind::Call { .. }))
}

impl Checker<'_> {
    pub(super) fn warn_of_unused_result(&mut self, statement: &Statement) {
        let StatementKind::Expression(expression) = &statement.kind else { return };
        let Some(value) = self.checked_value(expression) else { return };
        let has_no_effect = match &expression.kind {
            // A bare literal is often used as a comment or as an empty body.
            _ if expression.is_assignment() || is_literal(expression) => false,
            _ if matches!(value.type_.present(), Type::Void | Type::Never) => false,
            ExpressionKind::Call { function, arguments } => {
                return self.warn_of_unused_call(expression, &function.text, arguments, &value);
            }
            // These may be used for control flow, as in `ok or fail()`.
            ExpressionKind::Binary { operator: Operator::And | Operator::Or, right, .. } => {
                !may_have_effect(right)
            }
            ExpressionKind::Choice { .. } => !may_have_effect(expression),
            // In a program with callbacks, a bare name may be there to trigger a dispatch.
            ExpressionKind::Name(_) => !self.definitions.has_callbacks,
            _ => true,
        };
        if has_no_effect {
            let warning = Warning::UnusedResult.at(expression.span, "this statement has no effect");
            self.warn(warning.label("its value is not used").note(self.use_of(expression)));
        }
    }

    fn use_of(&self, expression: &Expression) -> String {
        let whole = self.written(expression.span);
        match &expression.kind {
            ExpressionKind::Binary { operator, sign, left, right } if is_place(left) => {
                let (target, value) = (self.written(left.span), self.written(right.span));
                match operator {
                    Operator::Compare(Comparison::Less)
                        if right.span.start == sign.end
                            && let Some(value) = value.strip_prefix('-') =>
                    {
                        let value = value.trim_start();
                        format!(
                            "`<-` is `<` and a minus sign; to assign, write `{target} = {value}`"
                        )
                    }
                    Operator::Compare(Comparison::Equal) => {
                        format!("`==` compares; to assign, write `{target} = {value}`")
                    }
                    Operator::Arithmetic(_) if self.frame.definition().is_none() => {
                        format!("to keep it, write `{target} = {whole}`")
                    }
                    Operator::Arithmetic(_) => {
                        format!("to keep it, write `{target} = {whole}`, or `return {whole}`")
                    }
                    _ => format!("to see it, write `print({whole})`"),
                }
            }
            _ if whole.starts_with('-') => {
                "to continue the line above, put the whole expression in parentheses".into()
            }
            _ => format!("to see it, write `print({whole})`"),
        }
    }

    fn warn_of_unused_call(
        &mut self,
        call: &Expression,
        name: &str,
        arguments: &[Argument],
        result: &Value,
    ) {
        let warning = self.unused_call(call, name, arguments, result);
        if self.library_call(call).is_some() {
            if !self.is_called_for_effect(name) {
                self.warn(warning);
            }
        } else if !self.definitions.has_callbacks && !self.is_allowed(&warning, call.span) {
            let findings = &mut self.frame.findings;
            let is_this =
                |id| self.instances[&id].as_ref().is_some_and(|own| !own.function.is_library);
            let callee =
                findings.calls().iter().rfind(|&&(id, span)| span == call.span && is_this(id));
            if let Some(&(id, _)) = callee {
                findings.add_discarded(id, warning);
            }
        }
    }

    /// Reading a file checks it, and `option` gives the executable a flag.
    fn is_called_for_effect(&self, name: &str) -> bool {
        self.definitions.library[name].iter().any(|function| {
            match function.body.runtime_function() {
                Some((_, Effect::World)) => {
                    function.parameters.iter().any(|parameter| &*parameter.name.text == "path")
                }
                _ => matches!(function.body, Body::Builtin(Builtin::Option)),
            }
        })
    }

    fn unused_call(
        &self,
        call: &Expression,
        name: &str,
        arguments: &[Argument],
        result: &Value,
    ) -> Diagnostic {
        let whole = self.written(call.span);
        let can_hold_result = |type_: &Type| {
            let result = result.type_.present();
            type_.kind() == result.kind() || type_.is_container() && result.is_container()
        };
        let first = arguments.first().map(|argument| &argument.value);
        let note = match first.filter(|own| is_place(own) && self.has_type(own, can_hold_result)) {
            Some(first) if !matches!(name, "head" | "tail" | "describe" | "validate") => {
                let first = self.written(first.span);
                format!("a function never changes its arguments: write `{first} = {whole}`")
            }
            _ => format!("assign it to a variable, or write `print({whole})` to see it"),
        };
        let message = format!("the result of `{name}` is not used");
        Warning::UnusedResult.at(call.span, message).label("this changes nothing").note(note)
    }
}
