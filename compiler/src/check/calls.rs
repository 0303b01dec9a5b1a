//! Calls: finding the function, and choosing the overload that the arguments fit.

use std::collections::HashMap;

use super::lattice::conversion_cost;
use super::patterns::{Bindings, variable_in};
use super::value::{Origin, Shape, Value};
use super::{Checked, Checker, Halt};
use crate::diagnostic::{Diagnostic, counted};
use crate::ir::Type;
use crate::source::Span;
use crate::syntax::ast::{self, Function, Name, Parameter, Passing, TypeKind, TypeVariable};

#[derive(Clone)]
pub struct Argument {
    pub name: Option<Name>,
    pub value: Value,
}

/// An overload, and how a call's arguments fit it.
pub struct Fit<'a> {
    pub function: &'a Function,
    /// For each parameter, its arguments and the type that each is converted to.
    pub arguments: Vec<Vec<(Value, Type)>>,
    pub bindings: Bindings,
    cost: u32,
}

/// Why an overload does not fit, and how far it got, so that the nearest miss is reported.
struct Misfit {
    progress: usize,
    diagnostic: Diagnostic,
}

fn is_hidden(parameter: &Parameter) -> bool {
    parameter.name.text.starts_with('_') && parameter.passing == Passing::NameOnly
}

/// The indices of the arguments that go to each parameter.
fn distribute(
    function: &Function,
    names: &[Option<&Name>],
    call: Span,
) -> Result<Vec<Vec<usize>>, Diagnostic> {
    let (parameters, function_name) = (&function.parameters, &function.name.text);
    let positional =
        parameters.iter().take_while(|parameter| parameter.passing != Passing::NameOnly);
    let wrong_count = || {
        let required = positional
            .clone()
            .filter(|p| p.passing == Passing::Either && p.default.is_none())
            .count();
        let takes = match positional.clone().count() {
            _ if positional.clone().any(|parameter| parameter.passing == Passing::Rest) => {
                format!("at least {}", counted(required, "argument"))
            }
            most if most > required => format!("{required} to {most} arguments"),
            _ => counted(required, "argument"),
        };
        Diagnostic::new(
            call,
            format!("`{function_name}` takes {takes}, but is given {}", names.len()),
        )
    };
    let mut slots = vec![Vec::new(); parameters.len()];
    let mut next = 0;
    for (index, name) in names.iter().enumerate() {
        let slot = match name {
            None if next >= positional.clone().count() => return Err(wrong_count()),
            None => next,
            Some(name) => named_slot(function, name)?,
        };
        let is_rest = parameters[slot].passing == Passing::Rest;
        next += usize::from(name.is_none() && !is_rest);
        if !is_rest && !slots[slot].is_empty() {
            let message =
                format!("`{function_name}` is given `{}` twice", parameters[slot].name.text);
            return Err(Diagnostic::new(name.map_or(call, |name| name.span), message));
        }
        slots[slot].push(index);
    }
    let is_missing = |(parameter, slot): &(&Parameter, &Vec<usize>)| {
        slot.is_empty() && parameter.default.is_none() && parameter.passing != Passing::Rest
    };
    match parameters.iter().zip(&slots).find(is_missing) {
        Some((missing, _)) => {
            Err(wrong_count().label(format!("`{}` is missing", missing.name.text)))
        }
        None => Ok(slots),
    }
}

/// A mask can stand for numbers, but an overload that takes it as a mask is better.
fn counting_cost(pattern: &ast::Type, value: &Value) -> u32 {
    let takes_numbers = matches!(&pattern.kind, TypeKind::Values(inner) if matches!(inner.kind, TypeKind::Primitive(ast::Primitive::Double)));
    u32::from(takes_numbers && super::expressions::innermost(&value.type_) == Type::Bool)
}

fn named_slot(function: &Function, name: &Name) -> Result<usize, Diagnostic> {
    let can_be_named =
        |parameter: &Parameter| parameter.passing != Passing::Rest && !is_hidden(parameter);
    let found = |parameter: &Parameter| can_be_named(parameter) && parameter.name.text == name.text;
    function.parameters.iter().position(found).ok_or_else(|| {
        let known = function.parameters.iter().filter(|parameter| can_be_named(parameter));
        let known: Vec<&str> = known.map(|parameter| &*parameter.name.text).collect();
        let message =
            format!("`{}` has no parameter or option `{}`", function.name.text, name.text);
        let diagnostic =
            Diagnostic::new(name.span, message).suggest(&name.text, known.iter().copied());
        if known.is_empty() {
            diagnostic
        } else {
            diagnostic.note(format!("it has {}", known.join(", ")))
        }
    })
}

impl<'a> Checker<'a> {
    pub(super) fn call(
        &mut self,
        name: &Name,
        arguments: &[ast::Argument],
        expected: Option<&Type>,
        span: Span,
    ) -> Checked<Value> {
        let overloads = self.overloads(name);
        let names: Vec<_> = arguments.iter().map(|argument| argument.name.as_ref()).collect();
        let hints =
            self.argument_hints(overloads.as_deref().unwrap_or_default(), &names, expected, span);
        let arguments = self.each(arguments.iter().zip(hints), |checker, (argument, hint)| {
            Ok(Argument {
                name: argument.name.clone(),
                value: checker.value(&argument.value, hint.as_ref())?,
            })
        });
        self.call_overloads(name, &overloads?, arguments?, expected, span)
    }

    fn overloads(&mut self, name: &Name) -> Checked<Vec<&'a Function>> {
        let in_library =
            self.parsed.sources.file(name.span.file).language == crate::source::Language::Library;
        let definitions = self.definitions;
        if let Some(own) = definitions.function(&name.text, name.span.file).filter(|_| !in_library)
        {
            return Ok(vec![own]);
        }
        // A damaged definition of the program's own would have hidden the library's.
        match definitions.library.get(&*name.text) {
            Some(overloads) if in_library || !name.text.starts_with('_') => Ok(overloads.clone()),
            _ if definitions.may_be_lost(&name.text) => Err(Halt),
            _ => {
                let label = match self.find_local(&name.text) {
                    Some(_) => "this is a variable",
                    None => "not defined",
                };
                let diagnostic =
                    Diagnostic::new(name.span, format!("there is no function `{}`", name.text));
                Err(self.report(
                    diagnostic.label(label).suggest(&name.text, definitions.function_names()),
                ))
            }
        }
    }

    /// The type that each argument should aim for: its parameter's, or the elements of the target.
    fn argument_hints(
        &self,
        overloads: &[&Function],
        names: &[Option<&Name>],
        expected: Option<&Type>,
        span: Span,
    ) -> Vec<Option<Type>> {
        let mut hints = vec![None; names.len()];
        let fitting = overloads
            .iter()
            .find_map(|function| Some((function, distribute(function, names, span).ok()?)));
        let Some((function, slots)) = fitting else { return hints };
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

    /// Calls the library on the checker's own behalf, whatever the program has defined.
    /// Sizes come back as longs.
    pub(super) fn call_library(
        &mut self,
        name: &str,
        values: Vec<Value>,
        span: Span,
    ) -> Checked<Value> {
        self.call_library_for(name, values, None, span)
    }

    pub(super) fn call_library_for(
        &mut self,
        name: &str,
        values: Vec<Value>,
        expected: Option<&Type>,
        span: Span,
    ) -> Checked<Value> {
        let arguments: Vec<_> =
            values.into_iter().map(|value| Argument { name: None, value }).collect();
        let fit = self.best_fit(&self.definitions.library[name], &arguments, expected, span);
        let fit = fit.map_err(|diagnostic| self.report(diagnostic))?;
        self.invoke(fit, expected, super::rules::Width::Wide, span)
    }

    pub(super) fn call_overloads(
        &mut self,
        name: &Name,
        overloads: &[&'a Function],
        arguments: Vec<Argument>,
        expected: Option<&Type>,
        span: Span,
    ) -> Checked<Value> {
        let names: Vec<_> = arguments.iter().map(|argument| argument.name.as_ref()).collect();
        let can_take = |function: &&Function| {
            function.is_elementwise && distribute(function, &names, span).is_ok()
        };
        let elementwise: Vec<_> = overloads.iter().copied().filter(can_take).collect();
        let finish =
            |checker: &mut Self, overloads: &[&'a Function], arguments: &[Argument], expected| {
                let fit = checker.best_fit(overloads, arguments, expected, span);
                let fit = fit.map_err(|diagnostic| checker.report(diagnostic))?;
                checker.invoke(fit, expected, checker.frame.rules.size, span)
            };
        if elementwise.is_empty() {
            return finish(self, overloads, &arguments, expected);
        }
        let values = arguments.iter().map(|argument| argument.value.clone()).collect();
        self.lift(&format!("`{}`", name.text), values, span, &|checker, scalars| {
            let name = |(argument, value): (&Argument, Value)| Argument {
                name: argument.name.clone(),
                value,
            };
            let scalars: Vec<_> = arguments.iter().zip(scalars).map(name).collect();
            finish(checker, &elementwise, &scalars, None)
        })
    }

    fn best_fit(
        &self,
        overloads: &[&'a Function],
        arguments: &[Argument],
        expected: Option<&Type>,
        span: Span,
    ) -> Result<Fit<'a>, Diagnostic> {
        let (mut best, mut misfits): (Option<Fit>, _) = (None, Vec::new());
        for function in overloads {
            match self.fit(function, arguments, expected, span) {
                Ok(fit) if best.as_ref().is_none_or(|best| fit.cost < best.cost) => {
                    best = Some(fit)
                }
                Ok(_) => {}
                Err(misfit) => misfits.push(misfit),
            }
        }
        best.ok_or_else(|| {
            let nearest = misfits.into_iter().rev().max_by_key(|misfit| misfit.progress);
            self.with_signatures(nearest.expect("a name has an overload").diagnostic, overloads)
        })
    }

    fn with_signatures(&self, diagnostic: Diagnostic, overloads: &[&Function]) -> Diagnostic {
        let name = &overloads[0].name;
        if self
            .definitions
            .function(&name.text, name.span.file)
            .is_some_and(|own| own.name.span == name.span)
        {
            return match diagnostic.related.is_empty() {
                true => diagnostic.related(name.span, "defined here"),
                false => diagnostic,
            };
        }
        let mut forms: Vec<String> = Vec::new();
        for function in overloads {
            let visible = function.parameters.iter().filter(|parameter| !is_hidden(parameter));
            let mark = |parameter: &Parameter| ["", ":", "..."][parameter.passing as usize];
            let parameters: Vec<_> =
                visible.map(|p| format!("{}{}", p.name.text, mark(p))).collect();
            let form = format!("`{}({})`", name.text, parameters.join(", "));
            if !forms.contains(&form) {
                forms.push(form);
            }
        }
        let note = format!("it is called as {}", crate::diagnostic::listed(&forms, "or"));
        Diagnostic { related: Vec::new(), ..diagnostic }.note(note)
    }

    fn fit(
        &self,
        function: &'a Function,
        arguments: &[Argument],
        expected: Option<&Type>,
        span: Span,
    ) -> Result<Fit<'a>, Misfit> {
        let names: Vec<_> = arguments.iter().map(|argument| argument.name.as_ref()).collect();
        let slots = distribute(function, &names, span).map_err(|diagnostic| {
            // A misspelt option says more than a wrong count, and most where there are options.
            let has_options =
                function.parameters.iter().any(|parameter| parameter.passing == Passing::NameOnly);
            Misfit {
                progress: usize::from(diagnostic.span != span) * (1 + usize::from(has_options)),
                diagnostic,
            }
        })?;
        let given: Vec<(usize, &Parameter, &Value)> =
            (function.parameters.iter().zip(&slots).enumerate())
                .flat_map(|(position, (parameter, slot))| {
                    slot.iter().map(move |&index| (position, parameter, &arguments[index].value))
                })
                .collect();
        let unfit = |progress: usize, parameter: &Parameter, value: &Value| Misfit {
            progress: 3 + progress,
            diagnostic: self.unfit_argument(function, parameter, value),
        };

        let mut bindings = Bindings::default();
        // A decimal literal comes last, to be a float if the other arguments are.
        let is_decimal = |value: &Value| matches!(value.origin, Origin::Decimal(_));
        let mut ordered = given.clone();
        ordered.sort_by_key(|(_, _, value)| is_decimal(value));
        let mut fixed = None;
        for (position, parameter, value) in ordered {
            let variable = variable_in(&parameter.type_);
            let has_float =
                variable.is_some_and(|variable| bindings.get(variable) == Some(&Type::Float));
            if !(is_decimal(value) && has_float || variable.is_some() && variable == fixed) {
                bindings
                    .bind(&parameter.type_, &value.type_)
                    .ok_or_else(|| unfit(position, parameter, value))?;
            }
            // An array that is changed in place and stored back keeps its type.
            if parameter.is_owned && expected == Some(&value.type_) {
                fixed = variable;
            }
        }
        bindings.complete(expected.and_then(Type::element).as_ref());

        let mut fit = Fit { function, arguments: vec![Vec::new(); slots.len()], bindings, cost: 0 };
        for (position, parameter, value) in given {
            let type_ = self.parameter_type(&parameter.type_, &fit.bindings, value);
            let cost = type_.as_ref().and_then(|type_| self.value_conversion_cost(value, type_));
            let (type_, cost) = type_.zip(cost).ok_or_else(|| unfit(position, parameter, value))?;
            fit.cost += cost + counting_cost(&parameter.type_, value);
            fit.arguments[position].push((value.clone(), type_));
        }
        Ok(fit)
    }

    fn unfit_argument(
        &self,
        function: &Function,
        parameter: &Parameter,
        value: &Value,
    ) -> Diagnostic {
        let (name, given) = (&function.name.text, self.spell(&value.type_));
        let wanted = self.describe_pattern(&parameter.type_);
        let message =
            format!("`{name}` needs {wanted} for `{}`, but is given {given}", parameter.name.text);
        let diagnostic = Diagnostic::new(value.span, message)
            .label(format!("this is {given}"))
            .related(parameter.type_.span, format!("{wanted} is asked for here"));
        let wanted =
            self.resolve(&parameter.type_, &Bindings::default(), super::rules::Width::Wide);
        let wants_mask = matches!(&parameter.type_.kind, TypeKind::Values(inner) if matches!(inner.kind, TypeKind::Primitive(ast::Primitive::Bool)));
        self.with_advice(
            diagnostic,
            &value.type_,
            &if wants_mask { Type::array(Type::Bool, 1) } else { wanted },
        )
    }

    /// The known sizes of a call's result, unless those of its arguments disagree.
    pub(super) fn result_shape(&mut self, fit: &Fit, arguments: &[Vec<Value>]) -> Checked<Shape> {
        let mut sizes: HashMap<&str, (usize, &Value)> = HashMap::new();
        for (parameter, values) in fit.function.parameters.iter().zip(arguments) {
            let TypeKind::Array(_, names) = &parameter.type_.kind else { continue };
            for value in values {
                for (name, size) in names.iter().zip(value.shape.0) {
                    let (Some(name), Some(size)) = (name, size) else { continue };
                    let &mut (known, first) = sizes.entry(name).or_insert((size, value));
                    if known != size {
                        return Err(self.shape_mismatch(
                            &format!("`{}`", fit.function.name.text),
                            first,
                            value,
                        ));
                    }
                }
            }
        }
        let TypeKind::Array(_, names) = &fit.function.result.kind else {
            return Ok(Shape::UNKNOWN);
        };
        Ok(Shape::of(names.iter().map(|name| Some(sizes.get(name.as_deref()?)?.0))))
    }

    fn value_conversion_cost(&self, value: &Value, to: &Type) -> Option<u32> {
        match (&value.origin, value.type_.as_array(), to.as_array()) {
            (Origin::RowOfTuples, Some(from), Some(to)) if to.rank == 3 => {
                conversion_cost(&from.element, &to.element)
            }
            _ if self.truth_conversion(&value.type_, to).is_some() => Some(20),
            _ => conversion_cost(&value.type_, to),
        }
    }
}
