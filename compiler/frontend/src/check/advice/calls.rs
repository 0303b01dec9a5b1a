//! Calls of other tools' functions, and of ours with other tools' arguments.

use super::corrections::{Correction, Rewriter};
use super::habits::{Fix, Habit, Kind, REST, named};
use super::options::{Callee, Given, Passed, joined};
use super::templates::{Filling, as_operand, suits};
use super::{Context, Role};
use crate::ir::Type;
use crate::source::FileId;
use crate::syntax::ast::{Argument, Expression, ExpressionKind, Name, Primitive};

impl<'a> Rewriter<'_, 'a> {
    pub(super) fn call(
        &mut self,
        call: &Expression,
        function: &Name,
        arguments: &[Argument],
        context: &Context,
    ) -> String {
        let given: Vec<Given> = arguments.iter().map(Given::new).collect();
        let unknown = self.unknown_at(function.span);
        let errors = match unknown {
            Some(error) => vec![error],
            None => self.own_errors(call.span, given.iter().map(|given| given.value)),
        };
        let candidates = self.candidates(function, unknown);
        if unknown.is_some()
            && let Some(correction) = self.called_variable(call, function, &given, &candidates)
        {
            return self.correct_in(context, Correction { errors, ..correction });
        }
        let own = self.callee(&function.text, function.span.file);
        // A table passed to a function that takes none is wrong, whatever the other arguments are.
        let is_misapplied = !own.takes(Primitive::Table)
            && candidates
                .iter()
                .any(|habit| habit.parameters.first().is_some_and(|own| own == "t"))
            && given
                .first()
                .is_some_and(|first| matches!(self.type_of(first.value), Some(Type::Table(_))));
        if !errors.is_empty() || is_misapplied {
            let values: Vec<_> = given.iter().map(|given| given.value).collect();
            let formatted = self.formatted_arguments(&values).filter(|_| !candidates.is_empty());
            if let Some(habit) = self.best_habit(&candidates, &given, formatted.is_some()) {
                let text = self.translated(habit, function, &given, formatted, context);
                let mut correction = Correction::new(call.span, text, errors).notes(&habit.remark);
                if correction.errors.is_empty() {
                    let message = format!("`{}` does not take a table", function.text);
                    correction = correction.message(message);
                }
                return self.correct_in(context, correction);
            }
        }

        let before = self.corrections_in(call.span);
        let Passed { arguments, is_rearranged, is_one_habit } =
            self.pass(&own, &given, &errors, context);
        let text = format!("{}({})", function.text, joined(&arguments));
        let corrections = self.corrections_in(call.span) - before;
        if unknown.is_none() && (is_rearranged || is_one_habit && corrections > 1) {
            return self.correct(Correction::new(call.span, text, Vec::new()));
        }
        let is_whole = |&error: &usize| unknown.is_some() || self.errors[error].span == call.span;
        let mut errors: Vec<_> = errors.into_iter().filter(is_whole).collect();
        let labels = given.iter().flat_map(|given| &given.label).filter(|_| unknown.is_none());
        errors.extend(labels.flat_map(|label| self.errors_at(label.span)));
        for given in &given {
            if let Some(note) = self.negative_index_note(given.value) {
                self.remark(&self.errors_at(given.value.span), note);
            }
        }
        let remark = candidates.iter().find(|habit| habit.fix == Fix::Remark);
        match (remark.and_then(|habit| habit.remark.as_ref()), candidates.first()) {
            (Some(remark), _) => self.remark(&errors, remark),
            (_, Some(habit))
                if let (Some(template), Some(_)) = (habit.template(), unknown)
                    && self.checker.find_local(&function.text).is_none() =>
            {
                let fix = self.fill(template, &[]);
                self.remark(&errors, format!("for `{}`, write `{fix}`", habit.form));
            }
            _ => {}
        }
        text
    }

    /// In R, `v[-1]` is all but the first element.
    fn negative_index_note(&self, argument: &Expression) -> Option<String> {
        let ExpressionKind::Index { base, .. } = &argument.kind else { return None };
        let (written, array) = (self.source(argument.span), self.source(base.span));
        (written.strip_prefix(array)? == "[-1]").then(|| {
            format!("an index gives one element; for all but the first, write `{array}[1:]`")
        })
    }

    /// The habits that a call of this name may come from.
    fn candidates(&self, function: &Name, unknown: Option<usize>) -> Vec<&'static Habit> {
        let definitions = self.checker.definitions;
        let mut found = named(self.habits, Kind::Function, &function.text);
        // `Sum` and `sortBy` are nearer to the library's own names than to any habit.
        let is_ours = |name: &str| {
            name.replace('_', "").eq_ignore_ascii_case(&function.text.replace('_', ""))
        };
        if unknown.is_none() || definitions.function_names().any(is_ours) {
            found.retain(|habit| *habit.name == *function.text);
        }
        found.retain(|_| definitions.function(&function.text, function.span.file).is_none());
        found
    }

    /// `m(i, j)` and `a(b + c)`
    fn called_variable(
        &mut self,
        call: &Expression,
        function: &Name,
        given: &[Given],
        candidates: &[&Habit],
    ) -> Option<Correction> {
        let kind = ExpressionKind::Name(function.text.clone());
        let type_ = self.type_of(&Expression { kind, span: function.span })?;
        let types: Vec<_> = given.iter().map(|given| self.type_of(given.value)).collect();
        let are_all = |test: fn(&Type) -> bool| {
            !types.is_empty() && types.iter().all(|type_| type_.as_ref().is_some_and(test))
        };
        let texts: Vec<_> = given.iter().map(|given| self.source(given.span)).collect();
        let (name, inner) = (&function.text, texts.join(", "));
        let correction = |text: String| {
            Correction::new(call.span, text, Vec::new())
                .message(format!("`{name}` is a variable, and cannot be called"))
        };
        match type_ {
            Type::Array(_) | Type::Column(_) | Type::Text | Type::Table(_)
                if are_all(Type::is_integer) =>
            {
                Some(correction(format!("{name}[{inner}]")).notes(["indices start at 0"]))
            }
            Type::Map(_) | Type::Table(_) if are_all(|key| *key == Type::Text) => {
                Some(correction(format!("{name}[{inner}]")))
            }
            _ if type_.is_number()
                && candidates.iter().all(|habit| habit.parameters.is_empty())
                && are_all(Type::is_number)
                && as_operand(&inner) != inner
                && given.len() == 1 =>
            {
                Some(correction(format!("{name} * ({inner})")))
            }
            _ => None,
        }
    }

    /// The candidate whose parameters best match the arguments' types.
    fn best_habit(
        &mut self,
        candidates: &[&'static Habit],
        given: &[Given],
        is_formatted: bool,
    ) -> Option<&'static Habit> {
        let mut scored = Vec::new();
        for &habit in candidates.iter().filter(|habit| habit.template().is_some()) {
            let Some(bound) = bind(habit, if is_formatted { &given[..1] } else { given }) else {
                continue;
            };
            let callee = self.callee(habit.callee().unwrap_or_default(), habit.file);
            let first = given.first().and_then(|first| self.type_of(first.value));
            if habit.parameters == [REST] && first.is_some_and(|first| callee.refuses(&first)) {
                continue;
            }
            let mut score = Some(i32::from(!habit.takes_rest()));
            for (parameter, given) in bound {
                score = match self.type_of(given.value).map(|type_| suits(parameter, &type_)) {
                    Some(Some(true)) => score.map(|score| score + 2),
                    Some(Some(false)) => None,
                    None if suits(parameter, &Type::Void).is_some() => score.map(|score| score - 2),
                    _ => score,
                };
            }
            scored.extend(score.map(|score| (score, habit)));
        }
        scored.into_iter().rev().max_by_key(|(score, _)| *score).map(|(_, habit)| habit)
    }

    /// Fills in a habit's template. For a `printf`-style call, `formatted` replaces all arguments.
    fn translated(
        &mut self,
        habit: &Habit,
        function: &Name,
        given: &[Given],
        formatted: Option<String>,
        context: &Context,
    ) -> String {
        let template = habit.template().unwrap_or_default();
        let names = habit.parameters.iter().map(String::as_str);
        let mut fillings = Vec::new();
        if let Some(text) = formatted {
            fillings.extend(
                names.take(1).map(|name| (name, Filling { text: text.clone(), is_text: true })),
            );
            fillings.push((REST, Filling { text: String::new(), is_text: false }));
        } else if habit.takes_rest() {
            let callee = self.callee(habit.callee().unwrap_or_default(), function.span.file);
            let mut arguments = self.pass(&callee, given, &[], context).arguments.into_iter();
            for name in names {
                let count = if name == REST { usize::MAX } else { 1 };
                let text = joined(&arguments.by_ref().take(count).collect::<Vec<_>>());
                fillings.push((name, Filling { text, is_text: false }));
            }
        } else {
            let mut inner = context.inner(Role::Value, false);
            for (name, given) in bind(habit, given).unwrap_or_default() {
                inner.role = match name {
                    "name" if inner.table.is_some() => Role::ColumnName,
                    "mask" | "other_mask" => Role::Truth,
                    _ => Role::Value,
                };
                let text = self.rewrite(given.value, &inner);
                if name == "t" {
                    inner.table = Some(self.table(given.value, &text));
                }
                let label_errors = given.label.iter().flat_map(|label| self.errors_at(label.span));
                self.correct(Correction::new(given.span, "", label_errors.collect()));
                let is_text = self.type_of(given.value) == Some(Type::Text);
                fillings.push((name, Filling { text, is_text }));
            }
        }
        // R's `n()` refers to the groups of the enclosing call.
        let groups = context.table.iter().map(|table| table.text.clone());
        fillings.extend(groups.map(|text| ("g", Filling { text, is_text: false })));
        self.fill(template, &fillings)
    }

    pub(super) fn callee(&self, name: &str, file: FileId) -> Callee<'a> {
        let definitions = self.checker.definitions;
        let overloads = match definitions.function(name, file) {
            Some(own) => vec![own],
            None => definitions.library.get(name).cloned().unwrap_or_default(),
        };
        Callee { overloads }
    }
}

/// The argument for each parameter that is not `...`, if they fit.
fn bind<'h, 'g, 'e>(
    habit: &'h Habit,
    given: &'g [Given<'e>],
) -> Option<Vec<(&'h str, &'g Given<'e>)>> {
    let mut positional = given.iter().filter(|given| given.label.is_none());
    let mut bound = Vec::new();
    for name in habit.parameters.iter().filter(|name| *name != REST) {
        let (is_name_only, name) = (name.ends_with(':'), name.trim_end_matches(':'));
        let is_named = |given: &&Given| given.label.as_ref().is_some_and(|own| *own.text == *name);
        let next = || positional.next().filter(|_| !is_name_only);
        bound.push((name, given.iter().find(is_named).or_else(next)?));
    }
    (habit.takes_rest() || bound.len() == given.len()).then_some(bound)
}
