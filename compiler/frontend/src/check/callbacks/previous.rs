//! `~e`: what `e` was at a callback's previous check.
//!
//! Each `~e` has a cell for its latest value and a cell for its previous value. A check moves
//! latest to previous, and computes `e` again. If `e` fails, the fault is stored instead of the
//! value, and is reported only when that `~e` is read.

use super::{Context, Names};
use crate::check::calls::lang_items::LangItem;
use crate::check::infer::facts::Fact;
use crate::check::types::lattice::join;
use crate::check::types::value::Value;
use crate::check::{Checked, Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::{GlobalId, GlobalRole, Operator, Type};
use crate::source::Span;
use crate::syntax::ast::{Comparison, Expression, ExpressionKind};
use crate::syntax::mentions::Mentions;

/// The cells that a check moves, as (from, to).
const VALUE: (&str, &str) = ("latest", "previous");
const FAULT: (&str, &str) = ("latest_fault", "previous_fault");

fn operand_of(previous: &Expression) -> &Expression {
    previous.children()[0]
}

impl<'a> Checker<'a> {
    fn cell(&mut self, context: Context, place: Span, name: &'static str, type_: Type) -> GlobalId {
        self.global(
            (Fact::Variable(context.owner, place), name),
            name.into(),
            &type_,
            GlobalRole::Hidden,
        )
    }

    /// A cell of a `~e`, or `None` if it was never made, as when checking the `~e` halted.
    fn existing_cell(
        &self,
        context: Context,
        previous: Span,
        name: &'static str,
    ) -> Option<GlobalId> {
        self.global_ids.get(&(Fact::Variable(context.owner, previous), name)).copied()
    }

    /// Only a variable and the library's `len` of one are sure not to fail.
    fn can_fail(&self, operand: &Expression) -> bool {
        match &operand.kind {
            ExpressionKind::Name(_) => false,
            ExpressionKind::Call { function, arguments } if &*function.text == "len" => {
                self.definitions.function("len", function.span.file).is_some()
                    || arguments
                        .iter()
                        .any(|argument| !matches!(argument.value.kind, ExpressionKind::Name(_)))
            }
            _ => true,
        }
    }

    /// Checks each `~e` of a callback that is being activated, and resets its cells.
    pub(crate) fn init_previous_values(
        &mut self,
        context: Context,
        mentions: &Mentions<'a>,
        names: &Names,
    ) -> Checked<()> {
        for &(name, span) in &mentions.own_under_previous {
            let diagnostic = Diagnostic::new(
                span,
                format!("`~` cannot be used on `{name}`, which the callback itself declares"),
            );
            self.report(diagnostic.label("this did not exist at the previous check"));
        }
        self.each(&mentions.previous, |checker, &previous| {
            let (operand, span) = (operand_of(previous), previous.span);
            if mentions
                .own_under_previous
                .iter()
                .any(|(_, own)| span.start <= own.start && own.end <= span.end)
            {
                return Err(Halt);
            }
            let capture = checker.callback_part(context, span, names, Type::Void, &|checker| {
                let captured = checker.capture(context, operand, span);
                checker.recover(captured);
                None
            })?;
            checker.captures.insert((context.owner, span), capture);
            let latest = checker.existing_cell(context, span, VALUE.0).ok_or(Halt)?;
            let zero = checker.empty_value(&checker.globals[latest.0].type_.clone(), span)?;
            checker.perform(Operator::Store(latest), &[&zero], span);
            if let Some(fault) = checker.existing_cell(context, span, FAULT.0) {
                checker.perform(Operator::Store(fault), &[&Value::zero(Type::Any, span)], span);
            }
            Ok(())
        })?;
        if !mentions.previous.is_empty() {
            let is_new = self.cell(context, context.span, "is_new", Type::Bool);
            self.perform(
                Operator::Store(is_new),
                &[&Value::bool(true, context.span)],
                context.span,
            );
        }
        Ok(())
    }

    fn capture(&mut self, context: Context, operand: &Expression, span: Span) -> Checked<()> {
        use ExpressionKind::{Call, ErrorNode, Field, Index, Name};
        if !matches!(operand.kind, Name(_) | Index { .. } | Field { .. } | Call { .. } | ErrorNode)
        {
            let diagnostic = Diagnostic::new(span, "`~` applies to a name, an element or a call");
            return Err(self.report(diagnostic.note("put it on each name, as in `~a + ~b`")));
        }
        let value = self.whole_expression(operand, None)?;
        let [latest, _] =
            [VALUE.0, VALUE.1].map(|name| self.cell(context, span, name, value.type_.clone()));
        if self.can_fail(operand) {
            self.cell(context, span, FAULT.0, Type::Any);
            self.cell(context, span, FAULT.1, Type::Any);
        }
        self.perform(Operator::Store(latest), &[&value], span);
        Ok(())
    }

    /// Emits the start of a callback's check, which shifts and recomputes each `~e`.
    pub(crate) fn update_previous_values(
        &mut self,
        context: Context,
        mentions: &Mentions,
    ) -> Checked<()> {
        if mentions.previous.is_empty() {
            return Ok(());
        }
        let [is_new, is_first] =
            ["is_new", "is_first"].map(|name| self.cell(context, context.span, name, Type::Bool));
        self.move_cell(is_new, is_first, context.span);
        self.perform(Operator::Store(is_new), &[&Value::bool(false, context.span)], context.span);
        for span in mentions.previous.iter().map(|previous| previous.span) {
            for (from, to) in [VALUE, FAULT] {
                if let (Some(from), Some(to)) =
                    (self.existing_cell(context, span, from), self.existing_cell(context, span, to))
                {
                    self.move_cell(from, to, span);
                }
            }
            let capture = *self.captures.get(&(context.owner, span)).ok_or(Halt)?;
            self.frame.findings.add_call(capture, span);
            match self.existing_cell(context, span, FAULT.0) {
                None => self.perform(Operator::Call(capture), &[], span),
                Some(fault) => {
                    let cause = self.as_callback(span, |checker| {
                        checker.apply(Operator::Attempt(capture), &[], Type::Any, span)
                    });
                    self.perform(Operator::Store(fault), &[&cause], span);
                }
            }
        }
        Ok(())
    }

    fn move_cell(&mut self, from: GlobalId, to: GlobalId, span: Span) {
        let value = self.load(from, span);
        self.perform(Operator::Store(to), &[&value], span);
    }

    pub(crate) fn previous_value(&mut self, span: Span) -> Checked<Value> {
        let Some(context) = self.frame.callbacks.context else {
            let diagnostic =
                Diagnostic::new(span, "`~` can only be used in a `buteverytime` callback");
            return Err(self.report(
                diagnostic.note("it gives a value as it was at that callback's previous check"),
            ));
        };
        if let Some(fault) = self.existing_cell(context, span, FAULT.1) {
            let cause = self.load(fault, span);
            let has_failed = self.is_present(&cause);
            let is_sound = self.apply(Operator::Not, &[&has_failed], Type::Bool, span);
            self.require(&is_sound, |checker| {
                checker.call_library(LangItem::Fail, vec![cause], span)
            })?;
        }
        let previous = self.existing_cell(context, span, VALUE.1).ok_or(Halt)?;
        Ok(self.load(previous, span))
    }

    /// At a callback's first check, nothing is equal to a `~e`.
    pub(crate) fn unequal_at_first(
        &mut self,
        comparison: Comparison,
        sides: [&Expression; 2],
        span: Span,
        compare: impl FnOnce(&mut Self) -> Checked<Value>,
    ) -> Checked<Value> {
        let has_previous =
            sides.iter().any(|side| matches!(side.kind, ExpressionKind::Previous(_)));
        let Some(context) =
            self.frame.callbacks.context.filter(|_| has_previous && comparison.is_equality())
        else {
            return compare(self);
        };
        let is_first = self.cell(context, context.span, "is_first", Type::Bool);
        let is_first = self.load(is_first, span);
        let later = |checker: &mut Self| {
            let result = compare(checker)?;
            if result.rank() > 0 { checker.coerce_to_condition(result) } else { Ok(result) }
        };
        self.select(
            &is_first,
            |_| Ok(Value::bool(comparison == Comparison::NotEqual, span)),
            later,
            join,
        )
    }
}
