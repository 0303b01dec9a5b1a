//! Variables made as in Python or R: by an assignment without a type, or by `<-`.

use std::collections::HashSet;

use super::Context;
use super::corrections::{Correction, Rewriter};
use crate::check::types::value::Value;
use crate::check::{Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::Type;
use crate::language::style::Style;
use crate::source::Span;
use crate::syntax::ast::{Comparison, Declaration, Expression, ExpressionKind, Name, Operator};

const NEEDS_TYPE: &str = "a new variable is declared with its type, or with `auto`";

/// Drops the follow-on errors at other uses of a name whose assignment lacked a type.
pub fn drop_follow_on_errors(errors: &mut Vec<Diagnostic>) {
    let is_cause = |error: &Diagnostic| error.notes.iter().any(|note| note == NEEDS_TYPE);
    let causes: HashSet<String> =
        errors.iter().filter(|error| is_cause(error)).map(|error| error.message.clone()).collect();
    let is_follow_on = |error: &mut Diagnostic| !is_cause(error) && causes.contains(&error.message);
    let follow_ons: HashSet<String> =
        errors.extract_if(.., is_follow_on).map(|follow_on| follow_on.message).collect();
    for cause in errors.iter_mut().filter(|error| follow_ons.contains(&error.message)) {
        cause.notes.push("declare it once, in a block that holds all its uses".into());
    }
}

impl Checker<'_> {
    /// The type annotation to suggest for a variable that holds this type.
    fn declared_type(&self, type_: Option<&Type>, style: &Style) -> String {
        let is_scalar = |type_: &Type| match type_ {
            Type::Bool => style.type_words.contains(&"bool"),
            _ => type_.is_plain() || *type_ == Type::Text,
        };
        match type_ {
            Some(Type::Array(array)) if is_scalar(array.element.present()) => match array.rank {
                2 | 3
                    if style.has_matrix_and_tuple_types && array.element.present().is_number() =>
                {
                    format!("{} matrix", self.type_name(&array.element))
                }
                1 => self.type_name(&Type::Array(array.clone())),
                rank => self.type_name(&array.element) + &"[]".repeat(rank),
            },
            Some(Type::Table(_)) => style.type_names.table.into(),
            Some(Type::Column(_)) => style.type_names.column.into(),
            Some(Type::Record(_)) => style.type_names.record.into(),
            Some(type_) if is_scalar(type_) => self.type_name(type_),
            _ => "auto".into(),
        }
    }

    /// Names the type that would hold a declaration's value, if nothing else says what to do.
    /// `reported` is the number of errors before the declaration.
    pub(in crate::check) fn advise_declaration(
        &mut self,
        declaration: &Declaration,
        reported: usize,
    ) {
        let (Some(value), [error]) =
            (&declaration.value, &self.frame.findings.errors()[reported..])
        else {
            return;
        };
        if error.span == value.span
            && error.message.starts_with("expected")
            && error.notes.is_empty()
            && let Some(type_) = self.probe(value)
        {
            let style = &self.parsed.sources.file(value.span.file).language.style;
            let written = self.declared_type(Some(&type_), style);
            let note = format!("to hold this, declare it `{written} {}`", declaration.name.text);
            self.frame.findings.add_note(reported, note);
        }
    }
}

impl Rewriter<'_, '_> {
    /// Corrects a statement that is meant to declare a variable. Returns whether it was one.
    pub(super) fn undeclared(&mut self, statement: &Expression) -> bool {
        if let Some((target, arrow, value)) = self.arrow(statement) {
            let mut errors = self.errors_at(target.span);
            errors.extend(self.errors_at(Span { end: arrow.start + 1, ..arrow }));
            let mut negations = self.errors_in(statement.span);
            negations.retain(|&error| self.errors[error].span.start == arrow.start + 1);
            errors.extend(negations);
            // The value may be split among other operators, so rewrite the whole statement's parts.
            self.rewrite(statement, &Context::default());
            let is_new = self.unknown_at(target.span).is_some();
            let written = if is_new { self.declare(target, value) } else { String::new() };
            let text = format!("{written}{} =", self.source(target.span));
            let mut correction = Correction::new(target.span.to(arrow), text, errors)
                .notes(["`=` assigns; `<-` is `<` and a minus sign"]);
            correction.notes.extend((!written.is_empty()).then(|| NEEDS_TYPE.into()));
            if !is_new {
                correction = correction.message("there is no operator `<-`");
            }
            self.correct(correction);
            return true;
        }
        let ExpressionKind::Assign { target, operator, value } = &statement.kind else {
            return false;
        };
        // `List<Integer> xs` parses as two comparisons.
        if let ExpressionKind::Binary {
            operator: Operator::Compare(Comparison::Greater),
            left,
            right,
            ..
        } = &target.kind
            && let ExpressionKind::Binary { operator: Operator::Compare(Comparison::Less), .. } =
                left.kind
            && let ExpressionKind::Name(name) = &right.kind
        {
            self.rewrite(value, &Context::default());
            let text = format!("{}{name}", self.declare(right, Some(value)));
            let correction = Correction::new(target.span, text, self.errors_in(target.span));
            self.correct(correction.message("a type takes no other type in `<...>`"));
            return true;
        }
        let Some(error) = self.unknown_at(target.span) else { return false };
        let name = self.source(target.span);
        // Short names are near to each other by chance.
        let is_misspelt = self.errors[error].suggestion().is_some() && name.len() > 3;
        if is_misspelt || !self.checker.frame.rules().declares_variables() {
            return false;
        }
        self.rewrite(value, &Context::default());
        if operator.is_some() {
            let written = self.declare(target, Some(value));
            self.remark(&[error], format!("declare it first, as in `{written}{name} = …`"));
            return true;
        }
        let between =
            self.source(Span { start: target.span.end, end: value.span.start, ..value.span });
        let end = target.span.end + between.find('=').map_or(0, |offset| offset as u32 + 1);
        let text = format!("{}{name} =", self.declare(target, Some(value)));
        let correction = Correction::new(Span { end, ..target.span }, text, vec![error]);
        self.correct(correction.notes([NEEDS_TYPE]));
        true
    }

    /// The target of `target <- value`, the arrow, and the value if it is one operand.
    fn arrow<'e>(
        &self,
        statement: &'e Expression,
    ) -> Option<(&'e Expression, Span, Option<&'e Expression>)> {
        let mut part = statement;
        loop {
            let ExpressionKind::Binary { operator, sign, left, right } = &part.kind else {
                return None;
            };
            if *operator == Operator::Compare(Comparison::Less)
                && right.span.start == sign.end
                && self.source(right.span).starts_with('-')
                && !matches!(left.kind, ExpressionKind::Binary { .. })
            {
                let value = match &right.kind {
                    ExpressionKind::Negate(value) if part.span == statement.span => Some(&**value),
                    _ => None,
                };
                return Some((left, Span { end: sign.end + 1, ..*sign }, value));
            }
            part = left;
        }
    }

    /// Declares the variable, so that its uses give no follow-on errors, and returns the type
    /// annotation to write before its name.
    fn declare(&mut self, target: &Expression, value: Option<&Expression>) -> String {
        let (type_, style) = (value.and_then(|value| self.type_of(value)), self.style());
        let checker = &mut *self.checker;
        if let ExpressionKind::Name(text) = &target.kind
            && checker.find_local(text).is_none()
            && !(checker.frame.rules().reserves_capitals && text.starts_with(char::is_uppercase))
        {
            // The program has an error, so this placeholder never reaches code generation.
            let value = type_.clone().map(|type_| Value::zero(type_, target.span)).ok_or(Halt);
            let name = Name { text: text.clone(), span: target.span };
            checker.initialise(&name, Ok(checker.default_annotation(target.span)), None, value);
        }
        match checker.frame.rules().declares_variables() {
            true => checker.declared_type(type_.as_ref(), style) + " ",
            false => String::new(),
        }
    }
}
