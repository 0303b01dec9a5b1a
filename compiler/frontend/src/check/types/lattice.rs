//! The type lattice: joins, and the costs of implicit conversions.

use std::rc::Rc;

use crate::ir::{ArrayType, HandleType, RecordType, Type};

/// The result type of arithmetic on two numbers. An int with a float gives a float.
pub fn common_number(left: &Type, right: &Type) -> Option<Type> {
    let order = [Type::Int, Type::Long, Type::Float, Type::Double];
    let position = |type_: &Type| order.iter().position(|number| number == type_);
    Some(order[position(left)?.max(position(right)?)].clone())
}

/// A common supertype of both, without falling back to `any`. An int with a float gives a float.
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
        (Type::Array(left), Type::Array(right)) if left.rank == right.rank => Type::shaped(
            widen(&left.element, &right.element)?,
            left.rank,
            left.has_tuples && right.has_tuples,
        ),
        (Type::Array(left), Type::Array(right)) => {
            let (lower, higher) =
                if left.rank < right.rank { (left, right) } else { (right, left) };
            let holds_arrays = matches!(lower.element.present(), Type::Array(_) | Type::Any);
            holds_arrays.then(|| widen(&Type::Array(lower.clone()), &nested(higher)))??
        }
        (Type::Column(left), Type::Column(right)) => {
            Type::column(filled(left, right).unwrap_or(Type::Any))
        }
        (column @ Type::Column(_), array @ Type::Array(_))
        | (array @ Type::Array(_), column @ Type::Column(_)) => {
            widen(&Type::array(column.element()?, 1), array)?
        }
        (Type::Handle(left), Type::Handle(right)) if left.vague() == right.vague() => {
            Type::handle(left.vague())
        }
        (Type::Map(left), Type::Map(right)) => {
            Type::map(union(&left.key, &right.key), union(&left.value, &right.value))
        }
        (Type::Record(left), Type::Record(right)) => {
            Type::Record(merged(left, right, |left, right| Some(join(left, right)))?)
        }
        // No cell is converted when a table changes its type, so ints must not become floats.
        (Type::Table(left), Type::Table(right)) => {
            let both = left.as_ref().zip(right.as_ref());
            Type::Table(both.and_then(|(left, right)| {
                merged(left, right, |left, right| Some(union(left, right)))
            }))
        }
        _ => return common_number(left, right),
    })
}

/// The type at a join point: as `widen`, falling back to `any`.
pub fn join(left: &Type, right: &Type) -> Type {
    widen(left, right).unwrap_or(Type::Any)
}

/// A type that holds both without converting either: an int with a float gives `any`.
pub fn union(left: &Type, right: &Type) -> Type {
    filled(left, right).unwrap_or(Type::Any)
}

/// As `widen`, but converts no number: it only adds none or fills in unknown (`Never`) types. Maps,
/// columns and tables convert nothing when their types change, so those always join.
fn filled(left: &Type, right: &Type) -> Option<Type> {
    Some(match (left, right) {
        _ if left == right => left.clone(),
        (Type::Never, other) | (other, Type::Never) => other.clone(),
        (Type::Optional(_), _) | (_, Type::Optional(_)) => {
            filled(left.present(), right.present())?.or_none()
        }
        (Type::Array(one), Type::Array(other)) if one.rank == other.rank => Type::shaped(
            filled(&one.element, &other.element)?,
            one.rank,
            one.has_tuples && other.has_tuples,
        ),
        (Type::Record(left), Type::Record(right)) => Type::Record(merged(left, right, filled)?),
        (Type::Map(_), Type::Map(_))
        | (Type::Column(_), Type::Column(_))
        | (Type::Table(_), Type::Table(_)) => join(left, right),
        _ => return None,
    })
}

/// Merges two record types field by field, if they have the same name and field names.
fn merged(
    left: &RecordType,
    right: &RecordType,
    merge: fn(&Type, &Type) -> Option<Type>,
) -> Option<Rc<RecordType>> {
    if !left.is_like(right) {
        return None;
    }
    let pairs = left.fields.iter().zip(&right.fields);
    let fields = pairs
        .map(|(left, right)| Some((left.0.clone(), merge(&left.1, &right.1)?)))
        .collect::<Option<_>>()?;
    Some(Rc::new(RecordType { name: left.name.clone(), fields }))
}

/// The element type under all containers and optionals: `int` for `int[][]`.
pub fn innermost(type_: &Type) -> Type {
    type_.present().element().map_or_else(|| type_.present().clone(), |element| innermost(&element))
}

/// Whether a value of this type is an array or a column, or has one somewhere inside.
pub fn has_sequence(type_: &Type) -> bool {
    matches!(type_, Type::Array(_) | Type::Column(_) | Type::Table(_))
        || type_.parts().into_iter().any(has_sequence)
}

/// Whether this conversion boxes an array, column or table in an `any`.
pub fn boxes_sequence(from: &Type, to: &Type) -> bool {
    match (from.present(), to.present()) {
        (from, Type::Any) => has_sequence(from),
        (from, Type::Table(None)) => from.parts().into_iter().any(has_sequence),
        (Type::Array(from), Type::Array(to)) if from.rank > to.rank => {
            boxes_sequence(&nested(from), &Type::Array(to.clone()))
        }
        (from, to) => from.parts().into_iter().zip(to.parts()).any(|(a, b)| boxes_sequence(a, b)),
    }
}

/// A matrix's type as an array of its rows.
pub fn nested(matrix: &ArrayType) -> Type {
    match matrix.rank {
        1 => Type::array(matrix.element.clone(), 1),
        rank => Type::array(Type::array(matrix.element.clone(), rank - 1), 1),
    }
}

/// The matrix that an array of arrays would make.
pub fn stacked(type_: &Type) -> Option<Type> {
    let outer = type_.as_array().filter(|outer| outer.rank == 1)?;
    let row = outer.element.present();
    let row = stacked(row).unwrap_or(row.clone());
    let row = row.as_array().filter(|row| row.rank < quintet_abi::MAXIMUM_RANK)?;
    Some(Type::array(row.element.clone(), row.rank + 1))
}

/// Limits the widening of `known` to `wider`, so that inference ends on a loop such as `x = [x]`:
/// past a certain depth, the inner types become `any`.
pub fn bounded(known: &Type, wider: Type) -> Type {
    const DEEPEST: usize = 5;
    if wider.depth() <= DEEPEST.max(known.depth()) {
        return wider;
    }
    let shallow = |inner: &Type| if inner.depth() > 0 { Type::Any } else { inner.clone() };
    let cut = |record: &RecordType| {
        let fields =
            record.fields.iter().map(|(name, field)| (name.clone(), shallow(field))).collect();
        Rc::new(RecordType { name: record.name.clone(), fields })
    };
    let present = match wider.present() {
        Type::Array(array) => Type::shaped(Type::Any, array.rank, array.has_tuples),
        Type::Map(map) => Type::map(map.key.clone(), Type::Any),
        Type::Record(record) => Type::Record(cut(record)),
        Type::Table(rows) => Type::Table(rows.as_deref().map(cut)),
        _ => Type::column(Type::Any),
    };
    if wider.is_optional() { present.or_none() } else { present }
}

/// The cost of an implicit conversion, or `None` if there is no such conversion. Overload
/// resolution picks the lowest total, so conversions that can lose precision or fail cost more.
pub fn conversion_cost(from: &Type, to: &Type) -> Option<u32> {
    let fields_cost = |from: &RecordType, to: &RecordType| {
        let costs =
            from.fields.iter().zip(&to.fields).map(|(from, to)| conversion_cost(&from.1, &to.1));
        costs.sum::<Option<u32>>().filter(|_| from.is_like(to))
    };
    Some(match (from, to) {
        _ if from == to => 0,
        (Type::Void, _) | (_, Type::Void) => return None,
        (Type::Never, _) => 0,
        (_, Type::Any) => 12,
        (Type::Any, _) => 16,
        (Type::Optional(from), Type::Optional(to)) => conversion_cost(from, to)?,
        (_, Type::Optional(to)) => 1 + conversion_cost(from, to)?,
        (Type::Optional(from), _) => 6 + conversion_cost(from, to)?,
        (Type::Int, Type::Long) | (Type::Float, Type::Double) => 1,
        (Type::Int | Type::Long, Type::Double) | (Type::Char, Type::Text) => 2,
        (Type::Int | Type::Long, Type::Float) => 3,
        (Type::Long, Type::Int) | (Type::Double, Type::Float) => 4,
        (_, Type::Array(to)) if from.is_empty_literal() => to.rank as u32 - 1,
        (Type::Array(array), Type::Array(wanted)) => match array.rank.cmp(&wanted.rank) {
            std::cmp::Ordering::Equal => conversion_cost(&array.element, &wanted.element)?,
            std::cmp::Ordering::Less if let Some(matrix) = stacked(from) => {
                // A matrix of too high a rank would only be split into rows again.
                matrix.as_array().filter(|matrix| matrix.rank <= wanted.rank)?;
                8 + conversion_cost(&matrix, to)?
            }
            std::cmp::Ordering::Less if wanted.rank == 2 => {
                8 + conversion_cost(&array.element, &wanted.element)?
            }
            std::cmp::Ordering::Greater
                if matches!(wanted.element.present(), Type::Array(_) | Type::Any) =>
            {
                30 + conversion_cost(&nested(array), to)?
            }
            _ => return None,
        },
        (Type::Column(from), Type::Column(to)) if **to == Type::Any || **from == Type::Never => 0,
        (Type::Column(from), Type::Array(to)) if to.rank < 3 => {
            8 * (to.rank as u32 - 1) + 2 + conversion_cost(from, to.element.present())?.min(4)
        }
        (Type::Array(from), Type::Column(to)) if from.rank == 1 && **to == Type::Any => 10,
        (Type::Map(from), Type::Map(to)) => {
            conversion_cost(&from.key, &to.key).and(conversion_cost(&from.value, &to.value))?
        }
        (Type::Record(from), Type::Record(to)) => fields_cost(from, to)?,
        (Type::Handle(from), Type::Handle(to)) if from.vague() == **to => 0,
        (Type::Handle(from), Type::Column(_) | Type::Array(_))
            if let HandleType::GroupedColumn(cell) = &**from =>
        {
            13 + conversion_cost(&Type::column(cell.clone()), to)?
        }
        (Type::Table(_), Type::Table(None)) => 0,
        (Type::Table(Some(rows)), Type::Table(Some(wanted))) if join(from, to) == *to => {
            fields_cost(rows, wanted)?
        }
        _ => return None,
    })
}
