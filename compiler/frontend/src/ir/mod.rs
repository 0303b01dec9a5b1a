//! The typed, structured IR. It does not know which language a program came from.
//!
//! Every operand is a local or a constant, so evaluation order is statement order. Branches,
//! loops and whole-array operations stay nested until code generation.

mod build;
mod libcall;
mod operator;
mod table;
mod text;
mod types;
mod verify;
mod walk;

use std::collections::BTreeSet;
use std::rc::Rc;

pub use build::{Builder, copy_loop, rewrite};
pub use libcall::{ExternalName, LibCall};
pub use operator::{
    Arithmetic, Callback, Comparison, Effect, Indexing, LaneOperation, Mathematics, Native,
    Operator, Use,
};
pub use table::{
    CellType, Output, Pruning, Reads, TableOp, TableOpInfo, USED_COLUMNS, read_options,
};
pub use types::{ArrayType, HandleType, RecordType, Type};
pub use verify::verify;
pub use walk::{size, visit, visit_blocks_mut};

use crate::source::Span;

macro_rules! index_types {
    ($($id:ident: $owner:ident.$field:ident => $item:ident,)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub usize);

        impl std::ops::Index<$id> for $owner {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0]
            }
        }

        impl std::ops::IndexMut<$id> for $owner {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0]
            }
        }
    )*};
}

index_types! {
    FunctionId: Program.functions => Function,
    GlobalId: Program.globals => Global,
    LocalId: Function.locals => Local,
}

pub struct Program {
    /// The first is the entry, which takes nothing and returns the exit status.
    pub functions: Vec<Function>,
    pub globals: Vec<Global>,
    pub options: Vec<ProgramOption>,
    /// The bool that is set during a call made by a callback, if there is such a call.
    pub is_busy: Option<GlobalId>,
    /// What the passes did to the user's loops, or why they could not, for `--explain`.
    pub remarks: Vec<Remark>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Remark {
    pub span: Span,
    pub subject: String,
    /// Each with the place that it is about, if that is another.
    pub details: Vec<(String, Option<Span>)>,
}

impl Remark {
    pub const WHOLE_ARRAYS: &str = "operation on whole arrays";

    pub fn on_whole_arrays(span: Span, detail: &str) -> Self {
        Self { span, subject: Self::WHOLE_ARRAYS.into(), details: vec![(detail.into(), None)] }
    }
}

/// A kind of processor with masked vector instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VectorUnit {
    Avx2,
    Avx512,
}

impl VectorUnit {
    pub fn bytes(self) -> usize {
        if self == VectorUnit::Avx2 { 32 } else { 64 }
    }
}

pub const ENTRY: FunctionId = FunctionId(0);

/// A variable that more than one function uses. Other top-level variables are locals of the entry.
#[derive(Clone)]
pub struct Global {
    pub name: Rc<str>,
    pub type_: Type,
    pub role: GlobalRole,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GlobalRole {
    TopLevel,
    /// A local of the source that a callback names.
    Local,
    /// No variable of the source.
    Hidden,
}

impl Program {
    pub fn add_hidden_global(&mut self, name: &str, type_: Type) -> GlobalId {
        self.globals.push(Global { name: name.into(), type_, role: GlobalRole::Hidden });
        GlobalId(self.globals.len() - 1)
    }
}

/// A flag of the executable.
#[derive(Clone)]
pub struct ProgramOption {
    pub name: Rc<str>,
    pub help: Rc<str>,
    /// As `--help` shows it, or empty if the program computes it.
    pub default: String,
    pub type_: Type,
}

#[derive(Clone)]
pub struct Function {
    pub name: Rc<str>,
    pub parameters: Vec<LocalId>,
    pub result: Type,
    pub locals: Vec<Local>,
    pub body: Block,
    /// The place of its name, if it was written in a source.
    pub definition: Option<Span>,
    /// The places of the loops that its source has. A pass's loops and inlined ones stand elsewhere.
    pub written_loops: BTreeSet<Span>,
    /// Whether a benchmark times it, so that each call must compute its whole result, used or not.
    pub is_measured: bool,
    /// A library function reports its faults at the place in the user's file that called it.
    pub is_library: bool,
    pub intrinsic: Option<Intrinsic>,
    /// Whether it is a callback's condition, its body, or one of its `~` expressions.
    pub is_callback_part: bool,
    /// Whether a check that fails in it returns true, and does not stop the program.
    pub is_true_on_fault: bool,
    /// The globals of which each call needs its own, until the callbacks pass saves and restores them.
    pub cells: Vec<GlobalId>,
    /// Whether a pass made it of a loop. Then it may run on any thread, it touches no global, and
    /// what it writes through one parameter it reaches through no other.
    pub is_outlined: bool,
    /// The instructions that it may use, beyond those of the rest of the program.
    pub vector_unit: Option<VectorUnit>,
    /// Whether its loops are as they should run, so that LLVM must not vectorise or unroll them.
    pub is_scheduled: bool,
}

/// What a library function with a body computes, where the compiler makes use of that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intrinsic {
    Range,
    /// It prepares the arguments of this operator, and gives its result.
    Table(TableOp),
}

#[derive(Clone)]
pub struct Local {
    /// `None` for a temporary.
    pub name: Option<Rc<str>>,
    pub type_: Type,
    /// Whether something else keeps the value alive, so that this holds no count.
    pub is_borrowed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Variable {
    Local(LocalId),
    Global(GlobalId),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    Local(LocalId),
    Bool(bool),
    Char(char),
    Int(i32),
    Long(i64),
    Float(f32),
    Double(f64),
    Text(Rc<str>),
    /// All zero bytes: none for an optional or `any`, and otherwise a value that owns nothing.
    Zero(Type),
}

pub type Block = Vec<Statement>;

#[derive(Clone)]
pub struct Statement {
    pub action: Action,
    pub span: Span,
}

#[derive(Clone)]
pub enum Action {
    Apply {
        target: Option<LocalId>,
        operator: Operator,
        operands: Vec<Operand>,
    },
    If {
        condition: Operand,
        then: Block,
        otherwise: Block,
    },
    /// Runs until a `Break`. `Continue` goes to `step`.
    Loop {
        body: Block,
        step: Block,
    },
    /// Runs with `index` from zero up to `length`, which is read once.
    Count {
        index: LocalId,
        length: Operand,
        body: Block,
    },
    /// An array of `result` for each element of the inputs, whose shapes must be equal.
    Map {
        target: LocalId,
        inputs: Vec<(LocalId, Operand)>,
        body: Block,
        result: Operand,
    },
    Break,
    Continue,
    Return(Option<Operand>),
    /// Follows whatever stops the program.
    Unreachable,
}

impl Function {
    pub fn new(name: Rc<str>, is_library: bool) -> Self {
        let (parameters, locals, body, cells) = Default::default();
        Self {
            name,
            parameters,
            result: Type::Void,
            locals,
            body,
            definition: None,
            written_loops: BTreeSet::new(),
            is_measured: false,
            is_library,
            intrinsic: None,
            is_callback_part: false,
            is_true_on_fault: false,
            cells,
            is_outlined: false,
            vector_unit: None,
            is_scheduled: false,
        }
    }

    /// Whether it must stay a function that is really called. A debugger needs that of the user's.
    pub fn stays_whole(&self, is_debugged: bool) -> bool {
        self.is_measured || is_debugged && self.definition.is_some() && !self.is_library
    }

    /// An empty function to hold one of this one's loops.
    pub fn outlined(&self, role: &str) -> Self {
        let name = format!("{}.{role}", self.name).into();
        Self {
            is_outlined: true,
            vector_unit: self.vector_unit,
            is_scheduled: self.is_scheduled,
            ..Self::new(name, self.is_library)
        }
    }

    pub fn add_parameter(&mut self, type_: Type) -> LocalId {
        let parameter = self.add_local(None, type_);
        self[parameter].is_borrowed = self[parameter].type_.is_counted();
        self.parameters.push(parameter);
        parameter
    }

    pub fn add_local(&mut self, name: Option<Rc<str>>, type_: Type) -> LocalId {
        self.locals.push(Local { name, type_, is_borrowed: false });
        LocalId(self.locals.len() - 1)
    }

    pub fn type_of(&self, operand: &Operand) -> Type {
        operand.local().map_or_else(|| operand.constant_type(), |local| self[local].type_.clone())
    }
}

impl Operand {
    /// Only its function knows a local's type.
    pub fn constant_type(&self) -> Type {
        match self {
            Operand::Local(_) => Type::Never,
            Operand::Bool(_) => Type::Bool,
            Operand::Char(_) => Type::Char,
            Operand::Int(_) => Type::Int,
            Operand::Long(_) => Type::Long,
            Operand::Float(_) => Type::Float,
            Operand::Double(_) => Type::Double,
            Operand::Text(_) => Type::Text,
            Operand::Zero(type_) => type_.clone(),
        }
    }

    pub fn local(&self) -> Option<LocalId> {
        match self {
            Operand::Local(local) => Some(*local),
            _ => None,
        }
    }

    pub fn integer(&self) -> Option<i64> {
        match *self {
            Operand::Int(number) => Some(number.into()),
            Operand::Long(number) => Some(number),
            Operand::Zero(Type::Int | Type::Long) => Some(0),
            _ => None,
        }
    }
}

impl From<LocalId> for Operand {
    fn from(local: LocalId) -> Self {
        Operand::Local(local)
    }
}

impl Statement {
    pub fn apply(
        target: Option<LocalId>,
        operator: Operator,
        operands: Vec<Operand>,
        span: Span,
    ) -> Self {
        Self { action: Action::Apply { target, operator, operands }, span }
    }
}
