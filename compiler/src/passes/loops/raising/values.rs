//! Reads one operation: as a node, and where it can as a fact about indices.

use quintet_frontend::ir::{
    Arithmetic, Comparison, LocalId, Mathematics, Operand, Operator, Type, Variable,
};
use quintet_frontend::source::Span;

use super::{Attempt, Known, Raiser, obstacle, quoted};
use crate::passes::loops::affine::{Affine, LARGEST_SYMBOL, System, at_most, equal, less};
use crate::passes::loops::nest::{Meaning, Node, Source};

/// Far enough above `LARGEST_SYMBOL` that most sums of symbols need no test.
const LARGEST_LONG: i64 = 1 << 42;

pub(super) fn constant_truth(truth: bool) -> Known {
    let mut facts: [System; 2] = Default::default();
    facts[usize::from(truth)].push(Affine::from(-1));
    Known::Truth(facts)
}

impl Raiser<'_> {
    pub(super) fn operation(
        &mut self,
        target: Option<LocalId>,
        operator: &Operator,
        operands: &[Operand],
        span: Span,
    ) -> Attempt<()> {
        let type_ = target.map_or(Type::Void, |target| self.around.function[target].type_.clone());
        let is_plain = |operand: &Operand| self.around.function.type_of(operand).is_plain();
        let target = target.map(Variable::Local);
        match (operator, target) {
            (&Operator::Load(global), Some(target)) if type_.as_array().is_some() => {
                self.known.insert(target, Known::Array(Variable::Global(global)));
            }
            (&Operator::Load(global), Some(target)) if type_.is_plain() => {
                let variable = Variable::Global(global);
                let (known, source) = (self.known_of(variable), self.source_of(variable));
                self.assign(target, known, Operator::Copy, vec![source], span);
            }
            (&Operator::Store(global), _) if is_plain(&operands[0]) => {
                let (known, source) = (self.known(&operands[0]), self.source(&operands[0]));
                self.assign(Variable::Global(global), known, Operator::Copy, vec![source], span);
            }
            (Operator::Extent(_) | Operator::Length, Some(target)) => {
                let array = self.array(&operands[0], span)?;
                let size = self.size(array, operator.clone());
                self.assign(target, Some(Known::Index(size)), Operator::Copy, Vec::new(), span);
            }
            (Operator::RequireIndex(axis), _) => {
                let array = self.array(&operands[0], span)?;
                let (index, size) = (
                    self.subscript(array, &operands[1], span)?,
                    self.size(array, Operator::Extent(*axis)),
                );
                self.require(&index, 0.into(), size - 1);
            }
            (Operator::Element(_) | Operator::Read, Some(target)) => {
                let array = self.array(&operands[0], span)?;
                let access = self.access(array, operator, &operands[1..], span)?;
                self.known.remove(&target);
                let target = self.scalar(target);
                self.nodes.push(Node::Load { target, access });
            }
            (Operator::StoreElement(..) | Operator::Write, _) => {
                let (array, rest) = match operator.changed_array() {
                    Some(array) => (array, operands),
                    None => (self.array(&operands[0], span)?, &operands[1..]),
                };
                let (indices, value) = rest.split_at(rest.len() - 1);
                let (access, source) =
                    (self.access(array, operator, indices, span)?, self.source(&value[0]));
                self.nodes.push(Node::Store { access, source });
            }
            (_, Some(target))
                if operator.only_computes()
                    && type_.is_plain()
                    && operands.iter().all(is_plain) =>
            {
                self.computation(target, operator, operands, span);
            }
            _ => return obstacle(span, self.objection(operator)),
        }
        Ok(())
    }

    fn objection(&self, operator: &Operator) -> String {
        match operator {
            Operator::Call(callee)
                if let (name, _) = &self.around.callees[callee.0]
                    && !name.starts_with('_') =>
            {
                format!("it calls `{name}`")
            }
            _ if operator.meets_world() => "it does input or output".into(),

            Operator::RequireDeclared(_) => "it may run before a variable's declaration".into(),
            Operator::Unshare(array) => {
                format!(
                    "{} may be shared with another variable in it",
                    quoted(&self.around.name_of(*array), "an array")
                )
            }
            Operator::Wrap | Operator::IsPresent | Operator::Unwrap => {
                "a value in it may be none".into()
            }
            Operator::KindOf | Operator::Cast => "a value's type is known only at run time".into(),
            Operator::RequireBelow { .. } | Operator::Lanes(_) => {
                "it uses a small array that is kept in registers".into()
            }
            _ => "it does more than compute with numbers and the elements of arrays".into(),
        }
    }

    fn assign(
        &mut self,
        variable: Variable,
        known: Option<Known>,
        operator: Operator,
        sources: Vec<Source>,
        span: Span,
    ) {
        let target = self.scalar(variable);
        self.nodes.push(match &known {
            Some(Known::Index(index)) => Node::copy(
                target,
                Source::Index(index.clone(), self.around.type_of(variable).clone()),
                span,
            ),
            _ => Node::Compute { target, operator, sources, span },
        });
        match known {
            Some(known) => self.known.insert(variable, known),
            None => self.known.remove(&variable),
        };
    }

    fn computation(
        &mut self,
        target: Variable,
        operator: &Operator,
        operands: &[Operand],
        span: Span,
    ) {
        let type_ = self.around.type_of(target).clone();
        let given: Vec<Option<Known>> =
            operands.iter().map(|operand| self.known(operand)).collect();
        let sources: Vec<Source> = operands.iter().map(|operand| self.source(operand)).collect();
        let known = match (operator, &given[..]) {
            (Operator::Copy, [only]) => only.clone(),
            (Operator::Not, [Some(Known::Truth([holds, fails]))]) => {
                Some(Known::Truth([fails.clone(), holds.clone()]))
            }
            (
                &Operator::Compare(comparison),
                [Some(Known::Index(left)), Some(Known::Index(right))],
            ) => Some(Known::Truth(compared(comparison, left.clone(), right.clone()))),
            // In a language whose comparisons give ints.
            (Operator::Convert, [truth @ Some(Known::Truth(_))]) if type_.is_integer() => {
                truth.clone()
            }
            (
                Operator::Compare(Comparison::NotEqual),
                [truth @ Some(Known::Truth(_)), Some(Known::Index(zero))],
            ) if zero.as_constant() == Some(0) => truth.clone(),
            // A language that guards its divisions compares each divisor with zero.
            (Operator::Compare(Comparison::NotEqual), _) => match operands {
                [Operand::Double(divisor), Operand::Zero(_)] => {
                    Some(constant_truth(*divisor != 0.0))
                }
                _ => None,
            },
            (Operator::Convert, [Some(only @ (Known::Index(_) | Known::Position { .. }))])
                if type_.is_integer() =>
            {
                let is_widened = type_ == Type::Long;
                if is_widened { Some(only.clone()) } else { self.fitted(only.clone(), &type_) }
            }
            (Operator::Mathematics(Mathematics::Negate), [Some(Known::Index(index))]) => {
                self.fitted(Known::Index(-index.clone()), &type_)
            }
            (
                Operator::Arithmetic(operation) | Operator::Wrapping(operation),
                [Some(left), Some(right)],
            ) => self
                .arithmetic(*operation, left.clone(), right.clone())
                .and_then(|result| self.fitted(result, &type_)),
            _ => None,
        };
        let is_safe_divisor = |divisor: &Option<Known>| matches!(divisor, Some(Known::Index(own)) if own.as_constant().is_some_and(|own| own != 0 && own != -1));
        let operator = match (operator, &known) {
            (&Operator::Arithmetic(operation), Some(Known::Position { .. })) => {
                Operator::Wrapping(operation)
            }
            (
                &Operator::Arithmetic(operation @ (Arithmetic::Divide | Arithmetic::Remainder)),
                _,
            ) if is_safe_divisor(&given[1]) => Operator::Wrapping(operation),
            _ => operator.clone(),
        };
        self.assign(target, known, operator, sources, span);
    }

    fn arithmetic(&mut self, operation: Arithmetic, left: Known, right: Known) -> Option<Known> {
        Some(match (operation, left, right) {
            (Arithmetic::Add, Known::Index(left), Known::Index(right)) => {
                Known::Index(left + right)
            }
            (Arithmetic::Subtract, left, Known::Index(right)) => {
                return self.arithmetic(Arithmetic::Add, left, Known::Index(-right));
            }
            (Arithmetic::Add, Known::Position { row, width, column }, Known::Index(more))
            | (Arithmetic::Add, Known::Index(more), Known::Position { row, width, column }) => {
                Known::Position { row, width, column: column + more }
            }
            (Arithmetic::Multiply, Known::Index(left), Known::Index(right)) => {
                self.product(left, right)?
            }
            (Arithmetic::Divide, Known::Index(left), Known::Index(right))
                if self.names.is_invariant(&left) =>
            {
                right.as_constant().filter(|&divisor| divisor > 0)?;
                Known::Index(self.quotient(left, right))
            }
            _ => return None,
        })
    }

    fn product(&mut self, left: Affine, right: Affine) -> Option<Known> {
        let rank = |side: &Affine| (!self.names.is_invariant(side), side.as_constant().is_none());
        let (width, row) = if rank(&left) < rank(&right) { (left, right) } else { (right, left) };
        if let Some(scaled) = width.as_constant().map(|factor| row.clone() * factor) {
            return Some(Known::Index(scaled));
        } else if !self.names.is_invariant(&row) {
            return self.names.is_invariant(&width).then(|| Known::Position {
                row,
                width,
                column: 0.into(),
            });
        }
        for factor in [&row, &width] {
            self.require(factor, i64::from(i32::MIN).into(), i64::from(i32::MAX).into());
        }
        Some(Known::Index(self.names.add_symbol(Meaning::Product(row, width)).into()))
    }

    pub(super) fn quotient(&mut self, dividend: Affine, divisor: Affine) -> Affine {
        match (dividend.as_constant(), divisor.as_constant()) {
            (Some(dividend), Some(divisor @ 1..)) => (dividend / divisor).into(),
            _ => self.names.add_symbol(Meaning::Quotient(dividend, divisor)).into(),
        }
    }

    /// The result of an operation that the nest will do without a test for overflow.
    fn fitted(&mut self, result: Known, type_: &Type) -> Option<Known> {
        let largest = if *type_ == Type::Int { i32::MAX.into() } else { LARGEST_LONG };
        match &result {
            // A constant that does not fit is left to fail, or is just a large long.
            Known::Index(index)
                if index.is_within_limits() && index.constant.abs() <= largest / 2 =>
            {
                self.require(index, (-largest - 1).into(), largest.into());
            }
            Known::Position { row, width, column } if column.is_within_limits() => {
                let half = (largest / 2).min(LARGEST_SYMBOL);
                let rows = self.quotient(half.into(), width.clone());
                self.require(row, -rows.clone(), rows);
                self.require(column, (-half).into(), half.into());
            }
            _ => return None,
        }
        Some(result)
    }

    pub(super) fn require(&mut self, value: &Affine, low: Affine, high: Affine) {
        self.hazards.extend(
            [less(value.clone(), low), less(high, value.clone())].map(|breach| vec![breach]),
        );
    }
}

fn compared(comparison: Comparison, left: Affine, right: Affine) -> [System; 2] {
    let decided = |holds: Affine| [vec![holds.clone()], vec![holds.negated()]];
    match comparison {
        Comparison::Less => decided(less(left, right)),
        Comparison::LessOrEqual => decided(at_most(left, right)),
        Comparison::Greater => decided(less(right, left)),
        Comparison::GreaterOrEqual => decided(at_most(right, left)),
        Comparison::Equal => [equal(left, right).into(), System::new()],
        Comparison::NotEqual => [System::new(), equal(left, right).into()],
    }
}
