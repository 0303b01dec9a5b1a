//! Writes a nest's statements, choosing among the ways to spell each.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::growth::MODULUS;
use super::model::{Affine, Condition, Element, Loop, Place, Statement, Store, Update, Value};
use super::program::Language;
use crate::dice::Dice;
use crate::listing::Listing;

pub struct Writer<'a> {
    pub random: &'a mut Rng,
    pub listing: &'a mut Listing,
    pub language: Language,
    pub element: Element,
    /// The names that are spelled otherwise than by their letter.
    pub spellings: &'a BTreeMap<char, String>,
    pub flat: &'a BTreeMap<char, char>,
    /// The counters are declared before the nest, and read after it.
    pub shared_counters: bool,
    /// The scalars that their next plain store declares.
    pub undeclared: Vec<char>,
}

impl Writer<'_> {
    pub fn body(&mut self, body: &[Statement]) {
        for statement in body {
            match statement {
                Statement::Store(store) => self.store(store),
                Statement::Loop(inner) => self.counted_loop(inner),
                Statement::If(condition, then, otherwise) => {
                    self.listing.open(format!("if ({}) {{", self.condition(condition)));
                    self.body(then);
                    if !otherwise.is_empty() {
                        self.listing.close("");
                        self.listing.open("} else {");
                        self.body(otherwise);
                    }
                    self.listing.close("}");
                }
                Statement::Leave(condition, word) => {
                    self.listing.line(format!("if ({}) {word};", self.condition(condition)));
                }
            }
        }
    }

    fn counted_loop(&mut self, inner: &Loop) {
        let Loop { counter, step, .. } = *inner;
        let (start, end) = (affine(&inner.start), affine(&inner.end));
        let last = affine(&inner.end.clone().plus(-1));
        let (first, test) = match (step > 0, self.random.chance(80)) {
            (true, true) => (&start, format!("{counter} < {end}")),
            (true, false) => (&start, format!("{counter} <= {last}")),
            (false, true) => (&last, format!("{counter} >= {start}")),
            (false, false) => (&last, format!("{counter} > {start} - 1")),
        };
        let advance = match step {
            1 => format!("{counter}++"),
            -1 => format!("{counter}--"),
            2.. => format!("{counter} += {step}"),
            _ => format!("{counter} = {counter} - {}", -step),
        };
        let declared = if self.shared_counters { "" } else { &self.language.declare("int") };
        let beginning = format!("{declared}{counter} = {first}");
        match self.random.u32(0..10) {
            0 | 1 if self.shared_counters && !leaves(&inner.body) => {
                self.listing.line(format!("{beginning};"));
                self.listing.open(format!("while ({test}) {{"));
                self.body(&inner.body);
                self.listing.line(format!("{advance};"));
                return self.listing.close("}");
            }
            2 if step == 1 => {
                self.listing.open(format!("for {counter} in range({start}, {end}) {{"))
            }
            2 if step > 1 => {
                self.listing.open(format!("for ({counter} in range({start}, {end}, {step})) {{"));
            }
            _ => self.listing.open(format!("for ({beginning}; {test}; {advance}) {{")),
        }
        self.body(&inner.body);
        self.listing.close("}");
    }

    fn store(&mut self, store: &Store) {
        let (target, mut value) = (self.place(&store.target), self.value(&store.value));
        let operator = match store.update {
            Update::Set | Update::Lower => None,
            Update::Add => Some('+'),
            Update::Subtract => Some('-'),
            Update::Multiply => Some('*'),
            Update::Divide => Some('/'),
        };
        if let Some(operator) = operator {
            let spelled_out = store.reduced || (operator == '/' && self.element.is_whole());
            if !spelled_out && self.random.chance(70) {
                return self.listing.line(format!("{target} {operator}= {value};"));
            }
            value = if operator == '+' && self.random.chance(30) {
                self.binary(&value, operator, &target)
            } else {
                self.binary(&target, operator, &value)
            };
        }
        if store.reduced {
            value = format!("{value} % {MODULUS}");
        }
        if store.update == Update::Lower {
            self.listing.line(format!("if ({value} < {target}) {target} = {value};"));
        } else if self.undeclared.contains(&store.target.name) {
            self.undeclared.retain(|name| *name != store.target.name);
            let declared = self.language.declare(self.element.name());
            self.listing.line(format!("{declared}{target} = {value};"));
        } else {
            self.listing.line(format!("{target} = {value};"));
        }
    }

    fn condition(&self, condition: &Condition) -> String {
        match condition {
            Condition::Indices(left, comparison, right) => {
                format!("{} {comparison} {}", affine(left), affine(right))
            }
            Condition::Multiple(counter, divisor) => format!("{counter} % {divisor} == 0"),
            Condition::Data(left, comparison, right) => {
                format!("{} {comparison} {}", self.value(left), self.value(right))
            }
        }
    }

    fn value(&self, value: &Value) -> String {
        let whole = self.element.is_whole();
        match value {
            Value::Read(place) => self.place(place),
            Value::Constant(digit) if whole => digit.to_string(),
            Value::Constant(digit) => format!("0.{digit}"),
            Value::Counter(counter) if whole => format!("({counter} % 10)"),
            Value::Counter(counter) => format!("({counter} % 10 * 0.1)"),
            Value::Binary(left, operator, right) => {
                self.binary(&self.value(left), *operator, &self.value(right))
            }
            Value::Call(function, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|value| self.value(value)).collect();
                let arguments = arguments.join(", ");
                match *function {
                    "-" => format!("(-{arguments})"),
                    "sqrt" if whole => format!("abs({arguments})"),
                    "sqrt" => format!("sqrt(abs({arguments}))"),
                    _ => format!("{function}({arguments})"),
                }
            }
        }
    }

    fn binary(&self, left: &str, operator: char, right: &str) -> String {
        match (operator, self.element.is_whole(), self.language) {
            ('/', true, Language::Darn) => format!("({left} / max({right}, 1))"),
            ('/', true, Language::Jme) => format!("({left} % max({right}, 1))"),
            _ => format!("({left} {operator} {right})"),
        }
    }

    fn place(&self, place: &Place) -> String {
        let name = self.spellings.get(&place.name).cloned().unwrap_or(place.name.into());
        let subscripts = place.subscripts.iter().map(affine);
        let subscripts = match self.flat.get(&place.name) {
            Some(width) => subscripts.reduce(|row, at| format!("({row}) * {width} + {at}")),
            None => subscripts.reduce(|row, at| format!("{row}][{at}")),
        };
        subscripts.map_or(name.clone(), |subscripts| format!("{name}[{subscripts}]"))
    }
}

/// A `continue` would skip the step of a `while`.
fn leaves(body: &[Statement]) -> bool {
    body.iter().any(|statement| match statement {
        Statement::Leave(..) => true,
        Statement::If(_, then, otherwise) => leaves(then) || leaves(otherwise),
        Statement::Store(_) | Statement::Loop(_) => false,
    })
}

fn affine(affine: &Affine) -> String {
    let mut parts: Vec<_> = (affine.terms.iter())
        .map(|&(coefficient, name)| match coefficient {
            1 => name.to_string(),
            -1 => format!("-{name}"),
            _ => format!("{coefficient} * {name}"),
        })
        .collect();
    if affine.constant != 0 || parts.is_empty() {
        parts.push(affine.constant.to_string());
    }
    parts.join(" + ").replace("+ -", "- ")
}
