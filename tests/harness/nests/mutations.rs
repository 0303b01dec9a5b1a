//! Changes a nest a little, so that it lands just inside or outside what a transformation allows.

use std::mem;

use fastrand::Rng;

use super::model::{self, ARRAYS, Affine, Loop, MATRICES, Place, SIZES, Statement, Update, Value};
use super::random;
use crate::dice::Dice;

pub fn mutate(random: &mut Rng, nest: &mut [Statement]) {
    let mut count = 0;
    model::walk(nest, &[], &mut |_, _| count += 1);
    let (chosen, mut position) = (random.usize(..count), 0);
    model::walk(nest, &[], &mut |statement, counters| {
        if position == chosen {
            match statement {
                Statement::Loop(inner) => change_loop(random, inner, counters),
                _ => change_statement(random, statement, counters),
            }
        }
        position += 1;
    });
}

fn change_loop(random: &mut Rng, changed: &mut Loop, outer: &[char]) {
    let counters = [outer, &[changed.counter]].concat();
    let position = random.usize(..=changed.body.len());
    match random.u32(0..14) {
        0 | 1 => changed.step = -changed.step,
        2 => changed.step *= random.i64(2..4),
        3 if !outer.is_empty() => {
            changed.start = Affine::of(random.pick(outer)).plus(random.i64(0..2));
        }
        4 if !outer.is_empty() => {
            changed.end = Affine::of(random.pick(outer)).plus(random.i64(0..2));
        }
        5 => changed.start.constant += 1,
        6 => changed.end.constant += random.pick(&[-1, 1]),
        7 if random.bool() => changed.end = Affine::of(random.pick(&SIZES)),
        7 => changed.end = Affine::default().plus(random.pick(&[1, 3, 4, 8, 17])),
        8 => {
            let word = random.pick(&["continue", "continue", "continue", "break"]);
            let condition = random::condition(random, &counters);
            changed.body.insert(position, Statement::Leave(condition, word));
        }
        9 => changed.body.reverse(),
        10 | 11 => changed.body.insert(position, random::store(random, &counters)),
        _ => interchange(changed),
    }
}

fn interchange(outer: &mut Loop) {
    let [Statement::Loop(inner)] = &mut outer.body[..] else { return };
    if inner.start.terms.iter().chain(&inner.end.terms).all(|term| term.1 != outer.counter) {
        mem::swap(&mut outer.counter, &mut inner.counter);
        mem::swap(&mut outer.start, &mut inner.start);
        mem::swap(&mut outer.end, &mut inner.end);
    }
}

fn change_statement(random: &mut Rng, statement: &mut Statement, counters: &[char]) {
    match (random.u32(0..10), &mut *statement) {
        (0 | 1, Statement::Store(_)) => {
            let otherwise = random.chance(40).then(|| random::store(random, counters));
            let (condition, then) = (random::condition(random, counters), statement.clone());
            *statement = Statement::If(condition, vec![then], Vec::from_iter(otherwise));
        }
        (2, Statement::Store(store)) => {
            store.update = random.pick(&[Update::Set, Update::Add, Update::Subtract]);
        }
        (3, Statement::Store(store)) => {
            let (value, other) = (store.value.clone(), random::value(random, counters, 0));
            store.value = match random.pick(&["+", "*", "min", "max", "blend"]) {
                "+" => value.binary('+', other),
                "*" => other.binary('*', value),
                function => Value::Call(function, vec![value, other]),
            };
        }
        _ => {
            let mut places = statement.places();
            places.retain(|place| !place.subscripts.is_empty());
            if let Some(place) = random.choice(places) {
                change_place(random, place, counters);
            }
        }
    }
}

fn change_place(random: &mut Rng, place: &mut Place, counters: &[char]) {
    let axis = random.usize(..place.subscripts.len());
    match (random.u32(0..5), place.subscripts.len()) {
        (0, 2..) => place.subscripts.reverse(),
        (1 | 2, 1) => place.name = random.pick(&ARRAYS),
        (1 | 2, 2) => place.name = random.pick(&MATRICES[..3]),
        (3, _) => place.subscripts[axis].constant += random.pick(&[-1, 1]),
        _ => place.subscripts[axis] = random::subscript(random, counters),
    }
}
