//! Loops. A variable that changes in a loop has the same state at the loop header, the step and
//! every exit.

use crate::check::calls::lang_items::LangItem;
use crate::check::containers::positions::Position;
use crate::check::types::lattice::bounded;
use crate::check::types::patterns::Annotation;
use crate::check::types::value::Value;
use crate::check::variables::flow::Mark;
use crate::check::{Checked, Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::{Action, Block, HandleType, Indexing, Operand, Operator, Type};
use crate::source::Span;
use crate::syntax::ast::{self, Expression, Name, Statement};

struct LoopContext {
    span: Span,
    head: Mark,
    has_exit: bool,
}

/// The loops around the statement being checked, innermost last.
#[derive(Default)]
pub struct Loops(Vec<LoopContext>);

impl<'a> Checker<'a> {
    /// Widens the variables that earlier checks of this loop saw change to their loop-header types.
    fn widen_for_loop(&mut self, span: Span) {
        let changing = self.facts.loops.get(&(self.frame.id(), span)).cloned().unwrap_or_default();
        for (place, widest) in changing {
            if let Some(variable) = self.frame.scopes.declared_at(place) {
                let current = self.frame.flow.state(variable);
                let head = current.join(&widest);
                self.change_storage(variable, &current, &head, span);
                self.frame.flow.set(variable, head);
            }
        }
    }

    /// Converts every variable back to its state at the innermost loop's header. If a variable no
    /// longer fits that state, the state is widened and the function is checked again.
    fn return_to_head(&mut self) {
        let Some(&LoopContext { span, head, .. }) = self.frame.loops.0.last() else { return };
        if !self.frame.flow.is_reachable() {
            return;
        }
        for (variable, at_head) in self.frame.flow.changed_since(head) {
            let now = self.frame.flow.state(variable);
            let mut widest = at_head.join(&now);
            widest.type_ = bounded(&at_head.type_, widest.type_);
            if widest == at_head {
                self.change_storage(variable, &now, &at_head, span);
            } else {
                let changing = self.facts.loops.entry((self.frame.id(), span)).or_default();
                let place = self.frame.scopes[variable].name.span;
                let known = changing.entry(place).or_insert_with(|| widest.clone());
                *known = known.join(&widest);
                self.frame.mark_stale();
            }
        }
    }

    /// A loop's body or step, which starts and ends in the loop header's state.
    fn loop_part(&mut self, check: impl FnOnce(&mut Self)) -> Block {
        let (branch, ()) = self.branch(|checker| {
            check(checker);
            checker.return_to_head();
        });
        branch.block
    }

    fn in_loop(&mut self, span: Span, has_exit: bool, build: impl FnOnce(&mut Self) -> Action) {
        self.widen_for_loop(span);
        self.frame.loops.0.push(LoopContext { span, head: self.frame.flow.mark(), has_exit });
        self.frame.builder.note_written_loop(span);
        let action = build(self);
        self.emit(action, span);
        let has_exit = self.frame.loops.0.pop().is_some_and(|context| context.has_exit);
        // Using the newly widened states now saves one more check for each loop that follows.
        self.widen_for_loop(span);
        self.frame.flow.set_reachable(self.frame.flow.is_reachable() && has_exit);
    }

    pub(crate) fn leave_iteration(&mut self, action: Action, span: Span) -> Checked<()> {
        let is_break = matches!(action, Action::Break);
        let is_reachable = self.frame.flow.is_reachable();
        let Some(context) = self.frame.loops.0.last_mut() else {
            let word = if is_break { "break" } else { "continue" };
            return self.error(
                span,
                match self.frame.callbacks.is_inside_one() {
                    true => format!("`{word}` in a callback cannot leave a loop outside it"),
                    false => format!("`{word}` can only stand inside a loop"),
                },
            );
        };
        context.has_exit |= is_break && is_reachable;
        self.return_to_head();
        self.emit(action, span);
        self.frame.flow.set_reachable(false);
        Ok(())
    }

    pub(crate) fn conditional_loop(
        &mut self,
        condition: Option<&Expression>,
        step: &'a [Statement],
        body: &'a Statement,
        span: Span,
    ) {
        self.in_loop(span, false, |checker| {
            let body = checker.loop_part(|checker| {
                if let Some(condition) = condition {
                    checker.break_unless(condition);
                }
                checker.body(body);
            });
            Action::Loop { body, step: checker.loop_part(|checker| checker.statements(step)) }
        });
    }

    fn break_unless(&mut self, condition: &Expression) {
        let truth = self.condition(condition);
        if truth != Operand::Bool(true) {
            self.break_if_not(truth, condition.span);
            self.narrow(condition, true);
        }
    }

    fn break_if_not(&mut self, truth: Operand, span: Span) {
        let (stay, ()) = self.branch(|_| ());
        let (leave, _) = self.branch(|checker| checker.leave_iteration(Action::Break, span));
        self.choose(truth, [stay, leave], span);
    }

    pub(crate) fn for_each(
        &mut self,
        type_: Option<&ast::Type>,
        variable: &Name,
        items: &Expression,
        body: &'a Statement,
        span: Span,
    ) {
        let items = self.whole_expression(items, None).and_then(|items| self.iterable(items));
        let items = self.recover(items);
        self.frame.lints.note_loop(variable, items.as_ref().map(|(items, _)| &items.type_));
        let index = self.temporary(Type::Long);
        self.in_loop(span, true, |checker| {
            let body = checker.loop_part(|checker| {
                checker.in_scope(|checker| {
                    let item = items.as_ref().ok_or(Halt).and_then(|(items, _)| {
                        checker.item(items, Value::new(index, Type::Long, items.span))
                    });
                    checker.loop_variable(variable, type_, item);
                    checker.body(body);
                });
            });
            let length =
                items.as_ref().map_or(Operand::Long(0), |(_, length)| length.operand.clone());
            Action::Count { index, length, body }
        });
    }

    fn loop_variable(&mut self, name: &Name, type_: Option<&ast::Type>, item: Checked<Value>) {
        let item = item.and_then(|item| self.convert_to_language(item));
        let assigned = self.find_local(&name.text).filter(|_| {
            !self.frame.rules().declares_variables()
                || self.frame.scopes.hoisted(&name.text).is_some()
        });
        let Some(variable) = assigned else {
            let annotation = type_.map_or(Ok(Annotation::Inferred), |type_| self.annotation(type_));
            self.initialise(name, annotation, type_, item);
            return;
        };
        // Two loops may use one name for items of different types.
        let annotation = match &self.frame.scopes[variable].annotation {
            Annotation::Inferred => Annotation::Changing,
            other => other.clone(),
        };
        let stored = item.and_then(|item| self.assign_as(variable, item, &annotation));
        if self.recover(stored).is_none() {
            self.forget_value(variable, false);
        }
    }

    /// A snapshot of the value to iterate over, which the body cannot change, and its length.
    fn iterable(&mut self, items: Value) -> Checked<(Value, Value)> {
        let (span, is_positional) = (items.span, self.frame.rules().has_positional_containers);
        let items = self.present(items, "to go over")?;
        let items = match &items.type_ {
            Type::Handle(handle) if let HandleType::Chunks(_) = **handle => {
                let reading = self.call_library(LangItem::Open, vec![items.clone()], span)?;
                return Ok((self.retyped(reading, &items.type_), Value::long(i64::MAX, span)));
            }
            Type::Handle(handle) if let HandleType::Groups { .. } = **handle => {
                self.apply(Operator::Copy, &[&items], items.type_.clone(), span)
            }
            Type::Array(_) | Type::Column(_) | Type::Text | Type::Table(_) => self
                .apply(Operator::Copy, &[&items], items.type_.clone(), span)
                .with_shape(items.shape),
            Type::Map(_) => self.call_library(
                if is_positional { LangItem::Values } else { LangItem::Keys },
                vec![items],
                span,
            )?,
            Type::Any => self.call_library(
                LangItem::Items,
                vec![items, Value::bool(is_positional, span)],
                span,
            )?,
            Type::Never => self.empty_value(&Type::array(Type::Never, 1), span)?,
            _ => {
                let type_ = self.spell(&items.type_);
                let diagnostic = Diagnostic::new(span, format!("`for` cannot go over {type_}"))
                    .label(format!("this is {type_}"))
                    .note("to count, go over `range(0, n)`");
                return Err(self.report(diagnostic));
            }
        };
        let length = match items.type_ {
            Type::Array(_) if is_positional => {
                self.apply(Operator::Length, &[&items], Type::Long, span)
            }
            _ => self.call_library(LangItem::Len, vec![items.clone()], span)?,
        };
        Ok((items, length))
    }

    fn item(&mut self, items: &Value, index: Value) -> Checked<Value> {
        let span = items.span;
        if let Some(HandleType::Chunks(rows)) = items.type_.as_handle() {
            let next = self.call_library(LangItem::Next, vec![items.clone()], span)?;
            let has_more = self.is_present(&next);
            self.break_if_not(has_more.operand, span);
            let part = self.unwrap(&next);
            return Ok(self.retyped(part, &Type::Table(rows.clone())));
        }
        match items.type_.as_array() {
            Some(array) if array.element == Type::Never => {
                let type_ = self.filled_type(Type::Never, span)?;
                self.empty_value(&type_, span)
            }
            Some(array) if array.rank == 1 || self.frame.rules().has_positional_containers => {
                Ok(self.apply(
                    Operator::Element(Indexing::Flat),
                    &[items, &index],
                    array.element.clone(),
                    span,
                ))
            }
            _ => self.subscript(items.clone(), &[Position::Index(index)], span),
        }
    }
}
