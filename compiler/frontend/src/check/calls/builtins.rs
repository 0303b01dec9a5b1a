//! The library functions that are declared `builtin`: single IR operations, and calls that
//! depend on more than their arguments' values.

use super::arguments::Argument;
use super::overloads::ResolvedCall;
use crate::check::calls::lang_items::LangItem;
use crate::check::types::value::{Origin, Value};
use crate::check::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::ir::{Mathematics, Operand, Operator, ProgramOption, Type};
use crate::language::rules::Width;
use crate::source::Span;
use crate::syntax::ast::Builtin;

impl Checker<'_> {
    pub(crate) fn builtin(
        &mut self,
        builtin: Builtin,
        fit: &ResolvedCall,
        mut arguments: Vec<Value>,
        expected: Option<&Type>,
        span: Span,
    ) -> Checked<Value> {
        let operator = match builtin {
            Builtin::Absolute => Operator::Mathematics(Mathematics::Absolute),
            Builtin::SquareRoot => Operator::Mathematics(Mathematics::SquareRoot),
            Builtin::Floor => Operator::Mathematics(Mathematics::Floor),
            Builtin::Ceiling => Operator::Mathematics(Mathematics::Ceiling),
            Builtin::Length => Operator::Length,
            Builtin::Rows => Operator::Extent(0),
            Builtin::Columns => Operator::Extent(1),
            Builtin::Zeros => Operator::NewArray { is_zeroed: true },
            Builtin::Append => Operator::Append,
            Builtin::Notation => return Ok(Value::long(self.frame.rules().notation as i64, span)),
            Builtin::Convert => {
                return self.explicit_conversion(
                    &fit.function.name.text,
                    arguments.remove(0),
                    span,
                );
            }
            Builtin::TypeOf => return self.type_of(arguments.remove(0), span),
            Builtin::Assert => return self.assertion(arguments, span),
            Builtin::Option => return self.option(arguments, span),
            Builtin::AlongAxis => return self.along_axis(&fit.function.name.text, arguments, span),
            Builtin::Table(op) => return self.table_operator(op, fit, arguments, expected, span),
        };
        let result = self.resolve(&fit.function.result, &fit.bindings, Width::Wide);
        Ok(self.apply(operator, &arguments.iter().collect::<Vec<_>>(), result, span))
    }

    /// A tagged value does not remember an integer's width, so numbers are named here.
    fn type_of(&mut self, value: Value, span: Span) -> Checked<Value> {
        if value.type_.is_number() {
            return Ok(Value::text(&self.type_name(&value.type_), span));
        }
        if value.type_.present().is_number() {
            let name = Value::text(&self.type_name(&value.type_), span);
            let is_present = self.is_present(&value);
            return self.select(
                &is_present,
                |_| Ok(name),
                |_| Ok(Value::text("none", span)),
                crate::check::types::lattice::join,
            );
        }
        self.call_library(LangItem::TypeOf, vec![value], span)
    }

    fn assertion(&mut self, mut arguments: Vec<Value>, span: Span) -> Checked<Value> {
        let condition = arguments.remove(0);
        if let Origin::Comparison(_, sides) = &condition.origin {
            arguments.extend(sides.iter().cloned());
        }
        let holds = self.coerce_to_condition(condition)?;
        self.require(&holds, |checker| {
            checker.call_library(LangItem::FailAssertion, arguments, span)
        })?;
        Ok(Value::void(span))
    }

    fn option(&mut self, arguments: Vec<Value>, span: Span) -> Checked<Value> {
        let [name, default, help] = &arguments[..] else {
            unreachable!("`option` has three parameters")
        };
        let texts = self.each([(name, "name"), (help, "help")], |checker, (value, role)| {
            match &value.operand {
                Operand::Text(text) => Ok(text.clone()),
                _ => {
                    let diagnostic = Diagnostic::new(
                        value.span,
                        format!("an option's {role} must be a string literal"),
                    );
                    Err(checker.report(
                        diagnostic.note("the executable lists its options before the program runs"),
                    ))
                }
            }
        })?;
        let flag = &texts[0];
        if flag.is_empty()
            || flag.starts_with('-')
            || flag.contains([' ', '='])
            || &**flag == "help"
        {
            let diagnostic =
                Diagnostic::new(name.span, format!("`{flag}` cannot be the name of an option"));
            return Err(
                self.report(diagnostic.note("give a word other than `help`, without the dashes"))
            );
        }
        if !(default.type_.is_number()
            || matches!(default.type_, Type::Bool | Type::Char | Type::Text))
        {
            let given = self.spell(&default.type_);
            return self.error(
                default.span,
                format!("an option's default is a number, bool or string, not {given}"),
            );
        }
        let shown = match default.operand {
            Operand::Local(_) => String::new(),
            _ => self.parsed.sources.text(default.span).to_owned(),
        };
        let option = ProgramOption {
            name: flag.clone(),
            help: texts[1].clone(),
            default: shown,
            type_: default.type_.clone(),
        };
        self.frame.findings.add_option(option, span);
        self.call_library(LangItem::Option, vec![name.clone(), default.clone()], span)
    }

    /// Applies a statistic to each column or row. The matrix comes first and the axis last.
    fn along_axis(
        &mut self,
        statistic: &str,
        mut arguments: Vec<Value>,
        span: Span,
    ) -> Checked<Value> {
        let axis = arguments.pop().expect("the axis is a parameter");
        let lines = self.call_library(LangItem::Lines, vec![arguments[0].clone(), axis], span)?;
        let overloads = &self.definitions.library[statistic];
        self.map(&[lines], span, |checker, line| {
            let values = line.into_iter().chain(arguments[1..].iter().cloned());
            let arguments = values.map(Argument::positional).collect();
            checker.call_overloads(&overloads[0].name, overloads, arguments, None, span)
        })
    }
}
