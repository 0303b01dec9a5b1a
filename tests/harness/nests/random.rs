//! Makes wholly random loops, statements and values over the counters that are in scope.

use fastrand::Rng;

use super::model::{
    ARRAYS, Affine, COUNTERS, Condition, FACTOR, Loop, MATRICES, Place, SCALARS, SIZES, Statement,
    Update, Value,
};
use crate::dice::Dice;

pub fn nest(random: &mut Rng) -> Vec<Statement> {
    let depth = random.pick(&[1, 1, 2, 2, 2, 3, 3, 4]);
    (0..random.pick(&[1, 1, 2])).map(|_| counted_loop(random, &[], depth)).collect()
}

fn counted_loop(random: &mut Rng, outer: &[char], depth: usize) -> Statement {
    let counter = COUNTERS[outer.len()];
    let counters = [outer, &[counter]].concat();
    let mut body = Vec::new();
    if counters.len() < depth {
        body.push(counted_loop(random, &counters, depth));
        if random.chance(15) {
            body.push(counted_loop(random, &counters, depth));
        }
    }
    while body.is_empty() || random.chance(30) {
        body.insert(random.usize(..=body.len()), store(random, &counters));
    }
    let start = Affine::default().plus(random.pick(&[0, 0, 1, 2]));
    let end = Affine::of(random.pick(&SIZES)).plus(random.pick(&[0, 0, 0, -1]));
    Statement::Loop(Loop { counter, start, end, step: 1, body })
}

pub fn store(random: &mut Rng, counters: &[char]) -> Statement {
    let (target, value) = (place(random, counters), value(random, counters, 2));
    let update = random.pick(&[Update::Set, Update::Set, Update::Add, Update::Subtract]);
    // Without the fraction, a value that feeds back soon reaches infinity.
    let value = if update == Update::Set || random.chance(50) {
        Value::Constant(random.u8(1..4)).binary('*', value)
    } else {
        Value::Read(place(random, counters)).binary('*', Value::Read(place(random, counters)))
    };
    Statement::store(target, update, value)
}

pub fn value(random: &mut Rng, counters: &[char], depth: usize) -> Value {
    let operand = |random: &mut Rng| value(random, counters, depth - 1);
    match random.u32(if depth == 0 { 0..10 } else { 7..24 }) {
        0 => Value::Constant(random.u8(1..10)),
        1 => Value::Read(Place { name: FACTOR, subscripts: Vec::new() }),
        2 if !counters.is_empty() => Value::Counter(random.pick(counters)),
        2..10 => Value::Read(place(random, counters)),
        10..20 => operand(random).binary(random.pick(&['+', '+', '-', '*']), operand(random)),
        20..22 => {
            let function = random.pick(&["min", "max", "blend", "larger"]);
            Value::Call(function, vec![operand(random), operand(random)])
        }
        _ => Value::Call(random.pick(&["abs", "sqrt", "-"]), vec![operand(random)]),
    }
}

pub fn place(random: &mut Rng, counters: &[char]) -> Place {
    let (names, rank): (&[char], _) = match random.u32(0..10) {
        0 => (&SCALARS, 0),
        1..4 => (&ARRAYS, 1),
        4..9 if counters.len() < 2 => (&ARRAYS, 1),
        _ => (&MATRICES, 2),
    };
    let subscripts = if counters.len() >= rank && random.chance(55) {
        counters[counters.len() - rank..].iter().copied().map(Affine::of).collect()
    } else {
        (0..rank).map(|_| subscript(random, counters)).collect()
    };
    Place { name: random.pick(names), subscripts }
}

pub fn subscript(random: &mut Rng, counters: &[char]) -> Affine {
    if counters.is_empty() || random.chance(6) {
        return Affine::default().plus(random.i64(0..3));
    }
    let (counter, other) = (random.pick(counters), random.pick(counters));
    match random.u32(0..20) {
        0 => Affine { terms: vec![(2, counter)], constant: random.i64(0..2) },
        1 => Affine { terms: vec![(1, counter), (1, other)], constant: 0 },
        2 => Affine { terms: vec![(1, counter), (-1, other)], constant: 0 },
        3 => Affine { terms: vec![(1, random.pick(&SIZES)), (-1, counter)], constant: -1 },
        4..9 => Affine::of(counter).plus(random.pick(&[-1, -1, 1, 1, -2, 2, 3, -4, 8, -17])),
        _ => Affine::of(counter),
    }
}

pub fn condition(random: &mut Rng, counters: &[char]) -> Condition {
    let comparison = random.pick(&["<", "<=", ">", ">=", "!=", "=="]);
    if counters.is_empty() || random.chance(50) {
        let comparison = random.pick(&["<", ">", ">=", comparison]);
        let left = Value::Read(place(random, counters));
        return Condition::Data(left, comparison, value(random, counters, 0));
    }
    let counter = random.pick(counters);
    if random.chance(30) {
        return Condition::Multiple(counter, random.u8(2..5));
    }
    Condition::Indices(Affine::of(counter), comparison, subscript(random, counters))
}
