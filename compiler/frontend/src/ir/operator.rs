//! The operations of the IR, and how each treats its operands.

use std::rc::Rc;

use super::{ExternalName, FunctionId, GlobalId, LibCall, TableOp, Type, Variable};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq)]
pub enum Operator {
    Copy,
    /// On two numbers of the target's type. Integers stop the program on overflow and on zero.
    Arithmetic(Arithmetic),
    /// On two integers, with no test for overflow.
    Wrapping(Arithmetic),
    Mathematics(Mathematics),
    /// On two numbers, characters or bools of one type.
    Compare(Comparison),
    /// Whether two values of one type have the same bits throughout.
    Identical,
    Not,
    /// Between numbers, and from a bool or character to an integer. It stops if that loses range.
    Convert,

    Wrap,
    IsPresent,
    /// Of an optional that is present.
    Unwrap,

    /// To `any`.
    Tag,
    /// An `any`'s `Kind`, as a long.
    KindOf,
    /// From `any`, converting as an assignment would. It stops if the value does not fit.
    Cast,

    /// All the elements of an array, or the characters of a string.
    Length,
    /// An array's size along one axis.
    Extent(usize),
    /// Its operands are the sizes. Unless zeroed, every element is stored before any is read.
    NewArray {
        is_zeroed: bool,
    },
    /// Its operands are the elements, row by row.
    ArrayOf(Vec<usize>),
    /// The array, then the indices.
    Element(Indexing),
    /// The indices, then the value.
    StoreElement(Variable, Indexing),
    /// Moves an element out and leaves zero, so that it can be changed in place and stored again.
    TakeElement(Variable),
    Append,
    /// Of two arrays. Until the maps pass, of any number of arrays and columns.
    RequireSameShape,
    /// An array, and an index along this axis.
    RequireIndex(usize),

    Field(usize),
    /// The record, then the field's new value.
    WithField(usize),

    Load(GlobalId),
    /// Moves a global's value out and leaves zero.
    Take(GlobalId),
    Store(GlobalId),
    MarkDeclared(GlobalId),
    RequireDeclared(GlobalId),

    Call(FunctionId),
    Native(Rc<Native>),
    /// A table operator, with the call of its kernel.
    Table(TableOp, Rc<Native>),

    /// Calls a function without parameters or result. Gives the cause if it fails, and else none.
    Attempt(FunctionId),

    /// The callback is live from here to the end of its scope.
    Activate(Callback),
    /// Checks the outermost callbacks that are live, and then these.
    Dispatch(Vec<Callback>),

    // Only passes insert the rest.
    /// Has the runtime dispatch callbacks, each given as its check and its stamp.
    RunDispatcher(Rc<[FunctionId]>),
    /// As `Load`, but LLVM may not move it, nor merge it with a load on a busier path.
    Reload(GlobalId),
    CheckStack,
    Retain,
    Release,
    /// Copies the variable's array if it has another owner.
    Unshare(Variable),

    /// A bool, the value if it is true, and the value if it is not.
    Select,
    /// Unless its first operand is true, calls the function, which stops the program, with the rest.
    /// It gives that operand.
    Require(FunctionId),
    /// From a long to an int that is known to hold it.
    Narrow,
    /// An index and a size, for this axis of an array of this rank.
    RequireBelow {
        rank: usize,
        axis: usize,
    },
    /// A buffer of that many elements in the function's frame.
    Scratch(usize),
    /// An array or buffer of plain elements, and a position in it. Nothing is tested.
    Read,
    /// As `Read`, and then the value. An array must have one owner.
    Write,
    Lanes(LaneOperation),
    /// Calls the native with a closure of the function, and then its own arguments. The operands
    /// after those are the function's last arguments, and the runtime supplies its first.
    Delegate(FunctionId, Rc<Native>),
}

/// A mask has a bool for each lane, or is the constant `true`.
#[derive(Clone, Debug, PartialEq)]
pub enum LaneOperation {
    /// One value in every lane.
    Splat,
    /// An integer for the first lane, and how much each further lane adds.
    Sequence,
    /// As `Read`, then the distance between lanes and a mask. A masked lane is zero.
    Read,
    /// As `Read` here, and then the values.
    Write,
    /// For each lane of the result, which lane of the operand it takes.
    Shuffle(Vec<usize>),
    /// Whether any lane of a mask is set.
    Any,
    /// The operator in each lane. The last operand masks the lanes in which a fault counts.
    Each(Box<Operator>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// Functions of one number that every processor computes exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mathematics {
    Negate,
    Absolute,
    SquareRoot,
    Floor,
    Ceiling,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Indexing {
    /// A long for each axis, tested against its size.
    Checked,
    /// One long that counts all the elements, known to be in range.
    Flat,
    /// As `Checked`, without the tests.
    Unchecked,
}

/// A function of the runtime.
#[derive(Debug, PartialEq)]
pub struct Native {
    pub name: ExternalName,
    /// Each type, and whether the function takes the argument over.
    pub parameters: Vec<(Type, bool)>,
    pub result: Type,
    pub effect: Effect,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// It cannot fail, and touches no memory.
    Pure,
    /// Its result depends on its arguments alone, but it may allocate, or stop the program.
    MayStop,
    /// It does input or output, or reads the clock.
    World,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Callback {
    /// Returns whether the condition holds.
    pub test: FunctionId,
    pub body: FunctionId,
    /// Whether it uses `~`, so that a test changes what the next one sees.
    pub remembers: bool,
    /// Whether its variable is an outermost top-level one, so that every function dispatches it.
    pub is_outermost: bool,
    /// Its place among the callbacks of its function, by declaration.
    pub order: usize,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    Borrow,
    /// The operation takes over one count of the operand.
    Consume,
}

impl Comparison {
    pub fn sign(self) -> &'static str {
        ["==", "!=", "<", "<=", ">", ">="][self as usize]
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Comparison::Equal | Comparison::NotEqual)
    }
}

impl Operator {
    /// The runtime function that this calls, for a native or a table operator.
    pub fn native(&self) -> Option<&Native> {
        match self {
            Operator::Native(native) | Operator::Table(_, native) => Some(native),
            _ => None,
        }
    }

    pub fn libcall(&self) -> Option<LibCall> {
        self.native()?.name.libcall()
    }

    /// Whether it calls the runtime for input or output, or for a result that changes by itself.
    pub fn meets_world(&self) -> bool {
        self.native().is_some_and(|native| native.effect == Effect::World)
    }

    /// How operand number `position`, of `count`, is used. For a `Call` the callee decides.
    pub fn use_of(&self, position: usize, count: usize) -> Use {
        let consumes = match self {
            Operator::Copy
            | Operator::Wrap
            | Operator::ArrayOf(_)
            | Operator::Append
            | Operator::WithField(_)
            | Operator::Store(_) => true,
            Operator::StoreElement(..) => position + 1 == count,
            Operator::Native(native) | Operator::Table(_, native) => native.parameters[position].1,
            _ => false,
        };
        if consumes { Use::Consume } else { Use::Borrow }
    }

    /// Whether the result is a part of something else, and comes without a count of its own.
    pub fn is_view(&self) -> bool {
        matches!(
            self,
            Operator::Unwrap | Operator::Element(_) | Operator::Field(_) | Operator::Load(_)
        )
    }

    /// Whether it is a computation that can fail, with a first operand and a result of these types.
    pub fn may_stop_on_numbers(&self, from: &Type, to: &Type) -> bool {
        match self {
            Operator::Arithmetic(_) | Operator::Mathematics(_) => to.is_integer(),
            Operator::Require(_) => true,
            Operator::Convert => {
                to.is_integer() && from.is_real() || (from, to) == (&Type::Long, &Type::Int)
            }
            _ => false,
        }
    }

    pub fn tests_index(&self) -> bool {
        matches!(
            self,
            Operator::Element(Indexing::Checked) | Operator::StoreElement(_, Indexing::Checked)
        )
    }

    /// Whether it gives a plain value from plain values, and does nothing else but perhaps fail.
    pub fn only_computes(&self) -> bool {
        match self {
            Operator::Native(native) => {
                native.effect == Effect::Pure && !native.parameters.is_empty()
            }
            _ => matches!(
                self,
                Operator::Copy
                    | Operator::Arithmetic(_)
                    | Operator::Wrapping(_)
                    | Operator::Mathematics(_)
                    | Operator::Compare(_)
                    | Operator::Not
                    | Operator::Convert
            ),
        }
    }

    /// The variable whose array this changes in place.
    pub fn changed_array(&self) -> Option<Variable> {
        match self {
            Operator::StoreElement(array, _)
            | Operator::TakeElement(array)
            | Operator::Unshare(array) => Some(*array),
            _ => None,
        }
    }
}
