//! A call's arguments: `=` for `:`, other tools' option names, and what each parameter asks for.

use std::rc::Rc;

use super::corrections::{Correction, Rewriter};
use super::habits::{Fix, Habit, Kind, named};
use super::templates::is_name;
use super::{Context, Role};
use crate::check::calls::arguments::{can_be_named, named_slot};
use crate::check::coerce::int_bools::takes_bools;
use crate::ir::{HandleType, Type};
use crate::source::Span;
use crate::syntax::ast::{
    Argument, Expression, ExpressionKind, Function, Name, Parameter, Passing, Primitive, TypeKind,
};

/// The parameters of the library's table functions that take the names of columns.
const COLUMN_NAMES: &[&str] =
    &["names", "old", "new", "index", "values", "keep", "right_on", "y", "xs"];

/// An argument, with `name = value` read as `name: value`.
pub struct Given<'e> {
    pub span: Span,
    pub label: Option<Name>,
    pub value: &'e Expression,
    /// Whether it was parsed as an assignment.
    is_assignment: bool,
}

impl<'e> Given<'e> {
    pub fn new(Argument { name, value }: &'e Argument) -> Self {
        let span = name.as_ref().map_or(value.span, |name| name.span.to(value.span));
        if let (None, ExpressionKind::Assign { target, operator: None, value }) =
            (name, &value.kind)
            && let Some(text) = option_name(target)
        {
            let label = Some(Name { text, span: target.span });
            return Self { span, label, value, is_assignment: true };
        }
        Self { span, label: name.clone(), value, is_assignment: false }
    }
}

/// A name, or one of R's such as `na.rm`, which parses as a field.
fn option_name(target: &Expression) -> Option<Rc<str>> {
    match &target.kind {
        ExpressionKind::Name(name) => Some(name.clone()),
        ExpressionKind::Field { base, name } if matches!(&base.kind, ExpressionKind::Name(own) if &**own == "na") => {
            Some(format!("na.{}", name.text).into())
        }
        _ => None,
    }
}

/// The function being called. It has no overloads if its name is unknown.
pub struct Callee<'a> {
    pub overloads: Vec<&'a Function>,
}

fn takes(function: &Function, wanted: Primitive) -> bool {
    let first = function.parameters.first().map(|parameter| &parameter.type_.kind);
    matches!(first, Some(TypeKind::Primitive(own)) if *own == wanted)
}

fn takes_table(function: &Function) -> bool {
    takes(function, Primitive::Table) || takes(function, Primitive::Groups)
}

impl<'a> Callee<'a> {
    /// Whether an overload takes this type as its first argument.
    pub fn takes(&self, wanted: Primitive) -> bool {
        self.overloads.iter().any(|function| takes(function, wanted))
    }

    /// Whether every overload takes a table or groups first, and `first` is clearly neither.
    pub fn refuses(&self, first: &Type) -> bool {
        (first.is_plain() || first.as_array().is_some())
            && !self.overloads.is_empty()
            && self.overloads.iter().all(|function| takes_table(function))
    }

    fn parameter(&self, name: &str) -> Option<&'a Parameter> {
        let mut all = self.overloads.iter().flat_map(|function| &function.parameters);
        all.find(|parameter| can_be_named(parameter) && *parameter.name.text == *name)
    }
}

fn parameter_at(function: &Function, position: usize) -> Option<&Parameter> {
    let rest = function.parameters.iter().take(position).find(|own| own.passing == Passing::Rest);
    let own = function.parameters.get(position);
    rest.or(own.filter(|own| matches!(own.passing, Passing::Either | Passing::Rest)))
}

pub struct Passed {
    /// Each argument's text, and whether it has a label. Labelled arguments come last.
    pub arguments: Vec<(bool, String)>,
    /// Whether an argument was left out, or lost its label.
    pub is_rearranged: bool,
    /// Whether corrections to several arguments stem from one habit, and so make one error.
    pub is_one_habit: bool,
}

pub fn joined(arguments: &[(bool, String)]) -> String {
    arguments.iter().map(|(_, text)| text.as_str()).collect::<Vec<_>>().join(", ")
}

impl Rewriter<'_, '_> {
    fn starts_with_table(&mut self, given: &[Given]) -> bool {
        let first = given.first().filter(|first| first.label.is_none());
        first.and_then(|first| self.type_of(first.value)).is_some_and(|type_| {
            matches!(type_, Type::Table(_))
                || matches!(type_.as_handle(), Some(HandleType::Groups { .. }))
        })
    }

    /// Rewrites the arguments for this function. `errors` are those of the call itself.
    pub(super) fn pass(
        &mut self,
        callee: &Callee,
        given: &[Given],
        errors: &[usize],
        context: &Context,
    ) -> Passed {
        let is_vague = given.first().is_some_and(|first| self.type_of(first.value).is_none());
        let overloads = || callee.overloads.iter().copied();
        let has_table = self.starts_with_table(given) || is_vague && overloads().any(takes_table);
        let function = overloads().find(|own| takes_table(own) == has_table).or(overloads().next());
        let is_ours = function.is_some_and(|own| self.checker.is_in_library(own.name.span));
        let is_sorting = is_ours && function.is_some_and(|own| &*own.name.text == "sort_by");
        let mut passed =
            Passed { arguments: Vec::new(), is_rearranged: false, is_one_habit: false };
        let (mut table, mut directions) = (None, Vec::new());
        for given in given {
            let position = passed.arguments.iter().filter(|(has_label, _)| !has_label).count();
            let next = function.and_then(|function| parameter_at(function, position));
            let habit = given.label.as_ref().and_then(|label| self.option(callee, label, given));
            let parameter = match (&given.label, habit.and_then(Habit::template)) {
                (_, Some(fix)) => fix.split_once(": ").map_or(next, |fix| callee.parameter(fix.0)),
                (Some(label), _) => callee.parameter(&label.text),
                (None, _) => next,
            };
            let mut inner = context.inner(Role::Value, false);
            match parameter {
                Some(own) if takes_bools(own) => inner.role = Role::Truth,
                Some(own) if table.is_some() && COLUMN_NAMES.contains(&&*own.name.text) => {
                    inner.role = Role::ColumnName
                }
                None if function.is_none() && context.role == Role::ColumnName => {
                    inner.role = Role::ColumnName
                }
                _ => {}
            }
            if table.is_some() && (parameter.is_none() || inner.role != Role::Value) {
                inner.table.clone_from(&table);
            }
            let mut value = given.value;
            if is_sorting && inner.role == Role::ColumnName {
                let key = self.descending_key(value);
                directions.push(key.is_some());
                value = key.unwrap_or(value);
            }
            let text = self.argument(value, errors, &inner);
            if passed.arguments.is_empty() && has_table && is_ours {
                table = Some(self.table(value, &text));
            }
            let Some(label) = &given.label else {
                passed.arguments.push((false, text));
                continue;
            };
            passed.is_one_habit = true;
            if parameter.is_none() && habit.is_none() && next.is_some_and(takes_bools) {
                let text = self.compared_label(given, label, &text, &inner);
                passed.arguments.push((false, text));
                continue;
            }
            let text = self.labelled(function, habit, given, text, errors);
            let has_label = text.split_once([':', '=']).is_some_and(|(own, _)| is_name(own.trim()));
            passed.is_rearranged |= !has_label;
            passed.arguments.extend((!text.is_empty()).then_some((has_label, text)));
        }
        if directions.contains(&true) {
            let each: Vec<_> = directions.iter().map(bool::to_string).collect();
            let is_mixed = directions.contains(&false);
            let value = if is_mixed { format!("[{}]", each.join(", ")) } else { "true".into() };
            passed.arguments.push((true, self.fill(&format!("descending: {value}"), &[])));
            passed.is_rearranged = true;
        }
        passed.arguments.sort_by_key(|(has_label, _)| *has_label);
        passed.is_one_habit |= table.is_some();
        passed
    }

    /// The key in `desc(key)` or `-key`.
    fn descending_key<'e>(&mut self, value: &'e Expression) -> Option<&'e Expression> {
        let key = match &value.kind {
            ExpressionKind::Negate(key) => key,
            ExpressionKind::Call { function, arguments }
                if &*function.text == "desc" && self.unknown_at(function.span).is_some() =>
            {
                &arguments.first()?.value
            }
            _ => return None,
        };
        let (inner, mut errors) = (self.errors_in(key.span), self.errors_in(value.span));
        errors.retain(|error| !inner.contains(error));
        let before = Span { end: key.span.start, ..value.span };
        self.correct(Correction::new(before, "", errors));
        Some(key)
    }

    /// The habit behind a label that the function does not have, or a value that it does not take.
    fn option(&self, callee: &Callee, label: &Name, given: &Given) -> Option<&'static Habit> {
        let is_ours = callee.parameter(&label.text).is_some();
        let value = self.source(given.value.span).to_lowercase().replace('\'', "\"");
        named(self.habits, Kind::Option, &label.text).into_iter().find(|habit| {
            let is_for = |function: &&Function| {
                let takes_any = function.parameters.iter().any(|own| own.passing == Passing::Extra);
                match &habit.owner {
                    Some((name, place)) => {
                        **name == *function.name.text && place.file == function.name.span.file
                    }
                    None => habit.file == function.name.span.file && !takes_any,
                }
            };
            let renamed = habit.template().and_then(|fix| fix.split_once(": "));
            let wanted = habit.parameters[0].as_str();
            let is_literal = !is_name(wanted) || ["true", "false", "none"].contains(&wanted);
            callee.overloads.iter().any(is_for)
                && renamed.is_none_or(|(name, _)| callee.parameter(name).is_some())
                && if is_literal { wanted == value } else { !is_ours }
        })
    }

    /// The text of a named argument with its rewritten `value`, or empty if it is to be left out.
    fn labelled(
        &mut self,
        function: Option<&Function>,
        habit: Option<&Habit>,
        given: &Given,
        value: String,
        call_errors: &[usize],
    ) -> String {
        let Some(label) = &given.label else { return value };
        let as_written = self.spliced(given.span, vec![(given.value.span, value.clone())]);
        let mut errors = self.errors_in(label.span);
        // A valid `name = value` was passed by position, which may have caused the call's errors.
        let is_caused = |error: &&usize| {
            given.is_assignment || habit.is_some() && self.errors[**error].span == given.value.span
        };
        errors.extend(call_errors.iter().filter(is_caused).filter(|_| function.is_some()));
        let refusal = function.and_then(|function| named_slot(function, label).err());
        let correction = |text: String| Correction::new(given.span, text, errors.clone());
        let correction = match (habit, &refusal) {
            (Some(habit @ Habit { fix: Fix::Template(fix), .. }), _) => {
                let text = self.fill_with(fix, &[(&habit.parameters[0], &value)]);
                correction(text).notes(&habit.remark)
            }
            (Some(habit @ Habit { fix: Fix::LeaveOut, .. }), _) => {
                correction(String::new()).notes(&habit.remark)
            }
            (_, Some(refusal)) => {
                if let (Some(&first), true) = (errors.first(), given.is_assignment) {
                    self.errors[first] = refusal.clone();
                }
                if let Some(remark) = habit.and_then(|habit| habit.remark.as_ref()) {
                    self.remark(&errors, remark);
                }
                return as_written;
            }
            _ if given.is_assignment => correction(format!("{}: {value}", label.text))
                .message("a named argument is written with `:`, not `=`"),
            _ => return as_written,
        };
        let message = refusal.map(|refusal| refusal.message).or(correction.message.clone());
        self.correct(Correction { message, ..correction })
    }
}
