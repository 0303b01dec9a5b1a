//! A loop nest as data. Its names are single letters, whose kind the lists below give.

pub const COUNTERS: [char; 4] = ['i', 'j', 'k', 'l'];
pub const SIZES: [char; 3] = ['n', 'm', 'p'];
pub const MATRICES: [char; 4] = ['a', 'b', 'c', 'd'];
pub const ARRAYS: [char; 3] = ['x', 'y', 'z'];
pub const SCALARS: [char; 2] = ['s', 't'];
/// A scalar that is never assigned.
pub const FACTOR: char = 'w';

#[derive(Clone, Copy, PartialEq)]
pub enum Element {
    Int,
    Long,
    Float,
    Double,
}

/// A sum of counters and sizes, each with a coefficient, and a constant.
#[derive(Clone, Default, PartialEq)]
pub struct Affine {
    pub terms: Vec<(i64, char)>,
    pub constant: i64,
}

#[derive(Clone, PartialEq)]
pub struct Place {
    pub name: char,
    pub subscripts: Vec<Affine>,
}

#[derive(Clone)]
pub enum Value {
    Read(Place),
    /// From 1 to 9. Among floats it stands for a fraction.
    Constant(u8),
    /// A small number made from a counter.
    Counter(char),
    Binary(Box<Value>, char, Box<Value>),
    Call(&'static str, Vec<Value>),
}

#[derive(Clone)]
pub enum Condition {
    Indices(Affine, &'static str, Affine),
    Multiple(char, u8),
    Data(Value, &'static str, Value),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Update {
    Set,
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Stores the value only if it is smaller, with an `if`.
    Lower,
}

#[derive(Clone)]
pub struct Store {
    pub target: Place,
    pub update: Update,
    pub value: Value,
    /// Takes a remainder, to keep an int from overflowing.
    pub reduced: bool,
}

/// Visits counters from `start` up to but not including `end`, in either direction.
#[derive(Clone)]
pub struct Loop {
    pub counter: char,
    pub start: Affine,
    pub end: Affine,
    pub step: i64,
    pub body: Vec<Statement>,
}

#[derive(Clone)]
pub enum Statement {
    Store(Store),
    Loop(Loop),
    If(Condition, Vec<Statement>, Vec<Statement>),
    /// `continue` or `break`, under a condition.
    Leave(Condition, &'static str),
}

impl Element {
    pub const ALL: [Self; 4] = [Self::Int, Self::Long, Self::Float, Self::Double];

    pub fn name(self) -> &'static str {
        match self {
            Self::Int => "int",
            Self::Long => "long",
            Self::Float => "float",
            Self::Double => "double",
        }
    }

    pub fn is_whole(self) -> bool {
        matches!(self, Self::Int | Self::Long)
    }
}

impl Affine {
    /// Reads text such as `n-1-i`, whose numbers have one digit.
    pub fn parse(text: &str) -> Self {
        let (mut affine, mut sign) = (Self::default(), 1);
        for character in text.chars() {
            match (character, character.to_digit(10)) {
                ('+', _) => sign = 1,
                ('-', _) => sign = -1,
                (_, Some(digit)) => affine.constant += sign * i64::from(digit),
                _ => affine.terms.push((sign, character)),
            }
        }
        affine
    }

    pub fn of(name: char) -> Self {
        Self { terms: vec![(1, name)], constant: 0 }
    }

    pub fn plus(mut self, constant: i64) -> Self {
        self.constant += constant;
        self
    }
}

impl Value {
    pub fn binary(self, operator: char, right: Self) -> Self {
        Self::Binary(Box::new(self), operator, Box::new(right))
    }

    pub fn places<'a>(&'a mut self, found: &mut Vec<&'a mut Place>) {
        match self {
            Self::Read(place) => found.push(place),
            Self::Constant(_) | Self::Counter(_) => {}
            Self::Binary(left, _, right) => {
                left.places(found);
                right.places(found);
            }
            Self::Call(_, arguments) => arguments.iter_mut().for_each(|value| value.places(found)),
        }
    }
}

impl Statement {
    pub fn store(target: Place, update: Update, value: Value) -> Self {
        Self::Store(Store { target, update, value, reduced: false })
    }

    /// The places that it names outside its nested statements.
    pub fn places(&mut self) -> Vec<&mut Place> {
        let mut found = Vec::new();
        match self {
            Self::Store(store) => {
                found.push(&mut store.target);
                store.value.places(&mut found);
            }
            Self::If(Condition::Data(left, _, right), ..)
            | Self::Leave(Condition::Data(left, _, right), _) => {
                left.places(&mut found);
                right.places(&mut found);
            }
            _ => {}
        }
        found
    }
}

/// Visits each statement after those inside it, with the counters of the loops round it.
pub fn walk(
    body: &mut [Statement],
    counters: &[char],
    visit: &mut dyn FnMut(&mut Statement, &[char]),
) {
    for statement in body {
        match statement {
            Statement::Loop(inner) => {
                walk(&mut inner.body, &[counters, &[inner.counter]].concat(), visit);
            }
            Statement::If(_, then, otherwise) => {
                walk(then, counters, visit);
                walk(otherwise, counters, visit);
            }
            Statement::Store(_) | Statement::Leave(..) => {}
        }
        visit(statement, counters);
    }
}
