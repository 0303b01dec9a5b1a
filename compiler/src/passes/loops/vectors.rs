//! Whether a loop's operations suit vectors, and how many iterations one holds.

use quintet_frontend::ir::{Arithmetic, Operator, Type, VectorUnit};

use super::nest::{self, Loop, Names, Node};
use super::scalars;

/// Why the loop's iterations cannot take a lane each, even if they are independent.
pub fn objection(loop_: &Loop, names: &Names) -> Option<&'static str> {
    const FEWEST_ITERATIONS: i64 = 8;
    if loop_.max_trip_count().is_some_and(|iterations| iterations < FEWEST_ITERATIONS) {
        return Some("it has only a few iterations");
    }
    let varying = scalars::varying(loop_.body(), loop_.counter);
    nest::all(loop_.body()).into_iter().find_map(|node| match node {
        Node::Compute { target, operator, .. } if varying.contains(target) => {
            of_operation(operator, &names.scalars[target.0].type_)
        }
        Node::Store { access, .. } if !access.mentions(loop_.counter) => {
            Some("every iteration writes the same element")
        }
        Node::Loop(inner) if inner.bounds_mention(loop_.counter) => {
            Some("its inner loops differ in length")
        }
        Node::If { branches, .. } if branches.iter().any(|own| nest::height(own) > 0) => {
            Some("a loop in it is conditional")
        }
        _ => None,
    })
}

fn of_operation(operator: &Operator, type_: &Type) -> Option<&'static str> {
    use Arithmetic::{Divide, Multiply, Remainder};
    match (operator, type_) {
        (Operator::Native(_), _) => {
            Some("a function such as `exp`, `sin` or `^` takes one number at a time")
        }
        (Operator::Arithmetic(Remainder), _)
        | (Operator::Arithmetic(Divide), Type::Int | Type::Long)
        | (Operator::Wrapping(Divide | Remainder), Type::Long) => {
            Some("processors have no such division for vectors")
        }
        (Operator::Arithmetic(Multiply), Type::Long) => {
            Some("a product of 64-bit integers is tested for overflow one at a time")
        }
        _ => None,
    }
}

/// As many as one register holds of the widest values that the loop moves or computes.
pub fn lanes_of(loop_: &Loop, unit: VectorUnit, names: &Names) -> usize {
    let varying = scalars::varying(loop_.body(), loop_.counter);
    let computed = varying.iter().map(|scalar| names.scalars[scalar.0].type_.bytes());
    let accesses = nest::all(loop_.body()).into_iter().filter_map(Node::access);
    let moved = accesses.map(|access| names.arrays[access.array.0].element.bytes());
    unit.bytes() / computed.chain(moved).max().unwrap_or(8)
}
