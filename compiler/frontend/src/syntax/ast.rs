//! The one syntax tree that every language's parser builds.

use std::rc::Rc;

pub use super::library::Builtin;
pub use crate::ir::{Comparison, Effect};
use crate::ir::{ExternalName, Intrinsic};
use crate::source::{FileId, Span};

#[derive(Debug)]
pub struct Module {
    pub file: FileId,
    pub statements: Vec<Statement>,
    /// Every comment in order, with its `//` or `/* */`. A first line of `#!` is not among them.
    pub comments: Vec<Span>,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: Rc<str>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Expression(Expression),
    Declare(Vec<Declaration>),
    Block(Vec<Statement>),
    /// The first arm whose condition holds runs.
    If {
        arms: Vec<(Expression, Statement)>,
        otherwise: Option<Box<Statement>>,
    },
    /// `while`, and the three-part `for`.
    Loop {
        start: Vec<Statement>,
        condition: Option<Expression>,
        step: Vec<Statement>,
        body: Box<Statement>,
    },
    ForEach {
        type_: Option<Type>,
        variable: Name,
        items: Expression,
        body: Box<Statement>,
    },
    Break,
    Continue,
    Return(Option<Expression>),
    Function(Box<Function>),
    /// `tuple Person{name, age};`
    Tuple {
        name: Name,
        labels: Vec<Name>,
    },
    Include(Name),
    /// Text that did not parse, with its words: any of them may have been declared there.
    ErrorNode(Vec<Rc<str>>),
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub type_: Type,
    pub name: Name,
    /// Those written after the name, as in `int a[3]`. The type already has these dimensions.
    pub sizes: Vec<Option<Expression>>,
    pub value: Option<Expression>,
    pub callbacks: Vec<Callback>,
    pub storage: Storage,
    pub is_constant: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Automatic,
    /// It keeps its value between calls.
    Static,
    /// It names a top-level variable.
    Extern,
    /// `int f()`, which is no variable: it gives a function's result.
    Result,
}

/// `buteverytime (condition) body`
#[derive(Clone, Debug)]
pub struct Callback {
    /// The span of the keyword.
    pub span: Span,
    pub condition: Expression,
    pub body: Statement,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub result: Type,
    pub body: Body,
    pub guards: Vec<Callback>,
    pub reach: Reach,
    pub intrinsic: Option<Intrinsic>,
}

/// How a library function extends to arguments that its parameters' types do not cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    AsDeclared,
    /// It also takes grouped columns, and keeps their groups.
    RowWise,
    /// It covers every element, so an array of arrays stands for the matrix.
    Flat,
    /// It broadcasts over any container, over grouped columns, and over none.
    Elementwise,
}

#[derive(Clone, Debug)]
pub enum Body {
    Statements(Vec<Statement>),
    /// A function of the runtime.
    Native {
        name: ExternalName,
        effect: Effect,
    },
    Builtin(Builtin),
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Name,
    pub type_: Type,
    pub passing: Passing,
    pub default: Option<Expression>,
    /// Whether the runtime takes the argument over, to change it in place.
    pub is_owned: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    /// By position or by name.
    Either,
    NameOnly,
    /// All the remaining positional arguments, as an array.
    Rest,
    /// The named arguments that fit no other parameter, as a map.
    Extra,
    /// As `Extra`, in a function that has no use for them.
    Dropped,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Auto,
    Primitive(Primitive),
    /// An entry for each dimension. In the library, equal names must have equal sizes.
    Array(Box<Type>, Vec<Option<Rc<str>>>),
    Tuple(Box<Type>),
    /// Two or three dimensions.
    Matrix(Box<Type>),
    // Only the library writes the rest.
    Variable(TypeVariable),
    Optional(Box<Type>),
    /// An array of any number of dimensions.
    AnyArray(Box<Type>),
    /// An array, matrix or column, taken as it is. Its elements may be none.
    Values(Box<Type>),
    /// A map with values of this type, and keys of the type `Key`.
    Map(Box<Type>),
    Column(Box<Type>),
    Grouped(Box<Type>),
    Record(Vec<(Name, Type)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Void,
    Never,
    Bool,
    Char,
    Int,
    Long,
    Float,
    Double,
    Text,
    /// The caller's `int`.
    Size,
    Any,
    /// `any`, but it accepts only an argument that is already an `any`.
    Tagged,
    Column,
    Table,
    /// A record with any fields.
    Record,
    Groups,
    Chunks,
}

/// Stands for one type throughout a library signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TypeVariable {
    Anything,
    Number,
    Integer,
    /// `float` or `double`. Integers are converted.
    Real,
    /// The keys of a map.
    Key,
}

#[derive(Clone, Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExpressionKind {
    Integer(i128),
    /// The literal at both precisions, each rounded once.
    Decimal(f64, f32),
    Bool(bool),
    Character(char),
    Text(Rc<str>),
    None,
    Name(Rc<str>),
    Array(Vec<Expression>),
    Tuple(Vec<Expression>),
    Map(Vec<(Expression, Expression)>),
    /// `[a:b]`
    Range(Box<Expression>, Box<Expression>),
    /// An array or matrix of none, by its sizes.
    Blank(Vec<Expression>),
    /// With a name, its labels are that tuple's.
    Record {
        name: Option<Name>,
        fields: Vec<(Option<Name>, Expression)>,
    },
    Negate(Box<Expression>),
    Not(Box<Expression>),
    Binary {
        operator: Operator,
        sign: Span,
        left: Box<Expression>,
        right: Box<Expression>,
    },
    /// `=`, or a compound assignment such as `+=`.
    Assign {
        target: Box<Expression>,
        operator: Option<Arithmetic>,
        value: Box<Expression>,
    },
    /// `++` and `--`.
    Step {
        target: Box<Expression>,
        operator: Arithmetic,
        yields_old: bool,
    },
    Call {
        function: Name,
        arguments: Vec<Argument>,
    },
    Index {
        base: Box<Expression>,
        subscripts: Vec<Subscript>,
    },
    Field {
        base: Box<Expression>,
        name: Name,
    },
    /// `usual butthistime (condition) exception`
    Choice {
        usual: Box<Expression>,
        condition: Box<Expression>,
        exception: Box<Expression>,
    },
    /// `~e`
    Previous(Box<Expression>),
    /// Stands for an expression whose error has been reported.
    ErrorNode,
}

#[derive(Clone, Debug)]
pub struct Argument {
    pub name: Option<Name>,
    pub value: Expression,
}

#[derive(Clone, Debug)]
pub enum Subscript {
    Index(Expression),
    Slice(Option<Expression>, Option<Expression>),
    /// `[]`
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Arithmetic(Arithmetic),
    Compare(Comparison),
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

impl Arithmetic {
    pub fn sign(self) -> &'static str {
        ["+", "-", "*", "/", "%", "^"][self as usize]
    }
}

impl Type {
    pub fn auto(span: Span) -> Self {
        Self { kind: TypeKind::Auto, span }
    }
}

impl Argument {
    pub fn positional(value: Expression) -> Self {
        Self { name: None, value }
    }
}

impl Parameter {
    pub fn untyped(name: Name) -> Self {
        Self {
            type_: Type::auto(name.span),
            name,
            passing: Passing::Either,
            default: None,
            is_owned: false,
        }
    }
}

impl Function {
    pub fn untyped(name: Name, parameters: Vec<Name>, body: Vec<Statement>) -> Self {
        let (parameters, result) =
            (parameters.into_iter().map(Parameter::untyped).collect(), Type::auto(name.span));
        Self {
            name,
            parameters,
            result,
            body: Body::Statements(body),
            guards: Vec::new(),
            reach: Reach::AsDeclared,
            intrinsic: None,
        }
    }
}

impl Declaration {
    pub fn plain(type_: Type, name: Name) -> Self {
        let (sizes, value, callbacks) = Default::default();
        Self {
            type_,
            name,
            sizes,
            value,
            callbacks,
            storage: Storage::Automatic,
            is_constant: false,
        }
    }
}
