//! Operations on dynamic values. The operation is checked for each type that the value may have,
//! and each type that passes becomes an arm of a switch on the tag.

use quintet_abi::Kind;

use crate::check::calls::lang_items::LangItem;
use crate::check::tables::column_of;
use crate::check::types::lattice::union;
use crate::check::types::value::Value;
use crate::check::{Checked, Checker, Halt};
use crate::ir::{Action, Block, Comparison, Operator, Type};
use crate::source::Span;

pub type Continuation<'f, C> = &'f dyn Fn(&mut C, Value) -> Checked<Value>;

struct Arm {
    kind: Kind,
    block: Block,
    result: Value,
}

impl Checker<'_> {
    /// Runs `operation` on the content of an `any`. `operands` and `action` are for the error if
    /// the content has an unsupported type.
    pub(crate) fn switch_on_tag(
        &mut self,
        tagged: &Value,
        operands: &[Value],
        action: &str,
        span: Span,
        operation: Continuation<Self>,
    ) -> Checked<Value> {
        let kind = self.apply(Operator::KindOf, &[tagged], Type::Long, span);
        let scalars = [Type::Long, Type::Double, Type::Text, Type::Bool, Type::Char, Type::Float];
        let cases = scalars
            .map(|type_| (type_.kind(), type_))
            .into_iter()
            .chain([(Kind::None, Type::none())]);
        self.tag_switch(&kind, cases, (operands, action), span, &|checker, type_| {
            let content = match type_ == Type::none() {
                true => Value::none(tagged.span),
                false => checker.convert(tagged.clone(), &type_)?,
            };
            operation(checker, content)
        })
    }

    /// Runs `operation` on a column's cells, as an array of their own type.
    pub(crate) fn on_column_cells(
        &mut self,
        column: &Value,
        operands: &[Value],
        action: &str,
        span: Span,
        operation: Continuation<Self>,
    ) -> Checked<Value> {
        let with_cells = |checker: &mut Self, cell: Type| {
            let cells = checker.convert(column.clone(), &Type::array(cell.or_none(), 1))?;
            operation(checker, cells)
        };
        if let Type::Column(cell) = &column.type_
            && **cell != Type::Any
        {
            return with_cells(self, Type::clone(cell));
        }
        let kind = self.call_library(LangItem::ColumnKind, vec![column.clone()], span)?;
        let cases = [Type::Long, Type::Double, Type::Text, Type::Bool, Type::Any]
            .map(|cell| (cell.kind(), cell));
        self.tag_switch(&kind, cases, (operands, action), span, &with_cells)
    }

    /// The column of these cells, named as `model` is.
    pub(crate) fn column_like(
        &mut self,
        model: &Value,
        cells: Value,
        span: Span,
    ) -> Checked<Value> {
        if let Type::Column(_) = cells.type_ {
            let type_ = cells.type_.clone();
            let column =
                self.call_library(LangItem::NamedLike, vec![model.clone(), cells], span)?;
            return Ok(self.retyped(column, &type_));
        }
        let Some(array) = cells.type_.as_array() else { return Ok(cells) };
        let type_ = column_of(&array.element);
        let column = self.call_library(LangItem::ColumnLike, vec![model.clone(), cells], span)?;
        Ok(self.retyped(column, &type_))
    }

    fn tag_switch(
        &mut self,
        kind: &Value,
        cases: impl IntoIterator<Item = (Kind, Type)>,
        (operands, action): (&[Value], &str),
        span: Span,
        operation: &dyn Fn(&mut Self, Type) -> Checked<Value>,
    ) -> Checked<Value> {
        let (reported, is_reachable) =
            (self.frame.findings.errors().len(), self.frame.flow.is_reachable());
        let (mut arms, mut refusals) = (Vec::new(), Vec::new());
        for (kind, type_) in cases {
            let calls = self.frame.findings.calls().len();
            let (block, result) =
                self.warning_at_run_time(|checker| checker.in_block(|own| operation(own, type_)));
            let errors = self.frame.findings.take_errors_after(reported);
            match result {
                Ok(result) => arms.push(Arm { kind, block, result }),
                Err(Halt) if errors.is_empty() => return Err(Halt),
                Err(Halt) => {
                    self.frame.findings.truncate_calls(calls);
                    refusals.push(errors);
                }
            }
        }
        if arms.iter().all(|arm| arm.kind == Kind::None) {
            let errors = self.errors_of_arms(refusals, operands, action, span);
            self.frame.findings.add_errors(errors);
            return Err(Halt);
        }

        // Column results of the none and mixed-cell arms would only make the result type vaguer.
        let is_vague = |arm: &&Arm| {
            matches!(arm.kind, Kind::None | Kind::Any)
                && matches!(arm.result.type_, Type::Column(_))
        };
        let telling = arms.iter().filter(|arm| !is_vague(arm));
        let type_ = telling.fold(Type::Never, |type_, arm| union(&type_, &arm.result.type_));
        let target = self.temporary(type_.clone());
        let failure =
            std::iter::once(Value::text(action, span)).chain(operands.iter().cloned()).collect();
        let (mut rest, failure) =
            self.in_block(|checker| checker.call_library(LangItem::FailOperands, failure, span));
        failure?;
        for Arm { kind: wanted, mut block, result } in arms.into_iter().rev() {
            self.extend_block(&mut block, |checker| {
                let result = match result.type_.has_layout_of(&type_) {
                    true => result,
                    false => checker.convert(result, &type_)?,
                };
                checker.copy_into(target, result.operand, span);
                Ok(())
            })?;
            (rest, ()) = self.in_block(|checker| {
                let wanted = Value::long(wanted as i64, span);
                let matches = checker.apply_comparison(kind, Comparison::Equal, &wanted, span);
                checker.emit(
                    Action::If { condition: matches.operand, then: block, otherwise: rest },
                    span,
                );
            });
        }
        self.frame.builder.append(rest);
        self.frame.flow.set_reachable(is_reachable);
        Ok(Value::new(target, type_, span))
    }
}
