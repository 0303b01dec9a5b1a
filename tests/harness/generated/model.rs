//! A program as data, in no language's spelling.
//!
//! No two declarations share a name, and a variable is used only within its block and with one
//! type, so the languages' different rules of scope and inference all give the same meaning.

use std::rc::Rc;

use super::language::Language;

/// The fields of every record.
pub const FIELDS: [(&str, Type); 3] =
    [("amount", Type::Int), ("label", Type::Text), ("cells", Type::Array(&Type::Int))];

/// The columns that every table has, in any order and perhaps among others. So a name is right
/// whichever path a table took, and whether or not the compiler knows its columns.
pub const COLUMNS: [(&str, Kind); 4] =
    [("id", Kind::Whole), ("size", Kind::Number), ("name", Kind::Text), ("paid", Kind::Truth)];

pub struct Program {
    /// Each module includes the one before it.
    pub modules: Vec<Module>,
    pub data_files: Vec<Rc<DataFile>>,
    /// The name of DaMPL's tuple type for records. [`row_name`] derives the one for rows from it.
    pub record_name: String,
}

/// One source file.
pub struct Module {
    pub language: Language,
    pub functions: Vec<Rc<Function>>,
    pub statements: Vec<Statement>,
}

/// A CSV file, whose cells are literals.
#[derive(PartialEq)]
pub struct DataFile {
    pub name: String,
    pub columns: Vec<(&'static str, Vec<Expression>)>,
}

/// What a call of `read_csv` tells the compiler about the columns.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Dynamic,
    Schema,
    Like,
}

/// What a column's cells may be, besides none. They are in the order of the [`COLUMNS`].
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Whole,
    /// Ints or floats, as the run decides.
    Number,
    Text,
    Truth,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Int,
    Float,
    Bool,
    Text,
    /// An int or none.
    Maybe,
    Array(&'static Type),
    Matrix(&'static Type),
    /// Two matrices, one behind the other.
    Cube(&'static Type),
    Map(&'static Type),
    Record,
    /// A map's value that is a number, or an array or matrix of them, as the run decides.
    Any,
    Table,
    /// DaMPL's table of named tuples, which has just the [`COLUMNS`], in their order.
    Tuples,
    Row,
    Column(Kind),
    Cell(Kind),
    Groups,
}

#[derive(Clone, PartialEq)]
pub enum Expression {
    Int(i64),
    Float(f64),
    Bool(bool),
    Text(&'static str),
    None,
    /// An int that the compiler cannot know.
    Hidden(i64),
    Variable(String),
    Array(Vec<Expression>),
    Map(Vec<(&'static str, Expression)>),
    Record(Vec<Expression>),
    /// A value for each of the [`COLUMNS`].
    Row(Vec<Expression>),
    /// DaMPL's table of no tuples.
    NoRows,
    Read(Rc<DataFile>, Reading),
    /// Ints that stand where floats are wanted, and are converted without a call.
    Widened(Box<Expression>),
    /// An argument that is passed by name.
    Named(&'static str, Box<Expression>),
    Part(Box<Expression>, Box<Step<Expression>>),
    Unary(&'static str, Box<Expression>),
    Binary(Box<Expression>, &'static str, Box<Expression>),
    /// DCL's `usual butthistime (condition) other`, in that order.
    Choice(Box<[Expression; 3]>),
    Library(&'static str, Vec<Expression>),
    Call(String, Vec<Expression>),
    /// DCL's `~`, by its position in [`Callback::remembered`].
    Previous(usize),
}

/// Leads from a container to a part of it.
#[derive(Clone, PartialEq)]
pub enum Step<T> {
    Index(T),
    Field(usize),
    /// A table's column or a row's cell, after a dot.
    Title(&'static str),
    Slice(Option<T>, Option<T>),
    Column(T),
}

#[derive(Clone)]
pub enum Statement {
    Declare(String, Type, Expression, Vec<Rc<Callback>>),
    /// The operator is that of a compound assignment.
    Assign(Expression, Option<&'static str>, Expression),
    /// `++` or `--`, by its sign.
    Nudge(Expression, &'static str),
    /// DaMPL's `xs[] = x`.
    Push(Expression, Expression),
    Print(Vec<Expression>),
    Evaluate(Expression),
    If(Expression, Vec<Statement>, Vec<Statement>),
    While(Expression, Vec<Statement>),
    /// A three-part `for` from zero, which evaluates its limit at each iteration.
    Count(String, Expression, Vec<Statement>),
    Each(String, Expression, Vec<Statement>),
    Break,
    Continue,
    Return(Expression),
}

pub struct Function {
    pub name: String,
    pub language: Language,
    pub parameters: Vec<(String, Type)>,
    pub result: Type,
    /// Whether the source leaves its types to inference, where the language gives the choice.
    pub inferred: bool,
    pub body: Vec<Statement>,
    pub guards: Vec<Rc<Callback>>,
}

pub struct Callback {
    pub condition: Expression,
    /// The operands of its `~`.
    pub remembered: Vec<Expression>,
    pub watched: Vec<String>,
    pub body: Vec<Statement>,
}

pub fn row_name(record_name: &str) -> String {
    format!("{record_name}_row")
}

impl Type {
    pub fn is_table(self) -> bool {
        matches!(self, Self::Table | Self::Tuples)
    }
}

impl Expression {
    pub fn named(self, name: &'static str) -> Self {
        Self::Named(name, Box::new(self))
    }

    pub fn widened(self) -> Self {
        Self::Widened(Box::new(self))
    }

    pub fn binary(self, operator: &'static str, right: Self) -> Self {
        Self::Binary(Box::new(self), operator, Box::new(right))
    }

    pub fn unary(self, operator: &'static str) -> Self {
        Self::Unary(operator, Box::new(self))
    }

    pub fn part(self, step: Step<Self>) -> Self {
        Self::Part(Box::new(self), Box::new(step))
    }

    /// Whether `wanted` is this or is computed on the way to it, other than as a subscript.
    pub fn mentions(&self, wanted: &Self) -> bool {
        let any = |parts: &[Self]| parts.iter().any(|part| part.mentions(wanted));
        self == wanted
            || match self {
                Self::Part(inner, _) | Self::Unary(_, inner) | Self::Named(_, inner) => {
                    inner.mentions(wanted)
                }
                Self::Binary(left, _, right) => left.mentions(wanted) || right.mentions(wanted),
                Self::Library(_, parts) | Self::Call(_, parts) | Self::Array(parts) => any(parts),
                _ => false,
            }
    }

    /// The call of a library function with this as its one argument.
    pub fn through(self, function: &'static str) -> Self {
        Self::Library(function, vec![self])
    }
}
