//! The textbook kernels from which most nests start, and the reader of their notation.
//!
//! `i:0:n { … }` is a loop, `a.i.j-1` an element, and a store is its target, its operator, and
//! its value in prefix form.

use std::str::SplitWhitespace;

use fastrand::Rng;

use super::model::{Affine, Loop, Place, Statement, Update, Value};
use crate::dice::Dice;

const PRODUCTS: &[&str] = &[
    "i:0:n { j:0:m { k:0:p { c.i.j += * a.i.k b.k.j } } }",
    "i:0:n { j:0:m { c.i.j *= w } k:0:p { j:0:m { c.i.j += * * w a.i.k b.k.j } } }",
    "i:0:n { j:0:m { s = 1 k:0:p { s += * a.i.k b.k.j } c.i.j = s } }",
    "i:0:n { j:0:m { c.i.j = 1 k:0:p { c.i.j += * a.i.k b.j.k } } }
     i:0:n { j:0:p { d.i.j *= w k:0:m { d.i.j += * c.i.k b.k.j } } }",
    "i:0:n { z.i = 1 j:0:m { z.i += * a.i.j x.j } j:0:m { y.j += * a.i.j z.i } }",
    "i:0:n { j:0:n { x.i += * a.i.j z.j } } i:0:n { j:0:n { y.i += * a.j.i z.j } }",
    "i:0:n { j:0:m { k:0:p { l:0:p { c.i.j += * a.i+k.j+l b.k.l } } } }",
    "l:0:p { i:0:n { j:0:m { k:0:p { c.i.j += * a.i.k b.k.j } } } }",
    "j:0:m { x.j = 1 i:0:n { x.j += a.i.j } x.j *= w } i:0:n { j:0:m { a.i.j -= x.j } }",
    "i:0:n { j:0:m { s += * a.i.j b.i.j } }",
    "i:0:n { s += * x.i y.i }",
    "i:0:n { s += x.i t = max t x.i }",
    "i:0:n { y.i += * w x.i }",
    "i:0:n { j:0:m { b.j.i = a.i.j } }",
];

const STENCILS: &[&str] = &[
    "l:0:p { i:1:n-1 { j:1:m-1 { b.i.j = * 2 + + + + a.i.j a.i.j-1 a.i.j+1 a.i+1.j a.i-1.j } }
             i:1:n-1 { j:1:m-1 { a.i.j = * 2 + + + + b.i.j b.i.j-1 b.i.j+1 b.i+1.j b.i-1.j } } }",
    "l:0:p { i:1:n-1 { j:1:m-1 { a.i.j = * 2 + + + a.i-1.j+1 a.i.j-1 a.i+1.j-1 a.i.j+1 } } }",
    "l:0:p { i:1:n-1 { y.i = * 3 + + x.i-1 x.i x.i+1 } i:1:n-1 { x.i = y.i } }",
    "i:1:n { j:1:m { a.i.j = + * 4 + a.i-1.j a.i.j-1 b.i.j } }",
    "j:0:m-1 { i:1:n { a.i.j = + * 7 a.i-1.j+1 b.i.j } }",
    "i:0:n { j:0:m { b.i.j = - + a.i-1.j a.i.j+1 a.i.j-1 } }",
    "i:1:n { x.i = + x.i-1 y.i z.i = * x.i y.i-1 }",
    "i:1:n-1 { j:1:m-1 { k:1:p-1 { e.i.j.k = * 2 + + f.i-1.j.k f.i.j+1.k + f.i.j.k-1 e.i.j.k } } }",
];

const TRIANGLES: &[&str] = &[
    "i:0:n { j:0:i+1 { c.i.j *= w } k:0:m { j:0:i+1 { c.i.j += * * w a.i.k a.j.k } } }",
    "i:0:n { j:0:m { k:i+1:n { b.i.j += * a.k.i b.k.j } b.i.j *= w } }",
    "i:0:m { j:i:m { c.i.j = 1 k:0:n { c.i.j += * a.k.i a.k.j } c.i.j /= w c.j.i = c.i.j } }",
    "i:0:n { x.i = y.i j:0:i { x.i -= * a.i.j x.j } x.i /= a.i.i }",
    "i:0:n { j:0:m { k:0:i { b.i.j -= * a.i.k b.k.j } b.i.j /= a.i.i } }",
    "i:0:n { j:0:i { s = a.i.j a.i.j = a.j.i a.j.i = s } }",
];

const FACTORISATIONS: &[&str] = &[
    "i:0:n { j:0:i { k:0:j { a.i.j -= * a.i.k a.k.j } a.i.j /= a.j.j }
             j:i:n { k:0:i { a.i.j -= * a.i.k a.k.j } } }",
    "k:0:n { i:k+1:n { a.i.k /= a.k.k j:k+1:n { a.i.j -= * a.i.k a.k.j } } }",
    "i:0:n { j:0:i { k:0:j { a.i.j -= * a.i.k a.j.k } a.i.j /= a.j.j }
             k:0:i { a.i.i -= * a.i.k a.i.k } a.i.i = sqrt a.i.i }",
    "i:0:n { j:0:i { s = a.i.j k:0:j { s -= * a.i.k a.j.k } a.i.j = / s a.j.j } }",
    "k:0:n { i:0:n { j:0:n { a.i.j = min a.i.j + a.i.k a.k.j } } }",
    "k:0:n { i:0:n { j:0:n { a.i.j < + a.i.k a.k.j } } }",
    // Unlike a shortest path, this one changes the pivot's own row and column.
    "k:0:n { i:0:n { j:0:n { a.i.j = * 4 + a.i.k - a.i.j a.k.j } } }",
];

pub fn any(random: &mut Rng) -> Vec<Statement> {
    let family = random.pick(&[PRODUCTS, PRODUCTS, STENCILS, TRIANGLES, FACTORISATIONS]);
    body(&mut random.pick(family).split_whitespace())
}

fn body(words: &mut SplitWhitespace) -> Vec<Statement> {
    let mut statements = Vec::new();
    while let Some(word) = words.next().filter(|word| *word != "}") {
        let operator = words.next().expect("a statement has a second word");
        statements.push(match word.split(':').collect::<Vec<_>>()[..] {
            [counter, start, end] => Statement::Loop(Loop {
                counter: letter(counter),
                start: Affine::parse(start),
                end: Affine::parse(end),
                step: 1,
                body: body(words),
            }),
            _ => Statement::store(place(word), update(operator), value(words)),
        });
    }
    statements
}

fn update(operator: &str) -> Update {
    match operator {
        "=" => Update::Set,
        "+=" => Update::Add,
        "-=" => Update::Subtract,
        "*=" => Update::Multiply,
        "/=" => Update::Divide,
        "<" => Update::Lower,
        _ => panic!("`{operator}` is not a store"),
    }
}

fn value(words: &mut SplitWhitespace) -> Value {
    match words.next().expect("an operator has its operands") {
        operator @ ("+" | "-" | "*" | "/") => value(words).binary(letter(operator), value(words)),
        "min" => Value::Call("min", vec![value(words), value(words)]),
        "max" => Value::Call("max", vec![value(words), value(words)]),
        "sqrt" => Value::Call("sqrt", vec![value(words)]),
        word => word.parse().map_or_else(|_| Value::Read(place(word)), Value::Constant),
    }
}

fn place(word: &str) -> Place {
    Place { name: letter(word), subscripts: word.split('.').skip(1).map(Affine::parse).collect() }
}

fn letter(word: &str) -> char {
    word.chars().next().expect("a word is not empty")
}
