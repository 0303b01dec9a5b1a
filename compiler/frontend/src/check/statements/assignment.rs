//! Assigning to a variable or a part of one.

use crate::check::containers::positions::{Group, Position, block_of, chain, split_for};
use crate::check::types::lattice::widen;
use crate::check::types::patterns::Annotation;
use crate::check::types::value::{Origin, Shape, Value};
use crate::check::variables::{Variable, VariableId};
use crate::check::{Checked, Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::Type;
use crate::source::Span;
use crate::syntax::ast::{Argument, Arithmetic, Expression, ExpressionKind, Name};

struct Place {
    variable: VariableId,
    variable_span: Span,
    groups: Vec<Group>,
}

/// The type of the part of `whole` that these positions select, if only arrays are indexed.
fn part_type(whole: &Type, positions: &[Position]) -> Option<Type> {
    if positions.is_empty() {
        return Some(whole.clone());
    }
    let array = whole.present().as_array()?;
    let (own, rest) = split_for(array, positions);
    if own.is_empty() {
        return None;
    }
    part_type(&block_of(array, Shape::UNKNOWN, own).0, rest)
}

impl Checker<'_> {
    pub(crate) fn assignment(
        &mut self,
        target: &Expression,
        operator: Option<Arithmetic>,
        value: &Expression,
        span: Span,
    ) -> Checked<Value> {
        let reported = self.frame.findings.errors().len();
        let sources = &self.parsed.sources;
        let is_target = |part: &Expression| sources.text(part.span) == sources.text(target.span);
        let is_update = operator.is_some() || !chain(target).1.is_empty() && value.has(&is_target);
        let place = self.place(target, is_update);
        let expected = place.as_ref().ok().and_then(|place| self.expected_in(place));
        let old = match (&place, operator) {
            (Ok(place), Some(_)) => Some(self.read_place(place)),
            _ => None,
        };
        let beside = old.as_ref().and_then(|old| old.as_ref().ok());
        self.want_fraction(value, expected.as_ref());
        let value = self.operand_beside(beside, value, expected.as_ref());
        let place = place?;
        let stored = value.and_then(|value| {
            let value = match operator.zip(old) {
                Some((operator, old)) => self.arithmetic(operator, old?, value, span)?.at(span),
                None => value,
            };
            self.write_place(&place, value)
        });
        if let Ok(stored) = &stored {
            self.index_type(target.span, &stored.type_);
        }
        if stored.is_err() && place.groups.is_empty() {
            self.forget_value(place.variable, self.frame.findings.errors().len() > reported);
        }
        stored
    }

    /// `d[k] = append(d[k], x)` would copy the array while `d` still holds it, so it is done as
    /// `d[k][] = x`. Returns whether the statement had that form.
    pub(crate) fn append_in_place(&mut self, statement: &Expression) -> Checked<bool> {
        let ExpressionKind::Assign { target, operator: None, value } = &statement.kind else {
            return Ok(false);
        };
        let ExpressionKind::Call { function, arguments } = &value.kind else { return Ok(false) };
        let [Argument { name: None, value: array }, Argument { name: None, value: element }] =
            &arguments[..]
        else {
            return Ok(false);
        };
        let (sources, definitions) = (&self.parsed.sources, self.definitions);
        let is_own = |name: &Name| definitions.function(&name.text, name.span.file).is_some();
        let has_effect = |part: &Expression| {
            part.is_assignment()
                || matches!(&part.kind, ExpressionKind::Call { function, .. } if is_own(function))
        };
        let is_plain = |part: &Expression| !matches!(part.kind, ExpressionKind::Call { .. });
        if &*function.text != "append"
            || chain(target).1.is_empty()
            || sources.text(target.span) != sources.text(array.span)
            || value.has(&has_effect)
            || target.has(&|part| !is_plain(part))
        {
            return Ok(false);
        }
        let mut place = self.place(target, true)?;
        let (_, old) = self.in_block(|checker| checker.read_place(&place));
        let [group] = &mut place.groups[..] else { return Ok(false) };
        let type_ = old?.type_;
        if !(type_ == Type::Any || type_.as_array().is_some_and(|array| array.rank == 1))
            || group.positions.iter().any(Position::is_slice)
        {
            return Ok(false);
        }
        group.positions.push(Position::End);
        let element = self.value(element, None)?;
        self.write_place(&place, element).map(|_| true)
    }

    pub(crate) fn step(
        &mut self,
        target: &Expression,
        operator: Arithmetic,
        yields_old: bool,
        span: Span,
    ) -> Checked<Value> {
        let place = self.place(target, true)?;
        let old = self.read_place(&place)?;
        if !(old.type_.present().is_number()
            || matches!(old.type_.present(), Type::Any | Type::Never))
        {
            return Err(self.invalid_operands(&operator.sign().repeat(2), &[old], span, None));
        }
        let one = self.integer(1, span)?;
        let new = self.arithmetic(operator, old.clone(), one, span)?;
        let new = self.write_place(&place, new)?;
        // Wherever the result is used, the read was a copy: see `has_inner_assignment`.
        Ok(if yields_old { old } else { new })
    }

    /// Resolves an assignment's target. `is_update` says that it is also read, as in `x += 1`.
    fn place(&mut self, target: &Expression, is_update: bool) -> Checked<Place> {
        let (root, links) = chain(target);
        let variable = match &root.kind {
            ExpressionKind::Name(name) => self.find_variable(name, root.span),
            ExpressionKind::ErrorNode => Err(Halt),
            _ => {
                let diagnostic = Diagnostic::new(target.span, "this cannot be assigned to");
                Err(self.report(
                    diagnostic.label("only a variable, or an element, slice or field of one, can"),
                ))
            }
        };
        let mut groups = self.groups(&links);
        let last = groups.iter_mut().flatten().last().and_then(|group| group.positions.last_mut());
        if let Some(Position::Field(name) | Position::Index(name)) = last
            && is_update
            && *name.type_.present() == Type::Text
        {
            name.origin = Origin::UpdatedName;
        }
        if let Ok(Variable { name, is_constant: true, .. }) =
            variable.as_ref().map(|&variable| &self.frame.scopes[variable])
        {
            let diagnostic = Diagnostic::new(
                target.span,
                format!("`{}` is a constant, and cannot be assigned again", name.text),
            );
            return Err(self.report(diagnostic.related(name.span, "declared `constant` here")));
        }
        Ok(Place { variable: variable?, variable_span: root.span, groups: groups? })
    }

    fn expected_in(&mut self, place: &Place) -> Option<Type> {
        self.frame.scopes[place.variable].annotation.expected()?;
        let whole = self.state_of(place.variable, place.variable_span).ok()?.type_;
        place.groups.iter().try_fold(whole, |whole, group| part_type(&whole, &group.positions))
    }

    fn read_place(&mut self, place: &Place) -> Checked<Value> {
        let whole = self.read_variable(place.variable, place.variable_span)?;
        self.follow(whole, &place.groups)
    }

    /// Gives the value as it was stored.
    fn write_place(&mut self, place: &Place, value: Value) -> Checked<Value> {
        let &Place { variable, variable_span, .. } = place;
        let group = match &place.groups[..] {
            [] => return self.assign_variable(variable, value),
            [only] => only,
            [.., last] => {
                let diagnostic =
                    Diagnostic::new(last.span, "a part of a slice cannot be assigned to");
                return Err(self.report(
                    diagnostic.note("give the positions in one bracket, as in `m[1:3, 0]`"),
                ));
            }
        };
        let mut type_ = self.state_of(variable, variable_span)?.type_;
        let annotation = &self.frame.scopes[variable].annotation;
        let is_inferred = !matches!(annotation, Annotation::Fixed(_) | Annotation::Matrix(_));
        // A table is not widened here: `replace` computes its new type.
        let wider = (self.widened_for(&type_, &group.positions, &value.type_, widen))
            .filter(|_| is_inferred && !matches!(type_.present(), Type::Table(_)));
        // An annotated element type may widen only to allow none.
        let wider = wider.map(|wider| annotation.admitted(&wider));
        if let Some(wider) = wider.filter(|wider| *wider != type_ && type_ != Type::Any) {
            let whole = self.read_variable(variable, variable_span)?;
            let whole = self.convert(whole, &wider)?;
            type_ = self.assign_variable(variable, whole)?.type_;
        }

        // Fast path: store one array element straight into the variable, with no temporary array.
        if let Some(array) = type_.as_array().filter(|array| array.rank == group.positions.len())
            && let Some(indices) = self.element_indices(array, &group.positions)?
        {
            let storage = self.declared_storage(variable, &type_, variable_span)?;
            return self.store_element(storage, &array.element, &indices, value, group.span);
        }
        let whole = self.read_variable(variable, variable_span)?;
        let grows = group.positions.iter().any(|position| matches!(position, Position::End));
        let shape = if grows { Shape::UNKNOWN } else { whole.shape };
        let changed = self.replace(whole, &group.positions, value.clone(), group.span)?;
        if is_inferred && matches!(changed.type_, Type::Table(_)) {
            self.assign_variable(variable, changed)?;
        } else {
            let changed = self.convert(changed, &type_)?.with_shape(shape);
            self.store_variable(variable, &changed);
        }
        Ok(value)
    }
}
