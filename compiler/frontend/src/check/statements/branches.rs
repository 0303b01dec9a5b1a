//! Branches: `if`, narrowing by a test for none, and join points.

use std::collections::BTreeSet;

use crate::check::coerce::tagged_numbers::tagged_kind;
use crate::check::types::lattice::{join, widen};
use crate::check::types::value::Value;
use crate::check::variables::flow::{Assigned, State, States};
use crate::check::{Checked, Checker};
use crate::ir::{Action, Block, Operand, Type};
use crate::source::Span;
use crate::syntax::ast::{Comparison, Expression, ExpressionKind, Operator, Statement};

/// The code and flow changes of one branch. The flow state is rewound once it has been checked.
pub struct Branch {
    pub block: Block,
    changes: States,
    is_reachable: bool,
}

impl<'a> Checker<'a> {
    pub(crate) fn branch<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> (Branch, T) {
        let mark = self.frame.flow.mark();
        let (block, result) = self.in_block(check);
        let is_reachable = self.frame.flow.is_reachable();
        (Branch { block, changes: self.frame.flow.rewind(mark), is_reachable }, result)
    }

    /// Emits an `if` over two branches, and joins their flow states.
    pub(crate) fn choose(&mut self, condition: Operand, mut branches: [Branch; 2], span: Span) {
        if let Operand::Bool(truth) = condition {
            branches[usize::from(truth)].is_reachable = false;
        }
        let mut live: Vec<&mut Branch> =
            branches.iter_mut().filter(|branch| branch.is_reachable).collect();
        let changed: BTreeSet<_> =
            live.iter().flat_map(|branch| branch.changes.keys().copied()).collect();
        for variable in changed {
            let before = self.frame.flow.state(variable);
            let state_in =
                |branch: &Branch| branch.changes.get(&variable).unwrap_or(&before).clone();
            let states = live.iter().map(|branch| state_in(branch));
            let Some(joined) = states.reduce(|left, right| left.join(&right)) else { continue };
            for branch in &mut live {
                let from = state_in(branch);
                self.extend_block(&mut branch.block, |checker| {
                    checker.change_storage(variable, &from, &joined, span)
                });
            }
            self.frame.flow.set(variable, joined);
        }
        self.frame.flow.set_reachable(!live.is_empty());
        let [then, otherwise] = branches.map(|branch| branch.block);
        match condition {
            Operand::Bool(truth) => self.frame.builder.append(if truth { then } else { otherwise }),
            _ => self.emit(Action::If { condition, then, otherwise }, span),
        }
    }

    /// A statement's condition. After a halt it is a placeholder, so the body is still checked.
    pub(crate) fn condition(&mut self, condition: &Expression) -> Operand {
        let truth = self.whole_condition(condition);
        self.recover(truth).map_or(Operand::Zero(Type::Bool), |truth| truth.operand)
    }

    pub(crate) fn if_statement(
        &mut self,
        arms: &'a [(Expression, Statement)],
        otherwise: Option<&'a Statement>,
    ) {
        let Some(((condition, body), later)) = arms.split_first() else {
            return otherwise.into_iter().for_each(|body| self.body(body));
        };
        let truth = self.condition(condition);
        let (then, ()) = self.branch(|checker| {
            checker.narrow(condition, true);
            checker.body(body);
        });
        let (rest, ()) = self.branch(|checker| {
            checker.narrow(condition, false);
            checker.if_statement(later, otherwise);
        });
        self.choose(truth, [then, rest], condition.span);
    }

    /// Narrows the optional variables that cannot be none when `condition` is `outcome`, such as
    /// `x` when `x != none` is true. Returns whether there were any.
    pub(crate) fn narrow(&mut self, condition: &Expression, outcome: bool) -> bool {
        let (mut tested, mut is_narrowed) = (Vec::new(), false);
        present_when(condition, outcome, &mut tested);
        if tested.is_empty() || condition.contains(&Expression::is_assignment) {
            return false;
        }
        for (name, span) in tested {
            let variable =
                self.find_local(name).filter(|&variable| !self.frame.scopes[variable].is_global);
            let Some(variable) = variable else { continue };
            if let State { type_: Type::Optional(inner), shape, assigned: Assigned::Always } =
                self.frame.flow.state(variable)
                && *inner != Type::Never
            {
                let current = Type::Optional(inner);
                let current = Value::new(self.local(variable, &current), current, span);
                let present = self.unwrap(&current).with_shape(shape);
                self.store_variable(variable, &present);
                is_narrowed = true;
            }
        }
        is_narrowed
    }

    /// `usual butthistime (condition) exception`. Only the side that is chosen runs.
    pub(crate) fn choice(
        &mut self,
        [usual, condition, exception]: [&Expression; 3],
        expected: Option<&Type>,
    ) -> Checked<Value> {
        let truth = self.condition_value(condition);
        let truth = self.recover(truth).unwrap_or(Value::zero(Type::Bool, condition.span));
        let sides = std::cell::RefCell::new(Vec::new());
        let side = |checker: &mut Self, side: &Expression, outcome: bool| {
            checker.narrow(condition, outcome);
            checker
                .value(side, expected)
                .inspect(|value| sides.borrow_mut().insert(0, value.clone()))
        };
        let chosen = self.select(
            &truth,
            |checker| side(checker, exception, true),
            |checker| side(checker, usual, false),
            join,
        )?;
        let sides = sides.into_inner();
        match widen(&sides[0].type_, &sides[1].type_) {
            Some(_) => Ok(chosen),
            None => Err(self.invalid_operands(
                "butthistime",
                &sides,
                condition.span,
                Some("both values must have one type"),
            )),
        }
    }

    /// Emits a conditional expression, whose value is that of the branch that runs. `merge` gives a
    /// type that holds both results.
    pub(crate) fn select(
        &mut self,
        condition: &Value,
        then: impl FnOnce(&mut Self) -> Checked<Value>,
        otherwise: impl FnOnce(&mut Self) -> Checked<Value>,
        merge: fn(&Type, &Type) -> Type,
    ) -> Checked<Value> {
        let span = condition.span;
        let (mut first, first_value) = self.branch(then);
        let (mut second, second_value) = self.branch(otherwise);
        let (first_value, second_value) = (first_value?, second_value?);
        // A path that stops the program has no value.
        let values = [(&mut first, first_value), (&mut second, second_value)];
        let values: Vec<_> =
            values.into_iter().filter(|(_, value)| value.type_ != Type::Void).collect();
        let kind = tagged_kind(&Vec::from_iter(values.iter().map(|(_, value)| value.clone())));
        let types = values.iter().map(|(_, value)| value.type_.clone());
        let mut result = Value::void(span);
        if let Some(type_) = types.reduce(|left, right| merge(&left, &right)) {
            let target = self.temporary(type_.clone());
            for (branch, value) in values {
                self.extend_block(&mut branch.block, |checker| {
                    let value = checker.widen_to(value, kind)?;
                    let converted = checker.convert(value, &type_)?;
                    checker.copy_into(target, converted.operand, span);
                    Ok(())
                })?;
            }
            result = Value::new(target, type_, span).holding(kind);
        }
        self.choose(condition.operand.clone(), [first, second], span);
        Ok(result)
    }
}

/// Collects the variables that are not none if `condition` evaluates to `outcome` or to none.
fn present_when<'e>(condition: &'e Expression, outcome: bool, names: &mut Vec<(&'e str, Span)>) {
    match &condition.kind {
        ExpressionKind::Not(inner) => present_when(inner, !outcome, names),
        ExpressionKind::Binary { operator, left, right, .. } => match (operator, outcome) {
            (Operator::And, true) | (Operator::Or, false) => {
                present_when(left, outcome, names);
                present_when(right, outcome, names);
            }
            (Operator::Compare(Comparison::NotEqual), true)
            | (Operator::Compare(Comparison::Equal), false) => {
                if let (ExpressionKind::Name(name), ExpressionKind::None)
                | (ExpressionKind::None, ExpressionKind::Name(name)) = (&left.kind, &right.kind)
                {
                    names.push((name, condition.span));
                }
            }
            _ => {}
        },
        _ => {}
    }
}
