//! `foreign-syntax`: another language's way to write something, which is legal here and means
//! something else.

use super::{is_literal, is_parenthesised};
use crate::check::Checker;
use crate::diagnostic::Warning;
use crate::ir::Type;
use crate::source::Span;
use crate::syntax::ast::{
    Argument, Arithmetic, Expression, ExpressionKind, Function, Operator, Passing, Statement,
    StatementKind,
};

/// Whether the text has parts of a regular expression that nobody looks for as plain text.
fn is_pattern(text: &str, is_search: bool) -> bool {
    const PARTS: [&str; 9] = ["\\d", "\\s", "\\w", ".*", ".+", "[0-9]", "[a-z", "[A-Z", "[^"];
    let is_word = |part: &str| !part.is_empty() && part.chars().all(char::is_alphabetic);
    let is_anchored = || text.strip_prefix('^').or(text.strip_suffix('$')).is_some_and(is_word);
    let is_choice = || text.contains('|') && text.split('|').all(is_word);
    PARTS.iter().any(|part| text.contains(part)) || is_search && (is_anchored() || is_choice())
}

/// The sides, if this is `<`, `<=`, `>` or `>=`.
fn ordered(expression: &Expression) -> Option<[&Expression; 2]> {
    match &expression.kind {
        ExpressionKind::Binary { operator: Operator::Compare(own), left, right, .. }
            if !own.is_equality() =>
        {
            Some([left, right])
        }
        _ => None,
    }
}

/// Whether a loop variable's name suggests a key. `name` or `word` does if the values are numbers.
fn is_named_as_key(variable: &str, map: &Type) -> bool {
    let has_numbers = matches!(map, Type::Map(map) if map.value.present().is_number());
    match variable.rsplit('_').next() {
        Some("k" | "key") => true,
        Some("name" | "word" | "label" | "title" | "letter" | "category") => has_numbers,
        _ => false,
    }
}

/// Whether the text has a field such as `%d` or `%8.2f`.
fn has_printf_field(text: &str) -> bool {
    text.match_indices('%').any(|(start, _)| {
        let rest = text[start + 1..].trim_start_matches(|own| "0123456789.-l".contains(own));
        let after = rest.strip_prefix(['d', 'i', 's', 'f', 'g']);
        after.is_some_and(|after| !after.starts_with(char::is_alphabetic))
    })
}

impl Checker<'_> {
    pub(super) fn foreign(&mut self, span: Span, message: impl Into<String>, fix: String) {
        self.warn(Warning::ForeignSyntax.at(span, message).note(fix));
    }

    /// `if (x = 1)`. With a call on the right it is C's assign-and-test idiom, and gets no warning.
    pub(super) fn warn_of_assigning_condition(&mut self, condition: &Expression) {
        match &condition.kind {
            ExpressionKind::Assign { target, operator: None, value }
                if is_literal(value) || matches!(value.kind, ExpressionKind::Name(_)) =>
            {
                let (target, value) = (self.written(target.span), self.written(value.span));
                let fix = format!("to compare, write `{target} == {value}`");
                self.foreign(condition.span, "`=` assigns, also in a condition", fix);
            }
            ExpressionKind::Not(_)
            | ExpressionKind::Binary { operator: Operator::And | Operator::Or, .. } => condition
                .children()
                .into_iter()
                .for_each(|own| self.warn_of_assigning_condition(own)),
            _ => {}
        }
    }

    pub(super) fn warn_of_foreign_syntax(&mut self, expression: &Expression) {
        match &expression.kind {
            ExpressionKind::Binary { operator, sign, left, right } => {
                if let (Some(_), Some([_, middle])) = (ordered(expression), ordered(left))
                    && !is_parenthesised(left)
                {
                    let [first, middle, sign, last] =
                        [left.span, middle.span, *sign, right.span].map(|own| self.written(own));
                    let message = "this compares the result of one comparison with a number";
                    let fix = format!("write `{first} and {middle} {sign} {last}`");
                    self.foreign(expression.span, message, fix);
                }
                match operator {
                    Operator::Arithmetic(Arithmetic::Multiply) => {
                        self.warn_of_repetition(expression, left, right)
                    }
                    Operator::Or => self.warn_of_alternative(left, right),
                    _ => {}
                }
            }
            ExpressionKind::Call { arguments, .. } => {
                if let Some((name, _)) = self.library_call(expression) {
                    self.warn_of_assigning_argument(&self.definitions.library[name], arguments);
                    self.warn_of_template(name, arguments);
                }
            }
            _ => {}
        }
    }

    /// `if (x > 0); {`
    pub(super) fn warn_of_empty_body(&mut self, statement: &Statement) {
        let body = match &statement.kind {
            StatementKind::If { arms, otherwise: None } => arms.last().map(|(_, body)| body),
            StatementKind::Loop { body, .. } | StatementKind::ForEach { body, .. } => Some(&**body),
            _ => None,
        };
        let Some(span) = body.map(|body| body.span) else { return };
        let after = &self.parsed.sources.file(span.file).text[span.end as usize..];
        if self.parsed.sources.text(span) == ";" && after.trim_start().starts_with('{') {
            let message = "this `;` is the whole body, so the block after it always runs once";
            self.foreign(span, message, "leave the `;` out".into());
        }
    }

    /// A `for` that expects a table's column names or a map's keys, as in Python.
    pub(super) fn warn_of_foreign_loop(&mut self, statement: &Statement) {
        let StatementKind::ForEach { variable, items, .. } = &statement.kind else { return };
        let (name, whole) = (&*variable.text, self.written(items.span));
        let is_used_as_key = || {
            let is_lookup =
                |part: &Expression| self.written(part.span) == format!("{whole}[{name}]");
            let mut is_found = false;
            statement.visit(&mut |inner| {
                is_found |= inner.expressions().into_iter().any(|own| own.has(&is_lookup))
            });
            is_found
        };
        let (yields, fix) = match (self.checked_value(items).map(|items| items.type_), name) {
            (Some(Type::Table(_)), "col" | "column" | "colname" | "col_name" | "column_name") => (
                "a table's rows, not its columns",
                format!("for their names, go over `names({whole})`"),
            ),
            (Some(map @ Type::Map(_)), _)
                if self.frame.rules().has_positional_containers
                    && (is_named_as_key(name, &map) || is_used_as_key()) =>
            {
                ("a map's values, not its keys", format!("for the keys, go over `keys({whole})`"))
            }
            _ => return,
        };
        self.foreign(variable.span, format!("`for` gives {yields}"), fix);
    }

    /// `x == 1 or 2`, where an int is a condition.
    fn warn_of_alternative(&mut self, left: &Expression, right: &Expression) {
        if let ExpressionKind::Binary {
            operator: Operator::Compare(own),
            left: tested,
            right: first,
            ..
        } = &left.kind
            && own.sign() == "=="
            && matches!(
                (&first.kind, &right.kind),
                (ExpressionKind::Integer(_), ExpressionKind::Integer(2..))
            )
        {
            let [test, tested, other] =
                [left.span, tested.span, right.span].map(|own| self.written(own));
            let fix = format!("write `{test} or {tested} == {other}`");
            self.foreign(right.span, "a number other than 0 is true, so this always holds", fix);
        }
    }

    /// `[0] * n`
    fn warn_of_repetition(&mut self, product: &Expression, left: &Expression, right: &Expression) {
        if let ExpressionKind::Array(items) = &left.kind
            && let [only] = &items[..]
            && is_literal(only)
            && self.has_type(right, Type::is_integer)
        {
            let (item, count) = (self.written(only.span), self.written(right.span));
            let fix = match &*item {
                "0" => format!("for that many, write `int(zeros({count}))`"),
                "0.0" => format!("for that many, write `zeros({count})`"),
                _ if self.has_type(only, Type::is_integer) => {
                    format!("for that many, write `int(zeros({count})) + {item}`")
                }
                _ => format!("for that many, write `zeros({count}) + {item}`"),
            };
            self.foreign(product.span, "`*` multiplies the elements, and repeats none", fix);
        }
    }

    /// `f(name = value)` assigns and passes by position. That is harmless at `name`'s own position.
    fn warn_of_assigning_argument(&mut self, overloads: &[&Function], arguments: &[Argument]) {
        for (position, argument) in
            arguments.iter().enumerate().filter(|(_, own)| own.name.is_none())
        {
            let ExpressionKind::Assign { target, operator: None, value } = &argument.value.kind
            else {
                continue;
            };
            let ExpressionKind::Name(name) = &target.kind else { continue };
            let parameters =
                overloads.iter().flat_map(|function| function.parameters.iter().enumerate());
            let mut named =
                parameters.filter(|(_, parameter)| parameter.name.text == *name).peekable();
            if named.peek().is_some()
                && named
                    .all(|(own, parameter)| own != position || parameter.passing != Passing::Either)
            {
                let message = format!("this assigns to a variable `{name}`, and sets no option");
                let fix = format!("write `{name}: {}`", self.written(value.span));
                self.foreign(argument.value.span, message, fix);
            }
        }
    }

    /// Text that another language would fill in, or match as a pattern.
    fn warn_of_template(&mut self, function: &str, arguments: &[Argument]) {
        let positional = || arguments.iter().filter(|own| own.name.is_none()).map(|own| &own.value);
        for (position, argument) in positional().enumerate() {
            let ExpressionKind::Text(text) = &argument.kind else { continue };
            let fields = text.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0));
            let mut variables = fields.filter(|name| self.find_local(name).is_some());
            let has_values = position == 0 && positional().count() > 1;
            let (message, fix) = match function {
                "print" | "eprint" if let Some(name) = variables.next() => (
                    format!("`{{{name}}}` in a string is printed as it is written"),
                    format!("pass the value beside the text, as in `print(\"...\", {name})`"),
                ),
                "print" | "eprint"
                    if has_values && (has_printf_field(text) || text.contains("{}")) =>
                {
                    (
                        format!(
                            "`{function}` fills in no fields, and prints this as it is written"
                        ),
                        "list the text and the values in order; `format(x, 2)` gives two decimals"
                            .into(),
                    )
                }
                "contains" | "replace" | "split" | "starts_with" | "ends_with"
                    if position == 1 && is_pattern(text, function == "contains") =>
                {
                    (
                        format!("`{function}` takes this as plain text, not as a pattern"),
                        "`matches(text, regex)` tests for a regular expression".into(),
                    )
                }
                _ => continue,
            };
            self.foreign(argument.span, message, fix);
        }
    }
}
