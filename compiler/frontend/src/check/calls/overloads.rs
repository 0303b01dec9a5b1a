//! Overload resolution, and the error when no overload matches.

use std::collections::HashMap;

use super::arguments::{Argument, can_be_named, distribute, names_of};
use crate::check::tables::groups::grouped_cell;
use crate::check::types::lattice::innermost;
use crate::check::types::patterns::{Bindings, variable_in};
use crate::check::types::value::{Origin, Shape, Value};
use crate::check::{Checked, Checker};
use crate::diagnostic::{Diagnostic, listed};
use crate::ir::Type;
use crate::language::rules::Width;
use crate::source::Span;
use crate::syntax::ast::{self, Function, Parameter, Passing, Primitive, TypeKind};

/// An overload, and how a call's arguments map to its parameters.
pub struct ResolvedCall<'a> {
    pub function: &'a Function,
    /// For each parameter, its arguments and the type that each is converted to.
    pub arguments: Vec<Vec<(Argument, Type)>>,
    pub bindings: Bindings,
    cost: u32,
}

/// Why an overload was rejected, and how far matching got, so that the nearest miss is reported.
struct Rejection {
    progress: Progress,
    diagnostic: Diagnostic,
}

/// How far matching got, ordered from the worst match to the nearest miss.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    /// The arguments do not match its parameters in number or names.
    Unmatched(Mismatch),
    WrongFirst,
    /// As `Unmatched`, but the first argument has the right type.
    RightFirst(Mismatch),
    /// The argument for the parameter at this position has the wrong type.
    WrongLater(u32),
    /// The types match, but the call would ignore a column's groups.
    MixesGroups,
}

/// Ordered by how useful the error is: a wrong count, an unknown name, and an unknown name for an
/// overload that has options.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mismatch {
    Count,
    Name,
    Option,
}

fn takes_groups(function: &Function) -> bool {
    let kind = function.parameters.first().map(|parameter| &parameter.type_.kind);
    matches!(kind, Some(TypeKind::Grouped(_) | TypeKind::Primitive(Primitive::Groups)))
}

fn takes_values_of(pattern: &ast::Type, wanted: Primitive) -> bool {
    matches!(&pattern.kind, TypeKind::Values(inner) if matches!(inner.kind, TypeKind::Primitive(found) if found == wanted))
}

impl<'a> Checker<'a> {
    pub(crate) fn resolve_overload(
        &self,
        overloads: &[&'a Function],
        arguments: &[Argument],
        expected: Option<&Type>,
        span: Span,
    ) -> Result<ResolvedCall<'a>, Diagnostic> {
        let (mut best, mut rejections): (Option<ResolvedCall>, _) = (None, Vec::new());
        for function in overloads {
            match self.match_overload(function, arguments, expected, span) {
                Ok(resolved) if best.as_ref().is_none_or(|best| resolved.cost < best.cost) => {
                    best = Some(resolved)
                }
                Ok(_) => {}
                Err(rejection) => rejections.push((function, rejection)),
            }
        }
        best.ok_or_else(|| {
            let has_handle =
                arguments.iter().any(|argument| argument.value.type_.as_handle().is_some());
            let progress =
                |(function, rejection): &(&&Function, Rejection)| match rejection.progress {
                    // Overloads for groups rank last if no argument is a handle.
                    _ if !has_handle && takes_groups(function) => None,
                    Progress::Unmatched(mismatch) if self.takes_first(function, arguments) => {
                        Some(Progress::RightFirst(mismatch))
                    }
                    progress => Some(progress),
                };
            let (_, nearest) =
                rejections.into_iter().rev().max_by_key(progress).expect("a name has an overload");
            self.with_signatures(nearest.diagnostic, overloads)
        })
    }

    fn with_signatures(&self, diagnostic: Diagnostic, overloads: &[&Function]) -> Diagnostic {
        let name = &overloads[0].name;
        if !self.is_in_library(name.span) {
            return if diagnostic.related.is_empty() {
                diagnostic.related(name.span, "defined here")
            } else {
                diagnostic
            };
        }
        let mut forms: Vec<String> = Vec::new();
        for function in overloads {
            let shown = |parameter: &Parameter| match parameter.passing {
                Passing::Rest => Some(format!("{}...", parameter.name.text)),
                Passing::Extra | Passing::Dropped => Some("name: value...".to_owned()),
                Passing::Either => Some(parameter.name.text.to_string()),
                Passing::NameOnly => {
                    can_be_named(parameter).then(|| format!("{}:", parameter.name.text))
                }
            };
            let form = format!(
                "`{}({})`",
                name.text,
                function.parameters.iter().filter_map(shown).collect::<Vec<_>>().join(", ")
            );
            if !forms.contains(&form) {
                forms.push(form);
            }
        }
        Diagnostic { related: Vec::new(), ..diagnostic }
            .note(format!("it is called as {}", listed(&forms, "or")))
    }

    fn match_overload(
        &self,
        function: &'a Function,
        arguments: &[Argument],
        expected: Option<&Type>,
        span: Span,
    ) -> Result<ResolvedCall<'a>, Rejection> {
        let slots = distribute(function, &names_of(arguments), span).map_err(|diagnostic| {
            let has_options =
                function.parameters.iter().any(|own| own.passing == Passing::NameOnly);
            let mismatch = match has_options {
                _ if diagnostic.span == span => Mismatch::Count,
                false => Mismatch::Name,
                true => Mismatch::Option,
            };
            Rejection { progress: Progress::Unmatched(mismatch), diagnostic }
        })?;
        let given = slots.iter().enumerate().flat_map(|(position, slot)| {
            slot.iter().map(move |&index| (position, &arguments[index]))
        });
        let reject = |position: usize, value: &Value| Rejection {
            progress: if position == 0 {
                Progress::WrongFirst
            } else {
                Progress::WrongLater(position as u32)
            },
            diagnostic: self.argument_error(function, &function.parameters[position], value),
        };

        // Bind decimal literals last, so that they become `float` if the other arguments are.
        let is_decimal = |value: &Value| matches!(value.origin, Origin::Decimal(_));
        let mut ordered: Vec<_> = given.clone().collect();
        ordered.sort_by_key(|(_, argument)| is_decimal(&argument.value));
        let (mut bindings, mut fixed) = (Bindings::default(), None);
        for (position, Argument { value, .. }) in ordered {
            let parameter = &function.parameters[position];
            let variable = variable_in(&parameter.type_);
            let has_float =
                variable.is_some_and(|variable| bindings.get(variable) == Some(&Type::Float));
            if !(is_decimal(value) && has_float || variable.is_some() && variable == fixed) {
                bindings
                    .bind(&parameter.type_, &value.type_)
                    .ok_or_else(|| reject(position, value))?;
            }
            // An array that is changed in place and stored back keeps its type.
            if parameter.is_owned && expected == Some(&value.type_) {
                fixed = variable;
            }
        }
        bindings.complete(expected.and_then(Type::element).as_ref());

        let mut resolved =
            ResolvedCall { function, arguments: vec![Vec::new(); slots.len()], bindings, cost: 0 };
        for (position, argument @ Argument { value, .. }) in given {
            let pattern = &function.parameters[position].type_;
            let mut type_ = self.parameter_type(pattern, &resolved.bindings, value);
            // One array may be given for a variadic parameter of names or tables.
            if function.parameters[position].passing == Passing::Rest
                && slots[position].len() == 1
                && value.rank() == 1
                && let Some(each @ (Type::Text | Type::Table(_))) = type_
            {
                type_ = Some(Type::array(each, 1));
            }
            if grouped_cell(&value.type_).is_some()
                && type_.as_ref().is_some_and(Type::is_container)
                && self.would_mix_groups(function, arguments)
            {
                let message = format!("`{}` does not work group by group", function.name.text);
                let diagnostic = Diagnostic::new(value.span, message)
                    .label("this is a grouped column")
                    .note("for all the rows, use the table's column; for each group's, go over the groups with `for`");
                return Err(Rejection { progress: Progress::MixesGroups, diagnostic });
            }
            let cost = type_.as_ref().and_then(|type_| self.value_conversion_cost(value, type_));
            let (type_, cost) = type_.zip(cost).ok_or_else(|| reject(position, value))?;
            // A mask can stand for numbers, but an overload that takes it as a mask is better.
            let counts_mask = takes_values_of(pattern, Primitive::Double)
                && innermost(&value.type_) == Type::Bool;
            resolved.cost += cost + u32::from(counts_mask);
            resolved.arguments[position].push((argument.clone(), type_));
        }
        Ok(resolved)
    }

    /// Whether the first argument matches this overload, which suggests that it is the one meant.
    fn takes_first(&self, function: &Function, arguments: &[Argument]) -> bool {
        // An overload with a required option, such as `axis:`, needs a call with a named argument.
        let needs_option =
            |own: &Parameter| own.passing == Passing::NameOnly && own.default.is_none();
        if function.parameters.iter().any(needs_option)
            && arguments.iter().all(|own| own.name.is_none())
        {
            return false;
        }
        let cost = |(parameter, Argument { value, .. }): (&Parameter, &Argument)| {
            let mut bindings = Bindings::default();
            bindings.bind(&parameter.type_, &value.type_)?;
            bindings.complete(None);
            self.value_conversion_cost(
                value,
                &self.parameter_type(&parameter.type_, &bindings, value)?,
            )
        };
        function.parameters.first().zip(arguments.first()).and_then(cost).is_some()
    }

    /// Whether passing a grouped column as a plain column would silently ignore its groups. Beside
    /// a table argument that is allowed, and means its rows.
    fn would_mix_groups(&self, function: &Function, arguments: &[Argument]) -> bool {
        self.is_in_library(function.name.span)
            && !function.name.text.starts_with('_')
            && !arguments.iter().any(|argument| matches!(argument.value.type_, Type::Table(_)))
    }

    fn argument_error(
        &self,
        function: &Function,
        parameter: &Parameter,
        value: &Value,
    ) -> Diagnostic {
        let (name, given) = (function.name.text.trim_start_matches('_'), self.spell(&value.type_));
        let wanted = self.describe_pattern(&parameter.type_);
        let message =
            format!("`{name}` needs {wanted} for `{}`, but is given {given}", parameter.name.text);
        let diagnostic = Diagnostic::new(value.span, message)
            .label(format!("this is {given}"))
            .related(parameter.type_.span, format!("{wanted} is asked for here"));
        let wanted = match takes_values_of(&parameter.type_, Primitive::Bool) {
            true => Type::array(Type::Bool, 1),
            false => self.resolve(&parameter.type_, &Bindings::default(), Width::Wide),
        };
        // For an array given as a scalar, `with_advice` speaks of a declaration, and here is none.
        let is_for_declarations =
            value.type_.as_array().is_some() && !wanted.is_container() && wanted != Type::Bool;
        if is_for_declarations {
            diagnostic
        } else {
            self.with_advice(diagnostic, &value.type_, &wanted)
        }
    }

    /// The known sizes of a call's result, unless those of its arguments disagree.
    pub(crate) fn result_shape(
        &mut self,
        resolved: &ResolvedCall,
        arguments: &[Vec<Argument>],
    ) -> Checked<Shape> {
        let mut sizes: HashMap<&str, (usize, &Value)> = HashMap::new();
        for (parameter, given) in resolved.function.parameters.iter().zip(arguments) {
            let TypeKind::Array(_, names) = &parameter.type_.kind else { continue };
            for Argument { value, .. } in given {
                for (name, size) in names.iter().zip(value.shape.0) {
                    let (Some(name), Some(size)) = (name, size) else { continue };
                    let &mut (known, first) = sizes.entry(name).or_insert((size, value));
                    if known != size {
                        return Err(self.shape_mismatch(
                            &format!("`{}`", resolved.function.name.text),
                            first,
                            value,
                        ));
                    }
                }
            }
        }
        let TypeKind::Array(_, names) = &resolved.function.result.kind else {
            return Ok(Shape::UNKNOWN);
        };
        Ok(Shape::of(names.iter().map(|name| Some(sizes.get(name.as_deref()?)?.0))))
    }
}
