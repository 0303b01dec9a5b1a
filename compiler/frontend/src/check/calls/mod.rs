//! Calls: finding the function that a name means, and checking the arguments for it.

pub mod arguments;
pub mod builtins;
pub mod invoke;
pub mod lang_items;
pub mod overloads;

use crate::check::expressions::printed_sums::outermost_sums;
use crate::check::tables::samples::is_reader;
use crate::check::types::lattice::{nested, stacked};
use crate::check::types::patterns::variable_in;
use crate::check::types::value::Value;
use crate::check::{Checked, Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::Type;
use crate::language::rules::Width;
use crate::source::Span;
use crate::syntax::ast::{self, Function, Name, Reach, TypeVariable};
use arguments::{Argument, distribute, names_of};
use lang_items::LangItem;

impl<'a> Checker<'a> {
    pub(crate) fn call(
        &mut self,
        name: &Name,
        arguments: &[ast::Argument],
        expected: Option<&Type>,
        span: Span,
    ) -> Checked<Value> {
        let overloads = self.overloads(name);
        for function in overloads.iter().flatten() {
            self.index_definition(name.span, function.name.span);
        }
        let names: Vec<_> = arguments.iter().map(|argument| argument.name.as_ref()).collect();
        let hints =
            self.argument_hints(overloads.as_deref().unwrap_or_default(), &names, expected, span);
        let is_in_print = self.frame.mode.is_in_print();
        if matches!(&*name.text, "print" | "eprint") {
            self.frame.mode.set_in_print(true);
            let sums = arguments.iter().flat_map(|argument| outermost_sums(&argument.value));
            self.frame.mode.add_printed_sums(sums);
        }
        let arguments = self.each(arguments.iter().zip(hints), |checker, (argument, hint)| {
            Ok(Argument {
                name: argument.name.clone(),
                value: checker.value(&argument.value, hint.as_ref())?,
            })
        });
        self.frame.mode.set_in_print(is_in_print);
        let (overloads, mut arguments) = (overloads?, arguments?);
        if self.is_in_library(overloads[0].name.span) {
            if overloads.iter().any(|function| is_reader(function)) {
                self.read_sample(&mut arguments)?;
            }
            self.coerce_int_bool_arguments(&overloads, &mut arguments)?;
        }
        self.call_overloads(name, &overloads, arguments, expected, span)
    }

    fn overloads(&mut self, name: &Name) -> Checked<Vec<&'a Function>> {
        let (in_library, definitions) = (self.is_in_library(name.span), self.definitions);
        if let Some(own) = definitions.function(&name.text, name.span.file).filter(|_| !in_library)
        {
            return Ok(vec![own]);
        }
        match definitions.library.get(&*name.text) {
            Some(overloads) if in_library || !name.text.starts_with('_') => Ok(overloads.clone()),
            _ if definitions.may_be_unparsed(&name.text) => Err(Halt),
            _ => {
                let label = if self.find_local(&name.text).is_some() {
                    "this is a variable"
                } else {
                    "not defined"
                };
                let diagnostic =
                    Diagnostic::new(name.span, format!("there is no function `{}`", name.text));
                Err(self.report(
                    diagnostic.label(label).suggest(&name.text, definitions.function_names()),
                ))
            }
        }
    }

    /// Each argument's expected type: its parameter's, or the call's if they share a type variable.
    fn argument_hints(
        &self,
        overloads: &[&Function],
        names: &[Option<&Name>],
        expected: Option<&Type>,
        span: Span,
    ) -> Vec<Option<Type>> {
        let mut hints = vec![None; names.len()];
        let matching = overloads
            .iter()
            .find_map(|function| Some((function, distribute(function, names, span).ok()?)));
        let Some((function, slots)) = matching else { return hints };
        for (parameter, slot) in function.parameters.iter().zip(slots) {
            let hint = match variable_in(&parameter.type_) {
                None if overloads.len() == 1 => self.plain_annotation(&parameter.type_).expected(),
                Some(variable) if variable_in(&function.result) == Some(variable) => expected
                    .filter(|expected| expected.is_container() && variable != TypeVariable::Real)
                    .cloned(),
                _ => None,
            };
            slot.into_iter().for_each(|index| hints[index] = hint.clone());
        }
        hints
    }

    /// Calls a library function, even if the program defines one of the same name. Sizes come back
    /// as longs.
    pub(crate) fn call_library(
        &mut self,
        item: LangItem,
        values: Vec<Value>,
        span: Span,
    ) -> Checked<Value> {
        self.call_library_for(item, values, None, span)
    }

    pub(crate) fn call_library_for(
        &mut self,
        item: LangItem,
        values: Vec<Value>,
        expected: Option<&Type>,
        span: Span,
    ) -> Checked<Value> {
        let arguments: Vec<_> = values.into_iter().map(Argument::positional).collect();
        self.resolve_and_call(
            &self.definitions.lang_items[item],
            &arguments,
            expected,
            Width::Wide,
            span,
        )
    }

    pub(crate) fn call_overloads(
        &mut self,
        name: &Name,
        overloads: &[&'a Function],
        arguments: Vec<Argument>,
        expected: Option<&Type>,
        span: Span,
    ) -> Checked<Value> {
        let (names, size) = (names_of(&arguments), self.frame.rules().size);
        let can_take = |function: &&Function| {
            function.reach == Reach::Elementwise && distribute(function, &names, span).is_ok()
        };
        let elementwise: Vec<_> = overloads.iter().copied().filter(can_take).collect();
        let values: Vec<_> = arguments.iter().map(|argument| argument.value.clone()).collect();
        let call_with = |checker: &mut Self, overloads: &[&'a Function], values: Vec<Value>| {
            let name = |(argument, value): (&Argument, Value)| Argument {
                name: argument.name.clone(),
                value,
            };
            checker.resolve_and_call(
                overloads,
                &arguments.iter().zip(values).map(name).collect::<Vec<_>>(),
                None,
                size,
                span,
            )
        };
        if !elementwise.is_empty() {
            let action = format!("`{}`", name.text);
            return self.broadcast_function(&action, values, span, &|checker, scalars| {
                let scalars = checker.bools_as_ints(scalars)?;
                call_with(checker, &elementwise, scalars)
            });
        }
        if overloads.iter().any(|function| function.reach == Reach::RowWise)
            && let Some(result) = self.within_groups(&values, span, &|checker, columns| {
                call_with(checker, overloads, columns)
            })
        {
            return result;
        }
        if overloads.iter().any(|function| function.reach == Reach::Flat)
            && let [only] = &values[..]
            && let Some(matrix) = stacked(only.type_.present())
        {
            let matrix = self.convert(only.clone(), &matrix)?;
            return call_with(self, overloads, vec![matrix]);
        }
        self.resolve_and_call(overloads, &arguments, expected, size, span)
    }

    fn resolve_and_call(
        &mut self,
        overloads: &[&'a Function],
        arguments: &[Argument],
        expected: Option<&Type>,
        size: Width,
        span: Span,
    ) -> Checked<Value> {
        let refusal = match self.resolve_overload(overloads, arguments, expected, span) {
            Ok(resolved) => return self.invoke(resolved, expected, size, span),
            Err(refusal) => refusal,
        };
        // An array of arrays may be meant as a matrix, and a matrix as an array of its rows.
        let as_rows = |type_: &Type| type_.as_array().filter(|array| array.rank > 1).map(nested);
        for other_form in [&stacked as &dyn Fn(&Type) -> Option<Type>, &as_rows] {
            if arguments.iter().all(|argument| other_form(argument.value.type_.present()).is_none())
            {
                continue;
            }
            let (block, reformed) = self.in_block(|checker| {
                checker.each(arguments, |checker, Argument { name, value }| {
                    let type_ = other_form(value.type_.present()).unwrap_or(value.type_.clone());
                    Ok(Argument {
                        name: name.clone(),
                        value: checker.convert(value.clone(), &type_)?,
                    })
                })
            });
            if let Ok(resolved) = self.resolve_overload(overloads, &reformed?, expected, span) {
                self.frame.builder.append(block);
                return self.invoke(resolved, expected, size, span);
            }
        }
        Err(self.report(refusal))
    }
}
