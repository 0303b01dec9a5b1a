//! Guards each statement whose subscript could be negative, and some that look past an upper edge.

use fastrand::Rng;

use super::model::{Affine, Condition, SIZES, Statement};
use crate::dice::Dice;

/// What is known of a counter, whatever the sizes are.
#[derive(Clone)]
struct Known {
    counter: char,
    lowest: i64,
    end: Affine,
}

pub fn guard(random: &mut Rng, nest: &mut [Statement]) {
    guard_within(random, nest, &[]);
}

fn guard_within(random: &mut Rng, body: &mut [Statement], known: &[Known]) {
    for statement in body {
        match statement {
            Statement::Loop(inner) => {
                let lowest = lowest(&inner.start, known).expect("a start only adds");
                let own = Known { counter: inner.counter, lowest, end: inner.end.clone() };
                guard_within(random, &mut inner.body, &[known, &[own]].concat());
            }
            Statement::If(_, then, otherwise) => {
                guard_within(random, then, known);
                guard_within(random, otherwise, known);
            }
            Statement::Store(_) | Statement::Leave(..) => {}
        }
        let mut subscripts = Vec::new();
        for subscript in statement.places().into_iter().flat_map(|place| &place.subscripts) {
            if !subscripts.contains(subscript) {
                subscripts.push(subscript.clone());
            }
        }
        for condition in subscripts.into_iter().filter_map(|at| needed(random, at, known)) {
            *statement = Statement::If(condition, vec![statement.clone()], Vec::new());
        }
    }
}

fn needed(random: &mut Rng, subscript: Affine, known: &[Known]) -> Option<Condition> {
    if lowest(&subscript, known).is_none_or(|lowest| lowest < 0) {
        return Some(match subscript.terms[..] {
            [(1, counter)] if random.bool() => {
                let limit = Affine::default().plus(-subscript.constant - 1);
                Condition::Indices(Affine::of(counter), ">", limit)
            }
            _ => Condition::Indices(subscript, ">=", Affine::default()),
        });
    }
    let [(1, counter)] = subscript.terms[..] else { return None };
    let end = &known.iter().find(|known| known.counter == counter)?.end;
    let [(1, size)] = end.terms[..] else { return None };
    (SIZES.contains(&size) && subscript.constant + end.constant > 0 && random.chance(40))
        .then(|| Condition::Indices(subscript, "<", Affine::of(size)))
}

fn lowest(affine: &Affine, known: &[Known]) -> Option<i64> {
    let find = |name| known.iter().find(|known| known.counter == name);
    if let [(1, from), (-1, counter)] = affine.terms[..] {
        let end = &find(counter)?.end;
        return (end.terms == [(1, from)]).then_some(affine.constant + 1 - end.constant);
    }
    affine.terms.iter().try_fold(affine.constant, |sum, &(coefficient, name)| {
        (coefficient > 0).then(|| sum + coefficient * find(name).map_or(0, |known| known.lowest))
    })
}
