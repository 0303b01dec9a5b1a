//! How types relate: which convert to which, and what holds the values of two.

use std::rc::Rc;

use crate::ir::{RecordType, Type};

/// The type in which two numbers are added. An int meeting a float becomes a float.
pub fn common_number(left: &Type, right: &Type) -> Option<Type> {
    let order = [Type::Int, Type::Long, Type::Float, Type::Double];
    let position = |type_: &Type| order.iter().position(|number| number == type_);
    Some(order[position(left)?.max(position(right)?)].clone())
}

/// A type that holds both without a tag, if there is one.
pub fn widen(left: &Type, right: &Type) -> Option<Type> {
    Some(match (left, right) {
        _ if left == right => left.clone(),
        (Type::Never, other) | (other, Type::Never) => other.clone(),
        (Type::Void, _) | (_, Type::Void) => return None,
        (Type::Any, _) | (_, Type::Any) => Type::Any,
        (Type::Optional(_), _) | (_, Type::Optional(_)) => {
            widen(left.present(), right.present())?.or_none()
        }
        (Type::Char, Type::Text) | (Type::Text, Type::Char) => Type::Text,
        (empty, other @ Type::Array(_)) | (other @ Type::Array(_), empty)
            if empty.is_empty_literal() =>
        {
            other.clone()
        }
        (Type::Array(left), Type::Array(right)) if left.rank == right.rank => {
            let has_tuples = left.has_tuples && right.has_tuples;
            Type::shaped(widen(&left.element, &right.element)?, left.rank, has_tuples)
        }
        (Type::Column(_), Type::Column(_)) => Type::column(Type::Any),
        (Type::Record(left), Type::Record(right)) if same_names(left, right) => {
            let pairs = left.fields.iter().zip(&right.fields);
            let fields =
                pairs.map(|(left, right)| Some((left.0.clone(), widen(&left.1, &right.1)?)));
            let fields = fields.collect::<Option<_>>()?;
            Type::Record(Rc::new(RecordType { fields }))
        }
        _ => return common_number(left, right),
    })
}

/// The type where two paths meet.
pub fn join(left: &Type, right: &Type) -> Type {
    widen(left, right).unwrap_or(Type::Any)
}

/// A type that holds both and remembers which each was, so that an int stays an int.
pub fn union(left: &Type, right: &Type) -> Type {
    match (left.present(), right.present()) {
        (Type::Never, _) | (_, Type::Never) | (Type::Column(_), Type::Column(_)) => {
            join(left, right)
        }
        (present_left, present_right) if present_left == present_right => join(left, right),
        _ => Type::Any,
    }
}

fn same_names(left: &RecordType, right: &RecordType) -> bool {
    left.fields.iter().map(|(name, _)| name).eq(right.fields.iter().map(|(name, _)| name))
}

/// How far a value must travel to be stored in another type, if it can be without a call.
/// The overload with the lowest total is chosen, so what can lose or fail costs more.
pub fn conversion_cost(from: &Type, to: &Type) -> Option<u32> {
    Some(match (from, to) {
        _ if from == to => 0,
        (Type::Void, _) | (_, Type::Void) => return None,
        (Type::Never, _) => 0,
        (_, Type::Any) => 12,
        (Type::Any, _) => 16,
        (_, Type::Array(to)) if from.is_empty_literal() => to.rank as u32 - 1,
        (Type::Optional(from), Type::Optional(to)) => conversion_cost(from, to)?,
        (_, Type::Optional(to)) => 1 + conversion_cost(from, to)?,
        (Type::Optional(from), _) => 6 + conversion_cost(from, to)?,
        (Type::Int, Type::Long) | (Type::Float, Type::Double) => 1,
        (Type::Int | Type::Long, Type::Double) | (Type::Char, Type::Text) => 2,
        (Type::Int | Type::Long, Type::Float) => 3,
        (Type::Long, Type::Int) | (Type::Double, Type::Float) => 4,
        (Type::Array(from), Type::Array(to)) => {
            let reshaping = match (from.rank, to.rank) {
                (1, 2) => 8,
                (from, to) if from == to => 0,
                _ => return None,
            };
            reshaping + conversion_cost(&from.element, &to.element)?
        }
        (Type::Column(_), Type::Column(to)) if **to == Type::Any => 0,
        (Type::Column(from), Type::Array(to)) if to.rank < 3 => {
            8 * (to.rank as u32 - 1) + 2 + conversion_cost(from, to.element.present())?.min(4)
        }
        (Type::Array(from), Type::Column(to)) if from.rank == 1 => {
            let cell = from.element.present();
            let fits = cell.is_number()
                || matches!(cell, Type::Bool | Type::Char | Type::Text | Type::Any | Type::Never);
            (fits && **to == Type::Any).then_some(10)?
        }
        (Type::Record(from), Type::Record(to)) if same_names(from, to) => {
            let costs = from
                .fields
                .iter()
                .zip(&to.fields)
                .map(|(from, to)| conversion_cost(&from.1, &to.1));
            costs.sum::<Option<u32>>()?
        }
        _ => return None,
    })
}
